"""A calibration in words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from swerve_executive.calibration.fit.held_out import Stretch
from swerve_executive.calibration.fit.solve import Solution
from swerve_executive.calibration.fit.track import spikes
from swerve_executive.calibration.fit.unknowns import RADIUS, ZERO
from swerve_executive.calibration.result import UNTOLD, Calibration, Value

_UNITS = {ZERO: ("°", math.degrees(1), 2), RADIUS: (" mm", 1e3, 2), "x": (" mm", 1e3, 1), "y": (" mm", 1e3, 1)}
_UNITS |= {"steering.lag": (" s", 1, 3), "wheel.lag": (" s", 1, 3), "odometry.wheel_noise": (" m/√m", 1, 4)}
_BLIND = 0.5  # the share of its doubt's variance that a combination of values keeps, from which it is named
_NOTABLE_OFFSET = 0.02  # s


def findings(calibration: Calibration) -> Iterator[str]:
    """Lines of text."""
    solution, values = calibration.solution, calibration.values
    yield from _data(solution)
    yield ""
    yield from _table([value for value in values if not value.left_alone])
    yield ""
    if agreed := [value for value in values if value.left_alone and value.left_alone != UNTOLD]:
        yield f"Left alone, as the drives show no error: {_listed(agreed, values)}."
    untold = [value for value in values if value.left_alone == UNTOLD]
    if blind := [*filter(None, [_listed(untold, values)]), *_blind_combinations(solution)]:
        yield "Left alone, as the drives cannot tell:"
        yield from (f"  {line}" for line in blind)
    if any(_blind_combinations(solution)):
        yield "Such errors widen each ±, but do not show in motions like these. calibration-drive tries every motion."
    yield ""
    yield from held_out_lines(solution.held_out)


def held_out_lines(stretches: Sequence[Stretch]) -> Iterator[str]:
    if not stretches:
        yield "There is too little data to keep some aside, so the result is untested; add a drive with --test."
        return
    (place, yaw), (new_place, new_yaw) = (
        np.max([np.max(stretch.misses(getattr(stretch, when)), axis=1) for stretch in stretches], axis=0)
        for when in ("before", "after")
    )
    metres = sum(stretch.distance[-1] for stretch in stretches)
    yield f"Worst error of the odometry on {metres:.1f} m of driving that the fit did not see:"
    for when, miss, turn in (("before", place, yaw), ("after ", new_place, new_yaw)):
        yield f"  {when}  " + (f"{miss:.3f} m  " if place else "") + f"{math.degrees(turn):.2f}°"
    if (new_place > place) if place else (new_yaw > yaw):
        yield "That is no better: keep the file that you have, or record a longer drive."


def _data(solution: Solution) -> Iterator[str]:
    first = 0
    for track, _, offset, bias in solution.problem.each_track(solution.vector):
        used, offset = solution.used[first : first + len(track)], offset + track.offset
        first += len(track)
        notes = [f"{track.distance.sum():.1f} m against {'a gyro' if track.gyro else 'true poses'}"]
        for legs, why in ((~track.whole, "gaps or jumps of the readings"), (track.whole & ~used, "outliers")):
            if legs.any():
                notes.append(f"{track.distance[legs].sum():.1f} m left out for {why}")
        if not track.gyro and (count := spikes(track.drive.poses).sum()):
            notes.append(f"poses left out for leaping away and back: {count}")
        if abs(offset) >= _NOTABLE_OFFSET:
            notes.append(f"the truth's clock is {abs(offset):.2f} s {'behind' if offset > 0 else 'ahead'}")
        if track.gyro:
            notes.append(f"its bias is {bias.yaw:.4f} rad/s, and it turns {bias.scale:+.1%} against the wheels")
        yield f"{track.drive.name}: {'; '.join(notes)}"
    yield from dict.fromkeys(note for track in solution.problem.tracks for note in track.drive.notes)
    if solution.rolled_freely:
        yield "The wheels rolled without fighting each other, so their agreement was used too."
    if law := solution.problem.law:
        yield f"The wheels fought, and slid as hard tyres do (a friction {law}). The error after allows for that."


def _table(values: Sequence[Value]) -> Iterator[str]:
    if not values:
        yield "Nothing needs to change."
        return
    rows = [("parameter", "was", "is", "± (1σ)")]
    for value in values:
        unit, scale, digits = _UNITS[value.key]
        numbers = (f"{number * scale:.{digits}f}{unit}" for number in (value.old, value.new, value.deviation))
        rows.append((f"{value.key}  {', '.join(value.modules)}", next(numbers), next(numbers), next(numbers)))
    widths = [max(map(len, column)) for column in zip(*rows)]
    for name, *cells in rows:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])


def _listed(some: Sequence[Value], values: Sequence[Value]) -> str:
    """Each key, with its modules unless they are all that have it."""
    parts = []
    for key in dict.fromkeys(value.key for value in some):
        own = [value for value in some if value.key == key]
        names = "/".join(name for value in own for name in value.modules)
        parts.append(key if len(own) == sum(value.key == key for value in values) else f"{key} of {names}")
    return ", ".join(parts)


def _blind_combinations(solution: Solution) -> Iterator[str]:
    """The ways in which zeros, or radii, can be wrong together without showing in the drives."""
    unknowns = solution.problem.unknowns
    for key in (ZERO, RADIUS):
        members = [index for index, unknown in enumerate(unknowns) if unknown.key == key and solution.told[index]]
        if len(members) < 2:
            continue
        covariance = solution.covariance[np.ix_(members, members)]
        shares, ways = np.linalg.eigh(covariance)
        blind = int(np.sum(shares > _BLIND))
        if solution.problem.gyro.all() and covariance.sum() / len(members) > _BLIND:
            yield f"{key} of all wheels together; that needs true positions"
            blind -= 1
        elif blind == 1:
            way = ways[:, -1] * math.copysign(1, ways[0, -1]) * math.sqrt(len(members))
            more, less = (
                " and ".join(unknowns[index].modules[0] for index, part in zip(members, way) if sign * part > 0.3)
                for sign in (1, -1)
            )
            yield f"{key} of {more} against {less}" + " (toe-in); set the wheels straight by hand" * (key == ZERO)
            blind = 0
        if blind > 0:
            yield f"{blind} of the {len(members)} ways in which {key} can be wrong"
