"""What a tree file may name: py_trees' composites and decorators, our leaves, and those of other installed packages."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib.metadata import EntryPoint, entry_points
from typing import NamedTuple

from py_trees import composites, decorators
from py_trees.behaviour import Behaviour
from py_trees.common import OneShotPolicy, ParallelPolicy

from swerve_executive.executive.phases.align import AlignModules
from swerve_executive.executive.phases.base import Leaf
from swerve_executive.executive.phases.drive import Drive
from swerve_executive.executive.phases.modules import MoveModules
from swerve_executive.executive.phases.reverse import Reverse
from swerve_executive.executive.phases.rotate import RotateInPlace
from swerve_executive.executive.phases.stand import Idle, Park
from swerve_executive.executive.phases.stop import Halt, LimitSpeed, Stop
from swerve_executive.executive.phases.tasks import RunTask
from swerve_executive.executive.tree.composites import Selector, Sequence
from swerve_executive.executive.tree.conditions import (
    HasGoal,
    RollingIsQuicker,
    SignalAbove,
    SignalBelow,
    SignalOn,
    SignalSilent,
    SpeedBelow,
    SteeringChangeBelow,
)
from swerve_executive.executive.tree.waits import SECONDS, Timeout, Wait
from swerve_executive.model.parameter import REQUIRED, Parameter

ENTRY_POINTS = "swerve_executive.behaviours"

LEAVES: dict[str, type[Leaf] | type[RunTask]] = {
    kind.__name__: kind
    for kind in (
        *(Drive, RotateInPlace, Reverse, Stop, AlignModules, Idle, Park, MoveModules, RunTask, Halt, LimitSpeed, Wait),
        *(HasGoal, RollingIsQuicker, SteeringChangeBelow, SpeedBelow, SignalOn, SignalAbove, SignalBelow, SignalSilent),
    )
}


class Branch(NamedTuple):
    """A composite or a decorator."""

    make: Callable[..., Behaviour]
    """From the name, the children or the child, and the options."""
    options: Mapping[str, Parameter] = {}


def _parallel(name: str, children: list[Behaviour], succeed_on: str) -> Behaviour:
    policy = ParallelPolicy.SuccessOnOne() if succeed_on == "one" else ParallelPolicy.SuccessOnAll(synchronise=False)
    return composites.Parallel(name, policy, children)


_MEMORY = {"memory": Parameter(bool, False, "Go on with the child that is running, without ticking those before it.")}
_TIMES = {"times": Parameter(float, REQUIRED, "How often.", low=1.0)}

COMPOSITES = {
    "selector": Branch(lambda name, children, memory: Selector(name, memory, children), _MEMORY),
    "sequence": Branch(lambda name, children, memory: Sequence(name, memory, children), _MEMORY),
    "parallel": Branch(
        _parallel, {"succeed_on": Parameter(str, "all", "Which children must succeed.", choices=("all", "one"))}
    ),
}
DECORATORS = {
    "not": Branch(decorators.Inverter),
    "timeout": Branch(Timeout, SECONDS),
    "retry": Branch(lambda name, child, times: decorators.Retry(name, child, int(times)), _TIMES),
    "repeat": Branch(lambda name, child, times: decorators.Repeat(name, child, int(times)), _TIMES),
    "once": Branch(lambda name, child: decorators.OneShot(name, child, OneShotPolicy.ON_SUCCESSFUL_COMPLETION)),
    "running_is_failure": Branch(decorators.RunningIsFailure),
    "running_is_success": Branch(decorators.RunningIsSuccess),
    "failure_is_success": Branch(decorators.FailureIsSuccess),
    "failure_is_running": Branch(decorators.FailureIsRunning),
    "success_is_failure": Branch(decorators.SuccessIsFailure),
    "success_is_running": Branch(decorators.SuccessIsRunning),
}


def offered() -> dict[str, EntryPoint]:
    """The behaviours of other installed packages, none of which is imported yet. They cannot replace one of ours."""
    taken = {name.lower() for name in (*LEAVES, *COMPOSITES, *DECORATORS)}
    return {point.name: point for point in entry_points(group=ENTRY_POINTS) if point.name.lower() not in taken}
