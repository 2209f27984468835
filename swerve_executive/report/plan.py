"""Recovers the planned joint motion from the commands, which lead the plan where a joint's lag is configured."""

from __future__ import annotations

import math
from collections.abc import Sequence

from swerve_executive.model.config import Config
from swerve_executive.model.output import Output, Phase, State

_AT_THE_JOINT = 0.01  # rad, beyond one tick's steering: a command this near to the measured angle starts from it


class Plan:
    """Undoes the lead, by giving each command to a joint that lags as the parameters say."""

    def __init__(self, config: Config) -> None:
        self.joints: Sequence[float] = ()
        """The steering positions, then the wheel velocities."""
        self.restarted = True
        """Whether this tick takes over from the measured joints, so that a step to it is no motion."""
        self._active, self._disabled = False, True
        self.use(config)

    def use(self, config: Config) -> None:
        lags = [module.steering.lag for module in config.modules] + [module.wheel.lag for module in config.modules]
        self._keep = [math.exp(-1 / (config.rate * lag)) if lag else 0.0 for lag in lags]
        self._leads = any(lags)
        self._steps = [module.steering.max_rate / config.rate for module in config.modules]

    def note_disabled(self) -> None:
        self._disabled = True

    def update(self, output: Output, measured: Sequence[float]) -> None:
        commands = (*output.steering_positions, *output.wheel_velocities)
        active, idle = output.state is State.ACTIVE, output.phase in (Phase.WAITING, Phase.DISABLED)
        self.restarted = self._disabled or idle
        if not (self.restarted or (active and self._active)):
            self.restarted = self._jumps_to(output.steering_positions, measured)
        if self._leads and not self.restarted:
            self.joints = [new + keep * (old - new) for new, old, keep in zip(commands, self.joints, self._keep)]
        else:
            self.joints = commands
        self._active, self._disabled = active, idle

    def _jumps_to(self, steering: Sequence[float], measured: Sequence[float]) -> bool:
        return any(
            abs(new - old) > 1.001 * step and abs(math.remainder(new - at, math.tau)) < step + _AT_THE_JOINT
            for new, old, at, step in zip(steering, self.joints, measured, self._steps)
        )
