"""Where the robot must stop to steer, or gains by it, and which way round each module stands until then."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.curve import CORNER_CUT
from swerve_executive.motion.path.route import Knot
from swerve_executive.motion.path.vehicle import Floats, Vehicle, half_turns, lengths


class Stretch(NamedTuple):
    halt: int | None
    """The knot at which to stop; None if the knots hold no cause to."""
    first: tuple[float, ...]
    """The headings on the first edge."""
    last: tuple[float, ...]
    """The headings on the last edge before the halt."""


def survey(vehicle: Vehicle, knots: Sequence[Knot], headings: Sequence[float], free: bool, cut: float) -> Stretch:
    """Go as far as any choice of flips allows, which makes the fewest halts, and then take the nearest that gets there.

    The modules have these `headings`, and can flip only if `free`. Corners may be `cut` by that many metres.
    """
    tangents, directions = edge_directions(vehicle, knots)
    angles, turns = _angles(vehicle, directions, np.array(headings))
    bends = lengths(np.diff(tangents, axis=0))
    corners = np.flatnonzero((bends > tuning.CUSP) | (_lost_by_rounding(vehicle, bends, turns[1::2], cut) > 0.0))
    edges = int(corners[0]) + 1 if len(corners) else len(tangents)
    angles = angles[: 2 * edges]
    if vehicle.has_stops:
        angles = _within_stops(vehicle, angles, np.array(headings), free)
        edges = len(angles) // 2
    first, last = (tuple(angles[row].tolist()) for row in (0, -1))
    return Stretch(edges if edges < len(tangents) else None, first, last)


def edge_directions(vehicle: Vehicle, knots: Sequence[Knot]) -> tuple[Floats, Floats]:
    """Each edge's unit tangent; and the unit motions at its start and at its end, in turn."""
    table = np.array([knot[:4] for knot in knots])
    places = table[:, :3]
    tangents = np.diff(places, axis=0) / np.diff(table[:, 3])[:, None]
    ends = np.repeat((places[:-1] + places[1:]) / 2, 2, 0) if vehicle.has_axle else np.repeat(places, 2, 0)[1:-1]
    return tangents, vehicle.directions(ends, np.repeat(tangents, 2, 0))


def _angles(vehicle: Vehicle, directions: Floats, headings: Floats) -> tuple[Floats, Floats]:
    """Each module's continuous heading, from the nearest to `headings`; and the turns between the rows."""
    velocities = vehicle.velocities(directions)
    moves = np.vstack([np.ones(len(headings), bool), (abs(velocities) > tuning.STILL) & vehicle.steers])
    last_move = np.maximum.accumulate(moves * np.arange(len(moves))[:, None], axis=0)
    angles = np.take_along_axis(np.vstack([headings, np.angle(velocities)]), last_move, 0)
    turns = (np.diff(angles, axis=0) + math.pi) % math.tau - math.pi
    reverses = (abs(turns) > math.pi - tuning.STRAIGHT_THROUGH) | ~moves[:-1]
    reverses[0] = True
    turns = np.where(reverses, half_turns(turns), turns)
    return headings + turns.cumsum(0), turns[1:]


def _lost_by_rounding(vehicle: Vehicle, bends: Floats, turns: Floats, cut: float) -> Floats:
    """s, against a halt. Rounding saves the last of the braking, but no module can reverse instead of swinging."""
    rolling = tuning.ROLLING_SWING * vehicle.swing(turns) + 1e-9
    body = vehicle.config.body
    acceleration = min(body.max_linear_acceleration, vehicle.wheel_acceleration.min())
    top = min(body.max_linear_speed, vehicle.wheel_speed.min())
    length = 2 * cut / CORNER_CUT / np.maximum(bends, 1e-9)
    speed = np.minimum(length / rolling, top)
    saved = length / top + (2 * speed - speed**2 / top) / acceleration
    return np.asarray(rolling - saved - vehicle.swing(half_turns(turns)))


def _within_stops(vehicle: Vehicle, angles: Floats, headings: Floats, free: bool) -> Floats:
    """The headings, flipped, on the edges up to the first that no flip serves; on one edge at least."""
    room = np.clip(
        (vehicle.high - vehicle.low - math.pi) / 2 - 2 * tuning.STOP_ROOM, -tuning.PAST_STOP, tuning.STOP_ROOM
    )
    flips = math.pi * np.array([0, -1, 1, -2, 2] if free else [0])
    ways = angles + flips[:, None, None]
    outside = np.maximum(vehicle.low + room - ways, ways - vehicle.high + room)
    spare = 0.0 if free else np.maximum(outside[:, :1], 0.0)
    lasts = np.logical_and.accumulate(outside <= spare + 1e-9, axis=1).sum(1)
    rows = max(int(lasts.max(0).min()) // 2, 1) * 2
    cost = abs(ways[:, 0] - headings) + 1e3 * np.maximum(outside[:, :rows], 0.0).max(1) * (lasts < rows)
    return np.asarray(angles[:rows] + flips[cost.argmin(0)])
