"""Connects the nodes of a tree to an executive, and finds the node to blame when one of them raises."""

from __future__ import annotations

import copy
import traceback

from py_trees.behaviour import Behaviour

from swerve_executive.executive.context import TickContext
from swerve_executive.executive.phases.base import LONGEST_REASON, Leaf, PhaseBehaviour
from swerve_executive.executive.phases.tasks import TaskDecorator
from swerve_executive.executive.tree.waits import Timeout
from swerve_executive.model.errors import InputError


class Replayed(Exception):
    """What a behaviour has raised, in words that are ready to be a reason."""


def bind(root: Behaviour, context: TickContext) -> None:
    """Show a context to the nodes of a tree, and set them up. Raises `InputError`."""
    nodes = [node for node in root.iterate() if isinstance(node, Leaf | PhaseBehaviour | Timeout | TaskDecorator)]
    for node in nodes:
        if getattr(node, "_context", context) is not context:
            raise InputError(f"{node.name} already belongs to an executive; make a new tree for each")
    for node in nodes:
        node._context = context
    config = copy.deepcopy(context.config)
    try:
        for each in root.iterate():
            each.setup(config=config)
    except Exception as error:
        raise InputError(f"the tree cannot be set up: {blame(error)}") from error


def blame(error: BaseException) -> str:
    """The innermost behaviour on the stack, and what it raised."""
    selves = [frame.f_locals.get("self") for frame, _ in traceback.walk_tb(error.__traceback__)]
    name = next((getattr(node, "name", "") for node in reversed(selves) if isinstance(node, Behaviour)), "")
    said = traceback.format_exception_only(error)[-1].strip()
    return f"the behaviour {name if isinstance(name, str) else ''} raised {said}"[:LONGEST_REASON]
