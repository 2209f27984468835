"""Finds where the robot must stop to steer, or gains by it, and which way round each module stands until then."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.curve import LONE_CORNER_CUT
from swerve_executive.motion.path.polyline import Vertex
from swerve_executive.motion.path.space import PathSpace, half_turns, lengths


class CornerRules(NamedTuple):
    cut: float
    """The metres by which a corner may be cut."""
    max_rolling_turn: float = math.inf
    """The robot stops at a corner where a module has more than this to steer, rad."""


class NextStop(NamedTuple):
    vertex: int | None
    """The index of the vertex at which to stop; None if the vertices hold no cause to stop."""
    first_headings: tuple[float, ...]
    """The modules' headings on the first edge."""
    last_headings: tuple[float, ...]
    """The modules' headings on the last edge before the stop."""


def corner_cut(space: PathSpace, path_tolerance: float) -> float:
    """The metres by which corners are rounded. A wide rounding would ask a fixed axle to slide sideways."""
    return tuning.CORNER_CUT * min(path_tolerance, tuning.CURVE_TOLERANCE if space.has_axle else math.inf)


def next_stop(
    space: PathSpace, vertices: Sequence[Vertex], headings: Sequence[float], may_flip: bool, rules: CornerRules
) -> NextStop:
    """Go as far as any choice of flips allows, which makes the fewest stops; of those choices, take the nearest.

    The modules have these `headings` now. To *flip* is to steer half a turn further and to roll backward.
    """
    tangents, directions = edge_directions(space, vertices)
    angles, turns = _continuous_headings(space, directions, np.array(headings))
    sharpness, turns = lengths(np.diff(tangents, axis=0)), turns[1::2]
    must_stop = (sharpness > tuning.CUSP) | (abs(turns).max(1, initial=0.0) > rules.max_rolling_turn)
    must_stop[:-1] |= _hairpins(vertices, tangents, rules.cut)
    corners = np.flatnonzero(must_stop | (_time_lost_by_rounding(space, sharpness, turns, rules.cut) > 0.0))
    edges = int(corners[0]) + 1 if len(corners) else len(tangents)
    angles = angles[: 2 * edges]
    if space.robot.has_end_stops:
        angles = _within_end_stops(space, angles, np.array(headings), may_flip)
        edges = len(angles) // 2
    first, last = (tuple(angles[row].tolist()) for row in (0, -1))
    return NextStop(edges if edges < len(tangents) else None, first, last)


def edge_directions(space: PathSpace, vertices: Sequence[Vertex]) -> tuple[Floats, Floats]:
    """Each edge's unit tangent; and the unit velocities at its start and at its end, in turn."""
    table = np.array([vertex[:4] for vertex in vertices])
    points = table[:, :3]
    tangents = np.diff(points, axis=0) / np.diff(table[:, 3])[:, None]
    ends = np.repeat((points[:-1] + points[1:]) / 2, 2, 0) if space.has_axle else np.repeat(points, 2, 0)[1:-1]
    return tangents, space.directions(ends, np.repeat(tangents, 2, 0))


def _hairpins(vertices: Sequence[Vertex], tangents: Floats, cut: float) -> NDArray[np.bool_]:
    """Whether the line reverses across each inner edge, which is so short that rounding would make a cusp of it."""
    is_short = np.diff([vertex.arc_length for vertex in vertices[1:-1]]) < cut / 2
    return np.asarray(is_short & (lengths(tangents[2:] - tangents[:-2]) > tuning.CUSP))


def _continuous_headings(space: PathSpace, directions: Floats, headings: Floats) -> tuple[Floats, Floats]:
    """Each module's heading for each direction, starting nearest to `headings`; and the turns between the rows."""
    velocities = space.module_velocities(directions)
    moves = np.vstack([np.ones(len(headings), bool), (abs(velocities) > tuning.STILL_MODULE) & space.steers])
    last_move = np.maximum.accumulate(moves * np.arange(len(moves))[:, None], axis=0)
    angles = np.take_along_axis(np.vstack([headings, np.angle(velocities)]), last_move, 0)
    turns = (np.diff(angles, axis=0) + math.pi) % math.tau - math.pi
    within = tuning.STRAIGHT_THROUGH_END_STOPS if space.robot.has_end_stops else tuning.STRAIGHT_THROUGH
    reverses = (abs(turns) > math.pi - within) | ~moves[:-1]
    reverses[0] = True
    turns = np.where(reverses, half_turns(turns), turns)
    return headings + turns.cumsum(0), turns[1:]


def _time_lost_by_rounding(space: PathSpace, sharpness: Floats, turns: Floats, cut: float) -> Floats:
    """Seconds, compared with a stop. Rounding saves the last of the braking, but no module can flip on the way."""
    rolling = tuning.ROLLING_STEERING_TIME * _steering_times(space, turns) + 1e-9
    acceleration, top = space.braking, space.max_speed
    length = 2 * cut / LONE_CORNER_CUT / np.maximum(sharpness, 1e-9)
    speed = np.minimum(length / rolling, top)
    saved = length / top + (2 * speed - speed**2 / top) / acceleration
    return np.asarray(rolling - saved - _steering_times(space, half_turns(turns)))


def _steering_times(space: PathSpace, turns: Floats) -> Floats:
    """The seconds that the slowest module would take for the largest turn of each row."""
    angles, rate, acceleration = abs(turns).max(1, initial=0.0), space.steering_rate, space.steering_acceleration
    cruises = angles * acceleration >= rate**2
    return np.asarray(np.where(cruises, angles / rate + rate / acceleration, 2 * np.sqrt(angles / acceleration)))


def _within_end_stops(space: PathSpace, angles: Floats, headings: Floats, may_flip: bool) -> Floats:
    """The headings, flipped, on the edges up to the first one that no flip serves; on one edge at least."""
    spare = (space.high - space.low - math.pi) / 2 - 2 * tuning.END_STOP_ROOM
    room = np.clip(spare, -tuning.PAST_END_STOP, tuning.END_STOP_ROOM)
    flips = math.pi * np.array([0, -1, 1, -2, 2] if may_flip else [0])
    options = angles + flips[:, None, None]
    outside = np.maximum(space.low + room - options, options - space.high + room)
    already = 0.0 if may_flip else np.maximum(outside[:, :1], 0.0)
    lasts = np.logical_and.accumulate(outside <= already + 1e-9, axis=1).sum(1)
    rows = max(int(lasts.max(0).min()) // 2, 1) * 2
    cost = abs(options[:, 0] - headings) + 1e3 * np.maximum(outside[:, :rows], 0.0).max(1) * (lasts < rows)
    return np.asarray(angles[:rows] + flips[cost.argmin(0)])
