"""Measures a simulated run's tasks, and the steps of its missions, against the truth in each task's own frame."""

from __future__ import annotations

import contextlib
from typing import Any

from swerve_executive.executive.missions.history import MissionHistory, StepRun
from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.executive.missions.tree import described
from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.model.commands import Mission
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output, Phase, Task
from swerve_executive.model.tasks import BASE_FRAME, FollowPath, GoTo
from swerve_executive.model.values import Pose
from swerve_executive.simulation.localiser import Localiser
from swerve_executive.simulation.task_error import TaskError


class JobLog:
    """The error of the latest task, and a row for each step of each mission."""

    def __init__(self, localiser: Localiser, rate: float) -> None:
        self.task: TaskError | None = None
        """Of the last `GoTo` or `FollowPath`, whether it was a command or a mission's step."""
        self.stray = 0.0
        """The largest `TaskError.stray` since the last task or mission was given, m."""
        self.events: list[dict[str, Any]] = []
        self._localiser, self._rate = localiser, rate
        self._frame, self._start = "", Transform()
        self._histories: list[MissionHistory] = []
        self._driver: StepRun | None = None
        self._figures: dict[int, dict[str, float]] = {}  # by the id of a step

    def command(self, command: object, tick: int, pose: Pose) -> None:
        """Note a command that comes before this tick, with the robot truly at `pose`."""
        mission = None
        if isinstance(command, Mission):
            with contextlib.suppress(InputError):  # the executive says what is wrong with it
                mission = described(command.tree)
        if self._histories and not self._histories[-1].is_over:
            if mission == self._histories[-1].mission:
                return
            self._histories[-1].end()
        if isinstance(command, GoTo | FollowPath | Mission):
            self.task, self.stray, self._driver = None, 0.0, None
        if mission:
            self._histories.append(MissionHistory(mission))
        elif isinstance(command, GoTo | FollowPath):
            self._begin(command, tick, pose)

    def add(self, tick: int, output: Output, orders: MissionOrders | None, pose: Pose) -> None:
        """Take in a tick, after which the robot is truly at `pose`."""
        self.events += [{"t": tick / self._rate, "event": event} for event in output.events]
        for history in self._histories[-1:]:
            known = len(history.steps)
            history.add(tick, orders, output.task)
            if self._driver and self._driver.last_tick == tick:
                self._figures[id(self._driver)] = self.figures(tick, pose)
            for step in history.steps[known:]:
                if step.task:
                    self._driver = step
                    self._begin(step.task, tick, pose)
        if self.task and output.task is Task.RUNNING and (not self._driver or self._driver.last_tick == tick):
            self.task.add(self._in_frame(tick + 1, pose), output.phase is Phase.STOP)
            self.stray = max(self.stray, self.task.stray)

    def figures(self, tick: int, pose: Pose) -> dict[str, float]:
        """Return the latest task's figures, with the robot truly at `pose`."""
        return self.task.figures(self._in_frame(tick, pose)) if self.task else {}

    @property
    def ran_a_mission(self) -> bool:
        return bool(self._histories)

    def mission_steps(self) -> list[dict[str, Any]]:
        """Return each step's name, start (s), duration (s) and outcome, and its figures if it drove."""
        return [
            {
                "name": step.name,
                "start": step.first_tick / self._rate,
                "duration": (step.last_tick - step.first_tick) / self._rate,
                "outcome": step.outcome,
                **self._figures.get(id(step), {}),
            }
            for history in self._histories
            for step in history.steps
        ]

    def _begin(self, task: GoTo | FollowPath, tick: int, pose: Pose) -> None:
        self._frame, self._start = str(task.frame), Transform.of(pose)
        self.task = TaskError(task, self._in_frame(tick, pose))

    def _in_frame(self, tick: int, pose: Pose) -> Pose:
        origin = self._start if self._frame == BASE_FRAME else self._localiser.origin(self._frame, tick / self._rate)
        return origin.inverse.apply(Transform.of(pose)).pose if any(origin) else pose
