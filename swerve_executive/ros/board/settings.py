"""The bridge's own parameters, and the joints that a robot's parameters put on the line."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.parameter import REQUIRED, parameter, parameters_of

_BITS_A_NUMBER = 80  # "-12.345 " at 8N1


@dataclass(frozen=True)
class BoardSettings:
    params_file: str = parameter(str, REQUIRED, "The robot's parameter file.")
    port: str = parameter(str, REQUIRED, "The serial port, such as /dev/ttyACM0.")
    baud_rate: float = parameter(float, 230400.0, "The port's speed.", "baud", low=300.0, high=12e6)
    reset_time: float = parameter(float, 2.0, "How long the board restarts for.", "s", low=0.0, high=60.0)
    raise_dtr: bool = parameter(bool, False, "Whether to raise DTR and RTS.")


def board_settings(given: Mapping[str, object]) -> BoardSettings:
    declared = parameters_of(BoardSettings)
    for name in given:
        if name not in declared:
            raise InputError(f"{name} is not a parameter of the board; {suggest(name, declared)}")
    for name, rules in declared.items():
        if rules.default is REQUIRED and name not in given:
            raise InputError(f"{name} is missing; add it. {rules.description}")
    return BoardSettings(**{name: declared[name].check(name, value) for name, value in given.items()})


def board_joints(config: Config, settings: BoardSettings) -> tuple[list[str], list[str]]:
    """The steering joints and the wheel joints, each in the order of `modules`."""
    steering = list(dict.fromkeys(module.steering_joint for module in config.modules if module.steers))
    wheels = [module.wheel_joint for module in config.modules if module.driven]
    if steering and config.node.steering_interface != "velocity":
        raise InputError(
            f"{settings.params_file}: the board takes steering velocities; set steering_interface: velocity"
        )
    most = settings.baud_rate / (_BITS_A_NUMBER * (len(steering) + len(wheels)))
    if config.rate > most:
        raise InputError(
            f"baud_rate {settings.baud_rate:.0f} carries {most:.0f} commands a second, and the robot's rate is "
            f"{config.rate:g}; raise the one or lower the other"
        )
    return steering, wheels
