"""Explains why a wheel in a URDF cannot be driven without scrub, and what a small trail costs."""

from __future__ import annotations

import math
from collections.abc import Sequence

from swerve_executive.files.urdf.description import Joint, Urdf
from swerve_executive.files.urdf.skeleton import AXIS_TOLERANCE, Skeleton
from swerve_executive.files.urdf.wheel import ENDLESS, Wheel, is_suspension

_ROLLERS = 4
_ANY_TRAIL = 0.005  # m: no caster has so little
_CASTER, _MODULE = 1 / 6, 1 / 2  # of the radius: the most trail for what may be a caster, and for what is none


def defects(skeleton: Skeleton, wheel: Wheel) -> list[str]:
    """Each reason why a wheel cannot be driven without scrub, with its joint and the way out."""
    joint, steering = wheel.joint, wheel.steering
    found = [defect for carrier in wheel.carriers if (defect := _carrier_defect(skeleton, carrier, wheel))]
    if not wheel.rolls:
        found.append(f"{joint.name} turns only from {joint.lower:g} to {joint.upper:g} rad; make a wheel continuous")
    if steering and steering.lower >= steering.upper:
        found.append(
            f"{steering.name} is revolute from {steering.lower:g} to {steering.upper:g} rad, so it cannot steer; "
            "give its <limit> a lower and an upper, or make it continuous"
        )
    if steering and skeleton.tilt(steering) > AXIS_TOLERANCE:
        found.append(_tilt_message(skeleton, steering, skeleton.tilt(steering), "vertical"))
    elif joint is not steering and (camber := math.pi / 2 - skeleton.tilt(joint)) > AXIS_TOLERANCE:
        found.append(_tilt_message(skeleton, joint, camber, "horizontal"))
    return found


def caster_defect(urdf: Urdf, wheel: Wheel, wheels: Sequence[Wheel], radius: float) -> str:
    """Return a message if the wheel trails like a caster. One with end stops or a steering motor may trail more."""
    powered = wheel.steering_joint in urdf.motors and not all(other.trails for other in wheels)
    most = max(_ANY_TRAIL, radius * (_MODULE if powered or wheel.steering_range < ENDLESS else _CASTER))
    if abs(wheel.trail) <= most + 1e-9:
        return ""
    return (
        f"{_trail(wheel)}, as a caster does, and at most {most * 1e3:.3g} mm can be driven here; correct its <origin>, "
        "or, for a passive caster, make both joints fixed"
    )


def trail_warning(wheel: Wheel, max_rate: float) -> str:
    """The tyre slides sideways at trail × (the steering's rate + wz), which no wheel speed can make up for."""
    trail = abs(wheel.trail)
    return (
        f"{_trail(wheel)}, so its tyre is dragged sideways at {trail:.2g} m/s while the robot turns at 1 rad/s, and at "
        f"{trail * max_rate:.2g} m/s while it steers at {max_rate:g} rad/s"
    )


def _trail(wheel: Wheel) -> str:
    return f"{wheel.wheel_joint} trails the axis of {wheel.steering_joint} by {abs(wheel.trail) * 1e3:.3g} mm"


def _tilt_message(skeleton: Skeleton, joint: Joint, angle: float, direction: str) -> str:
    return (
        f"the axis of {joint.name} is {math.degrees(angle):.1f}° from {direction} in {skeleton.base}; "
        "correct its <origin> or <axis>, or name a base link whose z points up"
    )


def _is_over_wheel(skeleton: Skeleton, hinge: Joint, wheel: Wheel) -> bool:
    """Whether a hinge is too nearly above the wheel to lift it, as a rocker or a swing arm would."""
    lever = math.dist(skeleton.position(hinge)[:2], wheel.centre[:2])
    return lever < (wheel.radius or 0.05) * (0.25 if is_suspension(skeleton, hinge) else 1.0)


def _carrier_defect(skeleton: Skeleton, carrier: Joint, wheel: Wheel) -> str:
    if carrier.kind == "prismatic" and skeleton.tilt(carrier) <= AXIS_TOLERANCE:
        return ""
    if carrier.kind == "continuous" and not skeleton.swivels(carrier) and len(skeleton.carried(carrier)) >= _ROLLERS:
        return f"{carrier.name} carries rollers, as a mecanum or omni wheel does; use a controller made for those"
    hinge = carrier.turns and not skeleton.swivels(carrier)
    if hinge and not wheel.steering and _is_over_wheel(skeleton, carrier, wheel):
        tilted = _tilt_message(skeleton, carrier, skeleton.tilt(carrier), "vertical")
        return f"{carrier.name} stands where a steering joint would, but {tilted}"
    if (hinge or is_suspension(skeleton, carrier)) and carrier.lower <= 0.0 <= carrier.upper:
        return ""
    return (
        f"{carrier.name} ({carrier.kind}) moves {wheel.wheel_joint} about under {skeleton.base}, and a module must "
        "stay in its place; make it fixed where the robot drives, or name another base link"
    )
