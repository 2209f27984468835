"""Plays the people and machines round a mission that runs without a scenario, by giving it the signals it waits for."""

from __future__ import annotations

from collections.abc import Mapping

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from swerve_executive.executive.missions.steps import Do, WaitFor
from swerve_executive.executive.phases.base import Leaf
from swerve_executive.model.output import Progress
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.tick import Tick

ANSWER_DELAY = 2.0
"""The seconds for which a `WaitFor` step waits until its signal comes on."""
CONTACT_DISTANCE = 0.003
"""The metres before its goal at which a step's `until` signal comes on."""
_CONTACT_TIME = 1.0  # s before the arrival, at most, so that a turn on the spot is driven too
_PERIOD = 0.1  # s after which the signals are sent again, so that none grows old


class Surroundings:
    """An observer of a runner. Each signal that the mission names starts off, unless it is among the `fixed` ones."""

    def __init__(self, runner: Runner, root: Behaviour, fixed: Mapping[str, bool | float]) -> None:
        self._runner, self._fixed = runner, fixed
        self._steps = [node for node in root.iterate() if isinstance(node, Leaf) and _signal_of(node)]
        self._values = dict.fromkeys(map(_signal_of, self._steps), False)
        self._waiting_since: dict[int, float] = {}
        self._sent_at = runner.t
        self._send()

    def __call__(self, tick: Tick) -> None:
        before, progress = dict(self._values), tick.output.progress
        for index, step in enumerate(self._steps):
            if step.status is not Status.RUNNING:
                self._waiting_since.pop(index, None)
                if isinstance(step, Do) and progress and progress.distance_left > 10 * CONTACT_DISTANCE:
                    self._values[_signal_of(step)] = False  # the robot leaves the contact
            elif isinstance(step, WaitFor):
                self._values[_signal_of(step)] |= tick.t - self._waiting_since.setdefault(index, tick.t) >= ANSWER_DELAY
            elif isinstance(step, Do) and progress:
                self._values[_signal_of(step)] |= _touches(step, progress)
        if self._values != before or tick.t - self._sent_at >= _PERIOD:
            self._sent_at = tick.t
            self._send()

    def _send(self) -> None:
        for name, value in {**self._values, **self._fixed}.items():
            self._runner.call("signal", name, value, self._runner.now)


def _touches(step: Do, progress: Progress) -> bool:
    near = progress.distance_left <= max(CONTACT_DISTANCE, 1.5 * step.task.position_tolerance)
    return near and progress.time_left <= _CONTACT_TIME


def _signal_of(step: Leaf) -> str:
    return str(step.options.get("signal") or step.options.get("until") or "")
