"""Removes what real planners and recorded paths leave in their poses: repeats, jitter, and steps backward at a seam.

Without this, the robot would take each such flaw for a corner, and slow down or stop for it. Every function takes the
path's points and returns the rows that remain, so that a pose can still be named by its index.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.space import lengths

Rows = NDArray[np.intp]
_JITTER_SAMPLE = 128  # poses from the middle of a path, by which it is judged
_MOST_AVERAGED = 256  # poses to either side


def cleaned(points: Floats, tolerance: float, average_yaw: bool) -> tuple[Floats, Rows]:
    """The points to drive through, and the index of the pose that each one comes from."""
    rows = np.flatnonzero(np.append(True, lengths(np.diff(points, axis=0)) > tuning.SHORTEST_EDGE))
    points, columns = points[rows], 3 if average_yaw else 2
    if window := _jitter_window(points[:, :columns], tolerance):
        points[:, :columns] = _averaged(points[:, :columns], window, tolerance)
        kept = np.append(np.arange(0, len(points) - 1, max(window // 4, 1)), len(points) - 1)
        points, rows = points[kept], rows[kept]
    outside_seams = _outside_seams(points)
    return points[outside_seams], rows[outside_seams]


def _quantile(values: Floats, share: float) -> float:
    """As `np.quantile`, whose first call imports `numpy.ma` and so takes longer than a tick."""
    return float(np.interp(share * (len(values) - 1), np.arange(len(values)), np.sort(values)))


def _jitter_window(points: Floats, tolerance: float) -> int:
    """How many poses to either side each pose is to be averaged with; 0 for a clean path."""
    first = max(len(points) - _JITTER_SAMPLE, 0) // 2
    sample = points[first : first + _JITTER_SAMPLE]
    if len(sample) < 16 or _quantile(lengths(np.diff(sample, 4, axis=0)), 0.75) < tuning.JITTER:
        return 0
    apart = len(sample) // 4
    spacing = _quantile(lengths(sample[apart:] - sample[:-apart]), 0.5) / apart
    width = min(tuning.AVERAGING_WIDTH * tolerance, tuning.WIDEST_AVERAGE)
    count = min(round(width / (spacing + 1e-9)), _MOST_AVERAGED, len(points) // 2)
    return count if count > 2 else 0


def _averaged(points: Floats, window: int, tolerance: float) -> Floats:
    """Each point stays near where it was, and the path's two ends do not move."""
    weights = (1 - np.linspace(-1.0, 1.0, 2 * window + 1) ** 2) ** 2
    padded = np.pad(points, ((window, window), (0, 0)), "reflect", reflect_type="odd")
    moves = np.array([np.convolve(column, weights / weights.sum(), "valid") for column in padded.T]).T - points
    shares = np.minimum(tuning.AVERAGING_SHARE * tolerance / (lengths(moves) + 1e-12), 1.0)
    return np.asarray(points + moves * shares[:, None])


def _outside_seams(points: Floats) -> NDArray[np.bool_]:
    """False for the points of a short step backward in a path that runs on the same way before it and after it."""
    edges = np.diff(points[:, 0] + 1j * points[:, 1])
    distance, kept = np.append(0.0, abs(edges).cumsum()), np.ones(len(points), bool)
    reverses = (edges[1:] * edges[:-1].conj()).real < -0.5 * abs(edges[1:] * edges[:-1])
    cusps = [0, *(np.flatnonzero(reverses) + 1).tolist(), len(points) - 1]
    for before, start, end, after in zip(cusps, cusps[1:], cusps[2:], cusps[3:]):
        back = distance[end] - distance[start]
        runs_on = min(distance[start] - distance[before], distance[after] - distance[end]) > 2 * back
        if runs_on and back + abs(points[end, 2] - points[start, 2]) <= tuning.LONGEST_SEAM:
            kept[start + 1 : distance.searchsorted(distance[end] + 1.5 * back)] = False
    return kept
