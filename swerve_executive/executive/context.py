"""What the nodes of the tree share in one tick: the robot's state, the goal, the tree's constraints and its decision.

Nothing here leads to the safety filter. A phase only makes a request, and the first request of a tick counts.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from py_trees.behaviour import Behaviour

from swerve_executive.executive.reference import CommandInterpreter, Reference, unreachable
from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.tasks.driver import wanted_twist
from swerve_executive.executive.tasks.manager import TaskManager
from swerve_executive.executive.velocities import at_lock, joined
from swerve_executive.executive.view import BehaviourRequest
from swerve_executive.model.commands import Command
from swerve_executive.model.config import Config
from swerve_executive.model.output import Phase, Progress, Task
from swerve_executive.motion.alignment import realign
from swerve_executive.motion.end_stops import EndStopFilter
from swerve_executive.motion.goal import Goal, is_spin, snap_to_pivot
from swerve_executive.motion.requests import Brake, Request, Steer
from swerve_executive.motion.setpoint import Alignment
from swerve_executive.motion.vector import ZERO, Vector, dot, length, scaled, unit
from swerve_executive.motion.velocity.routes.choice import RouteChoice
from swerve_executive.motion.velocity.routes.route import Route, find_route

STOP_TO_STEER_ANGLE = 0.35
"""The largest turn (rad) that a module makes on the move under the `stop_to_steer` policy."""
_TURN_HYSTERESIS = 0.5  # once the robot is stopping, the turn must fall to this share of the angle for it to roll on
_SAME_DIRECTION = 0.999  # the cosine from which a behaviour's twist is the task's own, scaled


@dataclass(slots=True)
class Decision:
    phase: Phase
    request: Request
    reason: str = ""
    goal: Vector = ZERO
    note: str = ""
    """How the goal differs from the command."""
    limit: str = ""
    """The speed limit that the goal is held to, if any."""
    on_path: bool = False
    """Whether a task made the request."""


class SpeedLimit(NamedTuple):
    speed: float = math.inf
    """The most for the modules' root mean square speed, m/s."""
    reason: str = ""


NO_LIMIT = SpeedLimit()


@dataclass
class TreeMemory:
    """What the phases keep between ticks. A route or an alignment that no node asks for in a tick is forgotten."""

    end_stops: EndStopFilter = field(default_factory=EndStopFilter)
    routes: RouteChoice | None = None
    alignment: Alignment | None = None
    late_limit: SpeedLimit = NO_LIMIT
    """A limit that a behaviour set after the phases had already planned. It holds in the next tick."""
    overridden: bool = False
    """Whether a behaviour's twist took the command's place."""
    filters_overridden: bool = False
    """Whether the filters for streams hold a behaviour's twists. They never mix those with the command's."""
    progress: Progress | None = None


class TickContext:
    state: RobotState
    reference: Reference
    _is_spin: bool

    def __init__(self, config: Config) -> None:
        self.memory, self.interpreter = TreeMemory(), CommandInterpreter(config)
        self.config, self.robot = copy.deepcopy(config), self.interpreter.robot
        self.tasks = TaskManager(config, self.robot)
        self.decision: Decision | None = None
        self.asked: BehaviourRequest | None = None
        """What a user's behaviour has requested in this tick, where it was the first to."""
        self.slope_warning = ""
        self.ticked: list[Behaviour] = []
        """What the tree has yielded so far in this tick."""
        self.places: Container[int] = ()
        """The `id` of each of the tree's nodes."""

    @property
    def visited(self) -> list[Behaviour]:
        """The nodes that have run in this tick. A user's composite may yield others, which are not of the tree."""
        return [node for node in self.ticked if id(node) in self.places]

    def configure(self, config: Config) -> None:
        self.interpreter.velocities.configure(config)
        self.config, self.robot = copy.deepcopy(config), self.interpreter.robot
        self.tasks.configure(config, self.robot)

    def begin(self, state: RobotState, command: Command | None, limit: SpeedLimit) -> None:
        """Start a tick. `limit` is the speed limit that holds whatever the tree does."""
        memory, robot = self.memory, self.robot
        self.state, self.decision, self.asked, self.ticked = state, None, None, []
        if memory.filters_overridden and not memory.overridden:
            self._give_filters_to(behaviour=False)
        self.reference = self.interpreter.interpret(command, state, not memory.overridden)
        self.at_rest = state.motion.at_rest(robot)
        self.has_tracked = False
        """Whether a phase has moved the path tracker on in this tick."""
        self.tree_limit, self.max_rolling_turn, self._stops_to_steer = memory.late_limit, math.inf, False
        self._limit, self._limit_is_read, self._limit_note = limit, False, ""
        self._goal: Goal | None = None
        self._last_routes, self._last_alignment = memory.routes, memory.alignment
        memory.routes, memory.alignment, memory.late_limit, memory.overridden = None, None, NO_LIMIT, False
        self.slope_warning = robot.forces.envelope.slope_warning if robot.forces else ""
        if self.slope_warning and self.tasks.run:
            self.tasks.end(Task.FAILED, self.slope_warning)

    # What the tree asks for

    def limit_speed(self, limit: SpeedLimit) -> None:
        if self._limit_is_read:
            self.memory.late_limit = min(self.memory.late_limit, limit)
        else:
            self.tree_limit = min(self.tree_limit, limit)

    def take_over(self, asked: BehaviourRequest) -> None:
        """Take a behaviour's request. A twist becomes the goal of the tree's own phases, or the speed of the task."""
        if self.decision or self.asked:
            return
        self.asked = asked._replace(position=len(self.visited))
        if asked.twist is None or not (self.has_task or self.wanted != ZERO):
            self.hold(asked.reason)
        else:
            self.follow(asked)

    def follow(self, asked: BehaviourRequest) -> None:
        """Make a twist the goal. During a task, one in the task's own direction, or none, only limits its speed."""
        twist = self.robot.drivable(self.robot.vector(asked.twist)) if asked.twist else ZERO
        if asked.stop_to_steer:
            self.max_rolling_turn, self._stops_to_steer = min(self.max_rolling_turn, STOP_TO_STEER_ANGLE), True
        if (
            not asked.twist
            or self.has_task
            and (twist == ZERO or dot(unit(twist), unit(self.wanted)) > _SAME_DIRECTION)
        ):
            return self.restrain(SpeedLimit(length(twist), asked.reason))
        self._give_filters_to(behaviour=True)
        self.reference, self.memory.overridden = self.interpreter.override(asked.twist, self.state), True
        self._goal, self.memory.routes, self.memory.alignment = None, None, None
        return None

    def restrain(self, limit: SpeedLimit) -> None:
        """Lower this tick's speed limit, for a cause that is not one of the tree's calls of `limit_speed`."""
        self._limit = min(self._limit, limit)

    def _give_filters_to(self, behaviour: bool) -> None:
        if behaviour != self.memory.filters_overridden:
            self.interpreter.velocities.reset()
            self.memory.filters_overridden = behaviour

    def decide(self, phase: Phase, request: Request, reason: str = "") -> None:
        if self.decision is None:
            goal = (self._goal or self.goal).twist
            self.decision = Decision(phase, request, reason, goal, self._note(), self._limit_note and "limit_speed")

    def hold(self, reason: str) -> None:
        """Brake, along the path if the robot is on one, and then stand."""
        self.decision = self.decision or Decision(Phase.IDLE if self.at_rest else Phase.STOP, Brake(), reason)

    # The goal

    @property
    def has_task(self) -> bool:
        """Whether there is a task for the phases to run."""
        return self.reference.is_task and self.tasks.run is not None

    @property
    def wanted(self) -> Vector:
        """The twist that the command or the task asks for, before the tree has its say."""
        return wanted_twist(self.tasks) if self.has_task else self.reference.asked

    @property
    def speed_limit(self) -> SpeedLimit:
        """The lowest limit of this tick. The tree can no longer lower it once it has been read."""
        self._limit_is_read = True
        return self._limit if self.tree_limit is NO_LIMIT else min(self._limit, self.tree_limit)

    @property
    def goal(self) -> Goal:
        """The twist for the phases to drive: within this tick's speed limit, and inside the end stops."""
        if self._goal is None:
            goal, robot = self.reference.goal, self.robot
            limit = self.speed_limit if goal.twist != ZERO else NO_LIMIT
            if limit.speed < math.inf and limit.speed < (speed := length(goal.twist)):
                share, self._limit_note = limit.speed / speed, limit.reason
                goal = Goal(scaled(goal.twist, share), scaled(goal.acceleration, share), goal.held) if share else Goal()
            goal = self.memory.end_stops.apply(robot, self.state.motion.now, snap_to_pivot(robot, goal))
            if self.slope_warning and robot.forces and robot.forces.envelope.turns_worse(goal.twist[1]):
                goal, self.slope_warning = Goal(), f"{self.slope_warning}, and this turn would make it worse"
            self._goal, self._is_spin = goal, is_spin(robot, goal.twist)
        return self._goal

    @property
    def has_goal(self) -> bool:
        return (self._goal or self.goal).twist != ZERO

    @property
    def goal_is_spin(self) -> bool:
        """Whether the goal is a turn on the spot."""
        return self._is_spin if self._goal else is_spin(self.robot, self.goal.twist)

    def _note(self) -> str:
        end_stops, note = self.memory.end_stops, self.reference.note
        if self._limit_note:
            note = joined(self._limit_note, note)
        if self.reference.is_task and self.tasks.run is None:
            return self.tasks.state.reason
        if self.slope_warning:
            return self.slope_warning
        if end_stops.unreachable_modules:
            return unreachable(self.robot, end_stops.unreachable_modules)
        if end_stops.at_lock:
            return at_lock(self.robot, self.goal.twist)
        return joined(note, "served by the nearest twist inside the end stops") if end_stops.adjusted else note

    # The routes to the goal on the move

    @property
    def routes(self) -> RouteChoice:
        """The rolling routes and their times, worked out when a node first asks. At rest there are none."""
        memory = self.memory
        if memory.routes is None:
            now = self.state.motion.now
            if self.at_rest or now.direction is None or (goal := self._goal or self.goal).twist == ZERO:
                memory.routes = RouteChoice()
            else:
                memory.routes = self._last_routes or RouteChoice()
                memory.routes.update(self.robot, now, goal)
            if self.state.speed_scale < 1.0 and not self.state.excess_wheel_lag:
                memory.routes.stall.waited_ticks = 0
        return memory.routes

    def rolling_turn(self) -> float:
        """The largest angle that a module has left to steer on the rolling route; infinite if there is no route."""
        if self.at_rest or not self.has_goal:
            return 0.0
        route = self.routes.route
        left = route and find_route(self.robot, self.state.motion.now, self.goal, route.sign, route)
        return left.max_steering_change if isinstance(left, Route) else math.inf

    def allows_turn(self, turn: float, angle: float) -> bool:
        return turn <= angle * (_TURN_HYSTERESIS if self.state.last_phase is Phase.STOP else 1.0) + 1e-9

    @property
    def may_roll_on(self) -> bool:
        """False where a behaviour has asked to stop for a large turn of the steering, and one is due."""
        return not self._stops_to_steer or self.allows_turn(self.rolling_turn(), STOP_TO_STEER_ANGLE)

    @property
    def why_stop(self) -> str:
        """What stands against rolling on to the goal; "" if nothing does."""
        if self.at_rest or not self.has_goal:
            return ""
        routes = self.routes
        if routes.route and routes.rolling_is_quicker:
            return ""
        if routes.stall.stalled:
            return "steering on the move made no headway"
        if routes.route is None:
            blocked = routes.blocked_module
            return f"{self.robot.names[blocked]} would meet its end stop" if blocked >= 0 else "the wheels disagree"
        rate = self.robot.rate
        rolling = f"about {routes.route.ticks / rate:.2f} s" if routes.route.ticks else "longer"
        return f"that takes {routes.stop_and_steer_ticks / rate:.2f} s, and steering on the move {rolling}"

    # Steering at rest: one rule for twists and for tasks

    @property
    def alignment(self) -> Alignment | None:
        """Where the modules must point for the robot to set off. None on the move, and with nowhere to go."""
        if self.reference.is_task and (run := self.tasks.run):
            return run.plan.alignment if run.plan and self.at_rest else None
        if self.memory.alignment is None and self.at_rest and self.has_goal:
            headings = self.state.motion.stopping_headings(self.robot)
            self.memory.alignment = realign(self.robot, self.goal, headings, self._last_alignment)
        return self.memory.alignment

    def is_measured_at(self, alignment: Alignment) -> bool:
        has_arrived = self.state.joints_caught_up and not self.state.steering_held_back
        return has_arrived and self._furthest_from(alignment)[0] <= self.config.tracking.steering_tolerance

    def is_ready_for(self, alignment: Alignment) -> bool:
        """Whether the wheels may start: the measured angles agree, and the planned ones are all but there."""
        return self.is_measured_at(alignment) and self.state.motion.can_launch(self.robot, alignment)

    def steer_to(self, alignment: Alignment) -> tuple[Steer | Brake, str]:
        """The request that steers toward an alignment, once the wheels stand; and what the robot waits for."""
        if self.state.coasting:
            return Brake(), "waiting for the wheels to stop"
        if not self.state.joints_caught_up:
            return Steer(alignment), "waiting for steering that reports nothing to arrive (steering.feedback)"
        angle, module = self._furthest_from(alignment)
        if not (degrees := round(math.degrees(angle))):
            return Steer(alignment), "waiting for the steering to settle"
        return Steer(alignment), f"waiting for {self.robot.names[module]} to steer: {degrees}° to go"

    def _furthest_from(self, alignment: Alignment) -> tuple[float, int]:
        """The largest angle between a measured heading and the alignment's, and its module."""
        return max([(abs(a - b), i) for i, (a, b) in enumerate(zip(self.state.measured_headings, alignment.headings))])
