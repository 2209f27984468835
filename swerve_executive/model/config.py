"""`Config`, a robot's checked parameters. This file builds the schema from `settings/`, and checks values."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.footprint import parse_footprint
from swerve_executive.model.loads import LoadModel
from swerve_executive.model.parameter import REQUIRED, Parameter, parameter, parameters_of
from swerve_executive.model.settings.layout import check_layout, check_names
from swerve_executive.model.settings.loads import Floor, Loads, Mass, Payload
from swerve_executive.model.settings.node import NodeSettings
from swerve_executive.model.settings.obstacles import FOOTPRINT, ObstacleSettings, check_obstacle_settings
from swerve_executive.model.settings.odometry import OdometrySettings
from swerve_executive.model.settings.robot import Body, Module, Steering, TrackingSettings, Wheel
from swerve_executive.model.settings.suspension import (
    SUSPENSIONS,
    Suspension,
    check_suspension_names,
    check_suspensions,
)
from swerve_executive.model.tasks import TaskSettings
from swerve_executive.model.tree import TreeNode

MODULES = Parameter(str, REQUIRED, "The modules' names, in the order of every array.", is_list=True)
TREE = Parameter(str, "default", "A bundled tree's name, or a tree file, relative to the parameter file.")
_ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides")
"""ROS gives these to every node; they are no business of ours."""


@dataclass(frozen=True, kw_only=True)
class Config:
    """A robot's checked parameters and its tree. `load_config` makes one from a file."""

    rate: float = parameter(float, 100.0, "The number of ticks in a second.", "Hz", low=5.0, high=2000.0)
    """The ticks in a second (Hz)."""
    command_timeout: float = parameter(
        float, 0.5, "The robot stops if no command comes for this long.", "s", low=1e-3, live=True
    )
    """The seconds without a command after which the robot stops."""
    joint_state_timeout: float = parameter(
        float, 0.2, "The robot faults if no joint state comes for this long.", "s", low=1e-3, live=True
    )
    """The seconds without a joint state after which the executive reports a fault."""
    deadband: float = parameter(
        float,
        0.0005,
        "A command that moves the modules no faster than this (root mean square) counts as zero. Up to ten times this, "
        "and at most 0.005 m/s, it counts as noise until it has kept its direction for 0.35 s.",
        "m/s",
        low=0.0,
        high=0.1,
        live=True,
    )
    """The modules' root mean square speed (m/s) up to which a command counts as zero."""
    modules: tuple[Module, ...]
    """Each module's geometry, joints and limits, in the order of every array."""
    body: Body
    """The `body.*` limits on the robot's speed, acceleration and jerk."""
    tracking: TrackingSettings
    """The `tracking.*` parameters, which say when a joint counts as not following its commands."""
    odometry: OdometrySettings
    """The `odometry.*` parameters."""
    tasks: TaskSettings
    """The `tasks.*` parameters, which say when a task is given up."""
    node: NodeSettings
    """The parameters that only the ROS node reads, such as frames and controllers."""
    tree: TreeNode
    """The executive's behaviour tree, as plain data."""
    parameters: Mapping[str, Any] = field(repr=False, compare=False)
    """The parameters as they were given, by their dotted names."""
    loads: Loads = Loads()
    """The robot's mass, its payload and the floor's friction, which limit tipping and grip."""
    suspensions: tuple[Suspension, ...] = ()
    """The rockers, bogies and springs on which the modules hang."""
    obstacles: ObstacleSettings = ObstacleSettings()
    """The `obstacles.*` parameters."""
    footprint: tuple[complex, ...] = ()
    """The corners of `body.footprint`, as x + iy and counter-clockwise. Empty where it is not set."""

    @property
    def module_names(self) -> list[str]:
        """The modules' names, in the order of every array."""
        return [module.name for module in self.modules]

    def with_parameters(self, changes: Mapping[str, object]) -> Config:
        """A checked copy in which the parameters with these dotted names differ. Raises `InputError`.

        A change that could have no effect is refused. Whether the robot can carry the load is judged by the
        `Executive` that is given the copy, so that it learns of a load that it cannot carry.
        """
        if "tree" in changes:
            raise InputError("tree is read from a file, so with_parameters cannot set it; use load_config(path, tree)")
        changed = build_config({**self.parameters, **changes}, self.tree, with_any_load=True)
        for name in changes:
            _check_not_overridden(name, self, changed)
        return changed


def schema(module_names: Iterable[str], suspension_names: Iterable[str] = ()) -> dict[str, Parameter]:
    """Every parameter of a robot with these modules and suspensions, by its dotted name."""
    overridable = {**parameters_of(Steering, "steering."), **parameters_of(Wheel, "wheel.")}
    of_module = {**parameters_of(Module), **overridable}
    return {
        **parameters_of(Config),
        "tree": TREE,
        "modules": MODULES,
        **{f"module.{name}.{key}": declared for name in module_names for key, declared in of_module.items()},
        **overridable,
        **parameters_of(Body, "body."),
        **parameters_of(Mass, "body."),
        "body.footprint": FOOTPRINT,
        **parameters_of(Payload, "payload."),
        **parameters_of(Floor, "floor."),
        "suspensions": SUSPENSIONS,
        **{k: v for name in suspension_names for k, v in parameters_of(Suspension, f"suspension.{name}.").items()},
        **parameters_of(TrackingSettings, "tracking."),
        **parameters_of(OdometrySettings, "odometry."),
        **parameters_of(TaskSettings, "tasks."),
        **parameters_of(ObstacleSettings, "obstacles."),
        **parameters_of(NodeSettings),
    }


def build_config(parameters: Mapping[str, object], tree: TreeNode, with_any_load: bool = False) -> Config:
    """Check parameters, given by their dotted names, and group them. Raises `InputError`.

    `with_any_load` leaves `check_load` to the caller.
    """
    if "modules" not in parameters:
        raise InputError("modules is missing; list the modules' names, such as modules: [left, right]")
    names = MODULES.check("modules", parameters["modules"])
    check_names(names)
    suspended = SUSPENSIONS.check("suspensions", parameters.get("suspensions", ()))
    check_suspension_names(suspended)
    declared = schema(names, suspended)
    given = {key: value for key, value in parameters.items() if key.split(".")[0] not in _ROS_OWN}
    for key in given:
        if key not in declared:
            raise InputError(_unknown(key, declared, {"module": names, "suspension": suspended}))
    values = {key: declared[key].check(key, value) for key, value in given.items()}
    body = _pick(Body, values, "body.")
    for axis in ("linear", "angular"):
        if body[f"max_{axis}_deceleration"] == math.inf:
            body[f"max_{axis}_deceleration"] = body[f"max_{axis}_acceleration"]
    config = Config(
        **_pick(Config, values, ""),
        modules=tuple(_module(name, values) for name in names),
        body=Body(**body),
        tracking=TrackingSettings(**_pick(TrackingSettings, values, "tracking.")),
        odometry=OdometrySettings(**_pick(OdometrySettings, values, "odometry.")),
        tasks=TaskSettings(**_pick(TaskSettings, values, "tasks.")),
        node=NodeSettings(**_pick(NodeSettings, values, "")),
        tree=tree,
        parameters=values,
        loads=Loads(
            Mass(**_pick(Mass, values, "body.")),
            Payload(**_pick(Payload, values, "payload.")),
            Floor(**_pick(Floor, values, "floor.")),
        ),
        suspensions=tuple(Suspension(name=n, **_pick(Suspension, values, f"suspension.{n}.")) for n in suspended),
        obstacles=ObstacleSettings(**_pick(ObstacleSettings, values, "obstacles.")),
        footprint=parse_footprint(values.get("body.footprint", "")),
    )
    check_obstacle_settings(config.obstacles, config.footprint)
    check_layout(config.modules)
    check_suspensions(config.suspensions, names)
    if not with_any_load:
        check_load(config)
    for key in ("command_timeout", "joint_state_timeout"):
        if getattr(config, key) < 1 / config.rate:
            raise InputError(f"{key} is shorter than one tick; make it at least {1 / config.rate:g} s, or raise rate")
    return config


def check_load(config: Config) -> None:
    """Raise `InputError` if the load is not described fully, or would lift a wheel at rest on a level floor."""
    config.loads.check_complete()
    if config.loads.limits_tipping:
        LoadModel(config.modules, config.loads)


def check_live_changes(old: Config, new: Config) -> None:
    """Raise `InputError` if two configs differ in something that cannot change while the robot runs."""
    if new.tree != old.tree:
        raise InputError("the tree cannot change while the robot runs; make a new Executive")
    for name, declared in schema([m.name for m in old.modules], [s.name for s in old.suspensions]).items():
        before, after = (each.parameters.get(name, declared.default) for each in (old, new))
        if before != after and not declared.live:
            raise InputError(f"{name} cannot change while the robot runs; change the file and start again")


def _check_not_overridden(name: str, old: Config, new: Config) -> None:
    """Refuse a new `steering.*` or `wheel.*` value that no module would take, because each keeps its own."""
    group = name.partition(".")[0]
    if group not in ("steering", "wheel") or old.parameters.get(name) == new.parameters[name]:
        return
    overrides = [f"module.{module.name}.{name}" for module in new.modules if module.steers or group == "wheel"]
    if overrides and all(key in old.parameters and old.parameters[key] == new.parameters[key] for key in overrides):
        raise InputError(f"{name} would have no effect, because every module has its own; set {overrides[0]} and so on")


def _module(name: str, values: Mapping[str, Any]) -> Module:
    prefix = f"module.{name}."
    own = _pick(Module, values, prefix)
    steering = Steering(max_rate=math.inf)
    if own["steering_joint"]:
        steering = Steering(**_pick(Steering, values, prefix + "steering.", "steering."))
    return Module(name=name, steering=steering, wheel=Wheel(**_pick(Wheel, values, prefix + "wheel.", "wheel.")), **own)


def _pick(group: type, values: Mapping[str, Any], *prefixes: str) -> dict[str, Any]:
    """A group's values: each from the first prefix that has it, or else its default."""
    picked = {}
    for key, declared in parameters_of(group).items():
        picked[key] = next((values[p + key] for p in prefixes if p + key in values), declared.default)
        if picked[key] is REQUIRED:
            unit = f", in {declared.unit}" if declared.unit else ""
            raise InputError(f"{prefixes[-1]}{key} is missing; add it{unit}. {declared.description}")
    return picked


def _unknown(key: str, declared: Mapping[str, Parameter], listed: Mapping[str, tuple[str, ...]]) -> str:
    """Say which part of a dotted name is wrong, and what could stand there."""
    parts = key.split(".")
    if parts[0] in listed and len(parts) > 1 and parts[1] not in (names := listed[parts[0]]):
        way_out = f"add it there, or {suggest(parts[1], names)}" if names else "add it there"
        return f"{parts[0]}.{parts[1]} is not listed in {parts[0]}s; {way_out}"
    for depth, part in enumerate(parts):
        prefix = "".join(f"{p}." for p in parts[:depth])
        here = {name[len(prefix) :].split(".")[0] for name in declared if name.startswith(prefix)}
        if not here:
            return f"{prefix[:-1]} takes one value, not a group of keys; remove {part}"
        if part not in here:
            return f"{key} is not a parameter; {suggest(part, here)}"
    members = sorted({name[len(key) + 1 :].split(".")[0] for name in declared if name.startswith(f"{key}.")})
    return f"{key} is a group, not a value; its keys are {', '.join(members)}"
