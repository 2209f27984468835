"""Puts new limits into force. Lower limits wait until the robot is slow enough to keep them.

A robot whose deceleration were lowered at once could pass the end of its path, or hit an obstacle that it already sees.
One whose jerk limit were lowered while it brakes could not ease off in time, and would drive backward.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from swerve_executive.executive.context import SpeedLimit
from swerve_executive.executive.tasks.driver import speed_for_limits
from swerve_executive.executive.tasks.manager import TaskManager
from swerve_executive.model.config import Config
from swerve_executive.motion.obstacles.limit import has_clear_stop
from swerve_executive.motion.path.space import PathSpace
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import distance

_NO_LIMIT = SpeedLimit()
_MAX_EXTRA_SPEED = 0.005  # m/s
_MAX_EXTRA_TURN = 0.002  # rad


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
        if config.loads != self.in_force.loads:
            self._adopt(config)
            return
        self._waiting = config, PathSpace(RobotModel(config))
        if self._tasks.surroundings is None or motion.is_stationary:  # or else the next tick's points decide
            self.advance(motion)

    def advance(self, motion: Motion) -> SpeedLimit:
        """Called once a tick. Returns the speed to slow down to, while new limits wait."""
        if self._waiting is None:
            return _NO_LIMIT
        (config, space), tasks = self._waiting, self._tasks
        if tasks.surroundings and not has_clear_stop(space.robot, motion, tasks.surroundings):
            return SpeedLimit(0.0, "slowing down, because the new limits could not stop the robot before an obstacle")
        if (plan := tasks.moving_plan) and plan.tracker and plan.tracker.leads_in:
            return _NO_LIMIT  # a lead-in is short, and counts on the old steering limits
        if (speed := speed_for_limits(tasks, space, motion)) is not None:
            return SpeedLimit(speed, "slowing down, so that the new limits can take hold without leaving the path")
        if _would_overshoot(tasks.space.robot, space.robot, motion):
            return SpeedLimit(0.0, "easing off, so that the new limits can take hold")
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
            if plan.lead_in and plan.tracker is None:
                plan.alignment = plan.lead_in = None

    def _configure(self, config: Config) -> None:
        self.in_force, self._waiting = config, None
        for part in self._parts:
            part.configure(config)


def _would_overshoot(old: RobotModel, new: RobotModel, motion: Motion) -> bool:
    """Whether the new limits would carry the body or the steering much further before they could settle."""
    before, now = motion.before, motion.now
    (old_body, old_steering), (new_body, new_steering) = (robot.settling_ticks(before, now) for robot in (old, new))
    turn = max(abs(later - earlier) for earlier, later in zip(before.headings, now.headings))
    extra_speed = distance(before.twist, now.twist) * (new_body - old_body) / 2
    return extra_speed > _MAX_EXTRA_SPEED or turn * (new_steering - old_steering) / 2 > _MAX_EXTRA_TURN
