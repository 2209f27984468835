"""The subtree that runs a `GoTo` or a `FollowPath`.

    RunTask
      Retry
        attempt: sequence
          PlanPath
          SetOff
          TrackSegment
          Stop
          NextSegment
          GoalReached

`Stop`, and the `AlignModules` on which `SetOff` is built, are the phases that serve twists. No node remembers anything
itself: each one looks at the task's state to see whether its part is done. So the same nodes drive one segment after
another, a behaviour may interrupt them in any tick, a path may come again, and the robot goes on from where it is.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from swerve_executive.executive.context import Decision, TickContext
from swerve_executive.executive.phases.align import AlignModules
from swerve_executive.executive.phases.base import PHASE_NAMES, Leaf, StatelessLeaf
from swerve_executive.executive.phases.stop import Stop
from swerve_executive.executive.tasks import driver, outcome, setting_off
from swerve_executive.executive.tasks.planner import Planner, is_up_to_date
from swerve_executive.executive.tasks.state import Plan, TaskRun
from swerve_executive.executive.tree.composites import Decorator, Sequence
from swerve_executive.model.output import Phase, Task
from swerve_executive.model.parameter import Parameter
from swerve_executive.motion.goal import is_spin
from swerve_executive.motion.path.segment import drop_segment
from swerve_executive.motion.path.tracker import PathTracker, track_from_rest
from swerve_executive.motion.ramp import is_valid_alignment
from swerve_executive.motion.requests import Brake, Request
from swerve_executive.motion.setpoint import Alignment

_SUCCESS, _FAILURE, _RUNNING = Status.SUCCESS, Status.FAILURE, Status.RUNNING  # an enum's members are slow to look up


class PlanPath(StatelessLeaf):
    """Plan the way ahead, a piece in each tick. Succeeds while there is enough of a plan to drive by."""

    def update(self) -> Status:
        context, tasks = self._context, self._context.tasks
        if not context.state.sees_wheels:
            return self.hold("waiting for odometry: the joint states have neither wheel positions nor wheel velocities")
        if _plan(context):
            return self.answer(True, "planned")
        if (run := tasks.run) is None:
            return self.answer(tasks.state.status is Task.DONE, tasks.state.reason)
        if tasks.origin(run) is None:
            means_robot = "base" in run.task.frame or run.task.frame == context.config.node.base_frame_id
            hint = ', or use frame="base" for a pose relative to the robot' * means_robot
            return self.hold(f"waiting for the frame {run.task.frame}; call set_frame{hint}")
        if run.continues and (previous := tasks.state.previous) and previous.is_tracking:
            return _track(self, context, previous)
        if alignment := context.alignment:
            request, waiting_for = _steer(context, alignment)
            return self.run(Phase.ALIGN, request, tasks.state.reason or waiting_for)
        return self.hold(tasks.state.reason, "planning")


class SetOff(AlignModules):
    """Steer for the segment. Succeeds once the wheels may start, which on a lead-in is before the steering is done."""

    def update(self) -> Status:
        context, plan = self._context, _current_plan(self._context)
        if plan is None or plan.tracker is not None or plan.arrived:
            return self.answer(True)
        if plan.lead_in is None or plan.segment is None or plan.alignment is None:
            return super().update()
        if setting_off.may_roll(context.tasks, plan.lead_in, context.state):
            plan.tracker = PathTracker(plan.segment.direction(context.tasks.space), leads_in=True)
            return self.answer(True, "rolling while steering")
        return self.run(Phase.ALIGN, *_steer(context, plan.alignment))


class TrackSegment(StatelessLeaf):
    """Follow the segment. Succeeds at its end; fails where the robot loses the path, or makes no headway."""

    def update(self) -> Status:
        context, tasks, plan = self._context, self._context.tasks, _current_plan(self._context)
        if plan is None or plan.segment is None or plan.arrived:
            return self.answer(True, "at the end of the segment")
        if plan.tracker is None:
            assert plan.alignment is not None and plan.alignment.direction is not None
            if context.state.motion.now.direction != plan.alignment.direction or not context.state.speed_scale:
                if not is_valid_alignment(context.robot, plan.alignment):
                    return self._fail("would have to steer past an end stop")
                request, waiting_for = context.steer_to(plan.alignment)
                return self.run(Phase.ALIGN, request, waiting_for)
            plan.tracker = track_from_rest(tasks.space, plan.segment, plan.alignment.direction)
        tasks.state.previous, tasks.state.reason = None, ""
        if driver.is_lost(tasks.space, plan):
            return self._fail(f"is {plan.tracker.cross_track_error:.2f} m off its path")
        if driver.is_stalled(tasks, plan, context.state, context.at_rest):
            plan.arrived = plan.segment.shape.ends and plan.segment.left < plan.tolerances.path / 2
            return (
                self.answer(True, "as near as the wheels will creep")
                if plan.arrived
                else self._fail("makes no headway")
            )
        return _track(self, context, plan)

    def _fail(self, what: str) -> Status:
        pose, state = self._context.state.odometry.pose, self._context.tasks.state
        state.reason = f"the robot {what} at ({pose.x:.2f}, {pose.y:.2f})"
        return self.answer(False, state.reason)


class NextSegment(StatelessLeaf):
    """Drop the segment that has been driven, so that the next tick plans the next one. Succeeds after the last."""

    def update(self) -> Status:
        plan = _current_plan(self._context)
        if plan is None or plan.segment is None:
            return self.answer(True)
        if plan.polyline.complete and plan.segment.shape.vertices[-1] == plan.polyline.vertices[-1]:
            return self.answer(True)
        drop_segment(plan.polyline, plan.segment)
        plan.segment, plan.tracker, plan.alignment, plan.lead_in, plan.arrived = None, None, None, None, False
        return self.hold("")


class GoalReached(StatelessLeaf):
    """Wait for the wheels to settle. Succeeds where the robot then stands within the task's tolerances."""

    def update(self) -> Status:
        context, tasks = self._context, self._context.tasks
        if (run := tasks.run) is None or run.plan is None:
            return self.answer(True, "at the goal")
        run.plan.settled_ticks += 1
        if (
            run.plan.settled_ticks * tasks.space.dt <= outcome.settling_time(tasks)
            or not context.state.has_new_joint_state
        ):
            return self.hold("", "waiting for the wheels to settle")
        _finish_path(context, run)
        if tasks.is_at_goal(run, pose := context.state.odometry.pose):
            return self.answer(True, "at the goal")
        distance, turn = tasks.miss(run, pose)
        miss = f"{distance * 1e3:.1f} mm and {turn:.3f} rad"
        tasks.state.reason = f"the robot stopped {miss} from its goal, outside the tolerances"
        return self.answer(False, tasks.state.reason)


class TaskDecorator(Decorator):
    """A node of the subtree that has a child."""

    _context: TickContext

    def __init__(self, child: Behaviour, name: str = "") -> None:
        super().__init__(name=name or type(self).__name__, child=child)


class Retry(TaskDecorator):
    """After a failed attempt, stop and plan again. Fails once several attempts in a row have got no nearer."""

    def update(self) -> Status:
        tasks, status = self._context.tasks, self.decorated.status
        if status is _FAILURE and tasks.run:
            outcome.try_again(tasks, tasks.run, self._context.state.odometry.pose)
        run = tasks.run
        self.feedback_message = f"attempt {run.retries + 1}" if run and run.retries else ""
        return _RUNNING if status is _FAILURE and run else status


class RunTask(TaskDecorator):
    """Drive to a pose, or along a path. Succeeds when the task is done; fails when it fails, or there is none."""

    OPTIONS: ClassVar[dict[str, Parameter]] = {}

    def __init__(self, name: str = "") -> None:
        steps = [PlanPath(), SetOff(), TrackSegment(), Stop(), NextSegment(), GoalReached()]
        super().__init__(Retry(Sequence("attempt", False, steps)), name)
        self._subtree_runs = False

    def tick(self) -> Iterator[Behaviour]:
        """The subtree is ticked only while the task may move the robot."""
        context, subtree_ran = self._context, self._subtree_runs
        has_task = context.has_task
        self._subtree_runs = has_task and context.decision is None and context.speed_limit.speed > 0.0
        if self._subtree_runs:
            yield from super().tick()
        elif not (has_task or subtree_ran) and self.status is _FAILURE:
            yield self  # there is still no task, as in each tick under a twist
        else:
            if self.decorated.status is not Status.INVALID:
                self.decorated.stop(Status.INVALID)
            yield from Behaviour.tick(self)

    def update(self) -> Status:
        context, tasks = self._context, self._context.tasks
        if not self._subtree_runs:
            return self._wait()
        if self.decorated.status is _SUCCESS and tasks.run:
            tasks.end(Task.DONE)
        context.hold("")
        assert context.decision is not None
        state, decision = tasks.state, context.decision
        outcome.watch_progress(tasks, context.state.odometry.pose, state.reason or decision.reason)
        if state.reason or not decision.on_path:
            decision.reason, decision.on_path = state.reason or decision.reason, True
        self.feedback_message = state.reason
        if tasks.run:
            return _RUNNING
        return _SUCCESS if state.status is Task.DONE else _FAILURE if state.status is Task.FAILED else _RUNNING

    def _wait(self) -> Status:
        """There is no task, or something holds it."""
        context, self.feedback_message = self._context, ""
        if not context.has_task:
            return _FAILURE
        if context.decision is None:
            if context.at_rest:
                _plan(context)  # so that a behaviour which scales the task's twist has one to scale
            self.feedback_message = context.speed_limit.reason
            context.hold(context.speed_limit.reason)
        return _RUNNING


def _current_plan(context: TickContext) -> Plan | None:
    return run.plan if (run := context.tasks.run) else None


def _plan(context: TickContext) -> bool:
    """Do this tick's planning. Returns whether the robot can drive by the plan."""
    tasks = context.tasks
    if (run := tasks.run) and not context.at_rest and is_up_to_date(tasks, run):
        return True
    if run is None or (origin := tasks.origin(run)) is None:
        return False
    return Planner(tasks, run, origin, context.state, context.at_rest, context.max_rolling_turn).advance()


def _steer(context: TickContext, alignment: Alignment) -> tuple[Request, str]:
    """The request that steers at rest for the plan's segment, and what the robot waits for."""
    (request, waiting_for), plan = context.steer_to(alignment), _current_plan(context)
    if plan and plan.lead_in and not isinstance(request, Brake):
        return setting_off.steer_by(context.robot, plan.lead_in, context.state.motion), waiting_for
    return request, waiting_for


def _track(leaf: Leaf, context: TickContext, plan: Plan) -> Status:
    limit = context.speed_limit
    request, twist, at_limit = driver.follow(context.tasks, plan, context.state, limit.speed)
    if isinstance(request, Brake):
        phase = Phase.IDLE if context.at_rest else Phase.STOP
    else:
        phase = Phase.ROTATE if is_spin(context.robot, twist) else Phase.DRIVE
    reason = limit.reason if at_limit == "limit_speed" else ""
    context.decision = context.decision or Decision(phase, request, reason, twist, "", at_limit, True)
    context.has_tracked, leaf.feedback_message = True, reason or PHASE_NAMES[phase]
    return _RUNNING


def _finish_path(context: TickContext, run: TaskRun) -> None:
    if run.progress is not None and run.plan and run.plan.candidate is None:
        run.progress, run.path_driven = context.tasks.planned_path(run, run.plan).length, True
