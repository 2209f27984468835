"""The executive's part in stopping for obstacles: it keeps the scans, holds a blocked task, and gives the reason."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from swerve_executive.executive.context import Decision, SpeedLimit, TickContext
from swerve_executive.executive.joints.lag import LagEstimator
from swerve_executive.executive.joints.tracking import TrackingMonitor
from swerve_executive.executive.obstacles.look_ahead import BLIND_SHARE, LOOK_PERIOD, Outlook, look_ahead
from swerve_executive.executive.obstacles.memory import PointMemory
from swerve_executive.executive.obstacles.scans import Approached, PoseHistory, Scan, checked_scan
from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tasks.manager import TaskManager
from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.executive.tasks.state import Plan, Standstill
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.footprint import Footprint
from swerve_executive.model.output import Progress, Task
from swerve_executive.model.values import Pose, Twist
from swerve_executive.motion.obstacles.limit import RESTART_DISTANCE, SLOWEST, STANDOFF, Obstruction
from swerve_executive.motion.obstacles.stop import predict_stop
from swerve_executive.motion.obstacles.surroundings import SECTOR_GAP, Contact, Surroundings
from swerve_executive.motion.obstacles.sweep import way_along
from swerve_executive.motion.profiles import at_least
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import ZERO, Vector, length, plus, unit

BLOCKED = "the task was blocked"
"""The reason of a task that failed by `obstacles.blocked_timeout` begins with these words."""
_NO_LIMIT = SpeedLimit()
_MAX_TRAIL = 3.0  # s of commanded motion that are kept, which is more than any joint may trail by


class Restriction(NamedTuple):
    """Why the robot is held back, and the parameter that `Output.limit` then names."""

    reason: str
    limit: str


@dataclass
class ObstacleState:
    scans: dict[str, Scan] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)
    """What was wrong with the last points of a source, if they were refused."""
    history: PoseHistory = field(default_factory=PoseHistory)
    memory: PointMemory = field(default_factory=PointMemory)
    velocities: list[complex] = field(default_factory=list)
    spins: list[float] = field(default_factory=list)
    """The two parts of the twist that was sent in each of the last ticks."""
    wanted: Vector = ZERO
    """The twist that the last tick's command asked for."""
    was_blocked: bool = False
    """Whether an obstacle has held the robot back, and it has not got under way since."""
    holds_task: bool = False
    """Whether the task must stand, because an obstacle is just ahead on its path."""
    approached: Approached | None = None
    """The point that was in the way in the last tick."""
    clear_ticks: int = 0
    """The ticks for which the task's path may still be taken as clear."""
    blocked_ticks: int = 0
    """The ticks for which the running task has stood blocked."""


class ObstacleMonitor:
    """Without `obstacles.sources`, the cycle does not call it."""

    def __init__(self, config: Config) -> None:
        self.state = ObstacleState()
        self.surroundings: Surroundings | None = None
        """What the safety filter checks this tick's step against."""
        self._restriction: Restriction | None = None
        self._pose, self._is_braking, self._intrudes = Transform(), False, False
        self.configure(config)

    def configure(self, config: Config) -> None:
        self._config = config
        self._footprint = Footprint(config.footprint) if config.footprint else None
        for scan in self.state.scans.values():
            if self._footprint:
                scan.leave_out_robot(self._footprint)

    def see(self, source: str, points: Any, stamp: float, sector: Any) -> None:
        """Take a source's points. Raises `InputError`, and the robot then stops until good points come."""
        state, settings = self.state, self._config.obstacles
        if not isinstance(source, str) or source not in settings.sources or self._footprint is None:
            way_out = suggest(str(source), settings.sources) if settings.sources else "add it there"
            raise InputError(f"the source {source!r:.40} is not listed in obstacles.sources; {way_out}")
        last = state.scans.get(source)
        try:
            scan = checked_scan(points, stamp, sector, self._footprint, last)
        except InputError as error:
            state.refusals[source] = str(error)
            raise InputError(f"the points from {source} are refused: {error}") from None
        if last and last.stamp - settings.timeout < scan.stamp < last.stamp:
            return  # a newer scan has overtaken this one
        if last and last.pose:
            state.memory.replaced[source] = last
        state.scans[source], state.clear_ticks = scan, 0
        state.refusals.pop(source, None)

    def odometry_moved(self, old: Pose, new: Pose) -> None:
        """The odometry was set to another pose, while the robot and the points stayed where they are."""
        history = self.state.history
        history.origin = history.origin.apply(Transform.of(old).apply(Transform.of(new).inverse))

    def before_tree(
        self,
        robot: RobotState,
        pose_time: float | None,
        tracking: TrackingMonitor,
        tasks: TaskManager,
        progress: Progress | None,
    ) -> SpeedLimit:
        """Set up this tick's surroundings, and return the speed limit for the tree. The odometry is of `pose_time`."""
        state, settings, footprint = self.state, self._config.obstacles, self._footprint
        if footprint is None:
            return _NO_LIMIT
        pose_time = robot.now if pose_time is None else pose_time
        pose = state.history.add(pose_time, Transform.of(robot.odometry.pose), settings.timeout)
        clouds, all_round = [], False
        for source, scan in state.scans.items():
            clouds.append(scan.seen_from(source, state.history, pose))
            all_round = all_round or scan.sector[1] >= math.tau - SECTOR_GAP
        if state.memory.replaced or state.memory.remembered:
            clouds += state.memory.clouds(state.scans, pose, footprint, settings)
        self._pose, self._intrudes = pose, False
        if (point := state.approached) and (cloud := point.if_inside(footprint, state.scans[point.source], pose)):
            clouds, self._intrudes = [*clouds, cloud], True
        else:
            state.approached = None
        silence, run, margin = self._silence(robot.now), tasks.run, settings.margin
        if run and progress and progress.distance_left <= settings.docking_distance:
            margin = min(margin, run.task.obstacle_margin)
        backlog = self._backlog(tracking.lag, tasks.space.robot, robot.odometry.twist, robot.now - pose_time)
        around = Surroundings(footprint, settings, margin, clouds, backlog, all_round, bool(silence), state.was_blocked)
        self.surroundings = tasks.surroundings = around
        self._restriction, self._is_braking, speed = None, False, math.inf
        held_task, state.holds_task = state.holds_task, False
        if silence:
            self._restriction, speed = Restriction(silence, "obstacles.timeout"), 0.0
        elif run and (plan := tasks.moving_plan or run.plan) and plan.segment:
            outlook = self._look_ahead(tasks, plan, robot, around)
            plan.segment.stop_at, speed = plan.segment.arc_length + outlook.room, outlook.max_speed
            stands = robot.motion.is_stationary
            state.holds_task = outlook.room < (RESTART_DISTANCE if held_task else STANDOFF)
            speed = 0.0 if state.holds_task else speed
            self._note_contact(outlook.contact)
            if outlook.contact and (outlook.is_braking or not speed):
                self._restriction, self._is_braking = _in_the_way(outlook.contact, stands), True
        elif state.wanted != ZERO and not around.sees_all_round:
            speed = BLIND_SHARE * around.max_speed(tasks.space.robot, unit(state.wanted))
        if speed < math.inf and not self._restriction:
            self._restriction = self._blind()
        return SpeedLimit(speed, self._restriction.reason) if self._restriction else _NO_LIMIT

    def after_filter(
        self, motion: Motion, found: Obstruction | None, decision: Decision, context: TickContext
    ) -> Restriction | None:
        """What held this tick back, if anything did. It fails a task that stays blocked."""
        if self.surroundings is None:
            return None
        state, config, restriction, stands = self.state, self._config, self._restriction, motion.is_stationary
        tasks, reason, state.wanted = context.tasks, decision.reason or decision.note, context.reference.asked
        state.velocities.append(motion.now.twist[0])
        state.spins.append(motion.now.twist[1])
        if (count := len(state.spins)) > 2 * _MAX_TRAIL * config.rate:
            del state.velocities[: count // 2], state.spins[: count // 2]
        self._note_contact(found.contact if found else None)
        if found and not self.surroundings.is_silent:
            restriction = _in_the_way(found.contact, stands) if found.contact else self._blind()
        elif restriction and not (found or restriction.reason in reason or self._is_braking and not reason):
            restriction = None  # something else holds the robot back more
        if found or state.wanted == ZERO or length(motion.now.twist) > SLOWEST:
            state.was_blocked = bool(found and found.contact)
        if (run := tasks.run) is None or not (stands or restriction):
            state.blocked_ticks = 0
        elif restriction and stands:
            state.blocked_ticks, run.standstill = state.blocked_ticks + 1, Standstill()
            if run.plan:
                run.plan.standstill = Standstill()
            if state.blocked_ticks > (timeout := config.obstacles.blocked_timeout) * config.rate:
                tasks.end(Task.FAILED, f"{BLOCKED} for {timeout:g} s (obstacles.blocked_timeout): {restriction.reason}")
                state.blocked_ticks = 0
                return restriction._replace(reason=tasks.state.reason)
        elif length(motion.now.twist) > SLOWEST:
            state.blocked_ticks = 0
        return restriction

    def stopping_path(self, robot: RobotModel, motion: Motion) -> list[Pose]:
        """The poses, in the base frame, through which the robot would stop."""
        stop, backlog = predict_stop(robot, motion), self.surroundings.backlog if self.surroundings else ZERO
        way = way_along(robot, [backlog, *(stop.arcs()[-1] if stop else ())])
        return [Pose(position.real, position.imag, yaw) for position, yaw in zip(way.positions, way.yaws)]

    def _backlog(self, lag: LagEstimator, model: RobotModel, measured: Twist, pose_age: float) -> Vector:
        """The motion that has been commanded, and that an odometry of this age (s) does not show yet.

        That is what was sent during the wheels' dead time, plus their time constant multiplied by the measured twist.
        """
        state, rate = self.state, self._config.rate
        dead_time, time_constant = lag.wheels.cautious_response(self._config)
        recent = slice(-round((dead_time + at_least(pose_age, 0.0)) * rate) or len(state.velocities), None)
        sent = sum(state.velocities[recent], 0j) / rate, sum(state.spins[recent]) / rate
        return plus(sent, model.vector(measured), time_constant) if time_constant else sent

    def _look_ahead(self, tasks: TaskManager, plan: Plan, robot: RobotState, around: Surroundings) -> Outlook:
        state = self.state
        if state.clear_ticks > 0 and plan.tracker:
            state.clear_ticks -= 1
            return Outlook()
        outlook = look_ahead(tasks, plan, robot, around)
        state.clear_ticks = int(LOOK_PERIOD * self._config.rate) if plan.tracker and outlook == Outlook() else 0
        return outlook

    def _note_contact(self, contact: Contact | None) -> None:
        if contact and not self._intrudes:
            place = self._pose.apply(Transform(contact.point)).position
            self.state.approached = Approached(contact.source, contact.point, place)

    def _silence(self, now: float) -> str:
        """Count a tick for each scan, and say which source is missing; "" if none is."""
        state, timeout, missing = self.state, self._config.obstacles.timeout, []
        for source in self._config.obstacles.sources:
            if scan := state.scans.get(source):
                scan.ticks += 1
            if source in state.refusals:
                missing.append(f"the points from {source} are refused: {state.refusals[source]}")
            elif scan is None:
                missing.append(f"waiting for the first points from {source} (obstacles.sources)")
            elif (scan.ticks - 1) / self._config.rate > timeout:
                missing.append(f"no points from {source} for {timeout:g} s (obstacles.timeout)")
            elif now - scan.stamp > timeout:
                missing.append(f"the newest points from {source} are over {timeout:g} s old (obstacles.timeout)")
            elif scan.stamp - now > timeout:
                missing.append(f"the points from {source} are stamped in the future; check the sensor's clock")
        return "; ".join(missing)

    def _blind(self) -> Restriction:
        speed = self._config.obstacles.blind_speed
        reason = f"no source covers the direction of travel, so the speed is limited to {speed:g} m/s"
        return Restriction(f"{reason} (obstacles.blind_speed)", "obstacles.blind_speed")


def _in_the_way(contact: Contact, stands: bool) -> Restriction:
    place = f"({contact.point.real:.2f}, {round(contact.point.imag, 2) + 0.0:.2f}) in the base frame"
    reason = f"{'stopped' if stands else 'slowing'} for an obstacle that {contact.source}"
    if contact.is_remembered:
        return Restriction(f"{reason} saw at {place}, now out of view (obstacles.memory_distance)", "obstacles.margin")
    return Restriction(f"{reason} sees at {place}", "obstacles.margin")
