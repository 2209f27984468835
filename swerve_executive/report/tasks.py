"""The poses and paths that the robot was sent to, and how far from them it drove."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.report.account import Account
from swerve_executive.report.track import Floats

_PIECE = 0.02  # m: lines are cut this short, so that the nearest piece is among those with the nearest middles
_MOST_PIECES = 200_000
_NEAREST = 8
_MOST_DRAWN = 2000  # points of one path


@dataclass(frozen=True)
class Errand:
    """A task, from the tick at which it was given until the next command."""

    ticks: slice
    task: GoTo | FollowPath
    points: Floats
    """Rows of x, y and yaw in the odometry frame, from where the robot set out."""
    sets_out: int
    """The tick at which it did: a robot that is moving first stops."""

    @property
    def name(self) -> str:
        if isinstance(self.task, FollowPath):
            return f"a path of {len(self.task.poses):,} pose{'s' * (len(self.task.poses) > 1)}"
        return "go to ({:.3g}, {:.3g}, {:.3g})".format(*self.points[-1].round(3) + 0.0).replace("-", "−")

    def drawing(self) -> dict[str, Any]:
        kept = np.unique(np.linspace(0, len(self.points) - 1, _MOST_DRAWN).round().astype(int))
        path = np.nan_to_num(self.points[kept, :2]).round(4).T.tolist()
        return {"path": path, "goal": self.points[-1].tolist(), "tolerance": min(self.task.path_tolerance, 1e6)}


def errands(account: Account) -> list[Errand]:
    """A task that is only sent again while it runs stays the same errand."""
    given, running = account.track.tasks, account.where("task", "running")
    new = [now for now, last in zip(given, [None, *given]) if not (last and now[1] == last[1] and running[now[0] - 1])]
    others = np.append(np.flatnonzero(~account.where("command", "pose", "path")), account.track.ticks)
    free = np.append(np.flatnonzero(~account.where("phase", "stop")), account.track.ticks - 1)
    found = []
    for (first, task), following in zip(new, [*(tick for tick, _ in new[1:]), account.track.ticks]):
        poses = task.poses if isinstance(task, FollowPath) else [task.pose]
        end = min(following, int(others[np.searchsorted(others, first)]))
        start = int(free[np.searchsorted(free[:-1], first)])
        points = np.array([account.numbers["odometry"][start], *((pose.x, pose.y, pose.yaw) for pose in poses)])
        found.append(Errand(slice(first, end), task, points, start))
    return found


def errors(account: Account, found: list[Errand]) -> Iterator[tuple[str, Floats]]:
    """m from the path while a task runs: by the odometry, which it steers by, and in truth where that is known."""
    running = account.where("task", "running")
    for name in ("odometry", "truth") if found else ():
        places, error = account.numbers[name][:, :2], np.full(account.track.ticks, math.nan)
        known = running & np.isfinite(places).all(axis=1)
        for errand in found:
            ticks = errand.sets_out + np.flatnonzero(known[errand.sets_out : errand.ticks.stop])
            if len(ticks):
                error[ticks] = distances(np.nan_to_num(errand.points[:, :2]), places[ticks])
        if np.isfinite(error).any():
            yield f"error.{name}", error


def distances(line: Floats, places: Floats) -> Floats:
    """From each place to the nearest point of a broken line."""
    from scipy.spatial import KDTree  # slow to import, and most commands need none

    near = np.zeros((len(places), 1), int)
    if len(line) > 2:
        along = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
        cuts = np.union1d(along, np.arange(0.0, along[-1], max(_PIECE, along[-1] / _MOST_PIECES)))
        line = np.column_stack([np.interp(np.append(cuts, along[-1]), along, axis) for axis in line.T])
        near = KDTree((line[1:] + line[:-1]) / 2).query(places, list(range(1, min(_NEAREST + 1, len(line)))))[1]
    piece, offset = np.diff(line, axis=0)[near], places[:, None] - line[near]
    share = np.clip((offset * piece).sum(axis=2) / np.maximum((piece**2).sum(axis=2), 1e-18), 0.0, 1.0)
    nearest: Floats = np.linalg.norm(offset - share[..., None] * piece, axis=2).min(axis=1)
    return nearest
