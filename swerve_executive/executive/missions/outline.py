"""Describes a mission's tree as plain data, for recordings and drawings, and to tell whether two missions are equal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from py_trees.behaviour import Behaviour
from py_trees.common import ParallelPolicy
from py_trees.composites import Parallel
from py_trees.decorators import Repeat, Retry

from swerve_executive.executive.missions.steps import Do, MissionStep
from swerve_executive.executive.tree.build import outline
from swerve_executive.executive.tree.catalogue import DECORATORS
from swerve_executive.executive.tree.waits import Timeout
from swerve_executive.model.commands import CheckedMission
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.tree import TreeNode

_DECORATOR_KINDS: dict[object, str] = {branch.make: kind for kind, branch in DECORATORS.items()}


def mission_outline(node: Behaviour) -> TreeNode:
    """The tree without its tasks. Composites and decorators get the kinds and the options that a file gives them."""
    return TreeNode(*_kind_name_and_options(node), tuple(map(mission_outline, node.children)))


def with_tasks(mission: CheckedMission) -> TreeNode:
    """The mission's tree, with a few words on each `Do` step's task among that step's options."""

    def filled(node: TreeNode, tasks: Iterator[GoTo | FollowPath]) -> TreeNode:
        if node.kind == "Do" and (task := next(tasks, None)):
            return TreeNode(type(task).__name__, node.name, {**_task_options(task), **node.options})
        return TreeNode(node.kind, node.name, node.options, tuple(filled(child, tasks) for child in node.children))

    return filled(mission.tree, iter(mission.tasks))


def _kind_name_and_options(node: Behaviour) -> tuple[str, str, dict[str, Any]]:
    name, attributes = str(node.name), vars(node)
    if isinstance(node, MissionStep):
        options = {key: value for key, value in node.options.items() if value != node.OPTIONS[key].default}
        if not isinstance(node, Do):
            return type(node).__name__, name, options
        events = ", ".join(f"{event} at {distance} m" for event, distance in node.events.items())
        return "Do", name, options | ({"events": events} if events else {})
    if isinstance(node, Timeout):
        return "timeout", name, dict(node.options)
    if type(node) is Retry or type(node) is Repeat:
        times = attributes["num_failures" if type(node) is Retry else "num_success"]
        return type(node).__name__.lower(), name, {"times": times}
    if type(node) is Parallel:
        one_is_enough = isinstance(attributes["policy"], ParallelPolicy.SuccessOnOne)
        return "parallel", name, {"succeed_on": "one"} if one_is_enough else {}
    plain = outline(node)
    return _DECORATOR_KINDS.get(type(node), plain.kind), name, dict(plain.options)


def _task_options(task: GoTo | FollowPath) -> dict[str, Any]:
    end = task.pose if isinstance(task, GoTo) else task.poses[-1]
    options: dict[str, Any] = {} if isinstance(task, GoTo) else {"poses": len(task.poses)}
    options |= {"to": f"({end.x:.4g}, {end.y:.4g}, {end.yaw:.3g})", "frame": task.frame}
    return options | ({"speed": task.speed} if task.speed < float("inf") else {})
