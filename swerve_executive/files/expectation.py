"""Reads the `expect` group of a scenario, which says how a step or the whole run must end."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from swerve_executive.files import fields
from swerve_executive.files.scenario_commands import AXES, module_index
from swerve_executive.model.config import Config
from swerve_executive.model.output import Phase, Task

_POSE = ("x", "y", "yaw", "z", "roll", "pitch")


@dataclass(frozen=True)
class Expectation:
    """None is not checked. `phases`, `events`, `limit` and the maxima cover the whole step; the others, its end."""

    phases: tuple[Phase, ...] | None = None
    phase: Phase | None = None
    reached: bool | None = None
    reason: str | None = None
    excluded: tuple[str, ...] | None = None
    max_scrub: float | None = None
    task: Task | None = None
    max_stray: float | None = None
    limit: str | None = None
    advice: str | None = None
    step: str | None = None
    events: tuple[str, ...] | None = None
    values: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """Numbers by group and key, such as ("pose", "x") or ("wheels", "left")."""
    tolerance: float = 0.005

    @property
    def fault(self) -> bool:
        """Whether a fault is expected."""
        return Phase.FAULT in (self.phase, *(self.phases or ()))


_SINGLE = [key for key in Expectation.__annotations__ if key != "values"]


def read_expectation(value: object, config: Config) -> Expectation:
    names = [module.name for module in config.modules]
    groups = dict[str, Sequence[str]](twist=AXES, pose=_POSE, odometry=_POSE, steering=names, wheels=names)
    given = fields.group("expect", value, (*_SINGLE, *groups))
    values = {
        (group, key): fields.number(f"expect.{group}.{key}", number)
        for group, keys in groups.items()
        for key, number in fields.named(f"expect.{group}", given.get(group, {}), keys).items()
    }
    return Expectation(values=values, **{key: _single(key, given[key], config) for key in _SINGLE if key in given})


def _single(key: str, value: object, config: Config) -> Any:
    name, phases = f"expect.{key}", [phase.value for phase in Phase]
    match key:
        case "phases":
            return tuple(Phase(fields.word(name, item, phases)) for item in fields.items(value))
        case "phase":
            return Phase(fields.word(name, value, phases))
        case "reached":
            return fields.flag(name, value)
        case "task":
            return Task(fields.word(name, value, [task.value for task in Task]))
        case "reason" | "limit" | "advice" | "step":
            return fields.text(name, value)
        case "events":
            return tuple(fields.text(name, item) for item in fields.items(value))
        case "excluded":
            return tuple(config.modules[module_index(name, item, config)].name for item in fields.items(value))
    return fields.number(name, value, low=0.0)
