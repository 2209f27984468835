"""Scenario files: steps of commands and troubles, with what each should lead to."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from swerve_executive.files import fields
from swerve_executive.files.bundled import bundled
from swerve_executive.files.conditions import CONDITIONS, Conditions, read_conditions
from swerve_executive.files.config import DEFAULT_ROBOT, as_declared, find_config, load_config
from swerve_executive.files.expectation import Expectation, read_expectation
from swerve_executive.files.ros_sections import flatten
from swerve_executive.files.scenario_commands import COMMANDS, OPTIONS, read_command
from swerve_executive.files.text import blaming
from swerve_executive.files.trace import MAX_DURATION
from swerve_executive.files.trees import load_tree
from swerve_executive.files.yaml_file import read_yaml
from swerve_executive.model.commands import Command
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError

FORMAT = 1
LONGEST_OPEN_STEP = 60.0
"""The seconds after which a step with no `for` ends, steady or not."""

_USUAL_OPEN_STEP = 2.0  # s
_KEYS = ("format", "name", "config", "parameters", "steps", "expect")
_EVENTS = ("emergency_stop", "reset")
_STEP_KEYS = ("for", "expect", *COMMANDS, *OPTIONS, *_EVENTS, *CONDITIONS)


@dataclass(frozen=True)
class Step:
    """A command, or silence, that is repeated each tick. The events come first, once."""

    command: Command | None = None
    seconds: float | None = None
    """None: until the joint commands are steady."""
    emergency_stop: bool = False
    reset: bool = False
    conditions: Conditions = Conditions()
    expect: Expectation = Expectation()


@dataclass(frozen=True)
class Scenario:
    """Steps for one robot. `expect` is of the state after the stop that ends the run."""

    name: str
    config: Config
    steps: tuple[Step, ...]
    expect: Expectation = Expectation()

    @property
    def seconds(self) -> float:
        """About how long it lasts."""
        return sum(step.seconds or _USUAL_OPEN_STEP for step in self.steps)


def load_scenario(path: str | Path, config: Config | None = None) -> Scenario:
    """Read a scenario for `config`; by default for the robot that it names, or else the bundled one."""
    path = Path(path)
    data = read_yaml(path)
    with blaming(path):
        top = _top(data)
        if config is None:
            config = load_config(find_config(fields.text("config", top.get("config", DEFAULT_ROBOT)), path.parent))
        with blaming("parameters"):
            config = _changed(config, top.get("parameters") or {}, path.parent)
        name = fields.text("name", top.get("name", path.stem.replace("_", " ")))
        expect = read_expectation(top.get("expect", {}), config)
        return Scenario(name, config, _steps(top.get("steps"), config), expect)


def special_cases(config: Config) -> list[Scenario]:
    """The ten changes of motion that every swerve controller must get right, scaled to this robot."""
    return [load_scenario(path, config) for path in sorted((bundled("scenarios") / "special_cases").glob("*.yaml"))]


def _top(data: Any) -> dict[str, Any]:
    """The version comes first: a newer file's keys are not misspelt."""
    version = (
        next((value for key, value in data.items() if key.lower() == "format"), None)
        if isinstance(data, dict)
        else None
    )
    if version is None:
        raise InputError(
            f"format is missing; a scenario begins with `format: {FORMAT}`, and a parameter file goes after --config"
        )
    if fields.number("format", version) != FORMAT:
        raise InputError(f"format is {version}, and this version reads {FORMAT}; upgrade swerve_executive")
    return fields.group("", data, _KEYS)


def _changed(config: Config, changes: object, folder: Path) -> Config:
    if not isinstance(changes, dict):
        raise InputError("this must be a group of keys, such as {body: {max_linear_speed: 0.5}}")
    flat = as_declared(flatten(changes), [module.name for module in config.modules])
    if "tree" in flat:
        config = dataclasses.replace(config, tree=load_tree(fields.text("tree", flat["tree"]), folder))
    return config.with_parameters(flat) if flat else config


def _steps(listed: object, config: Config) -> tuple[Step, ...]:
    if not listed or not isinstance(listed, list):
        raise InputError("steps must be a list of at least one step, such as `- {twist: {vx: 0.5}, for: 2}`")
    steps = [Step()]
    for number, data in enumerate(listed, 1):
        with blaming(f"step {number}"):
            steps.append(_step(fields.group("", data, _STEP_KEYS), config, steps[-1]))
    if sum(step.seconds or LONGEST_OPEN_STEP for step in steps[1:]) > MAX_DURATION:
        raise InputError(f"the steps may last more than {MAX_DURATION / 3600:g} hours, the limit; shorten each `for`")
    return tuple(steps[1:])


def _step(given: dict[str, Any], config: Config, before: Step) -> Step:
    command = read_command(given, config, before.command)
    if "for" not in given and (command is None or not given.keys() & COMMANDS):
        raise InputError("for is missing; a step that gives no new command needs its seconds")
    return Step(
        command=command,
        seconds=fields.number("for", given["for"], 1e-3, MAX_DURATION, "s") if "for" in given else None,
        conditions=read_conditions(given, config, before.conditions),
        expect=read_expectation(given.get("expect", {}), config),
        **{event: fields.flag(event, given.get(event, False)) for event in _EVENTS},
    )
