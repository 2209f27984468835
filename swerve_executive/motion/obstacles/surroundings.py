"""What the sensors show round the robot in one tick: the first point on a way, and the directions that they cover."""

from __future__ import annotations

import math
from cmath import phase
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swerve_executive.model.footprint import Footprint, Points
from swerve_executive.model.settings.obstacles import ObstacleSettings
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.obstacles.sweep import Way, contacts, extent
from swerve_executive.motion.profiles import at_most
from swerve_executive.motion.vector import Vector

SECTOR_GAP = 0.04
"""A gap between sectors of up to this angle (rad) counts as covered. A full scan ends one beam short of its start."""
_SIDE_VIEW = 0.1  # rad that must be covered on both sides of a direction, so that a sector's very edge does not count
_PADDING_SHARE, _LEAST_PADDING = 0.7, 0.02 + 0.02j  # of a way's half size, and m: about a scan's travel
MAX_SPECKLES = 16
"""With more lone points than this on one way, something is there."""


@dataclass
class EmptyBox:
    """A box that is known to hold none of a scan's points. It saves a search, and changes no result."""

    centre: complex = 0j
    """In the coordinates of the points."""
    rotation: complex = 1 + 0j
    """From those coordinates into the box's axes."""
    half_size: complex = 0j


@dataclass(slots=True)
class Cloud:
    """One source's points. `points × rotation + shift` is where they lie in the present base frame."""

    source: str
    points: Points
    rotation: complex
    shift: complex
    nearest: float
    """The least length of any of `points`."""
    previous: Points
    """The points of the scan before, in the same coordinates as `points`."""
    sector: tuple[float, float]
    """The first direction that is covered, and the angle from there to the last, counter-clockwise."""
    empty: EmptyBox
    is_remembered: bool = False
    """Whether the points have left the view of the source."""

    def points_in(self, centre: complex, half_size: complex, padding: complex) -> Points | None:
        """The points in a box of the present base frame, if any. A search covers `padding` more, for the next ticks."""
        empty = self.empty
        offset = ((centre - self.shift) / self.rotation - empty.centre) * empty.rotation
        turn = empty.rotation / self.rotation
        cos, sin = abs(turn.real), abs(turn.imag)
        if (
            abs(offset.real) + cos * half_size.real + sin * half_size.imag < empty.half_size.real
            and abs(offset.imag) + sin * half_size.real + cos * half_size.imag < empty.half_size.imag
        ):
            return None
        offsets = self.points * self.rotation + (self.shift - centre)
        along, across, padded = abs(offsets.real), abs(offsets.imag), half_size + padding
        if not ((along <= padded.real) & (across <= padded.imag)).any():
            empty.centre, empty.rotation, empty.half_size = (centre - self.shift) / self.rotation, self.rotation, padded
            return None
        near = offsets[(along <= half_size.real) & (across <= half_size.imag)]
        return near + centre if len(near) else None


class Contact(NamedTuple):
    """Where a way first brings the footprint within the margin of a point."""

    distance: float
    """Along the way."""
    source: str
    point: complex
    """In the present base frame."""
    is_remembered: bool = False


@dataclass(slots=True)
class Surroundings:
    footprint: Footprint
    settings: ObstacleSettings
    margin: float
    clouds: Sequence[Cloud]
    backlog: Vector
    """The motion that has been commanded, and that the odometry may not show yet: a twist multiplied by a time."""
    sees_all_round: bool
    """Whether one source by itself covers every direction."""
    is_silent: bool
    """Whether a source is missing."""
    was_blocked: bool
    """Whether an obstacle held the robot back in the last tick."""

    def clearance(self) -> float:
        """A distance that the base's origin can surely drive, whichever way it goes and however the robot turns."""
        nearest = math.inf
        for cloud in self.clouds:
            nearest = at_most(cloud.nearest - abs(cloud.shift), nearest)
        return nearest - self.footprint.radius - self.margin

    def first_contact(self, way: Way, known_extent: tuple[complex, complex, float] | None = None) -> Contact | None:
        """The first point that is in the way, if there is one."""
        if len(way.positions) < 2:
            return None
        (centre, half_size, turn), footprint, found = known_extent or extent(way), self.footprint, []
        padding, swing = _PADDING_SHARE * half_size + _LEAST_PADDING, self.margin + footprint.radius * turn
        centre, half_size = centre + footprint.centre, half_size + footprint.half_size + swing * (1 + 1j)
        for cloud in self.clouds:
            if (near := cloud.points_in(centre, half_size, padding)) is not None:
                for count, (distance, point) in enumerate(zip(*contacts(self.footprint, way, near, self.margin))):
                    if count >= MAX_SPECKLES or not self._is_speckle(cloud, point):
                        found.append(Contact(float(distance), cloud.source, complex(point), cloud.is_remembered))
                        break
        return min(found, key=lambda contact: contact.distance) if found else None

    def max_speed(self, robot: Geometry, direction: Vector) -> float:
        """The top speed along a unit twist at which no corner moves faster than `blind_speed` where nothing looks."""
        if self.sees_all_round:
            return math.inf
        linear, turn = direction[0] + direction[1] * robot.base_arm, 1j * direction[1] / robot.radius
        velocities = [linear + turn * corner for corner in self.footprint.corners.tolist()] if turn else [linear]
        fastest = max([abs(velocity) for velocity in velocities if not self._covers(phase(velocity))], default=0.0)
        return self.settings.blind_speed / fastest if fastest > 1e-9 else math.inf

    def _covers(self, direction: float) -> bool:
        sectors = [cloud.sector for cloud in self.clouds]
        return all(
            any((side - first + SECTOR_GAP / 2) % math.tau <= width + SECTOR_GAP for first, width in sectors)
            for side in (direction - _SIDE_VIEW, direction, direction + _SIDE_VIEW)
        )

    def _is_speckle(self, cloud: Cloud, point: complex) -> bool:
        """A thin pole may give only one point, but it gives it in every scan."""
        radius, point = self.settings.speckle_radius, (point - cloud.shift) / cloud.rotation
        is_alone = radius > 0.0 and np.count_nonzero(abs(cloud.points - point) <= radius) < 2
        return bool(is_alone and not (abs(cloud.previous - point) <= radius).any())
