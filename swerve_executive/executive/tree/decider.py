"""Turns one tick of the tree into one decision. Whatever a behaviour does, no more than that comes out of it."""

from __future__ import annotations

from collections.abc import Iterator

from py_trees.behaviour import Behaviour

from swerve_executive.executive.context import Decision, SpeedLimit, TickContext
from swerve_executive.executive.missions.runner import MissionRunner
from swerve_executive.executive.missions.steps import MissionStep
from swerve_executive.executive.phases.stop import Halt, LimitSpeed
from swerve_executive.executive.phases.tasks import RunTask
from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tree.binding import Replayed, bind, blame
from swerve_executive.executive.tree.build import is_stateless, outline
from swerve_executive.executive.tree.numbering import numbered
from swerve_executive.executive.view import BehaviourRequest
from swerve_executive.model.commands import Command
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError


class Decider:
    """Owns the tree and its context.

    A behaviour that asks to `Follow` a twist outranks the phases below it, so the tree does not reach them. They are
    then ticked after the rest of the tree, with that twist as their goal.
    """

    def __init__(self, config: Config, root: Behaviour) -> None:
        self.root, self.context = root, TickContext(config)
        self.places = {id(node): place for place, node in enumerate(numbered(root))}
        """The number by which recordings and reports name each node, by the node's `id`."""
        self.asked: BehaviourRequest | None = None
        """What users' behaviours did in the last tick: all that a replay needs of them."""
        self.context.places = self.places
        self.runs_tasks = any(isinstance(node, RunTask) for node in root.iterate())
        self._phases = list(_phase_branches(root))
        for step in (node for node in root.iterate() if isinstance(node, MissionStep)):
            raise InputError(
                f"{step.name} is a step of a mission; send it as Mission(tree), not as the executive's tree"
            )
        bind(root, self.context)
        self.missions = MissionRunner(self.context)

    @property
    def visited(self) -> list[Behaviour]:
        """The nodes that the last tick ran."""
        return self.context.visited

    def decide(self, state: RobotState, command: Command | None, limit: SpeedLimit) -> Decision | None:
        """None where the tree chose no phase. If it raised, `asked` says so."""
        context = self.context
        try:
            context.begin(state, command, limit)
            self.missions.tick(command is not None)
            context.ticked.extend(self.root.tick())
            for branch in self._phases if context.asked else ():
                if context.decision is None:
                    context.ticked.extend(branch.tick())
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            self.asked = BehaviourRequest(str(error) if isinstance(error, Replayed) else blame(error), raised=True)
            return None
        self.asked = context.asked
        if reason := context.tree_limit.reason:
            self.asked = (self.asked or BehaviourRequest("", takes_over=False))._replace(
                speed_limit=context.tree_limit.speed, limit_reason=reason
            )
        if context.asked and context.decision and context.memory.overridden:
            context.decision.reason = context.asked.reason
        return context.decision


def _phase_branches(node: Behaviour) -> Iterator[Behaviour]:
    """The largest subtrees of only this package's phases and their conditions, with nothing that halts or slows."""
    if is_stateless(outline(node)) and not any(isinstance(each, Halt | LimitSpeed) for each in node.iterate()):
        yield node
    else:
        for child in node.children:
            yield from _phase_branches(child)
