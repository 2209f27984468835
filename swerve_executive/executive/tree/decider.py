"""Turns one tick of the tree into one decision. Whatever a behaviour does, no more than that comes out of it."""

from __future__ import annotations

import copy
import traceback
from collections.abc import Iterator

from py_trees.behaviour import Behaviour

from swerve_executive.executive.context import Decision, SpeedLimit, TickContext
from swerve_executive.executive.phases.base import LONGEST_REASON, Leaf, PhaseBehaviour
from swerve_executive.executive.phases.stop import Halt
from swerve_executive.executive.phases.tasks import RunTask, TaskDecorator
from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tree.build import is_stateless, outline
from swerve_executive.executive.tree.numbering import numbered
from swerve_executive.executive.tree.waits import Timeout
from swerve_executive.executive.view import Asked
from swerve_executive.model.commands import Command
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError


class Replayed(Exception):
    """What a behaviour once raised, in the words that were recorded."""


class Decider:
    """Owns the tree and its context.

    A behaviour that asks to `Follow` a twist outranks the phases below it, so the tree does not reach them. They are
    then ticked after the rest of the tree, with that twist as their goal.
    """

    def __init__(self, config: Config, root: Behaviour) -> None:
        self.root, self.context = root, TickContext(config)
        self.places = {id(node): place for place, node in enumerate(numbered(root))}
        """The number by which recordings and reports name each node, by the node's `id`."""
        self.visited: list[Behaviour] = []
        self.asked: Asked | None = None
        """What users' behaviours did in the last tick: all that a replay needs of them."""
        self.runs_tasks = any(isinstance(node, RunTask) for node in root.iterate())
        self._phases = list(_phase_branches(root))
        bind(root, self.context)

    def decide(self, state: RobotState, command: Command | None, limit: SpeedLimit) -> Decision | None:
        """None where the tree chose no phase. If it raised, `asked` says so."""
        context, self.visited = self.context, []
        try:
            context.begin(state, command, limit)
            self._tick(self.root)
            for branch in self._phases if context.asked else ():
                if context.decision is None:
                    self._tick(branch)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            self.asked = Asked(str(error) if isinstance(error, Replayed) else blame(error), raised=True)
            return None
        self.asked, (speed, reason) = context.asked, context.tree_limit
        if reason:
            self.asked = (self.asked or Asked("", takes_over=False))._replace(speed_limit=speed, limit_reason=reason)
        if context.asked and context.decision and context.memory.overridden:
            return context.decision._replace(reason=context.asked.reason)
        return context.decision

    def _tick(self, node: Behaviour) -> None:
        for each in node.tick():
            if id(each) in self.places:
                self.visited.append(each)
                self.context.visited_count += 1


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


def _phase_branches(node: Behaviour) -> Iterator[Behaviour]:
    """The largest subtrees that hold only this package's phases and their conditions, and nothing that halts."""
    if is_stateless(outline(node)) and not any(isinstance(each, Halt) for each in node.iterate()):
        yield node
    else:
        for child in node.children:
            yield from _phase_branches(child)
