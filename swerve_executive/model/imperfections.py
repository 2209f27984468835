"""`Imperfections`: the delays, lags, stiction and encoder steps that a simulated robot's joints can be given."""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.model.parameter import parameter, parameters_of


@dataclass(frozen=True, kw_only=True)
class Imperfections:
    """With the defaults, the joints are just as the parameter file describes them. Raises `InputError`."""

    delay: float = parameter(float, 0.0, "From a command to the motors.", "s", low=0.0, high=10.0)
    """The seconds from a command to the motors."""
    steering_lag: float | None = parameter(
        float, None, "A first-order lag's time constant. Default: `steering.lag`.", "s", low=0.0, high=10.0
    )
    """The time constant (s) of the steering's first-order lag. None stands for `steering.lag`."""
    wheel_lag: float | None = parameter(float, None, "Likewise. Default: `wheel.lag`.", "s", low=0.0, high=10.0)
    """The time constant (s) of the wheels' first-order lag. None stands for `wheel.lag`."""
    steering_stiction: float = parameter(float, 0.0, "The error that a servo leaves.", "rad", low=0.0, high=1.0)
    """The position error (rad) that a steering servo leaves."""
    wheel_stiction: float = parameter(float, 0.0, "A slower command does not turn a wheel.", "m/s", low=0.0, high=10.0)
    """The speed (m/s) below which a command does not turn a wheel."""
    encoder_step: float = parameter(float, 0.0, "Positions are multiples of this.", "rad", low=0.0, high=math.tau)
    """The encoders' resolution (rad). Positions are reported as multiples of it."""
    report_period: float = parameter(float, 0.0, "Between joint states.", "s", low=0.0, high=10.0)
    """The seconds between two joint states."""
    wheel_positions: bool = parameter(bool, True, "Whether the wheels report their positions.")
    """Whether the wheels report their positions."""
    wheel_velocities: bool = parameter(bool, True, "Whether the wheels report their velocities.")
    """Whether the wheels report their velocities."""

    def __post_init__(self) -> None:
        for name, declared in IMPERFECTIONS.items():
            if (value := getattr(self, name)) is not declared.default:
                object.__setattr__(self, name, declared.check(name, value))


IMPERFECTIONS = parameters_of(Imperfections)
IDEAL = Imperfections()
LAGGING = Imperfections(delay=0.02, steering_lag=0.05, wheel_lag=0.03, encoder_step=math.tau / 4096)
"""Good servos behind a quick bus, with 12-bit encoders."""
