"""Every disagreement between a configuration and a URDF."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from swerve_executive.files.urdf.description import Urdf, suggest_few
from swerve_executive.files.urdf.selection import select_wheels
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.wheel import Wheel, defects, measure, trail_defect
from swerve_executive.model.config import Config
from swerve_executive.model.robot import Module

# Beyond the first of each pair a value is listed, and beyond the second it forbids motion.
_LENGTH = (0.001, 0.005)  # m
_ANGLE = (0.005, 0.035)  # rad
_RADIUS = 0.02  # of the radius: a loaded tyre rolls on less than is drawn
_LIMIT = 1e-3  # of a speed limit, or rad past an end stop: rounding


@dataclass(frozen=True)
class Disagreement:
    """One difference. It forbids motion if it is of a sign, a position or a joint's identity."""

    message: str
    forbids_motion: bool

    def __str__(self) -> str:
        return self.message


def compare(config: Config, urdf: Urdf) -> list[Disagreement]:
    """Compare each module with the joints of its names, in the frame `base_frame_id`. It never raises."""
    frame = config.node.base_frame_id
    skeleton = Skeleton(urdf, frame if frame in urdf.links else None)
    found = []
    if frame not in urdf.links:
        message = f"base_frame_id is {frame}, which is no link of the URDF; positions are compared in {skeleton.base}"
        found.append(Disagreement(message, False))
    wheels, _ = select_wheels(skeleton, config.modules[0].wheel.radius)
    joints = {name for module in config.modules for name in (module.steering_joint, module.wheel_joint)}
    if not wheels and not any(urdf.joints[name].moves for name in joints if name in urdf.joints):
        message = f"the URDF has no wheel that turns, not even {config.modules[0].wheel_joint}, so nothing is compared"
        return [*found, Disagreement(message, False)]
    for module in config.modules:
        found += _compare_module(skeleton, module)
    found += [
        Disagreement(f"modules leaves out the URDF's wheel {wheel.wheel_joint}; add it, or it may be dragged", False)
        for wheel in wheels
        if wheel.wheel_joint not in joints
    ]
    return found


def _compare_module(skeleton: Skeleton, module: Module) -> Iterator[Disagreement]:
    where, joints = f"module.{module.name}", skeleton.urdf.joints
    for key, name in (("steering_joint", module.steering_joint), ("wheel_joint", module.wheel_joint)):
        if name and name not in joints:
            turning = [joint.name for joint in joints.values() if joint.turns]
            yield Disagreement(f"{where}.{key} is {name}, which the URDF lacks; {suggest_few(name, turning)}", True)
    joint = joints.get(module.wheel_joint)
    if joint is None:
        return
    if not joint.turns or skeleton.swivels(joint):
        does = f"turns about the z of {skeleton.base}" if joint.turns else f"is {joint.kind}"
        yield Disagreement(f"{where}.wheel_joint is {joint.name}, which {does} in the URDF and rolls no wheel", True)
        return
    wheel = measure(skeleton, joint, near=module.steering_zero)
    if wheel.steering_joint != module.steering_joint and module.steering_joint in ("", *joints):
        yield Disagreement(
            f"{where}.steering_joint is {module.steering_joint or 'not set'}, but in the URDF "
            f"{wheel.steering_joint or 'no joint'} steers {joint.name}",
            True,
        )
    yield from _compare_geometry(module, wheel)
    yield from _compare_limits(module, wheel)
    for defect in defects(skeleton, wheel):
        misplaced = defect == trail_defect(wheel) and abs(wheel.trail) > _LENGTH[1]
        yield Disagreement(f"{where}: in the URDF, {defect}", misplaced)


def _compare_geometry(module: Module, wheel: Wheel) -> Iterator[Disagreement]:
    """The wheel was measured along the module's own heading, so a module described from behind agrees."""
    x, y = wheel.x, wheel.y
    if not wheel.steering:  # only the wheel's centre counts
        x += module.wheel_offset * math.sin(module.steering_zero)
        y -= module.wheel_offset * math.cos(module.steering_zero)
    values = [
        ("x", x, _LENGTH, wheel.steering_joint or wheel.wheel_joint),
        ("y", y, _LENGTH, wheel.steering_joint or wheel.wheel_joint),
        ("steering_zero", wheel.steering_zero, _ANGLE, wheel.wheel_joint),
        ("wheel_sign", wheel.wheel_sign, (0.0, 0.0), wheel.wheel_joint),
    ]
    if wheel.steering:
        # A mesh's tyre may lie further out along the axle than its joint does.
        unsure = wheel.radius is None and (module.wheel_offset - wheel.offset) * wheel.offset >= -1e-9
        values.append(("steering_sign", wheel.steering_sign, (0.0, 0.0), wheel.steering_joint))
        values.append(("wheel_offset", wheel.offset, (_LENGTH[0], math.inf) if unsure else _LENGTH, wheel.wheel_joint))
    for key, drawn, (listed, forbidden), joint in values:
        given = getattr(module, key)
        if abs(given - drawn) > listed:
            yield _differs(module, key, given, drawn, joint, abs(given - drawn) > forbidden)


def _compare_limits(module: Module, wheel: Wheel) -> Iterator[Disagreement]:
    """A limit tighter than the URDF's is no disagreement."""
    radius, steering = module.wheel.radius, module.steering
    if wheel.radius and abs(radius - wheel.radius) > _RADIUS * wheel.radius:
        yield _differs(module, "wheel.radius", radius, wheel.radius, wheel.wheel_joint)
    if wheel.joint.velocity and module.wheel.max_speed > wheel.joint.velocity * radius * (1 + _LIMIT):
        yield _differs(
            module, "wheel.max_speed", module.wheel.max_speed, wheel.joint.velocity * radius, wheel.wheel_joint
        )
    if not (wheel.steering and module.steers):
        return
    if wheel.steering.velocity and steering.max_rate > wheel.steering.velocity * (1 + _LIMIT):
        yield _differs(module, "steering.max_rate", steering.max_rate, wheel.steering.velocity, wheel.steering_joint)
    if steering.min_angle < wheel.min_angle - _LIMIT:
        yield _differs(module, "steering.min_angle", steering.min_angle, wheel.min_angle, wheel.steering_joint)
    if steering.max_angle > wheel.max_angle + _LIMIT:
        yield _differs(module, "steering.max_angle", steering.max_angle, wheel.max_angle, wheel.steering_joint)


def _differs(module: Module, key: str, given: float, drawn: float, joint: str, forbids: bool = False) -> Disagreement:
    shown = f"{given:g}" if math.isfinite(given) else "not set"
    message = f"module.{module.name}.{key} is {shown}, but the URDF's {joint} gives {round(drawn, 6) + 0.0:g}"
    return Disagreement(message, forbids)
