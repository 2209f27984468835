"""The part of a URDF that says where the wheels are and how they move."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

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
    mimics: str = ""

    @property
    def moves(self) -> bool:
        return self.kind != "fixed"

    @property
    def turns(self) -> bool:
        return self.kind in ("revolute", "continuous")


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
    motors: Mapping[str, str] = field(repr=False)
    """The joints that `<ros2_control>` commands or a `<transmission>` drives, each with any bounds given there."""
