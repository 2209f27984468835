"""Checks the points that a source reports, and places them by the odometry at their stamp."""

from __future__ import annotations

import math
from bisect import bisect_left
from cmath import rect
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swerve_executive.executive.inputs import LARGEST, number
from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.model.errors import InputError
from swerve_executive.model.footprint import Footprint, Points
from swerve_executive.motion.obstacles.surroundings import Cloud, EmptyBox

MAX_POINTS = 20_000
"""The most points in one call of `Executive.see`."""
_SAME_THING = 0.1  # m within which a point shows that an earlier one is still there
_TOUCHING = 0.03  # m within which a point inside the footprint belongs to the same thing as one outside
_MOST_COMPARED = 400  # points, where each is compared with each
_BAR_GAP = 0.002  # m outside the footprint at which a thing that reaches into it bars the way
_MAX_RANGE = 1e6  # m: a point further away than this is no return


@dataclass
class PoseHistory:
    """The robot's last poses, in a frame that `set_pose` does not move."""

    times: list[float] = field(default_factory=list)
    poses: list[Transform] = field(default_factory=list)
    origin: Transform = Transform()
    """Where the odometry frame lies in that frame."""

    def add(self, time: float, odometry: Transform, seconds_kept: float) -> Transform:
        """Note the odometry's pose at a time, and return that pose in the history's frame."""
        pose, times = self.origin.apply(odometry) if any(self.origin) else odometry, self.times
        if times and time <= times[-1]:  # no new joint state has come, or the clock has jumped back
            later = bisect_left(times, time)
            del times[later:], self.poses[later:]
        times.append(time)
        self.poses.append(pose)
        if time - times[0] > 2 * seconds_kept:
            old = max(bisect_left(times, time - seconds_kept) - 1, 0)
            del times[:old], self.poses[:old]
        return pose

    def at(self, time: float) -> Transform:
        """The pose at a time, or the nearest one that is known."""
        index = bisect_left(self.times, time)
        if index in (0, len(self.times)):
            return self.poses[max(index - 1, 0)]
        (start, end), (earlier, later) = self.times[index - 1 : index + 1], self.poses[index - 1 : index + 1]
        share, (step, turn) = (time - start) / (end - start), later.step_from(earlier)
        return Transform(earlier.position + share * step, earlier.yaw + share * turn)


@dataclass
class Scan:
    """What one source last reported."""

    points: Points
    """In the base frame at `stamp`, without those on the robot itself."""
    own: Points
    """The points that were inside the footprint."""
    nearest: float
    """The least length of any of `points`."""
    stamp: float
    sector: tuple[float, float]
    """The first direction that is covered, and the angle from there to the last."""
    previous: Points
    """The points of the scan before: in the frame of `previous_pose`, and in that of `pose` once that is known."""
    previous_pose: Transform | None = None
    pose: Transform | None = None
    """The robot's pose at `stamp`. The next tick looks it up."""
    ticks: int = 0
    """The ticks since the points came."""
    empty: EmptyBox = field(default_factory=EmptyBox)

    def leave_out_robot(self, footprint: Footprint) -> None:
        """Move the points that are inside the footprint to `own`. A thing that reaches in from outside bars the way."""
        if self.nearest > footprint.radius:
            return
        points, box = self.points, footprint.half_size
        offsets = points - footprint.centre
        (boxed,) = np.nonzero((abs(offsets.real) <= box.real) & (abs(offsets.imag) <= box.imag))
        if len(boxed):
            inside = boxed[footprint.contains(points[boxed])]
            own, points = points[inside], np.delete(points, inside)
            if len(intruding := _reaching_in(own, points[abs(points) <= footprint.radius + _TOUCHING])):
                points = np.append(points, footprint.pushed_out(intruding, _BAR_GAP))
            self.points, self.own, self.empty = points, np.append(self.own, own), EmptyBox()
            self.nearest = float(abs(points).min(initial=math.inf))

    def seen_from(self, source: str, history: PoseHistory, robot: Transform) -> Cloud:
        """The scan for a robot that has this pose in the history's frame."""
        if self.pose is None:
            self.pose = history.at(self.stamp)
            if self.previous_pose:
                shift, turn = self.pose.inverse.apply(self.previous_pose)
                self.previous = self.previous * rect(1.0, turn) + shift
        shift = (self.pose.position - robot.position) * rect(1.0, -robot.yaw)
        rotation = rect(1.0, self.pose.yaw - robot.yaw)
        return Cloud(source, self.points, rotation, shift, self.nearest, self.previous, self.sector, self.empty)


class Approached(NamedTuple):
    """A point that the robot brakes for. If it stops too late, the point must not pass for a part of the robot."""

    source: str
    outside: complex
    """Where it was last seen outside the footprint, in the base frame."""
    place: complex
    """Where it lies in the history's frame."""

    def if_inside(self, footprint: Footprint, scan: Scan, robot: Transform) -> Cloud | None:
        """A cloud that bars the way in, for as long as the point is inside the footprint and the source sees it."""
        point = robot.inverse.apply(Transform(self.place)).position
        if scan.pose is None or not footprint.contains(np.array([point]))[0]:
            return None
        measured = scan.pose.inverse.apply(Transform(self.place)).position
        if not (abs(np.concatenate([scan.points, scan.own]) - measured) < _SAME_THING).any():
            return None
        bar = np.array([self.outside])
        bar = footprint.pushed_out(bar, _BAR_GAP) if footprint.contains(bar)[0] else bar  # the footprint has grown
        return Cloud(self.source, bar, 1 + 0j, 0j, 0.0, bar, scan.sector, EmptyBox())


def point_array(points: Any) -> NDArray[np.float32]:
    """The points as rows of x and y, in the precision in which they are used and recorded. Raises `InputError`."""
    try:
        if len(points) > MAX_POINTS:
            raise InputError(f"there are {len(points):,} points; give at most {MAX_POINTS:,}")
        array = np.asarray(points)
    except InputError:
        raise
    except (TypeError, ValueError):
        array = np.empty((1, 0))
    if array.size == len(array) == 0:
        return np.empty((0, 2), np.float32)
    if array.dtype.kind not in "fiu" or array.ndim != 2 or array.shape[1] != 2:
        raise InputError("the points are not rows of two numbers; give an array of N rows of x, y")
    with np.errstate(over="ignore"):
        return np.ascontiguousarray(array, np.float32)


def checked_scan(points: Any, stamp: Any, sector: Any, footprint: Footprint, last: Scan | None) -> Scan:
    """The scan that follows `last`. Raises `InputError`."""
    if not abs(time := number(stamp)) < LARGEST:
        raise InputError("the stamp is not a finite number; give the seconds at which the points were measured")
    given = point_array(points).view(np.complex64)[:, 0].astype(complex)
    ranges = abs(given)
    if len(given) and not ranges.max() < _MAX_RANGE:
        if np.isnan(ranges).all():
            raise InputError("every point is NaN")
        given, ranges = given[ranges < _MAX_RANGE], ranges[ranges < _MAX_RANGE]
    if len(given) and not ranges.any():
        raise InputError("every point is (0, 0), as from a lidar that has failed")
    scan = Scan(given, given[:0], float(ranges.min(initial=math.inf)), time, _checked_sector(sector), given[:0])
    scan.leave_out_robot(footprint)
    if last and last.pose:
        scan.previous, scan.previous_pose = last.points, last.pose
    elif last:  # no tick has seen the last scan
        scan.previous, scan.previous_pose = last.previous, last.previous_pose
    return scan


def _reaching_in(inside: Points, outside: Points) -> Points:
    """The points inside the footprint that are joined to points outside it, as those of a wall across it are."""
    left, reached = (points[:: len(points) // _MOST_COMPARED + 1] for points in (inside, outside))
    found, step = [inside[:0]], _TOUCHING
    while len(left) and len(reached):
        joined = abs(left[:, None] - reached).min(1) <= step
        left, reached, step = left[~joined], left[joined], 2 * _TOUCHING
        found.append(reached)
    return np.concatenate(found)


def _checked_sector(sector: Any) -> tuple[float, float]:
    try:
        first, last = map(number, sector)
    except (TypeError, ValueError):
        first = last = math.nan
    if not -2 * math.tau <= first <= last <= min(first + math.tau + 0.1, 2 * math.tau):
        raise InputError(
            "the sector is not two angles in radians, of which the second is the larger by at most a full turn; "
            "give one such as (-1.57, 1.57) for the front, or (1.57, 4.71) for the rear"
        )
    return first, last - first
