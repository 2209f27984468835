"""The base classes of this package's leaves, and of a user's own behaviours."""

from __future__ import annotations

import copy
import dataclasses
import functools
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from swerve_executive.executive.context import SpeedLimit, TickContext
from swerve_executive.executive.inputs import checked_twist
from swerve_executive.executive.signals import SignalView
from swerve_executive.executive.view import BehaviourRequest, Follow, View
from swerve_executive.model.commands import ALSO_BEHAVIOURS, name_clash
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.output import Phase
from swerve_executive.model.parameter import REQUIRED, Parameter
from swerve_executive.model.tasks import checked_speed_limit
from swerve_executive.model.values import Twist
from swerve_executive.motion.requests import Brake, Request

LONGEST_REASON = 500
_SUCCESS, _FAILURE, _RUNNING = Status.SUCCESS, Status.FAILURE, Status.RUNNING  # an enum's members are slow to look up
PHASE_NAMES = {phase: phase.value for phase in Phase}


class Leaf(Behaviour):  # type: ignore[misc, unused-ignore]
    """A leaf that an executive shows its context to."""

    OPTIONS: ClassVar[dict[str, Parameter]] = {}
    """What a tree file, or the constructor, may set."""

    _context: TickContext

    def __init__(self, name: str | float = "", **options: Any) -> None:
        """The first argument is the name. It also stands for a first option that is required and is not given."""
        for key, option in list(self.OPTIONS.items())[:1]:
            if name != "" and option.default is REQUIRED:
                options.setdefault(key, name)
        super().__init__(name if name and isinstance(name, str) else type(self).__name__)
        self.options = checked_options(type(self).__name__, self.OPTIONS, options)
        self._has_hooks = (type(self).initialise, type(self).terminate) != (Behaviour.initialise, Behaviour.terminate)

    def tick(self) -> Iterator[Behaviour]:
        """Run py_trees' life cycle: `initialise` unless already running, `update`, and `terminate` unless still so.

        py_trees' own `tick` and `stop` also format debug messages that nobody prints, which takes longer than most
        leaves do. Users' behaviours keep py_trees' methods.
        """
        if self._has_hooks and self.status is not _RUNNING:
            self.initialise()
        if (status := self.update()) is not _RUNNING and self._has_hooks:
            self.terminate(status)
        self.status = status
        yield self

    def stop(self, new_status: Status) -> None:
        self.terminate(new_status)
        self.status = new_status

    def answer(self, holds: bool, message: str = "") -> Status:
        self.feedback_message = message
        return _SUCCESS if holds else _FAILURE

    def run(self, phase: Phase, request: Request, reason: str = "") -> Status:
        """Be this tick's phase."""
        self._context.decide(phase, request, reason)
        self.feedback_message = reason or PHASE_NAMES[phase]
        return _RUNNING

    def hold(self, reason: str, message: str = "") -> Status:
        """Brake and stand in this tick. `message` is shown on the node where there is no reason to give."""
        self._context.hold(reason)
        self.feedback_message = reason or message
        return _RUNNING


class StatelessLeaf(Leaf):
    """A phase or a condition that keeps nothing in itself, so that a replay can tick it again from any point."""

    def __new__(cls, name: object = "", *_: object, **__: object) -> StatelessLeaf:
        if cls.__name__ in ALSO_BEHAVIOURS and not isinstance(name, str):
            raise InputError(f"this {cls.__name__} is the behaviour; {name_clash(cls.__name__)}")
        return super().__new__(cls)


class PhaseBehaviour(Behaviour):  # type: ignore[misc, unused-ignore]
    """The base of a user's behaviour. It reads `view`, and may call `limit_speed` or return `request(...)`."""

    _context: TickContext

    def __init__(self, name: str = "") -> None:
        super().__init__(name or type(self).__name__)

    @property
    def view(self) -> View:
        """This tick's facts. They are a copy: nothing done to them has any effect."""
        context = self._context
        state, robot, odometry = context.state, context.robot, context.state.odometry
        rows = zip(robot.joint_maps, state.motion.now.headings)
        return View(
            now=state.now,
            goal=robot.twist(context.wanted),
            twist=robot.twist(state.motion.now.twist),
            odometry=dataclasses.replace(odometry, pose=copy.copy(odometry.pose), twist=copy.copy(odometry.twist)),
            state=state.state,
            signals=SignalView(state.signals, functools.partial(self.request, Brake())),
            steering_positions=tuple((heading - zero) * sign for (zero, sign, _), heading in rows),
            progress=copy.copy(context.memory.progress),
        )

    def limit_speed(self, speed: float | None, reason: str = "") -> None:
        """Keep the robot under `speed` in this tick, whether it follows a twist or a task.

        `speed` is the modules' root mean square speed in m/s, as a task's is. With 0, the robot brakes and stands.
        `reason` becomes `Output.reason` while the limit slows the robot.
        """
        said = str(reason)[:LONGEST_REASON] or f"{self.name} limits the speed"
        self._context.limit_speed(SpeedLimit(checked_speed_limit(speed), said))

    def request(self, request: Follow | Brake, reason: str = "") -> Status:
        """Ask for this tick's motion, and return `RUNNING`. The first request of a tick counts."""
        if not isinstance(request, Follow | Brake):
            raise TypeError(f"the request is a {type(request).__name__}; ask for Follow(twist) or Brake()")
        asked = BehaviourRequest(str(reason)[:LONGEST_REASON] or f"{self.name} has taken over")
        if isinstance(request, Follow):
            try:
                twist = checked_twist(request.twist)
                asked = BehaviourRequest(asked.reason, Twist(twist.vx, twist.vy, twist.wz), bool(request.stop_to_steer))
            except InputError as error:
                asked = BehaviourRequest(f"{self.name} asked for a bad twist: {error}")
        self._context.take_over(asked)
        self.feedback_message = asked.reason
        return Status.RUNNING


def checked_options(where: str, declared: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every declared option's value. Raises `InputError`."""
    for key in given.keys() - declared.keys():
        raise InputError(f"{where}.{key} is not an option; {suggest(key, declared) if declared else 'it takes none'}")
    for key, option in declared.items():
        if key not in given and option.default is REQUIRED:
            raise InputError(f"{where}.{key} is missing; add it")
    return {key: o.check(f"{where}.{key}", given[key]) if key in given else o.default for key, o in declared.items()}
