"""Checks a mission's py_trees tree before the robot moves, and ticks it to get its orders."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import cast

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.composites import Sequence
from py_trees.decorators import OneShot, Retry, SuccessIsFailure

from swerve_executive.executive.context import TickContext
from swerve_executive.executive.inputs import check_type
from swerve_executive.executive.missions.context import MissionContext
from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.executive.missions.outline import mission_outline
from swerve_executive.executive.missions.steps import Do, MissionStep, SetPayload, WaitFor
from swerve_executive.executive.phases.base import StatelessLeaf
from swerve_executive.executive.phases.stop import Halt
from swerve_executive.executive.phases.tasks import RunTask
from swerve_executive.executive.tree.binding import bind, blame
from swerve_executive.executive.tree.catalogue import COMPOSITES, DECORATORS
from swerve_executive.executive.tree.conditions import SignalSilent, SpeedBelow
from swerve_executive.executive.tree.numbering import numbered, state_of
from swerve_executive.executive.tree.waits import Wait
from swerve_executive.executive.view import BehaviourRequest
from swerve_executive.model.commands import CheckedMission
from swerve_executive.model.config import check_load
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import FollowPath, GoTo, checked_task
from swerve_executive.motion.path.entry import why_path_infeasible

MAX_NODES = 500
_STATUSES = {Status.RUNNING: Task.RUNNING, Status.SUCCESS: Task.DONE}


def described(root: object) -> CheckedMission:
    """A mission's tree as plain data, with checked copies of its tasks. Raises `InputError`, which names the step."""
    check_type(root, Behaviour, "the mission's tree", "py_trees")
    assert isinstance(root, Behaviour)
    if len(nodes := numbered(root)) > MAX_NODES:
        raise InputError(f"the mission has {len(nodes)} nodes; at most {MAX_NODES} fit into a tick")
    tasks = []
    for number, step in enumerate([node for node in nodes if not node.children or isinstance(node, RunTask)], 1):
        with _naming(number, step):
            if isinstance(step, RunTask | StatelessLeaf) and not isinstance(step, Halt | SignalSilent | SpeedBelow):
                raise InputError("it belongs in the executive's tree; in a mission, use Do with a GoTo or a FollowPath")
            if isinstance(step, Do) and not isinstance(step.task, GoTo | FollowPath):
                raise InputError(f"its task is a {type(step.task).__name__}; give a GoTo or a FollowPath")
            if isinstance(step, Do):
                tasks.append(checked_task(step.task))
                _check_runs_once(step)
    return CheckedMission(mission_outline(root), tuple(tasks))


class MissionTree:
    def __init__(self, root: Behaviour, mission: CheckedMission, context: MissionContext) -> None:
        """Raises `InputError` for a step that this robot cannot carry out."""
        self.root, self._context, nodes = root, context, numbered(root)
        self.visited: list[Behaviour] = []
        self._last_failure: tuple[Behaviour, str] | None = None
        self._places = {id(node): place for place, node in enumerate(nodes)}
        config, tasks, index = context.executive.config, context.executive.tasks, 0
        for number, step in enumerate([node for node in nodes if not node.children], 1):
            with _naming(number, step):
                if isinstance(step, SetPayload):
                    check_load(config := config.with_parameters(step.parameters))
                if isinstance(step, Do):
                    step.index, task, index = index, mission.tasks[index], index + 1
                    path = tasks.path(task) if isinstance(task, FollowPath) else None
                    step.check_events(path.distance_left(0.0) if path else 0.0)
                    if path and (trouble := why_path_infeasible(tasks.space, path)):
                        raise InputError(trouble)
        bind(root, cast(TickContext, context))

    def tick(self) -> MissionOrders:
        context = self._context
        context.orders = orders = MissionOrders()
        try:
            self.visited = [node for node in self.root.tick() if id(node) in self._places]
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            return MissionOrders(Task.FAILED, "", said := blame(error), asked=BehaviourRequest(said, raised=True))
        orders.nodes = tuple([state_of(node, self._places[id(node)]) for node in self.visited])
        for node in self.visited:
            if node.status is Status.FAILURE and not node.children and node.feedback_message:
                self._last_failure = node, str(node.feedback_message)
        orders.status = _STATUSES.get(self.root.status, Task.FAILED)
        if orders.status is Task.FAILED:
            orders.reason = self._why_failed()
        running = [node for node in self.visited if node.status is Status.RUNNING]
        if orders.status is Task.RUNNING and running:
            step = context.driver if isinstance(context.driver, Do) else running[0]
            orders.step = str(step.name)
            if isinstance(context.driver, Do):
                orders.task = context.driver.index
            else:
                waits = isinstance(step, MissionStep) and step.feedback_message
                orders.reason = str(waits or f"the mission is at its step {step.name}")
                orders.next_task = next((node.index for node in _after(step) if isinstance(node, Do)), -1)
        return orders

    def stop(self) -> None:
        """Interrupt the running steps. The mission has ended already, so a step that raises changes nothing."""
        with contextlib.suppress(Exception):
            self.root.stop(Status.INVALID)
        self._context.driver = None

    def _why_failed(self) -> str:
        """Nodes are visited from the leaves up, so the cause is where the last run of failures begins."""
        cause = self.root
        for node in reversed(self.visited):
            if node.status is not Status.FAILURE or (node is not cause and node.parent is not cause):
                break
            cause = node
        if isinstance(cause, SuccessIsFailure) and cause.parent and self._last_failure:
            step, message = self._last_failure  # a recovery has succeeded, so the cause is what it recovered from
            if step in cause.parent.iterate():
                return _failure(step, message)
        return _failure(cause, cause.feedback_message)


def _failure(step: Behaviour, message: str) -> str:
    """Name a failed step after the named branches that hold it, with the attempts that were made."""
    names, attempts, node = [str(step.name)], 1, step
    while node.parent is not None:
        node = node.parent
        attempts *= max(node.failures, 1) if isinstance(node, Retry) else 1
        is_whole_mission = node.parent is None and isinstance(node, Sequence)
        if not is_whole_mission and node.name not in (*COMPOSITES, *DECORATORS, *names):
            names.insert(0, str(node.name))
    after = f" after {attempts} attempts" if attempts > 1 else ""
    return f"the mission failed{after} at its step {' > '.join(names)}{message and ': '}{message}"


def _check_runs_once(step: Do) -> None:
    """A sequence without memory starts its earlier steps again in each tick, so it would never get past this one."""
    node: Behaviour = step
    while (parent := node.parent) is not None and not isinstance(parent, OneShot):
        if isinstance(parent, Sequence) and not parent.memory:
            later = [each for child in parent.children[parent.children.index(node) + 1 :] for each in numbered(child)]
            if waiting := next((each for each in later if isinstance(each, Do | Wait | WaitFor)), None):
                raise InputError(
                    f"its sequence has no memory, so it would start again whenever {waiting.name} runs; "
                    "put the steps into a sequence with memory, and that sequence after the condition"
                )
        node = parent


def _after(step: Behaviour) -> Iterator[Behaviour]:
    """The nodes that come after a step, if it succeeds, from the top down."""
    while step.parent is not None:
        if isinstance(step.parent, Sequence):
            siblings = step.parent.children
            yield from (node for later in siblings[siblings.index(step) + 1 :] for node in numbered(later))
        step = step.parent


@contextlib.contextmanager
def _naming(number: int, step: Behaviour) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"step {number} of the mission ({step.name}): {error}") from None
