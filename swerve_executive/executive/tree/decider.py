"""One tick of the tree, turned into one decision. Whatever a behaviour does, no more than that comes out."""

from __future__ import annotations

import copy
import traceback

from py_trees.behaviour import Behaviour

from swerve_executive.executive.context import Decision, Plan, TickContext
from swerve_executive.executive.phases.base import LONGEST_REASON, Node, PhaseBehaviour
from swerve_executive.executive.phases.tasks import RunTask
from swerve_executive.executive.reference import CommandInterpreter
from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tree.build import DEFAULT, STOP_TO_STEER, build_tree
from swerve_executive.executive.tree.waits import Timeout
from swerve_executive.executive.view import Asked
from swerve_executive.model.commands import Command
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Phase
from swerve_executive.motion.requests import Brake


class Replayed(Exception):
    """What a behaviour once raised, in the words that were recorded."""


class Decider:
    """A user's `Follow` is driven by a second tree, the pilot, which is a bundled one with a context of its own."""

    def __init__(self, config: Config, root: Behaviour) -> None:
        self.root, self.context, self.orders = root, TickContext(config), CommandInterpreter(config)
        self.pilot_context, self.pilot_orders = TickContext(config), CommandInterpreter(config)
        self.visited: list[Behaviour] = []
        self.asked: Asked | None = None
        self._pilots: dict[bool, Behaviour] = {}
        _bind(root, self.context)
        self.context.errand.can_run = any(isinstance(node, RunTask) for node in root.iterate())
        try:
            for node in root.iterate():
                node.setup(config=self.context.config)
        except Exception as error:
            raise InputError(f"the tree cannot be set up: {_blame(error)}") from error
        self.context.config = copy.deepcopy(config)

    def configure(self, config: Config) -> None:
        for context, orders in ((self.context, self.orders), (self.pilot_context, self.pilot_orders)):
            context.configure(config)
            orders.velocities.configure(config)

    def decide(self, sense: RobotState, command: Command | None) -> Decision | None:
        """None where the tree chose no phase. If it raised, `asked` says so."""
        context, self.visited = self.context, []
        order = self.orders.interpret(command, sense)
        try:
            context.begin(sense, order)
            self.visited.extend(self.root.tick())
            self.asked = context.asked
            if self.asked:
                return self._serve(self.asked, sense)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            self.asked = Asked(str(error) if isinstance(error, Replayed) else _blame(error), raised=True)
            return None
        if self.pilot_context.plan.routes:
            self.pilot_context.plan = Plan()
            self.pilot_orders.velocities.reset()
        return context.decision

    def _serve(self, asked: Asked, sense: RobotState) -> Decision:
        context = self.pilot_context
        self.pilot_orders.velocities.receive(asked.twist)
        context.begin(sense, self.pilot_orders.interpret(asked.twist, sense))
        if asked.stop_to_steer not in self._pilots:
            self._pilots[asked.stop_to_steer] = pilot = build_tree(STOP_TO_STEER if asked.stop_to_steer else DEFAULT)
            _bind(pilot, context)
        self._pilots[asked.stop_to_steer].tick_once()
        return (context.decision or Decision(Phase.STOP, Brake()))._replace(reason=asked.reason)


def _bind(root: Behaviour, context: TickContext) -> None:
    nodes = [node for node in root.iterate() if isinstance(node, Node | PhaseBehaviour | Timeout)]
    for node in nodes:
        if hasattr(node, "_context"):
            raise InputError(f"{node.name} already belongs to an executive; make a new tree for each")
    for node in nodes:
        node._context = context


def _blame(error: BaseException) -> str:
    """The innermost behaviour on the stack, and what it raised."""
    selves = [frame.f_locals.get("self") for frame, _ in traceback.walk_tb(error.__traceback__)]
    name = next((getattr(node, "name", "") for node in reversed(selves) if isinstance(node, Behaviour)), "")
    said = traceback.format_exception_only(error)[-1].strip()
    return f"the behaviour {name if isinstance(name, str) else ''} raised {said}"[:LONGEST_REASON]
