"""Everything that the executive remembers of tasks between two ticks. A snapshot holds all of it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from swerve_executive.executive.tasks.pose_filter import PoseFilter, Transform
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.path.candidates import Candidate
from swerve_executive.motion.path.goal_search import GoalSearch
from swerve_executive.motion.path.lead_in import LeadIn
from swerve_executive.motion.path.polyline import Polyline
from swerve_executive.motion.path.segment import Segment
from swerve_executive.motion.path.timing import TravelTime
from swerve_executive.motion.path.tracker import PathTracker, Tolerances
from swerve_executive.motion.setpoint import Alignment


@dataclass(slots=True)
class Standstill:
    """Measures for how long the odometry has shown no motion."""

    position: tuple[float, float, float] = (math.inf, 0.0, 0.0)
    ticks: int = 0
    commanded: float = 0.0
    """The metres that the wheels were told to roll in that time."""


@dataclass
class Plan:
    """One attempt at a task: a polyline, which is driven one segment after another."""

    polyline: Polyline
    candidate: Candidate | None = None
    """The way to a goal that the polyline stands for. None where it stands for the task's own path."""
    origin: Transform = Transform()
    """Where the origin of the polyline's coordinates lies in the odometry frame."""
    tolerances: Tolerances = Tolerances(math.inf, math.inf, math.inf)
    segment: Segment | None = None
    alignment: Alignment | None = None
    """Where the modules must point for the robot to set off on the segment."""
    lead_in: LeadIn | None = None
    """How the robot sets off before they do. None where it stands to steer."""
    tracker: PathTracker | None = None
    """None until the robot sets off, and again once a hold has brought it to rest."""
    arrived: bool = False
    """Whether the robot has reached the end of the segment."""
    settled_ticks: int = 0
    """The ticks for which it has stood at the end of the last segment."""
    standstill: Standstill = field(default_factory=Standstill)
    timer: TravelTime | None = None

    def tracking_tolerance(self, task: GoTo | FollowPath) -> float:
        """The metres by which the robot may leave the polyline. A manoeuvre has used a goal's room already."""
        return (self.candidate.task if self.candidate else task).path_tolerance

    @property
    def is_tracking(self) -> bool:
        return self.tracker is not None and not self.arrived


class IdlePlan(NamedTuple):
    """A segment on which no planning is due for a while."""

    segment: Segment
    until: float
    """The arc length at which planning may be due again."""
    inputs: tuple[object, ...]
    """What the plan was last checked against. If any of it changes, planning is due at once."""


class Driven(NamedTuple):
    """How much of a path has been driven, for when it comes again."""

    task: FollowPath
    progress: float
    done: bool
    is_lap: bool
    """Whether the robot ended where it began."""


@dataclass
class TaskRun:
    """One task, from when it comes until another replaces it."""

    task: GoTo | FollowPath
    """The task that is planned for. Its poses move rigidly with `goal`."""
    goal: PoseFilter
    """The task's last pose, averaged over every time that the task has come."""
    relative: GoTo | FollowPath | None = None
    """The task as it came, if that was in the base frame. `task` is then that, moved into the odometry frame."""
    has_come_again: bool = False
    """Whether such a task came once more while it ran, which shows that its sender repeats itself."""
    follows_closely: bool = False
    """Whether it came within `REPEAT_WINDOW` of the task before it."""
    latest: FollowPath | None = None
    """The same path as it last came, if that differs. It may be trimmed or moved."""
    progress: float | None = None
    """The arc length along the path that the robot has driven. None until it is known where the robot joins it."""
    began_at: complex | None = None
    """Where the robot was then."""
    continues: bool = False
    """Whether the path goes on from the previous task's, which the robot then follows until this one is planned."""
    path_driven: bool = False
    """Whether the whole path has been driven, so that only the way to its last pose is left."""
    done: bool = False
    check: Polyline | None = None
    """Reads the path to its end, for a robot that cannot drive every path."""
    checked: bool = False
    search: GoalSearch | None = None
    hurry: bool = False
    """Whether the goal keeps moving, so that a search for the quickest way might never finish."""
    plan: Plan | None = None
    braking_ticks: float = 0
    """The ticks for which a moving robot is to brake before it plans again."""
    retries: int = 0
    nearest: float = math.inf
    """The least distance to the goal at which an attempt has failed."""
    blind_distance: float = 0.0
    """The metres that the wheels were told to roll in those attempts, and that the odometry did not show."""
    standstill: Standstill = field(default_factory=Standstill)


@dataclass
class TaskState:
    status: Task = Task.NONE
    reason: str = ""
    """Why the task failed, or why the robot is not simply following it."""
    run: TaskRun | None = None
    """The running task, or else the last one."""
    previous: Plan | None = None
    """The plan of a task that has ended or been replaced, along which the robot is still braking."""
    driven: Driven | None = None
    """The last path before `run`."""
    frames: dict[str, PoseFilter] = field(default_factory=dict)
    """The origin of each named frame, in the odometry frame."""
    lag: JointLag = JointLag()
    locked: str = ""
    """What stopped the robot, while a sender that has not paused since then must not restart it."""
    silent_ticks: float = math.inf
    """The ticks since a task last came."""
