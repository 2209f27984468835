"""Computes the pose of each link and joint in the base frame, with every joint at position 0."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from swerve_executive.files.urdf.description import Array, Joint, Urdf, suggest_few
from swerve_executive.model.errors import InputError

AXIS_TOLERANCE = math.radians(1.0)
"""An axis within this angle (rad) counts as vertical or horizontal. It admits 1.57 written for π/2."""

_SCENERY = ("world", "map", "odom")


class Skeleton:
    """A URDF seen from its base link. With none named, that is `base_link`, `base_footprint` or the root."""

    def __init__(self, urdf: Urdf, base_link: str | None = None) -> None:
        if base_link is not None and base_link not in urdf.links:
            raise InputError(f"there is no link {base_link} to be the base; {suggest_few(base_link, urdf.links)}")
        self.urdf = urdf
        poses: dict[str, Array] = {urdf.root: np.eye(4)}
        self._moved_by: dict[str, tuple[Joint, ...]] = {urdf.root: ()}
        self._bodies: dict[Joint | None, list[str]] = defaultdict(list, {None: [urdf.root]})
        self._carried: dict[Joint | None, list[Joint]] = defaultdict(list)
        for joint in urdf.descent:
            poses[joint.child] = poses[joint.parent] @ joint.origin
            self._moved_by[joint.child] = self._moved_by[joint.parent] + ((joint,) if joint.moves else ())
            self._bodies[self.mover(joint.child)].append(joint.child)
            if joint.moves:
                self._carried[self.mover(joint.parent)].append(joint)
        self.base = base_link or self._usual_base(poses)
        to_base = np.linalg.inv(poses[self.base])
        self.poses: dict[str, Array] = {link: to_base @ pose for link, pose in poses.items()}
        """Each link's 4 × 4 pose."""
        self._axes = {joint: self.poses[joint.child][:3, :3] @ joint.axis for joint in urdf.descent}

    def position(self, joint: Joint) -> Array:
        return self.poses[joint.child][:3, 3]

    def axis(self, joint: Joint) -> Array:
        return self._axes[joint]

    def tilt(self, joint: Joint) -> float:
        """The axis's angle from the vertical, 0 to π/2."""
        return math.acos(min(1.0, abs(self._axes[joint][2])))

    def swivels(self, joint: Joint) -> bool:
        """Whether it turns about an axis that is more vertical than horizontal."""
        return joint.turns and self.tilt(joint) < math.pi / 4

    def mover(self, link: str) -> Joint | None:
        """The nearest moving joint above a link."""
        return self._moved_by[link][-1] if self._moved_by[link] else None

    def body(self, joint: Joint) -> list[str]:
        """The links that are rigid with a moving joint's child."""
        return self._bodies[joint]

    def carried(self, joint: Joint) -> list[Joint]:
        """The moving joints next below a moving joint."""
        return self._carried[joint]

    def between(self, link: str) -> tuple[list[Joint], list[Joint]]:
        """The moving joints between the base and a link: those that move the base, and those that move the link."""
        of_base, of_link = self._moved_by[self.base], self._moved_by[link]
        shared = sum(one is other for one, other in zip(of_base, of_link))
        return list(of_base[shared:]), list(of_link[shared:])

    def odometry_frame(self) -> str:
        """The link for odometry to place: the root where that is just above or below the base.

        tf gives a frame one parent, and the URDF has given the base one already.
        """
        root = self.urdf.root
        apart = np.abs(self.poses[root] - np.eye(4))
        apart[2, 3] = 0.0
        return root if apart.max() < 1e-6 and root not in _SCENERY and not self.mover(self.base) else self.base

    def _usual_base(self, poses: dict[str, Array]) -> str:
        base, footprint = (_named(self.urdf, poses, name) for name in ("base_link", "base_footprint"))
        if base and footprint and poses[base][:3, 2] @ poses[footprint][:3, 2] < math.cos(AXIS_TOLERANCE):
            return footprint
        return base or footprint or next((link for link in poses if link not in _SCENERY), self.urdf.root)


def _named(urdf: Urdf, poses: dict[str, Array], name: str) -> str | None:
    """The link of this name; or, with a prefix, the root or a link next to it. An arm has a `base_link` too."""
    if name in poses:
        return name
    top = [link for link in poses if link not in _SCENERY][:1]
    near = top + [joint.child for joint in urdf.descent if joint.parent in top and top[0].endswith("base_footprint")]
    return next((link for link in near if link.endswith(name)), None)
