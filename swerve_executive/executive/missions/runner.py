"""Starts and ends missions, and carries out the orders that a mission's tree gives in each tick."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from swerve_executive.executive.context import SpeedLimit, TickContext
from swerve_executive.executive.missions.context import MissionContext
from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.executive.missions.tree import MissionTree, described
from swerve_executive.executive.tasks.planner import Planner
from swerve_executive.executive.tasks.state import TaskState
from swerve_executive.executive.tree.binding import Replayed
from swerve_executive.model.commands import CheckedMission, Mission
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Progress, Task
from swerve_executive.model.tree import TreeNode
from swerve_executive.motion.setpoint import Alignment


@dataclass
class MissionState:
    """What is remembered of the mission that stands. The state of its tree is no part of a snapshot."""

    mission: CheckedMission
    status: Task = Task.RUNNING
    reason: str = ""
    step: str = ""
    next_task: int = -1
    preview: TaskState = field(default_factory=TaskState)
    """The planning of that next task, as far as it takes to know where the wheels will have to point."""
    alignment: Alignment | None = None


class MissionRunner:
    def __init__(self, context: TickContext) -> None:
        self._context, self._mission_context = context, MissionContext(context)
        self.state: MissionState | None = None
        self.tree: MissionTree | None = None
        self.orders: MissionOrders | None = None
        """Those of the last tick."""
        self.recorded_orders: MissionOrders | None = None
        """In a replay, the orders for the next tick. They take the tree's place."""
        self._next_tree: MissionTree | None = None

    @property
    def is_running(self) -> bool:
        return self.state is not None and self.state.status is Task.RUNNING

    def check(self, mission: Mission) -> CheckedMission:
        """The mission as plain data, with the reason for which it is refused, if any. `receive` must follow."""
        self._next_tree = None
        try:
            checked = described(mission.tree)
            if not self._is_repeat(checked):
                if self.tree and self.tree.root is mission.tree:
                    self.tree.stop()
                self._next_tree = MissionTree(mission.tree, checked, self._mission_context)
            return checked
        except InputError as error:
            return CheckedMission(TreeNode("", ""), (), str(error))

    def receive(self, mission: CheckedMission) -> None:
        """Start a mission. One that comes again while it runs, or from a sender that keeps repeating it, goes on."""
        tasks, tree, self._next_tree = self._context.tasks, self._next_tree, None
        if tasks.state.locked or not self._is_repeat(mission):
            self.end(Task.NONE)
            self.state = MissionState(mission)
            if tasks.state.locked:
                self.end(Task.FAILED, tasks.lock_reason)
            else:
                self.tree = tree
        tasks.state.silent_ticks = 0

    def end(self, status: Task, reason: str = "") -> None:
        """End the mission and its task, so that no later step starts. With `Task.NONE` it is forgotten."""
        if self.is_running:
            self._context.tasks.end(Task.NONE)
            if self.tree:
                self.tree.stop()
        if status is Task.NONE:
            self.state = self.tree = None
        elif self.state:
            self.state = MissionState(self.state.mission, status, reason)

    def tick(self, may_run: bool) -> None:
        """Tick the mission's tree and carry out its orders, before the executive's tree is ticked."""
        context, state, self.orders = self._context, self.state, None
        if state is None:
            return
        if may_run and state.status is Task.RUNNING:
            lost = MissionOrders(Task.FAILED, reason="the mission cannot go on: a snapshot does not hold its tree")
            self.orders = orders = self.tree.tick() if self.tree else self.recorded_orders or lost
            self._carry_out(state, orders)
        assert self.state is not None
        if may_run and context.tasks.run is None and not context.memory.overridden:
            context.reference = replace(
                context.reference, stand=self.state.alignment, note=self.state.reason, is_task=False
            )

    def progress(self, of_task: Progress | None) -> Progress | None:
        """The task's progress, under the name of the mission's step."""
        if self.state is None or not self.is_running:
            return of_task
        return replace(of_task or Progress(0.0, 0.0), step=self.state.step)

    @property
    def payload(self) -> dict[str, Any]:
        """The parameters that the mission has set in this tick."""
        return self.orders.payload if self.orders else {}

    def _is_repeat(self, mission: CheckedMission) -> bool:
        return bool(
            self.state and self.state.mission == mission and (self.is_running or self._context.tasks.is_repeated)
        )

    def _carry_out(self, state: MissionState, orders: MissionOrders) -> None:
        context, tasks, asked = self._context, self._context.tasks, orders.asked
        if orders.status is not Task.RUNNING:
            self.end(orders.status, orders.reason)
            if asked and asked.raised:
                raise Replayed(asked.reason)
            return
        state.step, state.reason = orders.step, orders.reason
        if orders.task < 0 and tasks.run:
            tasks.end(Task.NONE)
        elif orders.task >= 0 and orders.starts:
            tasks.forget()
            tasks.start(state.mission.tasks[orders.task], context.state.odometry.pose)
        self._steer_for_next_task(state, -1 if asked and asked.takes_over else orders.next_task)
        if asked:
            context.restrain(SpeedLimit(asked.speed_limit, asked.limit_reason))
        if asked and asked.takes_over:
            state.reason = asked.reason
            context.follow(asked)

    def _steer_for_next_task(self, state: MissionState, index: int) -> None:
        """Plan the next task while the robot stands, to learn where its wheels will have to point."""
        context, robot = self._context, self._context.state
        if index != state.next_task or not context.at_rest:
            state.next_task, state.preview, state.alignment = index, TaskState(), None
        if index < 0 or state.alignment or not context.at_rest:
            return
        with context.tasks.trying_out(state.preview) as tasks:
            if tasks.state.run is None:
                tasks.start(state.mission.tasks[index], robot.odometry.pose)
            if (run := tasks.run) and (origin := tasks.origin(run)) is not None:
                Planner(tasks, run, origin, robot, True, context.max_rolling_turn).advance()
                state.alignment = run.plan.alignment if run.plan and not run.search else None
