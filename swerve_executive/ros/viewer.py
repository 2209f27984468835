"""The live tree, for py-trees-tree-watcher and py-trees-tree-viewer."""

from __future__ import annotations

import importlib.util
import re
from typing import Any

import py_trees
from rclpy.node import Node

from swerve_executive.executive.executive import Executive
from swerve_executive.model.commands import Command
from swerve_executive.model.output import Output
from swerve_executive.ros.process import Process

_KEYS = ("command", "goal", "twist", "state", "reason")
_LONG_FLOAT = re.compile(r"\d+\.\d{4,}(e[-+]\d+)?")


class Viewer:
    """The executive ticks its own tree. While someone watches, this tells py_trees_ros what that tick visited.

    py_trees_ros gets a node of its own, which keeps its parameters apart from the robot's. Whatever goes wrong in
    here ends the viewing, and never the driving.
    """

    def __init__(self, process: Process, executive: Executive) -> None:
        self._log, self._executive = process.log, executive
        self._tree: Any = None
        self.nodes: list[Node] = []
        if executive.config.node.enable_viewer and importlib.util.find_spec("py_trees_ros"):
            try:
                self._set_up(process.node)
            except Exception as error:
                self._give_up(error)

    def show(self, command: Command | None, output: Output) -> None:
        tree = self._tree
        if tree is not None and tree.snapshot_streams:
            try:
                for key, value in zip(_KEYS, (command, output.goal, output.twist, output.state, output.reason)):
                    self._blackboard.set(key, _text(value))
                self._mirror(tree)
            except Exception as error:
                self._give_up(error)

    def _set_up(self, host: Node) -> None:
        import py_trees_ros.trees

        root = self._executive.root
        self._blackboard = root.attach_blackboard_client(name="executive")
        for key in _KEYS:
            self._blackboard.register_key(key, access=py_trees.common.Access.WRITE)
            self._blackboard.set(key, "")
        node = Node(
            f"{host.get_name()}_tree", namespace=host.get_namespace(), use_global_arguments=False, enable_rosout=False
        )
        tree = py_trees_ros.trees.BehaviourTree(root)
        tree.setup(node=node)
        self._tree, self.nodes = tree, [node]

    def _mirror(self, tree: Any) -> None:
        """What `BehaviourTree.tick` does, but for the ticking."""
        if tree.root.tip() is None:
            return
        for handler in tree.pre_tick_handlers:
            handler(tree)
        tree.snapshot_visitor.initialise()
        for behaviour in self._executive.visited:
            tree.snapshot_visitor.run(behaviour)
        for handler in tree.post_tick_handlers:
            handler(tree)
        tree.count += 1

    def _give_up(self, error: Exception) -> None:
        self._tree = None
        self._log.warning(f"the tree cannot be shown, because py_trees_ros failed: {error!r}")


def _text(value: object) -> str:
    return "none" if value is None else _LONG_FLOAT.sub(lambda match: f"{float(match[0]):.3f}", str(value))
