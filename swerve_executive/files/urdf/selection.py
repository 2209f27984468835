"""Which joints are the drive's wheels: those that reach the floor and are no passive casters. Names play no part."""

from __future__ import annotations

import math
from collections.abc import Sequence

from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.wheel import Wheel, is_suspension, measure

_LEVEL = 0.005  # m: heights this near are the same
_SMALLER = 0.9  # of the drive wheels' radius: a caster's size
_ARM = 3  # joints, other than suspension, that carry a joint


def select_wheels(skeleton: Skeleton, radius: float | None) -> tuple[list[Wheel], list[str]]:
    """The wheels to drive, and a note on each that is left out. `radius` is for wheels with no shape."""
    ends = [
        measure(skeleton, joint)
        for joint in skeleton.urdf.joints.values()
        if joint.turns and not skeleton.swivels(joint) and not skeleton.carried(joint)
    ]
    ends = [wheel for wheel in ends if not _is_ball(skeleton, wheel)]
    lowest = _lowest(skeleton, ends)
    if not lowest:
        return [], []
    size = lowest.radius or radius or 0.3 * max(math.hypot(w.x, w.y) for w in ends if _level(w, lowest))
    grounded = [wheel for wheel in ends if _reaches_floor(skeleton, wheel, lowest, size)]
    notes = [
        f"{wheel.wheel_joint} is left out: it does not stand on the floor."
        for wheel in ends
        if wheel not in grounded and wheel.rolls and _looseness(skeleton, wheel) < _ARM
    ]
    passive = _passive(skeleton, grounded, lowest.height - size)
    notes += [f"{wheel.wheel_joint} is left out as a passive wheel: {why}." for wheel, why in passive.items()]
    return [wheel for wheel in grounded if wheel not in passive], notes


def _is_ball(skeleton: Skeleton, wheel: Wheel) -> bool:
    """Whether it is a ball caster: a gimbal of two horizontal joints through one centre."""
    return any(
        carrier.kind == "continuous"
        and abs(skeleton.axis(carrier) @ skeleton.axis(wheel.joint)) < 0.5
        and math.dist(skeleton.position(carrier), wheel.centre) < _LEVEL
        and not skeleton.swivels(carrier)
        for carrier in wheel.carriers[-1:]
    )


def _looseness(skeleton: Skeleton, wheel: Wheel) -> int:
    return sum(not is_suspension(skeleton, carrier) for carrier in wheel.carriers)


def _level(one: Wheel, other: Wheel) -> bool:
    """Whether two wheels stand on one floor; judged by the axles where either has no shape."""
    rise = one.height - other.height
    return abs(rise - (one.radius - other.radius if one.radius and other.radius else 0.0)) <= _LEVEL


def _lowest(skeleton: Skeleton, ends: Sequence[Wheel]) -> Wheel | None:
    """The wheel that shows where the floor is: the lowest of the most wheel-like, and one of a pair if any is."""
    possible = sorted((w for w in ends if _looseness(skeleton, w) < _ARM), key=lambda w: w.height - (w.radius or 0.0))
    rolling = [wheel for wheel in possible if wheel.rolls]
    plain = [wheel for wheel in rolling if not _looseness(skeleton, wheel)]
    centred = [wheel for wheel in plain if not wheel.trails]
    pairs = [
        next((wheel for wheel, following in zip(group, group[1:]) if _level(wheel, following)), None)
        for group in (centred, plain, rolling, possible)
    ]
    found = [wheel for wheel in pairs + rolling[:1] if wheel]
    if not found:
        return None
    # A pair of sensors must not stand in for wheels that have a defect, far below them.
    below = [
        w for w in pairs[:3] if w and w.height + 2 * (w.radius or 0.1) < found[0].height - (found[0].radius or 0.1)
    ]
    return (below or found)[0]


def _reaches_floor(skeleton: Skeleton, wheel: Wheel, lowest: Wheel, size: float) -> bool:
    """Whether a joint may be a wheel on the floor, given the lowest wheel and its radius."""
    floor = lowest.height - size
    if not wheel.rolls or _looseness(skeleton, wheel):  # more likely an arm's, so it must match
        same_shape = bool(wheel.radius) == bool(lowest.radius) and (wheel.radius or size) > size / 2
        return same_shape and _level(wheel, lowest) and (wheel.rolls or not lowest.rolls or _alike(wheel, lowest))
    travel = size if wheel.carriers else 0.0
    if wheel.radius and lowest.radius:
        return wheel.height - wheel.radius - floor <= min(wheel.radius, size) / 2 + travel
    return wheel.height - (wheel.radius or size) - floor <= size * 0.75 + travel / 4


def _alike(one: Wheel, other: Wheel) -> bool:
    return bool(one.steering) == bool(other.steering) and abs(one.height - other.height) <= _LEVEL


def _passive(skeleton: Skeleton, wheels: Sequence[Wheel], floor: float) -> dict[Wheel, str]:
    """The wheels that only bear weight, each with the evidence. A wheel in doubt stays, to be driven or refused."""
    motors = skeleton.urdf.motors
    powered = [wheel for wheel in wheels if wheel.wheel_joint in motors or wheel.steering_joint in motors]
    centred = [wheel for wheel in powered or wheels if not wheel.trails]
    if not centred:
        return {}
    sizes = {wheel: wheel.radius or wheel.height - floor for wheel in wheels}
    main = max(centred, key=sizes.__getitem__)
    peers = [wheel for wheel in centred if sizes[wheel] >= _SMALLER * sizes[main]]
    steered = any(wheel.steering for wheel in peers)
    rated = all(wheel.joint.velocity for wheel in peers)
    passive = {}
    for wheel in wheels:
        if wheel in powered or wheel.joint.mimics:
            continue
        small, ball = sizes[wheel] < _SMALLER * sizes[main], wheel.radius_from.endswith("sphere")
        caster = wheel.trails and abs(wheel.trail) > 0.1 * sizes[wheel]
        if powered and (wheel.trails or (not steered or small) and (wheel.steering or ball or _coaxial(wheel, main))):
            passive[wheel] = "no <ros2_control> or <transmission> drives it"
        elif caster and not steered:
            passive[wheel] = "it trails its swivel, beside fixed wheels"
        elif caster and small:
            passive[wheel] = "it trails its swivel and is smaller than the drive wheels"
        elif caster and rated and not wheel.joint.velocity:
            passive[wheel] = "it trails its swivel and has no velocity limit, as the drive wheels have"
        elif ball and small and not (wheel.steering and steered):
            passive[wheel] = "it is a ball, smaller than the drive wheels"
    return passive


def _coaxial(wheel: Wheel, main: Wheel) -> bool:
    """Whether it rolls on a differential drive's axle, as a measuring wheel does."""
    return not main.steering and abs(wheel.x - main.x) <= _LEVEL and abs(wheel.axle[0]) < 0.01
