"""The data types of a parsed URDF: its links' shapes, its joints and its motors."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.errors import suggest

Array = NDArray[np.float64]


def listed(names: Iterable[str], most: int = 8) -> str:
    """Names for a message: a robot may have hundreds."""
    shown = list(names)
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if len(shown) > most else "")


def suggest_few(name: str, names: Iterable[str]) -> str:
    """`suggest`, among the few nearest names."""
    return suggest(name, difflib.get_close_matches(name, names, n=5, cutoff=0.0))


@dataclass(frozen=True, eq=False)
class Shape:
    """One `<collision>` or `<visual>` of a link."""

    role: str
    kind: str
    """cylinder, sphere, mesh or box."""
    radius: float | None
    origin: Array
    """4 × 4, in the link's frame. A cylinder lies along z."""


@dataclass(frozen=True, eq=False)
class Joint:
    """A `<joint>`. Positions are in rad, or in m where it slides."""

    name: str
    kind: str
    parent: str
    child: str
    origin: Array
    """4 × 4: the child's frame in the parent's, at position 0."""
    axis: Array
    """A unit vector in the child's frame."""
    lower: float = -math.inf
    upper: float = math.inf
    velocity: float | None = None
    zero_velocity: bool = False
    """Whether its `<limit>` has velocity="0", which exporters write where they were told none."""
    soft: tuple[float, float] = (-math.inf, math.inf)
    """The range of its `<safety_controller>`."""
    mimics: str = ""
    multiplier: float = 1.0
    offset: float = 0.0

    @property
    def moves(self) -> bool:
        return self.kind != "fixed"

    @property
    def turns(self) -> bool:
        return self.kind in ("revolute", "continuous")


@dataclass(frozen=True)
class Motor:
    """What drives a joint."""

    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The min and max of each of its command interfaces."""
    enforced: bool = True
    """False where `<limits enable="false">` tells ros2_control to enforce none."""


class Leader(NamedTuple):
    """A follower's position = multiplier × this joint's + offset."""

    joint: Joint
    multiplier: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True, eq=False)
class Urdf:
    """A tree of links and joints, each in the order of the file."""

    source: str
    text: str = field(repr=False)
    """Plain XML, with any xacro expanded."""
    root: str
    links: Mapping[str, tuple[Shape, ...]] = field(repr=False)
    joints: Mapping[str, Joint] = field(repr=False)
    descent: tuple[Joint, ...] = field(repr=False)
    """The joints again, each after the one that carries it."""
    motors: Mapping[str, Motor] = field(repr=False)
    """The joints that `<ros2_control>` commands or a `<transmission>` drives."""
    sensed: Mapping[str, set[str]] | None = field(repr=False)
    """The states that `<ros2_control>` reports for each of its joints; None without that tag."""

    def leader(self, joint: Joint) -> Leader:
        """The end of a chain of `<mimic>`. It still mimics if the chain is broken or a loop."""
        multiplier, offset, seen = 1.0, 0.0, set()
        while joint.mimics in self.joints and joint not in seen:
            seen.add(joint)
            multiplier, offset = multiplier * joint.multiplier, offset + multiplier * joint.offset
            joint = self.joints[joint.mimics]
        return Leader(joint, multiplier, offset)
