"""Decide whether a fit can be trusted. Each check returns the reason to refuse the drives, or "".

A fit with this many unknowns can explain almost any single motion, even with the truth of another drive. So a small
error alone proves nothing: the drives must also hold several motions, and must agree with each other.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.problem import SEGMENT_LENGTH, Problem
from swerve_executive.calibration.fit.solve import Solution
from swerve_executive.calibration.fit.track import Mask
from swerve_executive.calibration.fit.unknowns import RADIUS, ZERO
from swerve_executive.calibration.validation import Stretch, summarise

_MAX_CHANGE = {ZERO: 20.0, RADIUS: 15.0, "x": 40.0, "y": 40.0}
"""In prior standard deviations: 60°, 30% of a radius, and 20% of the robot's size. Beyond these lies a wrong file."""
_LARGE_CHANGE = {ZERO: 10 / 3, RADIUS: 5.0, "x": 10.0, "y": 10.0}
"""Likewise: 10°, 10% and 5%. A larger change needs true poses of three motions."""
MAX_UNEXPLAINED = 0.15  # as a share of the distance rolled
_AGREEMENT = 0.01  # one motion agrees with the given file if it leaves less than this share unexplained
_MAX_OUTLIERS = 0.5  # as a share of a drive's distance
_MAX_MARKER_YAW = math.radians(30)
_SAME_MOTION = math.radians(15)  # between twists whose turn counts at `_MOTION_LEVER_ARM`, or at the wheels if further
_MOTION_LEVER_ARM = 1.0  # m
_MIN_MOTION = 0.04  # the share of all driving from which a motion counts
_CHECK_INPUTS = (
    "check signs and units with swerve-executive first-start, that the truth is of this drive, "
    "and that its marker faces forward (or give --marker-yaw)"
)
_ADD_MOTIONS = (
    "add drives that go straight, turn both ways and, if the robot can, go sideways, as calibration-drive does"
)


def mismatch(solution: Solution) -> str:
    """Check that a plausible geometry explains every drive."""
    problem = solution.problem
    if change := _change_beyond(problem, solution.vector, _MAX_CHANGE):
        return f"{change}, too far; {_CHECK_INPUTS}"
    for index, track in enumerate(problem.tracks):
        compared = problem.complete & (problem.track_index == index)
        if not (distance := problem.distance[compared].sum()):
            continue
        if (share := problem.distance[compared & ~solution.weighting.used].sum() / distance) > _MAX_OUTLIERS:
            return f"{track.drive.name}: {share:.0%} of it does not fit the rest of the driving; {_CHECK_INPUTS}"
        if (share := unexplained(problem, solution.vector, compared)) > MAX_UNEXPLAINED:
            return f"{track.drive.name}: no geometry explains it, as {share:.0%} of its motion is off; {_CHECK_INPUTS}"
    if abs(yaw := problem.marker_pose(solution.vector).yaw) > _MAX_MARKER_YAW:
        return f"the true poses seem to be turned by {math.degrees(yaw):.0f}° on the robot; {_CHECK_INPUTS}"
    return ""


def weak_evidence(solution: Solution) -> str:
    """Check that there are enough different motions to confirm the change."""
    problem, used = solution.problem, solution.weighting.used
    count = count_motions(solution)
    if count < 2 and (solution.corrects_geometry or unexplained(problem, 0 * solution.vector, used) > _AGREEMENT):
        return f"the odometry differs from the truth, but one motion cannot confirm a change; {_ADD_MOTIONS}"
    change = _change_beyond(problem, solution.vector, _LARGE_CHANGE)
    if change and problem.gyro.all():
        return f"{change}, and a gyro cannot confirm so large a change; use swerve-executive first-start, or true poses"
    if change and count < 3:
        return f"{change}, and two motions cannot confirm so large a change; {_ADD_MOTIONS}"
    return ""


def disagreement(stretches: Sequence[Stretch], lever_arm: float) -> str:
    """Check that the correction makes none of the drives clearly worse, given their cross-validated stretches."""
    names = list(dict.fromkeys(stretch.drive for stretch in stretches))
    for name in names if len(names) > 1 else ():
        own = [stretch for stretch in stretches if stretch.drive == name]
        before, after = (errors.at_wheels(lever_arm) for errors in summarise(own))
        if after > 2 * before + 0.002 * np.mean([stretch.distance[-1] for stretch in own]):
            return (
                f"{name}: the correction that the other drives need makes this one worse; "
                "check that all drives are of the same robot, unchanged, and that each has its own truth"
            )
    return ""


def count_motions(solution: Solution) -> int:
    """Count the different motions in the segments that were fitted. A motion and its reverse are the same."""
    problem, twists = solution.problem, []
    lever_arm = max(problem.lever_arm, _MOTION_LEVER_ARM)
    for track, odometry, _ in problem.each_track(0 * solution.vector):
        for_each_block = (odometry.linear.real, odometry.linear.imag, lever_arm * odometry.turn)
        twists.append([np.diff(np.interp(track.t, odometry.t, np.r_[0.0, np.cumsum(one)])) for one in for_each_block])
    motions = np.hstack(twists).T[solution.weighting.used]
    sizes = np.linalg.norm(motions, axis=1) + 1e-12
    alike = np.abs(motions @ motions.T) / np.outer(sizes, sizes) > math.cos(_SAME_MOTION)
    count, left = 0, sizes.copy()
    while len(left) and (amounts := alike @ left).max() > min(_MIN_MOTION * sizes.sum(), SEGMENT_LENGTH):
        left[alike[np.argmax(amounts)]] = 0.0
        count += 1
    return count


def unexplained(problem: Problem, vector: Array, segments: Mask) -> float:
    """Return the error at the wheels as a share of the distance rolled. The worst fifth of the metres is ignored."""
    errors = problem.errors(vector).reshape(-1, 3) * [1.0, 1.0, problem.lever_arm]
    errors[problem.gyro] *= 3  # a gyro sees only one of the three components of the error
    distances = problem.distance[segments]
    starts = np.unique((np.cumsum(distances) - distances) // SEGMENT_LENGTH, return_index=True)[1]
    sizes = np.linalg.norm(np.add.reduceat(errors[segments], starts), axis=1)
    return float(np.quantile(sizes / np.maximum(np.add.reduceat(distances, starts), SEGMENT_LENGTH), 0.8))


def _change_beyond(problem: Problem, vector: Array, limits: dict[str, float]) -> str:
    """Describe the first correction that is larger than its key's limit, or return ""."""
    for unknown, correction in zip(problem.unknowns, vector):
        if abs(correction) > limits[unknown.key]:
            new = unknown.value + correction * unknown.prior_sigma
            return f"module.{unknown.modules[0]}.{unknown.key} would go from {unknown.value:g} to {new:.4g}"
    return ""
