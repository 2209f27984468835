"""Questions that a tree asks. They succeed or fail at once, unless a signal that they need is missing."""

from __future__ import annotations

import math
from typing import Any

from py_trees.common import Status

from swerve_executive.executive.context import STOP_TO_STEER_ANGLE
from swerve_executive.executive.phases.base import StatelessLeaf
from swerve_executive.executive.phases.stop import Halt
from swerve_executive.model.parameter import REQUIRED, Parameter
from swerve_executive.motion.vector import length

_SIGNAL = Parameter(str, REQUIRED, "The signal's name.")
_MAX_AGE = Parameter(float, math.inf, "The age beyond which the signal counts as missing.", "s", low=0.0)
_DEFAULT = "The value that counts while the signal is missing. Without one, the robot halts."
_COMPARISON = {
    "signal": _SIGNAL,
    "value": Parameter(float, REQUIRED, "What to compare the signal with."),
    "max_age": _MAX_AGE,
    "default": Parameter(float, math.nan, _DEFAULT),
}


class HasGoal(StatelessLeaf):
    """There is a twist to drive."""

    def update(self) -> Status:
        return self.answer(self._context.has_goal)


class RollingIsQuicker(StatelessLeaf):
    """Asks each route for its predicted time. Fails where stopping to steer is quicker, or is the only way."""

    def update(self) -> Status:
        against = self._context.why_stop
        return self.answer(not against, against and f"stop to steer: {against}")


class SteeringChangeBelow(StatelessLeaf):
    """No module has more than `angle` (rad) to turn toward the goal, or half of that once the robot is stopping."""

    OPTIONS = {
        "angle": Parameter(
            float, STOP_TO_STEER_ANGLE, "The largest turn to make while rolling.", "rad", low=0.0, high=7.0
        )
    }

    def update(self) -> Status:
        """A task reads the angle too, and stops at each corner that needs more steering."""
        context, angle = self._context, self.options["angle"]
        context.max_rolling_turn, turn = min(context.max_rolling_turn, angle), context.rolling_turn()
        return self.answer(context.allows_turn(turn, angle), f"{math.degrees(turn):.0f}° to steer")


class SpeedBelow(StatelessLeaf):
    """The modules' root mean square speed is under `speed` (m/s)."""

    OPTIONS = {"speed": Parameter(float, 0.2, "The speed to stay under.", "m/s", low=0.0)}

    def update(self) -> Status:
        speed = length(self._context.state.motion.now.twist)
        return self.answer(speed < self.options["speed"], f"{speed:.2f} m/s")


class _OnSignal(Halt):
    """A question about a signal. While the signal is missing and has no `default`, it halts the robot and says why."""

    def __init__(self, name: str = "", **options: Any) -> None:
        super().__init__(name, **options)
        self.options = {key: self.options[key] for key in ("signal", *options)}

    def update(self) -> Status:
        name, signals = self.options["signal"], self._context.state.signals
        if not (missing := signals.why_missing(name, self.options.get("max_age", math.inf))):
            value = signals.readings[name].value
            return self.answer(self._holds(value), f"{name} is {value}")
        if "default" in self.options:
            return self.answer(self._holds(self.options["default"]), f"{missing}, so its default counts")
        return self.hold(missing)

    def _holds(self, value: float) -> bool:
        return bool(value)


class SignalOn(_OnSignal):
    """The signal is true, or not zero."""

    OPTIONS = {"signal": _SIGNAL, "max_age": _MAX_AGE, "default": Parameter(bool, math.nan, _DEFAULT)}


class SignalAbove(_OnSignal):
    """The signal is greater than `value`."""

    OPTIONS = _COMPARISON

    def _holds(self, value: float) -> bool:
        return bool(value > self.options["value"])


class SignalBelow(_OnSignal):
    """The signal is less than `value`."""

    OPTIONS = _COMPARISON

    def _holds(self, value: float) -> bool:
        return bool(value < self.options["value"])


class SignalSilent(StatelessLeaf):
    """The signal has not come for `seconds`, never has, or is not a number: its sensor may be dead."""

    OPTIONS = {"signal": _SIGNAL, "seconds": Parameter(float, 1.0, "The longest silence.", "s", low=0.0)}

    def update(self) -> Status:
        missing = self._context.state.signals.why_missing(self.options["signal"], self.options["seconds"])
        return self.answer(bool(missing), missing)
