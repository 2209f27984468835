"""Puts new limits into force. On a path, lower limits wait until the robot is slow enough to keep them.

A robot that is braking for the end of its path would pass that end if its deceleration were lowered at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from swerve_executive.executive.context import SpeedLimit
from swerve_executive.executive.tasks.driver import speed_for_limits
from swerve_executive.executive.tasks.manager import TaskManager
from swerve_executive.model.config import Config
from swerve_executive.motion.path.space import PathSpace
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.state import Motion

_NO_LIMIT = SpeedLimit()


class Configurable(Protocol):
    def configure(self, config: Config) -> None: ...


class LimitChange:
    def __init__(self, config: Config, tasks: TaskManager, parts: Sequence[Configurable]) -> None:
        self.in_force, self._tasks, self._parts = config, tasks, parts
        self._waiting: tuple[Config, PathSpace] | None = None

    @property
    def is_waiting(self) -> bool:
        return self._waiting is not None

    def ask_for(self, config: Config, motion: Motion) -> None:
        """A new load never waits, because the robot carries it already."""
        self._waiting = None
        if self._tasks.moving_plan and config.loads == self.in_force.loads:
            self._waiting = config, PathSpace(RobotModel(config))
            self.advance(motion)
        else:
            self._adopt(config)

    def advance(self, motion: Motion) -> SpeedLimit:
        """Called once a tick. Returns the speed to slow down to, while new limits wait."""
        if self._waiting is None:
            return _NO_LIMIT
        config, space = self._waiting
        if (speed := speed_for_limits(self._tasks, space, motion)) is not None:
            return SpeedLimit(speed, "slowing down, so that the new limits can take hold without leaving the path")
        self._adopt(config)
        return _NO_LIMIT

    def restore(self, in_force: Config, wanted: Config) -> None:
        """Go back to a moment at which `wanted` was still waiting."""
        self._configure(in_force)
        self._waiting = wanted, PathSpace(RobotModel(wanted))

    def _adopt(self, config: Config) -> None:
        self._configure(config)
        if (run := self._tasks.run) and (plan := run.plan) and plan.segment and not plan.arrived:
            plan.segment.replan_speeds(self._tasks.space, self._tasks.bounds(run, plan))

    def _configure(self, config: Config) -> None:
        self.in_force, self._waiting = config, None
        for part in self._parts:
            part.configure(config)
