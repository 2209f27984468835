"""Questions that a tree asks. They succeed or fail at once, and request nothing."""

from __future__ import annotations

import math

from py_trees.common import Status

from swerve_executive.executive.phases.base import Stateless
from swerve_executive.model.output import Phase
from swerve_executive.model.parameter import REQUIRED, Parameter
from swerve_executive.motion.vector import length
from swerve_executive.motion.velocity.routes.route import Route, find_route

_SIGNAL = Parameter(str, REQUIRED, "The signal's name.")
_VALUE = Parameter(float, REQUIRED, "What to compare the signal with.")


class HasGoal(Stateless):
    """There is a twist to drive."""

    def update(self) -> Status:
        return self.answer(self._context.has_goal)


class RollingIsQuicker(Stateless):
    """Asks each route for its predicted time. Fails where stopping to steer is quicker, or is the only way."""

    def update(self) -> Status:
        against = self._context.why_stop
        return self.answer(not against, against and f"stop to steer: {against}")


class SteeringChangeBelow(Stateless):
    """No module has more than `angle` to turn on the way to the goal."""

    OPTIONS = {"angle": Parameter(float, 0.35, "The largest turn to make while rolling.", "rad", low=0.0, high=7.0)}
    HYSTERESIS = 0.5
    """Once the robot is stopping, the change must fall to this share of `angle` before it rolls on."""

    def update(self) -> Status:
        context, turn = self._context, 0.0
        if context.has_goal and not context.at_rest:
            route, now = context.routes.route, context.sense.motion.now
            left = route and find_route(context.robot, now, context.goal, route.sign, route)
            turn = left.max_steering_change if isinstance(left, Route) else math.inf
        allowed = self.options["angle"] * (self.HYSTERESIS if context.sense.last_phase is Phase.STOP else 1.0)
        return self.answer(turn <= allowed + 1e-9, f"{math.degrees(turn):.0f}° to steer")


class SpeedBelow(Stateless):
    """The modules' root mean square speed is under `speed`."""

    OPTIONS = {"speed": Parameter(float, 0.2, "The speed to stay under.", "m/s", low=0.0)}

    def update(self) -> Status:
        speed = length(self._context.sense.motion.now.twist)
        return self.answer(speed < self.options["speed"], f"{speed:.2f} m/s")


class _OnSignal(Stateless):
    """Fails until the signal has come."""

    OPTIONS = {"signal": _SIGNAL}

    def update(self) -> Status:
        name = self.options["signal"]
        if (value := self._context.sense.signals.get(name)) is None:
            return self.answer(False, f"{name} has not come")
        return self.answer(self._holds(value), f"{name} is {value}")

    def _holds(self, value: float) -> bool:
        return bool(value)


class SignalOn(_OnSignal):
    """The signal is true, or not zero."""


class SignalAbove(_OnSignal):
    """The signal is greater than `value`."""

    OPTIONS = {"signal": _SIGNAL, "value": _VALUE}

    def _holds(self, value: float) -> bool:
        return bool(value > self.options["value"])


class SignalBelow(_OnSignal):
    """The signal is less than `value`."""

    OPTIONS = {"signal": _SIGNAL, "value": _VALUE}

    def _holds(self, value: float) -> bool:
        return bool(value < self.options["value"])


class SignalSilent(Stateless):
    """The signal has not come for `seconds`, or never has: its sensor may be dead."""

    OPTIONS = {"signal": _SIGNAL, "seconds": Parameter(float, 1.0, "The longest silence.", "s", low=0.0)}

    def update(self) -> Status:
        sense = self._context.sense
        ticks = sense.ticks - sense.signal_ticks.get(self.options["signal"], -math.inf)
        return self.answer(ticks > self.options["seconds"] * self._context.robot.rate)
