"""The leaves of missions. `Wait`, `Timeout`, the signal conditions and users' behaviours serve there too."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from py_trees.common import Status

from swerve_executive.executive.missions.context import MissionContext
from swerve_executive.executive.phases.base import Leaf
from swerve_executive.executive.tasks.outcome import no_progress
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Task
from swerve_executive.model.parameter import REQUIRED, Parameter, parameters_of
from swerve_executive.model.settings.loads import Payload
from swerve_executive.model.tasks import FollowPath, GoTo

_NEAR_THE_GOAL = 0.1  # m beyond the task's tolerance, within which an `until` signal may be on from the start


class MissionStep(Leaf):
    """A leaf that only a mission may hold."""

    _context: MissionContext  # type: ignore[assignment]


class Do(MissionStep):
    """Run a task. Succeeds when the task is done, and fails when it fails.

    Args:
        task: a `GoTo` or a `FollowPath`.
        name: what `Output.progress.step` and the messages call this step.
        until: a signal, such as a charging contact. The step stops and succeeds as soon as the signal is on, and fails
            if the robot arrives without it. It also fails if the signal is on from the start, far from the goal.
        events: for a path, the events to send on the way, each with its distance in metres from the first pose.
    """

    OPTIONS = {"until": Parameter(str, "", "A signal that ends the step as soon as it is on.")}

    def __init__(
        self, task: GoTo | FollowPath, name: str = "", *, until: str = "", events: Mapping[str, float] | None = None
    ) -> None:
        super().__init__(name or type(task).__name__, until=until)
        self.task = task
        """The goal or the path to drive."""
        self.events = dict(events or {})
        """The events to send on the way, each with its distance (m) from the first pose."""
        self.index = -1
        """The place of its task among the mission's."""
        self.path_length = 0.0
        self._sent: set[str] = set()
        self._is_stopping, self._trusts_signal, self._ticks_waited = False, False, 0

    def check_events(self, path_length: float) -> None:
        """Raises `InputError` for an event that does not lie on the path."""
        self.path_length, self._sent = path_length, set()
        for event, distance in self.events.items():
            Parameter(str, REQUIRED, "").check("an event's name", event)
            if not isinstance(self.task, FollowPath):
                raise InputError(f"the event {event} has no path to lie on; use SendEvent before or after a goal")
            Parameter(float, REQUIRED, "", "m", low=0.0, high=path_length).check(f"the event {event}", distance)

    def initialise(self) -> None:
        self._context.driver, self._context.orders.starts, self._is_stopping = self, True, False
        self._trusts_signal, self._ticks_waited = False, 0

    def update(self) -> Status:
        context, signal = self._context, self.options["until"]
        if signal and (missing := context.state.signals.why_missing(signal, math.inf)):
            return self._wait(missing)
        if context.driver is not self and not self._is_stopping:
            return self.answer(False, "another step has started to drive")
        is_on = signal and context.state.signals.readings[signal].value
        if is_on and not self._trusts_signal and (verdict := self._doubt_signal(signal)):
            return verdict
        self._trusts_signal, self._ticks_waited = True, 0
        if self._is_stopping or is_on:
            self._is_stopping, self.feedback_message = True, ""
            self._release()
            return Status.SUCCESS if context.at_rest else Status.RUNNING
        if context.orders.starts:
            self.feedback_message = ""
            return Status.RUNNING
        state = context.tasks.state
        if state.status is not Task.FAILED:
            self._send_events(0.0 if state.status is Task.DONE else context.memory.progress.distance_left)
        if state.status is Task.RUNNING:
            return Status.RUNNING
        if state.status is Task.DONE and signal:
            return self.answer(False, f"the robot has arrived, but the signal {signal} is not on")
        return self.answer(state.status is Task.DONE, state.reason)

    def terminate(self, new_status: Status) -> None:
        self._release()
        if new_status is Status.SUCCESS:
            self._sent = set()

    def _wait(self, reason: str) -> Status:
        self._ticks_waited, config = self._ticks_waited + 1, self._context.executive.config
        if self._ticks_waited > config.tasks.progress_timeout * config.rate:
            return self.answer(False, no_progress(config.tasks.progress_timeout, reason))
        return self.hold(reason)

    def _doubt_signal(self, signal: str) -> Status | None:
        """Judge a signal that has not been off in this step. Return None if the robot is near enough to believe it."""
        context, tasks = self._context, self._context.tasks
        if context.orders.starts or (tasks.run and tasks.origin(tasks.run) is None):
            return self._wait(f"the signal {signal} is already on; finding the goal in the frame {self.task.frame}")
        if tasks.run is None:
            return None if tasks.state.status is Task.DONE else self.answer(False, tasks.state.reason)
        distance, turn = tasks.miss(tasks.run, context.state.odometry.pose)
        distance = max(distance, context.memory.progress.distance_left)
        if max(distance, turn * tasks.space.radius) <= _NEAR_THE_GOAL + self.task.position_tolerance:
            return None
        where = f"{distance:.2f} m and {turn:.2f} rad from the goal"
        return self.answer(False, f"the signal {signal} is already on, {where}; check whether it is stuck or stale")

    def _release(self) -> None:
        if hasattr(self, "_context") and self._context.driver is self:
            self._context.driver, self._context.orders.starts = None, False

    def _send_events(self, distance_left: float) -> None:
        for event, distance in sorted(self.events.items(), key=lambda pair: pair[1]):
            if event not in self._sent and distance <= self.path_length - distance_left + 1e-9:
                self._sent.add(event)
                self._context.orders.events.append(event)


class WaitFor(MissionStep):
    """Stand until a signal is on: true, or not zero. Put it under a `Timeout` to give up after a while."""

    OPTIONS = {
        "signal": Parameter(str, REQUIRED, "The signal's name."),
        "max_age": Parameter(float, math.inf, "The age beyond which the signal counts as missing.", "s", low=0.0),
    }

    def update(self) -> Status:
        name, signals = self.options["signal"], self._context.state.signals
        missing = signals.why_missing(name, self.options["max_age"])
        if not missing and signals.readings[name].value:
            return self.answer(True)
        self.feedback_message = f"waiting for the signal {name}" + (f": {missing}" if missing else "")
        return Status.RUNNING


class SendEvent(MissionStep):
    """Put a named event into `Output.events` for one tick, and succeed."""

    OPTIONS = {"event": Parameter(str, REQUIRED, "The event's name.")}

    def update(self) -> Status:
        self._context.orders.events.append(self.options["event"])
        return self.answer(True)


class SetPayload(MissionStep):
    """Set the `payload.*` parameters that are given, as `Executive.reconfigure` would, and succeed."""

    OPTIONS = parameters_of(Payload)

    def __init__(self, name: str = "", **options: Any) -> None:
        super().__init__(name, **options)
        self.options = {key: self.options[key] for key in options}
        self.parameters = {f"payload.{key}": value for key, value in self.options.items()}

    def update(self) -> Status:
        self._context.orders.payload |= self.parameters
        return self.answer(True)
