"""The data types of a parsed URDF: its links' shapes, its joints and their limits."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swerve_executive.files.urdf.document import Element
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


class Bound(NamedTuple):
    """A limit, and the tag that sets it. A limit that the URDF does not give is infinite."""

    value: float = math.inf
    source: str = ""


class Bounds(NamedTuple):
    """A joint's tightest limits, in rad and s."""

    lower: Bound = Bound(-math.inf)
    upper: Bound = Bound()
    velocity: Bound = Bound()
    acceleration: Bound = Bound()
    held_still: str = ""
    """The tag whose top speed is 0, where ros2_control would enforce that."""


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
    velocity: float = math.inf
    """`lower`, `upper` and this are its `<limit>`. Exporters write velocity="0" for no limit, so that is infinite."""
    bounds: Bounds = Bounds()
    """The limits that ros2_control would enforce."""
    mimics: str = ""
    multiplier: float = 1.0
    offset: float = 0.0

    @property
    def moves(self) -> bool:
        return self.kind != "fixed"

    @property
    def turns(self) -> bool:
        return self.kind in ("revolute", "continuous")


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
    robot: Element = field(repr=False)
    """The same XML, parsed."""
    root: str
    links: Mapping[str, tuple[Shape, ...]] = field(repr=False)
    joints: Mapping[str, Joint] = field(repr=False)
    descent: tuple[Joint, ...] = field(repr=False)
    """The joints again, each after the one that carries it."""
    motors: set[str] = field(repr=False)
    """The joints that `<ros2_control>` commands or a `<transmission>` drives."""

    def leader(self, joint: Joint) -> Leader:
        """The end of a chain of `<mimic>`. It still mimics if the chain is broken or a loop."""
        multiplier, offset, seen = 1.0, 0.0, set()
        while joint.mimics in self.joints and joint not in seen:
            seen.add(joint)
            multiplier, offset = multiplier * joint.multiplier, offset + multiplier * joint.offset
            joint = self.joints[joint.mimics]
        return Leader(joint, multiplier, offset)
