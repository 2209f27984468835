"""Makes the plan for the running task, in pieces that each fit in a tick. The phase `PlanPath` calls it."""

from __future__ import annotations

import copy
import math

from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tasks.driver import update_plan
from swerve_executive.executive.tasks.manager import TaskManager, end_of
from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.executive.tasks.setting_off import plan_start
from swerve_executive.executive.tasks.state import IdlePlan, Plan, TaskRun
from swerve_executive.executive.velocities import joined
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.motion.path import joining
from swerve_executive.motion.path.entry import enter
from swerve_executive.motion.path.feasibility import why_infeasible
from swerve_executive.motion.path.goal_search import GoalSearch
from swerve_executive.motion.path.segment import Segment, drop_segment, plan_segment
from swerve_executive.motion.path.stops import CornerRules, corner_cut
from swerve_executive.motion.path.timing import TravelTime
from swerve_executive.motion.path.tracker import track_on_the_move
from swerve_executive.motion.vector import length

_JOIN_INTERVAL = 0.1  # s between two tries at joining a plan on the move, while the robot brakes
_NEGLIGIBLE = 0.25  # a piece of a path that is shorter than this share of its tolerance is not driven by itself


def is_up_to_date(tasks: TaskManager, run: TaskRun) -> bool:
    """Whether a robot that is rolling along its plan needs no planning in this tick, as in most."""
    if (idle := tasks.idle) is None or (plan := run.plan) is None or plan.segment is not idle.segment:
        return False
    return plan.tracker is not None and idle.segment.arc_length < idle.until and idle.inputs == _inputs(tasks, run)


def _inputs(tasks: TaskManager, run: TaskRun) -> tuple[object, ...]:
    """All that can change a plan under way, apart from the robot's progress and its limits."""
    lag = tasks.state.lag
    return run.goal, tasks.state.frames.get(run.task.frame), lag.steering, lag.wheels, lag.steering_doubt


class Planner:
    """The planning of one tick."""

    def __init__(
        self, tasks: TaskManager, run: TaskRun, origin: Transform, state: RobotState, at_rest: bool, max_turn: float
    ) -> None:
        """`max_turn` is the largest angle that the tree lets a module steer at a corner while the robot rolls."""
        self._tasks, self._space, self._run, self._origin = tasks, tasks.space, run, origin
        self._state, self._at_rest, self._max_turn = state, at_rest, max_turn

    def advance(self) -> bool:
        """Returns whether the robot can drive by the plan. A task that cannot be planned is ended."""
        run, at_rest, self._tasks.idle = self._run, self._at_rest, None
        if run.plan and not (run.plan.tracker or run.plan.arrived or at_rest) and run.plan.segment:
            run.plan = run.search = None  # it was made for a robot at rest
        run.braking_ticks = 0 if at_rest else max(run.braking_ticks - 1, 0)
        if run.braking_ticks:
            return False
        if run.plan is None and isinstance(run.task, FollowPath) and not run.path_driven:
            self._plan_path(run.task)
        if run.search or (run.plan is None and (run.path_driven or isinstance(run.task, GoTo))):
            self._plan_goal()
        if (plan := run.plan) is None:
            return False
        is_planned = plan.segment is not None or self._plan_segment(plan)
        update_plan(self._tasks, run, plan, self._origin, self._state)
        if not is_planned or plan.segment is None or plan.arrived:
            return is_planned
        bounds = self._tasks.bounds(run, plan)
        busy = run.search is not None or plan.segment.plan_ahead(self._space, plan.polyline, bounds)
        if not busy and plan.timer and not plan.timer.finished:
            plan.timer.step(self._space, bounds)
        elif not (busy or at_rest):
            self._tasks.idle = IdlePlan(plan.segment, plan.segment.planned_until(), _inputs(self._tasks, run))
        if at_rest:
            plan_start(self._tasks, plan, plan.segment, self._state)
        return plan.tracker is not None or not busy

    @property
    def _robot(self) -> tuple[float, float, float]:
        return self._tasks.point(self._origin, self._state.odometry.pose)

    def _plan_path(self, task: FollowPath) -> None:
        tasks, run, space, robot = self._tasks, self._run, self._space, self._robot
        path, first_plan = tasks.path(task), run.progress is None
        if (progress := self._joining_progress(task) if first_plan else run.progress) is None:
            advice = "to drive it from its start, send a GoTo to its first pose first"
            tasks.end(Task.FAILED, f"the robot has already passed the end of this path; {advice}")
            return
        if progress or run.continues:
            progress = joining.relocated(path, progress, robot) or progress
        run.progress, run.path_driven = progress, path.length - progress <= _NEGLIGIBLE * task.path_tolerance
        if first_plan:
            run.began_at = complex(self._state.odometry.pose.x, self._state.odometry.pose.y)
        if run.path_driven:
            return
        polyline = enter(space, path, progress, robot, not self._at_rest)
        if not space.has_gaps:
            run.plan = Plan(polyline)
            return
        # The first attempt checks the whole path. A later one checks only the way back onto it.
        run.check = run.check or copy.deepcopy(polyline)
        run.check.read(space, path)
        trouble = why_infeasible(space, run.check, path)
        del run.check.vertices[:-1]
        if trouble and not self._at_rest:
            self._stop_first(math.inf)
        elif trouble:
            tasks.end(Task.FAILED, f"the robot cannot get back to its path: {trouble}" if run.checked else trouble)
        elif run.checked or run.check.complete:
            run.plan, run.check, run.checked = Plan(polyline), None, True

    def _joining_progress(self, task: FollowPath) -> float | None:
        """None for a path that was cut back to end behind the robot, which would have to drive all of it again."""
        tasks, robot, driven = self._tasks, self._robot, self._tasks.state.driven
        path = tasks.path(task)
        if driven and driven.task.frame == task.frame:
            earlier = tasks.path(driven.task)
            progress = joining.relocated(earlier, driven.progress, robot)
            is_on_earlier, reached = progress is not None, driven.progress if progress is None else progress
            if is_on_earlier or not driven.done:
                progress = joining.carried_over(earlier, reached, path)
            if progress is not None:
                if not self._run.follows_closely and joining.is_another_lap(earlier, reached, path, progress):
                    return 0.0
                self._run.continues = True
                return progress
            is_same_job = is_on_earlier and (not driven.done or self._run.follows_closely)
            if is_same_job and joining.ends_behind(earlier, reached, path, robot):
                return None
        return joining.first_progress(path, robot, not self._at_rest)

    def _plan_goal(self) -> None:
        tasks, run, space, task = self._tasks, self._run, self._space, self._run.task
        position_tolerance, yaw_tolerance = tasks.tolerances(run)
        goal = GoTo(
            end_of(task),
            speed=min(task.speed, task.speeds[-1] if isinstance(task, FollowPath) and task.speeds else math.inf),
            position_tolerance=position_tolerance,
            yaw_tolerance=yaw_tolerance,
            path_tolerance=task.path_tolerance,
            face_travel=task.face_travel and not run.path_driven,
            may_reverse=not isinstance(task, GoTo) or task.may_reverse,
        )
        if run.search is None:
            settled = self._at_rest and tasks.state.lag.backlog < position_tolerance / 4
            if settled and tasks.is_at_goal(run, self._state.odometry.pose):
                return tasks.end(Task.DONE)
            run.search = GoalSearch.begin(space, self._robot, goal, self._at_rest)
        search, swerve = run.search, tasks.state.lag.swerve(task.path_tolerance)
        hurry = run.hurry or not self._at_rest
        headings = self._state.motion.stopping_headings(space.robot)
        if search.step(space, headings, swerve, self._max_turn, hurry, tasks.surroundings) and (best := search.best):
            run.plan = Plan(best.polyline(space, tasks.path(best.task, best.gear)), best)
        if not search.finished:
            return None
        run.search = None
        if search.best is None and not self._at_rest:
            self._stop_first(math.inf)
        elif search.best is None:
            miss = tasks.state.reason if run.retries else ""
            tasks.end(Task.FAILED, miss if miss and run.path_driven else joined(miss, search.refusal))
        return None

    def _plan_segment(self, plan: Plan) -> bool:
        """Plan the segment up to the next stop. Returns False while the polyline is read, or where the robot brakes."""
        tasks, run, space, motion = self._tasks, self._run, self._space, self._state.motion
        polyline, bounds = plan.polyline, tasks.bounds(run, plan)
        if not polyline.ready:
            polyline.read(space, bounds.path)
        if not polyline.ready or len(polyline.vertices) < 2:
            plan.arrived = polyline.ready
            return plan.arrived
        cut = plan.candidate.corner_cut if plan.candidate else corner_cut(self._tasks.space, run.task.path_tolerance)
        rules, is_first = CornerRules(cut, self._max_turn), plan.timer is None
        if is_first:
            speed = length(space.from_twist(motion.now.twist))
            plan.timer = TravelTime(copy.deepcopy(polyline), rules, motion.now.headings, speed)
        plan.segment = segment = plan_segment(space, polyline, motion.now.headings, self._at_rest, rules)
        if is_first:
            self._start_beside_robot(segment)
            if (
                segment.left < _NEGLIGIBLE * plan.tracking_tolerance(run.task)
                and segment.shape.vertices[-1] != polyline.vertices[-1]
            ):
                drop_segment(polyline, segment)
                plan.segment = plan_segment(space, polyline, motion.now.headings, self._at_rest, rules)
        if self._at_rest:
            return True
        plan.segment.extend_profile(space, bounds)
        plan.tracker = track_on_the_move(space, plan.segment, tasks.state.lag, motion)
        if plan.tracker is None:
            self._stop_first(round(_JOIN_INTERVAL / space.dt))
        return plan.tracker is not None

    def _start_beside_robot(self, segment: Segment) -> None:
        """The first segment of a path may begin a little behind the robot."""
        start = segment.arc_length
        segment.locate(self._space, self._robot)
        ahead = 0.0 if self._at_rest else self._tasks.state.lag.backlog
        segment.arc_length = min(max(segment.arc_length, start) + ahead, segment.shape.vertices[-1].arc_length)

    def _stop_first(self, ticks: float) -> None:
        run = self._run
        run.plan, run.search, run.check, run.braking_ticks, run.continues = None, None, None, ticks, False
        self._tasks.state.reason = "stopping first: the task leads away from the present motion"
