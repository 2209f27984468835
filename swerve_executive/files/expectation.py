"""Reads the `expect` group of a scenario, which says how a step or the whole run must end."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated

from swerve_executive.files import fields
from swerve_executive.model.output import Phase, Task
from swerve_executive.model.values import Pose


@dataclass(frozen=True)
class Expectation:
    """None is not checked. `phases`, `events`, `limit` and the maxima cover the whole step; the others, its end."""

    phases: tuple[Phase, ...] | None = None
    phase: Phase | None = None
    reached: bool | None = None
    reason: str | None = None
    excluded: tuple[fields.ModuleName, ...] | None = None
    max_scrub: Annotated[float | None, fields.between(0)] = None
    task: Task | None = None
    max_stray: Annotated[float | None, fields.between(0)] = None
    limit: str | None = None
    advice: str | None = None
    step: str | None = None
    events: tuple[str, ...] | None = None
    values: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """Numbers by group and key, such as ("pose", "x") or ("wheels", "left")."""
    tolerance: Annotated[float, fields.between(0)] = 0.005

    @property
    def fault(self) -> bool:
        """Whether a fault is expected."""
        return Phase.FAULT in (self.phase, *(self.phases or ()))


def read_expectation(value: object, modules: Sequence[str]) -> Expectation:
    """`modules` are the names of the robot's modules."""
    pose = fields.keys_of(Pose)
    groups = {"twist": fields.TWIST_KEYS, "pose": pose, "odometry": pose, "steering": modules, "wheels": modules}
    given = fields.group("expect", value, [key for key in (*fields.keys_of(Expectation), *groups) if key != "values"])
    values = {
        (group, key): number
        for group, keys in groups.items()
        for key, number in fields.numbers(f"expect.{group}", given.get(group, {}), keys).items()
    }
    return Expectation(values=values, **fields.declared(Expectation, "expect", given, modules))
