"""Reads a scenario file: steps that command or disturb a simulated robot, and what each should lead to."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from swerve_executive.files import fields
from swerve_executive.files.bundled import bundled
from swerve_executive.files.conditions import Conditions
from swerve_executive.files.config import DEFAULT_ROBOT, as_declared, find_config, load_config
from swerve_executive.files.expectation import Expectation, read_expectation
from swerve_executive.files.other_formats import naming_other_formats
from swerve_executive.files.ros_sections import flatten
from swerve_executive.files.scenario_commands import COMMANDS, read_command
from swerve_executive.files.text import blaming
from swerve_executive.files.trace import MAX_DURATION
from swerve_executive.files.trees import load_tree
from swerve_executive.files.world import World, read_world
from swerve_executive.files.yaml_file import read_yaml, unquoted
from swerve_executive.model.commands import Command, Mission
from swerve_executive.model.config import Config, check_load, schema
from swerve_executive.model.errors import InputError
from swerve_executive.model.imperfections import IMPERFECTIONS, Imperfections
from swerve_executive.model.tasks import FollowPath, GoTo

LONGEST_OPEN_STEP = 60.0
"""The seconds after which a step with no `for` ends, steady or not."""
LONGEST_TASK = 3600.0
"""The same for a step in which a task or a mission stands."""

_USUAL_OPEN_STEP = 2.0  # s
_KEYS = ("name", "config", "parameters", "imperfections", "true_parameters", "world", "steps", "expect")
EVENTS = ("reset", "enable", "disable", "emergency_stop", "cancel", "pause", "resume")
"""The executive's methods that a step may call, in the order in which it does."""
_CHANGES = ("signals", "limit_speed", *EVENTS)
_OPTIONS = dict.fromkeys(option for options in COMMANDS.values() for option in options)
_STEP_KEYS = ("for", "expect", "parameters", *_CHANGES, *COMMANDS, *_OPTIONS, *fields.keys_of(Conditions))


@dataclass(frozen=True)
class Step:
    """A command, or silence, that is repeated each tick; a task is sent once. Changes and events come first."""

    command: Command | Mission | None = None
    seconds: float | None = None
    """None: until the joint commands are steady."""
    emergency_stop: bool = False
    reset: bool = False
    disable: bool = False
    enable: bool = False
    cancel: bool = False
    pause: bool = False
    resume: bool = False
    limit_speed: Annotated[float | None, _speed_limit] = None
    """A new speed limit in m/s. Infinity lifts the limit."""
    continues_task: bool = False
    """Whether the last command was an earlier step's task or mission."""
    signals: Annotated[Mapping[str, bool | float], _signals] = field(default_factory=dict)
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """Changes on the move, by their dotted names."""
    conditions: Conditions = Conditions()
    expect: Expectation = Expectation()

    @property
    def gives_task(self) -> bool:
        return isinstance(self.command, GoTo | FollowPath | Mission)

    @property
    def has_task(self) -> bool:
        return self.gives_task or self.continues_task

    @property
    def longest(self) -> float:
        """The seconds that it lasts at most."""
        return self.seconds or (LONGEST_TASK if self.has_task else LONGEST_OPEN_STEP)


@dataclass(frozen=True)
class Scenario:
    """Steps for one robot. `expect` is of the state after the stop that ends the run."""

    name: str
    config: Config
    steps: tuple[Step, ...]
    expect: Expectation = Expectation()
    imperfections: Mapping[str, Any] = field(default_factory=dict)
    """The fields of the plant's `Imperfections` that it sets."""
    truth: Config | None = None
    """The robot as it really is, where that differs from `config`."""
    world: World = field(default_factory=World)

    @property
    def seconds(self) -> float:
        """About how long it lasts."""
        return sum(step.seconds or _USUAL_OPEN_STEP for step in self.steps)


def load_scenario(path: str | Path, config: Config | None = None) -> Scenario:
    """Read a scenario for `config`; by default for the robot that it names, or else the bundled one."""
    path = Path(path)
    with naming_other_formats(path):
        data = read_yaml(path)
        with blaming(path):
            if not isinstance(data, dict) or "format" not in map(str.lower, data):
                raise InputError(
                    f"format is missing; a scenario begins with `format: {fields.FORMAT}`, "
                    "and a parameter file goes after --config"
                )
            top = fields.top_level(data, _KEYS)
    with blaming(path):
        if config is None:
            config = load_config(find_config(fields.text("config", top.get("config", DEFAULT_ROBOT)), path.parent))
        with blaming("parameters"):
            config = _changed(config, top.get("parameters") or {}, path.parent)
        name = fields.text("name", top.get("name", path.stem.replace("_", " ")))
        expect = read_expectation(top.get("expect", {}), config.module_names)
        with blaming("imperfections"):
            imperfections = read_imperfections(top.get("imperfections") or {})
        with blaming("true_parameters"):
            truth = _changed(config, top["true_parameters"], path.parent) if top.get("true_parameters") else None
            check_truth(config, truth or config)
        world = read_world(top.get("world") or {}, config.obstacles.sources, path.parent)
        steps = _steps(top.get("steps"), config, path.parent)
        return Scenario(name, config, steps, expect, imperfections, truth, world)


def special_cases(config: Config) -> list[Scenario]:
    """The ten changes of motion that every swerve controller must get right, scaled to this robot."""
    return [load_scenario(path, config) for path in sorted((bundled("scenarios") / "special_cases").glob("*.yaml"))]


def check_truth(config: Config, truth: Config) -> None:
    """Raises `InputError` unless a plant made of `truth` can take the commands of an executive with `config`."""
    if (names := config.module_names, config.rate) != (truth.module_names, truth.rate):
        raise InputError(f"the true robot must have the modules [{', '.join(names)}] and the rate {config.rate:g}")


def read_imperfections(value: object) -> dict[str, Any]:
    """Return the fields of `Imperfections` that a group sets, checked."""
    given = fields.declared(Imperfections, "", fields.group("", value, tuple(IMPERFECTIONS)))
    Imperfections(**given)
    return given


def _flat(config: Config, changes: object) -> dict[str, Any]:
    if not isinstance(changes, dict):
        raise InputError("this must be a group of keys, such as {body: {max_linear_speed: 0.5}}")
    return as_declared(flatten(changes), config.module_names)


def _changed(config: Config, changes: object, folder: Path) -> Config:
    flat = _flat(config, changes)
    if "tree" in flat:
        config = dataclasses.replace(config, tree=load_tree(fields.text("tree", flat.pop("tree")), folder))
    check_load(changed := config.with_parameters(flat) if flat else config)
    return changed


def _steps(listed: object, config: Config, folder: Path) -> tuple[Step, ...]:
    if not listed or not isinstance(listed, list):
        raise InputError("steps must be a list of at least one step, such as `- {twist: {vx: 0.5}, for: 2}`")
    steps = [Step()]
    for number, data in enumerate(listed, 1):
        with blaming(f"step {number}"):
            given = fields.group("", data, _STEP_KEYS)
            with blaming("parameters"):
                changes = _flat(config, given.get("parameters", {}))
                config = _changed_on_the_move(config, changes)
            steps.append(dataclasses.replace(_step(given, config, steps[-1], folder), parameters=changes))
    if sum(step.seconds or LONGEST_OPEN_STEP for step in steps[1:]) > MAX_DURATION:
        raise InputError(f"the steps may last more than {MAX_DURATION / 3600:g} hours, the limit; shorten each `for`")
    return tuple(steps[1:])


def _changed_on_the_move(config: Config, changes: Mapping[str, Any]) -> Config:
    if not changes:
        return config
    declared = schema(config.module_names)
    for name in changes:
        if name in declared and not declared[name].live:
            raise InputError(f"{name} cannot change while the robot runs; set it in the scenario's own parameters")
    check_load(changed := config.with_parameters(changes))
    return changed


def _step(given: dict[str, Any], config: Config, before: Step, folder: Path) -> Step:
    command = read_command(given, config, before.command, folder)
    continues_task = before.has_task and not given.keys() & COMMANDS
    if "for" not in given and not continues_task and (command is None or not given.keys() & COMMANDS):
        raise InputError("for is missing; a step that gives no new command needs its seconds")
    changes = fields.declared(Step, "", {key: given[key] for key in _CHANGES if key in given})
    if changes.get("pause") and changes.get("resume"):
        raise InputError("pause and resume undo each other; give each a step of its own")
    if changes.get("pause") is False:
        raise InputError("pause is false, which does nothing; to go on after a pause, write `resume: true`")
    conditions = fields.declared(Conditions, "", given, config.module_names)
    return Step(
        command=command,
        seconds=fields.number("for", given["for"], 1e-3, MAX_DURATION, "s") if "for" in given else None,
        continues_task=continues_task,
        conditions=dataclasses.replace(before.conditions, **conditions),
        expect=read_expectation(given.get("expect", {}), config.module_names),
        **changes,
    )


def _speed_limit(name: str, value: object) -> float:
    is_lifted = value in (None, math.inf) or str(value).lower() == "none"
    return math.inf if is_lifted else fields.number(name, value, low=0.0, unit="m/s")


def _signals(name: str, value: object) -> dict[str, bool | float]:
    return fields.entries(name, value, read_signal, "{person_near: true}")


def read_signal(name: str, value: object) -> bool | float:
    return flag if isinstance(flag := unquoted(value), bool) else fields.number(name, value)
