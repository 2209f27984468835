"""Poses made into the knots of a line of straight edges, a bounded number at a time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from swerve_executive.model.values import Pose
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.facing import Facing, Mark
from swerve_executive.motion.path.jitter import averaged
from swerve_executive.motion.path.spline import bulge
from swerve_executive.motion.path.vehicle import Triple, Vehicle


class Knot(NamedTuple):
    x: float
    y: float
    z: float
    along: float
    """m of line before it."""
    pose: int
    """The pose that it stands for, or leads to."""


@dataclass
class Polyline:
    """`knots` is a window on the line: `read` adds to its end, and its user drops from its start."""

    knots: list[Knot]
    tolerance: float
    next_pose: int = 0
    yaw_shift: float = 0.0
    """Whole turns that are added to every yaw, rad."""
    window: int = 0
    """How many poses to either side each is averaged with."""
    facing: Facing | None = None
    own_poses: tuple[Pose, ...] | None = None
    """Those of a way to a goal. None: the task's."""
    kept: Triple = (0.0, 0.0, 0.0)
    held: Mark | None = None
    """The last pose read, which the next may make needless."""
    strayed: float = 0.0
    """A bound on how far the poses since `kept` are from the edge to `held`."""
    queue: list[Mark] = field(default_factory=list)
    all_read: bool = False

    @property
    def complete(self) -> bool:
        return self.all_read and not self.queue

    @property
    def ready(self) -> bool:
        """Whether the window is as full as it gets."""
        return self.complete or len(self.knots) >= tuning.KNOTS

    def yaw_reach(self, vehicle: Vehicle) -> float:
        """The m that a radian of a pose's yaw counts as."""
        return 0.0 if self.facing else vehicle.reach

    def read(self, vehicle: Vehicle, poses: Sequence[Pose]) -> None:
        """One tick's share of filling the window."""
        poses = self.own_poses or poses
        stride = max(self.window // 4, 1)
        for _ in range(tuning.POSES_A_TICK // (stride + 8 if self.window else 1)):
            while self.queue and len(self.knots) < tuning.KNOTS:
                self._add_knot(vehicle)
            if self.ready:
                return
            if self.next_pose < len(poses):
                for mark in (*self._on_the_way(vehicle, poses), self._mark(vehicle, poses, self.next_pose)):
                    self._thin(vehicle, mark)
                self.next_pose += max(min(stride, len(poses) - 1 - self.next_pose), 1)
                continue
            self._keep(vehicle)
            if self.facing:
                self.queue += self.facing.finish(vehicle, vehicle.place(poses[-1])[2] + self.yaw_shift * vehicle.reach)
            self.all_read = True

    def _mark(self, vehicle: Vehicle, poses: Sequence[Pose], index: int) -> Mark:
        pose = poses[index]
        if self.window:
            pose = averaged(poses, index, self.window, self.yaw_reach(vehicle), self.tolerance)
        if self.facing and self.facing.ignores_yaw and index < len(poses) - 1:
            return Mark((pose.x, pose.y, 0.0), index)
        x, y, z = vehicle.place(pose)
        return Mark(
            (x, y, 0.0 if self.facing and self.facing.ignores_yaw else z + self.yaw_shift * vehicle.reach), index
        )

    def _on_the_way(self, vehicle: Vehicle, poses: Sequence[Pose]) -> list[Mark]:
        """To the next pose, where the robot faces its way."""
        index, last = self.next_pose, len(poses) - 1
        if self.window or not (self.facing and self.held):
            return []
        if math.hypot(poses[index].x - poses[index - 1].x, poses[index].y - poses[index - 1].y) < tuning.SPARSE:
            return []
        places = [self._mark(vehicle, poses, min(max(i, 0), last)).place for i in range(index - 2, index + 2)]
        return [Mark(place, index) for place in bulge(places, self.tolerance)]

    def _thin(self, vehicle: Vehicle, mark: Mark) -> None:
        if self.held:
            self.strayed += off_edge(self.held.place, self.kept, mark.place)[0]
            if self.strayed > tuning.THINNING * self.tolerance:
                self._keep(vehicle)
        self.held = mark

    def _keep(self, vehicle: Vehicle) -> None:
        if mark := self.held:
            self.queue += self.facing.add(vehicle, mark, self.tolerance) if self.facing else [mark]
            self.kept, self.held, self.strayed = mark.place, None, 0.0

    def _add_knot(self, vehicle: Vehicle) -> None:
        (place, pose), last = self.queue[0], self.knots[-1]
        turn = abs(place[2] - last.z) / vehicle.reach
        slides = math.dist(place[:2], last[:2]) > tuning.SHORTEST_EDGE and not vehicle.has_axle
        if vehicle.has_stops and slides and turn > tuning.YAW_STEP:
            place = between(last[:3], place, 1 / math.ceil(turn / tuning.YAW_STEP))
        else:
            del self.queue[0]
        if (length := math.dist(place, last[:3])) > tuning.SHORTEST_EDGE:
            self.knots.append(Knot(*place, last.along + length, pose))


def start_route(start: Triple, tolerance: float, first: int, gear: int | None, sampled: bool) -> Polyline:
    """With a `gear`, the robot faces along the line: see `Facing`. If `sampled`, the poses may stand for a curve."""
    route = Polyline([Knot(*start, 0.0, first)], tolerance, first, kept=start)
    if gear is not None:
        slip = tuning.FACING_CUT * tolerance if sampled else tuning.SLIP
        route.facing = Facing(Mark(start, first), start[2], gear, slip)
        route.kept = (start[0], start[1], 0.0) if gear else start
    return route


def off_edge(place: Sequence[float], start: Sequence[float], end: Sequence[float]) -> tuple[float, float]:
    """The distance from a place to an edge, and the share of the edge that comes before its nearest point."""
    ex, ey, ez = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    x, y, z = place[0] - start[0], place[1] - start[1], place[2] - start[2]
    share = min(max((x * ex + y * ey + z * ez) / (ex * ex + ey * ey + ez * ez + 1e-30), 0.0), 1.0)
    return math.hypot(x - share * ex, y - share * ey, z - share * ez), share


def between(start: Sequence[float], end: Sequence[float], share: float) -> Triple:
    x, y, z = (a + share * (b - a) for a, b in zip(start, end))
    return x, y, z
