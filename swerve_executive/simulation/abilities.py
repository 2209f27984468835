"""Measures a robot's top speeds and the time that it takes to reach them, by driving it on the ideal plant."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from swerve_executive.executive.executive import Executive
from swerve_executive.files.scenario import Step
from swerve_executive.files.scenario_commands import load_of
from swerve_executive.model.config import Config
from swerve_executive.model.values import Twist
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.play import SETTLED, play_step
from swerve_executive.simulation.rigid import REST
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.stops import Stop, at_top_speed, stop

_DIAGONAL = math.sqrt(0.5)
MOTIONS = {
    "forward": Twist(1, 0, 0),
    "sideways": Twist(0, 1, 0),
    "diagonal": Twist(_DIAGONAL, _DIAGONAL, 0),
    "spin": Twist(0, 0, 1),
}
"""Each at 1 m/s or 1 rad/s."""


@dataclass(frozen=True)
class Ability:
    """One motion at its top speed."""

    speed: float
    unit: str
    """m, or rad: the speed is that much a second."""
    bound_by: str
    start: float
    """The seconds from rest, with the steering joints at 0."""
    stop: Stop
    emergency_stop: Stop


def abilities(config: Config) -> Iterator[tuple[str, Ability | str]]:
    """Each motion's name, with its figures or else why the robot cannot make it."""
    for name, unit in MOTIONS.items():
        top, turning = Step(at_top_speed(config, unit)), bool(unit.wz)
        runner = Runner(Executive(config), JointPlant(config))
        start = play_step(runner, top).settle_time
        last = runner.tick(top.command)
        if start is None or (unit.vy and runner.metrics.size(last.sent, last.asked or REST) > SETTLED):
            yield name, last.output.reason or "it did not reach its top speed"
            continue
        ordinary = stop(runner, turning=turning)
        play_step(runner, top)
        load, bound_by = load_of(config, unit)
        yield name, Ability(1 / load, "rad" if turning else "m", bound_by, start, ordinary, stop(runner, True, turning))
