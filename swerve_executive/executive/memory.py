"""State as plain data that survives JSON, and back, bit for bit."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from typing import Any

from swerve_executive.executive.context import Plan
from swerve_executive.executive.joints.drag import Drag
from swerve_executive.executive.joints.feedback import Feedback
from swerve_executive.executive.joints.lag import LagFit
from swerve_executive.executive.joints.power import PowerMonitor
from swerve_executive.executive.joints.stage import Joints
from swerve_executive.executive.joints.tracking import Tracking
from swerve_executive.executive.signals import SignalReading, Signals
from swerve_executive.executive.supervisor import Hold
from swerve_executive.executive.tick_timing import TickTiming
from swerve_executive.executive.watch import Watch
from swerve_executive.model.commands import Align, Drive, MoveModules, Park
from swerve_executive.model.output import Phase, State, Task
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import JointSample, ModuleState, Pose, Twist
from swerve_executive.motion import path as paths
from swerve_executive.motion.end_stops import EndStopFilter
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.setpoint import Alignment, Setpoint
from swerve_executive.motion.state import Motion
from swerve_executive.motion.velocity.reference.course import LineKeeper
from swerve_executive.motion.velocity.reference.governor import Governor
from swerve_executive.motion.velocity.reference.lead import Lead
from swerve_executive.motion.velocity.reference.noise import NoiseGate
from swerve_executive.motion.velocity.reference.trend import Predictor, Trend
from swerve_executive.motion.velocity.routes.choice import RouteChoice
from swerve_executive.motion.velocity.routes.route import Route
from swerve_executive.motion.velocity.routes.stall import StallDetector

REMEMBERED: tuple[type, ...] = (
    *(State, Phase, Hold, Watch, TickTiming, Signals, SignalReading, PowerMonitor),
    *(Feedback, Tracking, LagFit, Drag, Joints, Trend, Predictor),
    *(LineKeeper, Lead, Governor, NoiseGate),
    *(Motion, Setpoint, Alignment, Plan, Goal, EndStopFilter, Route, RouteChoice, StallDetector),
    *(Twist, Pose, Drive, Align, Park, MoveModules, GoTo, FollowPath, ModuleState, JointSample),
    *(Task, *paths.REMEMBERED),
)
"""What an executive's state is made of, besides its odometer's."""


ListEncoder = Callable[[Sequence[Any], Callable[[Any], Any]], Any]
"""Makes a list of immutable items, given the function that encodes one. The recorder's puts long lists off."""


def encode_now(items: Sequence[Any], encode_item: Callable[[Any], Any]) -> list[Any]:
    return list(map(encode_item, items))


def freeze(value: Any, list_of: ListEncoder = encode_now) -> Any:
    """Whatever grows with the length of a path must go through `list_of`, or a recorded tick waits for it."""
    if isinstance(value, Enum):
        return {"type": type(value).__name__, "fields": {"value": value.value}}
    if isinstance(value, complex):
        return {"type": "complex", "fields": {"real": value.real, "imag": value.imag}}
    if isinstance(value, FollowPath) and value.poses:  # as rows, which is many times quicker
        rows = list_of(value.poses, lambda pose: [pose.x, pose.y, pose.yaw])
        return {"path": freeze(dataclasses.replace(value, poses=()), list_of), "rows": rows}
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        names = getattr(value, "_fields", None) or [field.name for field in dataclasses.fields(value)]
        return {"type": type(value).__name__, "fields": {name: freeze(getattr(value, name), list_of) for name in names}}
    if isinstance(value, dict):
        return {"dict": {key: freeze(item, list_of) for key, item in value.items()}}
    if isinstance(value, list):
        return {"list": [freeze(item, list_of) for item in value]}
    if isinstance(value, tuple) and value and type(value[0]) in (float, Pose) and type(value[-1]) is type(value[0]):
        return list_of(value, freeze)
    return [freeze(item, list_of) for item in value] if isinstance(value, tuple) else value


def thaw(data: Any, types: Iterable[type]) -> Any:
    """Makes none but the given types. Data of another shape raises `KeyError`, `TypeError` or `ValueError`."""
    known = {kind.__name__: kind for kind in (complex, *types)}

    def build(item: Any) -> Any:
        if isinstance(item, list):
            return tuple(map(build, item))
        if not isinstance(item, dict):
            return item
        if "list" in item:
            return list(map(build, item["list"]))
        if "path" in item:
            return dataclasses.replace(build(item["path"]), poses=tuple(Pose(*row) for row in item["rows"]))
        if "dict" in item:
            return {key: build(value) for key, value in item["dict"].items()}
        return known[item["type"]](**{key: build(value) for key, value in item["fields"].items()})

    return build(data)
