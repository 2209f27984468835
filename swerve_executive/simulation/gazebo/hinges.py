"""Finds the suspension's joints in a URDF, and adds the springs and linkages that Gazebo needs for them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from swerve_executive.files.urdf.description import Array, Joint
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.model.errors import InputError
from swerve_executive.model.loads import GRAVITY
from swerve_executive.model.settings.suspension import Suspension
from swerve_executive.simulation.gazebo.masses import Masses

_SAG = 0.02  # m by which a wheel's share of the weight compresses its spring
_DAMPING_RATIO = 0.7
_UNSPRUNG = 0.15  # the least that a spring moves, as a share of its load: under less, Gazebo's springs give way
_LEAST_LIFT = 0.04  # a spring is the stiffer the less of its wheels' motion is upward, down to this share
_BEARING = 1e-3  # s: a free hinge's damping, over the stiffness that a spring there would have
_LINKAGE = 60.0  # rad/s at which a linkage rings; a stiffer one would not be stable at Gazebo's step


class Hinge(NamedTuple):
    """One suspension joint. The reading of the joint that the config names is (position − offset) / multiplier."""

    joint: Joint
    multiplier: float
    offset: float
    stiffness: float
    rest: float
    """Where its spring is slack."""
    damping: float
    inertia: float
    """About the least that it moves."""
    ballast: tuple[float, float]
    """A mass to add to what it moves, and its radius of gyration."""


def find_hinges(
    skeleton: Skeleton, suspensions: Sequence[Suspension], wheels: Mapping[str, Wheel | None], masses: Masses
) -> list[Hinge]:
    """A joint that lifts all its wheels at once gets a spring that bears their load at 0. A rocker swings freely."""
    hinges: list[Hinge] = []
    for suspension in suspensions:
        carried = [wheel for name in suspension.modules if (wheel := wheels[name])]
        joints = [
            joint
            for joint in (carried[0].carriers if carried else ())
            if suspension.joint in (joint.name, joint.mimics) and all(joint is not hinge.joint for hinge in hinges)
        ]
        if not joints:
            raise InputError(
                f"{suspension.modules[0]} hangs on no joint that is or mimics {suspension.joint}; "
                f"correct suspension.{suspension.name}.joint or its modules"
            )
        joint, borne = joints[0], masses.total / len(wheels)
        motions = np.array([_motion(skeleton, joint, np.array(wheel.centre)) for wheel in carried])
        levers, moved = motions[:, 2].tolist(), borne * float(np.sum(motions**2))
        stiffness = moved * GRAVITY / _SAG
        if min(levers) * max(levers) > 0.0:
            stiffness /= max(borne * sum(lever**2 for lever in levers) / moved, _LEAST_LIFT)
            rest = -borne * GRAVITY * sum(levers) / stiffness
            spring = (stiffness, rest, 2 * _DAMPING_RATIO * math.sqrt(stiffness * moved))
        else:
            spring = (0.0, 0.0, _BEARING * stiffness)
        own = sum(
            mass * float(np.sum(_motion(skeleton, joint, place) ** 2))
            for link, (mass, place) in masses.points.items()
            if joint in skeleton.between(link)[1]
        )
        reading = (1.0, 0.0) if joint.name == suspension.joint else (suspension.multiplier or 1.0, suspension.offset)
        lacking = max(_UNSPRUNG - own / moved, 0.0) if spring[0] else 0.0
        ballast = lacking * borne, math.sqrt(moved / borne) if joint.turns else _SAG
        hinges.append(Hinge(joint, *reading, *spring, own, ballast))
    return hinges


def linkages(suspensions: Sequence[Suspension], hinges: Sequence[Hinge]) -> list[Any]:
    """For each two hinges that share a reading: (index, gain, offset) of both, a stiffness and a damping."""
    found, names = [], [suspension.joint for suspension in suspensions]
    for index, hinge in enumerate(hinges):
        if (first := names.index(names[index])) != index:
            leader = hinges[first]
            inertia = min(end.inertia * end.multiplier**2 for end in (hinge, leader))
            ends = [(index, 1 / hinge.multiplier, hinge.offset), (first, -1 / leader.multiplier, leader.offset)]
            found.append((ends, inertia * _LINKAGE**2, inertia * _LINKAGE))
    return found


def _motion(skeleton: Skeleton, joint: Joint, point: Array) -> Array:
    """How a point that a joint carries moves, for each unit of the joint."""
    axis = skeleton.axis(joint)
    return np.asarray(np.cross(axis, point - skeleton.position(joint))) if joint.turns else axis
