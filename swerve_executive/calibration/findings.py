"""Put a calibration into words. The terminal and the page show the same sentences."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from swerve_executive.calibration.checks import count_motions
from swerve_executive.calibration.fit.significance import conditioned
from swerve_executive.calibration.fit.solve import Solution
from swerve_executive.calibration.fit.track import spikes
from swerve_executive.calibration.fit.unknowns import RADIUS, ZERO
from swerve_executive.calibration.result import Calibration, Status, Value
from swerve_executive.calibration.validation import summarise

_UNITS = {ZERO: ("°", math.degrees(1), 2), RADIUS: (" mm", 1e3, 2), "x": (" mm", 1e3, 1), "y": (" mm", 1e3, 1)}
_UNITS |= {"steering.lag": (" s", 1, 3), "wheel.lag": (" s", 1, 3), "odometry.wheel_noise": (" m/√m", 1, 4)}
_HIDDEN = 0.5  # a combination of values that keeps this share of its prior variance is named as hidden
_NOTABLE_OFFSET = 0.02  # s
_MUCH_LEFT_OUT = 0.1  # as a share of a drive's distance


def findings(calibration: Calibration) -> Iterator[str]:
    """Yield the lines for a terminal. The verdict comes last, where it stays in view."""
    changed = [value for value in calibration.values if value.status is Status.CHANGED]
    rows = [
        [f"{v.key}  {', '.join(v.modules)}", *(quantity(v.key, x) for x in (v.old, v.new, v.sigma))] for v in changed
    ]
    yield from drive_lines(calibration)
    yield ""
    yield from _aligned([["parameter", "before", "after", "± (1σ)"], *rows]) if rows else ["Nothing needs to change."]
    yield ""
    yield from left_alone_lines(calibration)
    yield ""
    if calibration.stretches:
        yield f"{error_title(calibration)}:"
        yield from (f"  {line}" for line in _aligned(error_table(calibration)))
        yield ""
    yield from (f"Warning: {warning}" for warning in warnings(calibration))
    yield verdict(calibration)


def verdict(calibration: Calibration) -> str:
    """Say in a sentence or two whether to use the new file."""
    if calibration.fails_its_test:
        return "Do not use the new file: it does not lower the error of the test drive."
    if calibration.unconfirmed:
        return "The geometry is unchanged: it seems wrong, but these drives cannot confirm a correction. Drive more."
    if not calibration.solution.corrects_geometry:
        return "The geometry is unchanged: these drives do not show that it is wrong."
    if not calibration.stretches:
        return "The geometry is corrected, but untested: there is too little data to leave any out. Add a --test drive."
    return "The geometry is corrected. Check the new file on a long straight drive."


def warnings(calibration: Calibration) -> Iterator[str]:
    """Yield the reasons to doubt the result."""
    solution, problem = calibration.solution, calibration.solution.problem
    for index, track in enumerate(problem.tracks):
        total, used = (
            track.travel.distance[-1],
            problem.distance[solution.weighting.used & (problem.track_index == index)],
        )
        if total - used.sum() > _MUCH_LEFT_OUT * total:
            share = 1 - used.sum() / total
            yield f"{share:.0%} of {track.drive.name} was left out of the fit. Check its truth and its joints."
    if count_motions(solution) < 2:
        yield "The drives hold only one motion, so they say nothing about any other."


def error_title(calibration: Calibration) -> str:
    """Say on what driving the errors were measured."""
    metres = sum(stretch.distance[-1] for stretch in calibration.stretches)
    if calibration.test_drives:
        return f"Error of the odometry on the whole of {' and '.join(calibration.test_drives)} ({metres:.1f} m)"
    count = len(calibration.stretches)
    return f"Error of the odometry on {count} stretches of about {metres / count:.1f} m that the fit did not see"


def error_table(calibration: Calibration) -> list[list[str]]:
    """Return a header, a row for the errors before calibration, and a row for those after it."""
    rows = [["", "worst", "mean", "worst yaw", "mean yaw"]]
    for when, errors in zip(("before", "after"), summarise(calibration.stretches)):
        rows.append(
            [when, *(f"{one:.3f} m" for one in errors[:2]), *(f"{math.degrees(one):.2f}°" for one in errors[2:])]
        )
    yaw_only = all(stretch.gyro for stretch in calibration.stretches)
    return [[row[0], *row[3:]] for row in rows] if yaw_only else rows


def quantity(key: str, number: float) -> str:
    """Format a value of this parameter, with its unit."""
    unit, scale, digits = _UNITS[key]
    return f"{number * scale:.{digits}f}{unit}"


def drive_lines(calibration: Calibration) -> Iterator[str]:
    """Yield what was used of each drive, and what was learnt about its truth."""
    solution, problem = calibration.solution, calibration.solution.problem
    for index, (track, _, truth_errors) in enumerate(problem.each_track(solution.vector)):
        total, used = track.travel.distance[-1], solution.weighting.used[problem.track_index == index]
        notes = [f"{total:.1f} m against {'a gyro' if track.gyro else 'true poses'}"]
        for metres, why in (
            (total - track.distance.sum(), "lack of a truth"),
            (track.distance[~track.complete].sum(), "gaps or jumps of the readings"),
            (track.distance[track.complete & ~used].sum(), "outliers"),
        ):
            if metres >= 0.05:
                notes.append(f"{metres:.1f} m ({metres / total:.0%}) left out for {why}")
        if not track.gyro and (count := spikes(track.drive.poses).sum()):
            notes.append(f"poses left out for leaping away and back: {count}")
        offset, side = abs(track.clock.seconds), "behind" if track.clock.seconds > 0 else "ahead"
        if track.clock.measured and offset >= max(_NOTABLE_OFFSET, 3 * track.clock.sigma):
            notes.append(f"the truth's clock is {offset:.2f} s {side} (±{max(track.clock.sigma, 0.01):.2f} s)")
        elif track.dense and not track.clock.measured:
            guess = f", which was taken to be {offset:.1f} s {side}" if offset else ""
            notes.append(f"the drive does not determine the offset of the truth's clock{guess}")
        if track.gyro:
            bias, scale = truth_errors.gyro_bias, truth_errors.gyro_scale
            notes.append(f"its bias is {bias:.4f} rad/s, and it turns {scale:+.1%} against the wheels")
        yield f"{track.drive.name}: {'; '.join(notes)}"
    yield from dict.fromkeys(note for track in problem.tracks for note in track.drive.notes)
    if not problem.gyro.all():
        yield from _marker_lines(solution)
    if solution.rolled_freely:
        yield "The wheels rolled without fighting each other, so their agreement was used too."
    if law := problem.friction_law:
        yield f"The wheels fought, and slid as hard tyres do (a friction {law}). The error after allows for that."


def left_alone_lines(calibration: Calibration) -> Iterator[str]:
    """Yield which values keep the file's numbers, and why."""
    values = calibration.values
    if names := _names_with(Status.NO_ERROR_SHOWN, values):
        yield f"Left alone, as the drives show no error: {names}."
    if lines := [
        *filter(None, [_names_with(Status.NOT_DETERMINED, values)]),
        *_hidden_combinations(calibration.solution),
    ]:
        yield "Left alone, as the drives cannot tell:"
        yield from (f"  {line}" for line in lines)


def _marker_lines(solution: Solution) -> Iterator[str]:
    problem = solution.problem
    marker, sigmas = problem.marker_pose(solution.vector), np.sqrt(np.diag(solution.covariance))[problem.marker]
    parts = [
        f"{name} {value * scale:.{digits}f} ± {sigma * prior * scale:.{digits}f}{unit}"
        if sigma**2 < _HIDDEN
        else f"{name} unknown"
        for (name, unit, scale, digits), value, sigma, prior in zip(
            (("x", " mm", 1e3, 0), ("y", " mm", 1e3, 0), ("yaw", "°", math.degrees(1), 1)),
            (marker.x, marker.y, marker.yaw),
            sigmas,
            problem.marker_sigmas,
        )
    ]
    known = parts[:2] if problem.marker_yaw_known else parts
    yield f"The true poses are those of a marker at {', '.join(known)} on the base."
    if solution.marker_assumed_forward:
        turns = [
            x * unknown.prior_sigma for x, unknown in zip(solution.vector, problem.unknowns) if unknown.key == ZERO
        ]
        turn = math.degrees(sum(turns) / len(turns))
        yield (
            f"The marker was assumed to face forward, which turns every steering_zero by {turn:.1f}°. "
            "No drive can confirm that; if the marker is turned on the robot, give --marker-yaw."
        )


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return a table as lines, with its first column to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]) for name, *cells in rows]


def _names_with(status: Status, values: Sequence[Value]) -> str:
    """List each key that has this status, with its modules unless all of them have it."""
    parts, some = [], [value for value in values if value.status is status]
    for key in dict.fromkeys(value.key for value in some):
        own = [value for value in some if value.key == key]
        names = "/".join(name for value in own for name in value.modules)
        parts.append(key if len(own) == sum(value.key == key for value in values) else f"{key} of {names}")
    return ", ".join(parts)


def _hidden_combinations(solution: Solution) -> Iterator[str]:
    """Yield the ways in which zeros, or radii, can be wrong together without showing in the drives."""
    problem, unknowns = solution.problem, solution.problem.unknowns
    with_known_marker = conditioned(solution.vector, solution.covariance, problem.marker)[1]
    for key in (ZERO, RADIUS):
        members = [index for index, unknown in enumerate(unknowns) if unknown.key == key and solution.observed[index]]
        if len(members) < 2:
            continue
        variances, combinations = np.linalg.eigh(with_known_marker[np.ix_(members, members)])
        hidden = int(np.sum(variances > _HIDDEN))
        if solution.covariance[np.ix_(members, members)].sum() / len(members) > _HIDDEN:
            needs = "true positions" if problem.gyro.all() else "--marker-yaw" if key == ZERO else "a longer drive"
            yield f"{key} of all wheels together; that needs {needs}"
            hidden -= with_known_marker[np.ix_(members, members)].sum() / len(members) > _HIDDEN
        if hidden == 1 and not problem.gyro.all():
            weights = combinations[:, -1] * math.copysign(1, combinations[0, -1]) * math.sqrt(len(members))
            more, less = (
                " and ".join(
                    unknowns[index].modules[0] for index, weight in zip(members, weights) if sign * weight > 0.3
                )
                for sign in (1, -1)
            )
            if more and less:
                yield f"{key} of {more} against {less}" + " (toe-in); set the wheels straight by hand" * (key == ZERO)
                continue
        if hidden > 0:
            yield f"{hidden} of the {len(members)} ways in which {key} can be wrong"
