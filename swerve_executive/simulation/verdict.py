"""Records what a scenario's step led to, and lists how that differs from the step's `expect`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from swerve_executive.files.expectation import Expectation
from swerve_executive.model.config import Config
from swerve_executive.model.output import Phase
from swerve_executive.simulation.tick import Tick


@dataclass
class StepResult:
    """One step of a scenario, as it went."""

    phases: list[Phase] = field(default_factory=list)
    """In order, each for as long as it lasted."""
    settle_time: float | None = None
    """The seconds until the twist sent stayed at the one asked for, or, after a command that is no twist, until
    the joint commands stayed still; None if they never did."""
    scrub: float = 0.0
    limits: set[str] = field(default_factory=set)
    """The parameters that held a tick back."""
    stray: float = 0.0
    """The m by which the robot has left its task's line."""
    events: list[str] = field(default_factory=list)
    """The events that a mission sent, in order."""
    missed: list[str] = field(default_factory=list)
    """Each expectation that was not met, in plain words."""


def misses(expect: Expectation, result: StepResult, last: Tick, config: Config) -> Iterator[str]:
    output = last.output
    why = f" ({output.reason})" if output.reason else ""
    if expect.phases is not None and list(expect.phases) != result.phases:
        yield f"the phases were {' > '.join(result.phases)}, not {' > '.join(expect.phases)}"
    if expect.phase not in (None, output.phase):
        yield f"the phase is {output.phase}, not {expect.phase}{why}"
    if expect.reached not in (None, result.settle_time is not None):
        yield f"the command was {'not ' if expect.reached else ''}reached{why}"
    if expect.reason is not None and (expect.reason not in output.reason if expect.reason else output.reason):
        yield f"the reason is {output.reason!r}, not {'one with ' * bool(expect.reason)}{expect.reason!r}"
    if expect.excluded is not None and set(expect.excluded) != set(output.odometry.excluded):
        yield f"odometry leaves out [{', '.join(output.odometry.excluded)}], not [{', '.join(expect.excluded)}]"
    if expect.max_scrub is not None and result.scrub > expect.max_scrub:
        yield f"scrub reached {result.scrub:.4f} m/s, above {expect.max_scrub:g}"
    if expect.task not in (None, output.task):
        yield f"the task is {output.task}, not {expect.task}{why}"
    if expect.step not in (None, step := output.progress.step if output.progress else ""):
        yield f"the mission's step is {step!r}, not {expect.step!r}{why}"
    if expect.events is not None and list(expect.events) != result.events:
        yield f"the events were [{', '.join(result.events)}], not [{', '.join(expect.events)}]"
    if expect.max_stray is not None and result.stray > expect.max_stray:
        yield f"it strayed by {result.stray:.4f} m, above {expect.max_stray:g}"
    if expect.limit is not None and expect.limit not in (result.limits or {""}):
        yield f"it was held back by [{', '.join(sorted(result.limits))}], not by [{expect.limit}]"
    advice = "; ".join(output.advice)
    if expect.advice is not None and (expect.advice not in advice if expect.advice else advice):
        yield f"the advice is {advice!r}, not {'one with ' * bool(expect.advice)}{expect.advice!r}"
    for (group, key), wanted in expect.values.items():
        found = _value(group, key, last, config)
        wraps = group in ("pose", "odometry") and key == "yaw"
        if not abs(math.remainder(found - wanted, math.tau) if wraps else found - wanted) <= expect.tolerance:
            yield f"{group}.{key} is {found:.4f}, not {wanted:g} ± {expect.tolerance:g}"


def _value(group: str, key: str, tick: Tick, config: Config) -> float:
    if group in ("steering", "wheels"):
        joints = tick.output.steering_positions if group == "steering" else tick.output.wheel_velocities
        return joints[[module.name for module in config.modules].index(key)]
    return float(getattr({"twist": tick.sent, "pose": tick.pose, "odometry": tick.output.odometry.pose}[group], key))
