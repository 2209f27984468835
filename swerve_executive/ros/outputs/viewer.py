"""Serves the live behaviour tree to py_trees_ros's watchers and to its viewer."""

from __future__ import annotations

import importlib.util
import re
import time
from typing import Any

import py_trees
from py_trees.behaviour import Behaviour
from rclpy.node import Node

from swerve_executive.executive.executive import Executive
from swerve_executive.executive.tree.numbering import numbered
from swerve_executive.model.commands import Command, Mission
from swerve_executive.model.output import Output
from swerve_executive.model.tasks import FollowPath
from swerve_executive.ros.common.process import Process

_KEYS = ("command", "goal", "twist", "state", "task", "reason")
_LONG_FLOAT = re.compile(r"\d+\.\d{4,}(e[-+]\d+)?")
_PATIENCE = 10.0  # s in which a blackboard watcher must subscribe to the stream that it has opened


class ShownTree:
    """The executive's tree, and during a mission a root that holds that tree and then the mission's."""

    def __init__(self, executive: Executive) -> None:
        self._executive = executive
        self._both = py_trees.composites.Parallel("executive", py_trees.common.ParallelPolicy.SuccessOnAll())
        self._both.status = py_trees.common.Status.RUNNING

    def now(self) -> tuple[Behaviour, list[Behaviour]]:
        """Return the root to show, and the behaviours under it that the last tick ran."""
        executive, both = self._executive, self._both
        if (mission := executive.mission_root) is None:
            return executive.root, executive.visited
        both.children, both.current_child = [executive.root, mission], executive.root  # neither gets a parent
        steps, orders = numbered(mission), executive.mission_orders
        ticked = [steps[place] for place, _, _ in orders.nodes] if orders else []
        return both, [*executive.visited, *ticked, both]


class Viewer:
    """The executive ticks its own tree. While someone watches, this tells py_trees_ros what that tick visited.

    py_trees_ros gets a node of its own, which keeps its parameters apart from the robot's. Whatever goes wrong in
    here ends the viewing, and never the driving.
    """

    def __init__(self, process: Process, executive: Executive) -> None:
        self._log, self._executive = process.log, executive
        self._shown = ShownTree(executive)
        self._tree: Any = None
        self._deadlines: dict[str, float] = {}
        self.nodes: list[Node] = []
        if executive.config.node.enable_viewer and importlib.util.find_spec("py_trees_ros"):
            try:
                self._set_up(process)
            except Exception as error:
                self._give_up(error)
        elif executive.config.node.enable_viewer:
            self._log.info("to watch the behaviour tree, run `sudo apt install ros-$ROS_DISTRO-py-trees-ros`")

    def show(self, command: Command | Mission | None, output: Output) -> None:
        tree = self._tree
        if tree is not None and (tree.snapshot_streams or tree.blackboard_exchange.views):
            try:
                shown = (command, output.goal, output.twist, output.state, output.task, output.reason)
                for key, value in zip(_KEYS, shown):
                    self._blackboard.set(key, _text(value))
                early = self._withhold_early_views(tree)
                self._mirror(tree)
                tree.blackboard_exchange.views += early
            except Exception as error:
                self._give_up(error)

    def _set_up(self, process: Process) -> None:
        import py_trees_ros.trees

        root, host = self._executive.root, process.node
        self._blackboard = root.attach_blackboard_client(name="executive", namespace="executive")
        for key in _KEYS:
            self._blackboard.register_key(key, access=py_trees.common.Access.WRITE)
            self._blackboard.set(key, "")
        node = Node(
            f"{host.get_name()}_tree", namespace=host.get_namespace(), use_global_arguments=False, enable_rosout=False
        )
        tree = py_trees_ros.trees.BehaviourTree(py_trees.behaviours.Running("stand-in"))  # ours is set up already
        tree.setup(node=node)
        tree.root = root
        process.contain(node.services)
        self._tree, self.nodes = tree, [node]

    def _withhold_early_views(self, tree: Any) -> list[Any]:
        """py_trees_ros closes a blackboard stream that has no subscriber at a tick, and ours come too soon for one."""
        views, now = tree.blackboard_exchange.views, time.monotonic()
        self._deadlines = {view.topic_name: self._deadlines.get(view.topic_name, now + _PATIENCE) for view in views}
        for topic, deadline in self._deadlines.items():
            if now < deadline and tree.node.count_subscribers(topic):
                self._deadlines[topic] = now
        early = [view for view in views if now < self._deadlines[view.topic_name]]
        views[:] = [view for view in views if view not in early]
        return early

    def _mirror(self, tree: Any) -> None:
        """What `BehaviourTree.tick` does, but for the ticking."""
        tree.root, visited = self._shown.now()
        for handler in tree.pre_tick_handlers:
            handler(tree)
        tree.snapshot_visitor.initialise()
        for behaviour in visited:
            tree.snapshot_visitor.run(behaviour)
        if tree.root.tip() is None:  # the state machine has stopped the tree, and py_trees_ros would show nothing
            tree.blackboard_exchange.post_tick_handler(visited_client_ids=set())
        else:
            for handler in tree.post_tick_handlers:
                handler(tree)
        tree.count += 1

    def _give_up(self, error: Exception) -> None:
        self._tree = None
        self._log.warning(f"the tree cannot be shown, because py_trees_ros failed: {error!r}")


def _text(value: object) -> str:
    if isinstance(value, Mission):
        return f"Mission {value.tree.name}"
    if isinstance(value, FollowPath):
        return f"FollowPath of {len(value.poses)} poses"
    return "none" if value is None else _LONG_FLOAT.sub(lambda match: f"{float(match[0]):.3f}", str(value))
