"""The shape of a manoeuvre for a robot with a fixed axle, and an estimate of the time that it takes.

Such a robot has one freedom besides its speed: the *turn angle* φ of its unit velocity (cos φ, 0, sin φ), which is 0
straight ahead and ±90° in a turn on the spot. A manoeuvre has up to three *legs*, with a stop between them. A leg's
*terms* are its signed length and the knots of its turn angle, so the robot steers while it rolls.

The knots are evenly spaced in time, and so lie close together where the robot is slow. That is where a quick manoeuvre
does most of its steering. A *moment* is the time from the middle of a leg, scaled to run from -1 to 1.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from swerve_executive.motion.limits.path_bounds import Complexes, Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.polyline import MAX_VERTICES
from swerve_executive.motion.path.space import PathSpace, half_turns

KNOTS = np.linspace(-0.8, 0.8, 5)
"""The moments of the knots. Outside them the steering is held, so that a path's rounding has room at each stop."""
_MOMENTS = np.linspace(-1.0, 1.0, 11)  # between which the estimate takes a step
_STEP_SHARES = np.diff(_MOMENTS * (1.0 - abs(_MOMENTS) / 2))  # of a leg's length, at a constant acceleration
_LEAST_EDGES, _EDGES_A_ROOT_METRE = 52, 30  # of a leg that is to be driven; a long leg has gentler curves
_ACCELERATION_SHARE = 0.88  # that the tracker uses, as the mean of speeding up and braking
_LEAST_STEERING = 0.03  # s: it rounds off the cost of steering at rest, whose slope is infinite at zero


class Turning(NamedTuple):
    """What the robot can do at each turn angle that it can reach from straight ahead."""

    angles: Floats
    headings: Floats
    steering_time: Floats
    """The seconds that the steering takes from the first angle to each, at its greatest rate."""
    max_speed: Floats
    acceleration: Floats


class Legs(NamedTuple):
    """Estimates for an array of legs. Each field has one more axis than that array."""

    positions: Complexes
    """After each step, relative to the leg's start."""
    turn: Floats
    """From the leg's start to its end, rad."""
    seconds: Floats
    """Of each step."""
    steering: Floats
    """`Turning.steering_time` at the leg's start and at its end."""


class LegModel(NamedTuple):
    """What a leg's terms mean for one robot and one task."""

    space: PathSpace
    max_speed: float
    may_reverse: bool

    def estimate(self, terms: Floats) -> Legs:
        """Each step takes a smooth maximum of the times that the limits ask for."""
        space, turning = self.space, turning_of(self.space)
        lengths, edges = self._lengths(terms), self._angles(terms, _KNOT_WEIGHTS)
        angles, steps = (edges[..., 1:] + edges[..., :-1]) / 2, lengths * _STEP_SHARES
        positions, yaws = _rolled(space, steps, angles)
        steering = np.interp(edges, turning.angles, turning.steering_time)
        acceleration = _ACCELERATION_SHARE * np.interp(angles, turning.angles, turning.acceleration)
        squared_times = (
            (steps / np.interp(angles, turning.angles, np.minimum(turning.max_speed, self.max_speed))) ** 2,
            abs(lengths) * (2 / len(_STEP_SHARES)) ** 2 / acceleration,
            ((steering[..., 1:] - steering[..., :-1]) / tuning.STEERING_PACE) ** 2,
            abs(steps * (edges[..., 1:] - edges[..., :-1])) / (space.angular_acceleration * tuning.STEERING_PACE**2),
        )
        seconds = np.sqrt(np.cbrt(sum(square * square * square for square in squared_times) + 1e-16))
        return Legs(positions, yaws[..., -1:], seconds, steering[..., :: len(_STEP_SHARES)])

    def stop_times(self, legs: Legs, start_angle: float) -> Floats:
        """The seconds that the stop before each leg adds: for the steering at rest, and for the limit on jerk."""
        space, turning = self.space, turning_of(self.space)
        before = np.roll(legs.steering[..., 1], 1, -1)
        before[..., 0] = np.interp(start_angle, turning.angles, turning.steering_time)
        cruising = np.hypot(legs.steering[..., 0] - before, _LEAST_STEERING)
        steering = np.sqrt(cruising * (cruising + 3 * space.steering_rate / space.steering_acceleration))
        return np.asarray(steering + space.linear_acceleration / space.linear_jerk + tuning.SMOOTHING_TIME)

    def points(self, terms: Floats, edge_count: int) -> Floats:
        """The points of one manoeuvre, from the origin on, with this many edges in each leg."""
        shares, weights = _edges(edge_count)
        steps, angles = self._lengths(terms) * shares, self._angles(terms, weights)
        positions, yaws = _rolled(self.space, np.append(0.0, steps), np.append(0.0, angles))
        return np.column_stack([positions.real, positions.imag, yaws * self.space.radius])

    def _lengths(self, terms: Floats) -> Floats:
        return terms[..., :1] if self.may_reverse else abs(terms[..., :1])

    def _angles(self, terms: Floats, weights: Floats) -> Floats:
        """The turn angle at some moments, given each knot's weight at each. A knot of ±π/2 is the steering's lock."""
        angles, widest = turning_of(self.space).angles, math.inf if self.may_reverse else math.pi / 2
        low, high = max(angles[0], -widest), min(angles[-1], widest)
        wave = np.sin(terms[..., 1:].reshape(-1, len(KNOTS)) @ weights).reshape(*terms.shape[:-1], -1)
        return np.asarray((low + high) / 2 + (high - low) / 2 * wave)


def chained(legs: Legs) -> tuple[Complexes, Floats]:
    """The positions of legs that are driven one after another, along the last axis of the array; and the last yaw."""
    yaws = legs.turn.cumsum(-2)
    positions = legs.positions * np.exp(1j * (yaws - legs.turn))
    positions += positions[..., -1:].cumsum(-2) - positions[..., -1:]
    return positions.reshape(*positions.shape[:-2], -1), yaws[..., -1, 0]


def edge_count(terms: Floats) -> int:
    """The number of edges for each leg of a manoeuvre. They all fit in a polyline's window."""
    smooth = max(_LEAST_EDGES, math.ceil(_EDGES_A_ROOT_METRE * math.sqrt(abs(terms[:, 0]).max())))
    return min(smooth, (MAX_VERTICES - 2) // len(terms))


@lru_cache(maxsize=8)
def turning_of(space: PathSpace) -> Turning:
    angles = np.linspace(-0.75 * math.pi, 0.75 * math.pi, 541)
    middle, directions = len(angles) // 2, np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])
    turns = half_turns(np.diff(np.angle(space.module_velocities(directions)), axis=0)) * space.steers
    headings = np.vstack([0 * turns[:1], turns.cumsum(0)])
    headings += math.pi * np.round((space.low + space.high) / 2 / math.pi) - headings[middle]
    reserve = tuning.MANOEUVRE_LOCK_RESERVE
    inside = ((headings >= space.low + reserve) & (headings <= space.high - reserve)).all(1)
    first = middle + 1 - np.logical_and.accumulate(inside[middle::-1]).sum()
    last = middle - 1 + np.logical_and.accumulate(inside[middle:]).sum()
    rows = np.linspace(first, last, min(last - first + 1, 31)).round().astype(int) if last > first else [middle]
    twists = [space.vector(direction) for direction in directions[rows].tolist()]
    accelerations = [space.robot.ramp_limits_near_rest(twist)[0] / space.dt for twist in twists]
    steering = np.append(0.0, abs(np.diff(headings[rows], axis=0)).max(1).cumsum()) / space.steering_rate
    speeds = 1 / np.array([space.robot.speed_usage(twist) for twist in twists])
    return Turning(angles[rows], headings[rows], steering, speeds, np.minimum(accelerations, space.wheel_acceleration))


def _knot_weights(moments: Floats) -> Floats:
    return np.array([np.interp(moments, KNOTS, knot) for knot in np.eye(len(KNOTS))])


_KNOT_WEIGHTS = _knot_weights(_MOMENTS)


@lru_cache(maxsize=8)
def _edges(count: int) -> tuple[Floats, Floats]:
    """Each edge's share of a leg, and the knots' weights at its middle. The steering is held on the first and last."""
    held = (1.0 - KNOTS[-1]) ** 2 / 2
    shares = np.array([held, *[(1.0 - 2 * held) / (count - 2)] * (count - 2), held])
    middles = 2 * shares.cumsum() - shares - 1.0
    return shares, _knot_weights(np.sign(middles) * (1.0 - np.sqrt(1.0 - abs(middles))))


def _rolled(space: PathSpace, steps: Floats, angles: Floats) -> tuple[Complexes, Floats]:
    """The position and the yaw after each step, given its signed length and the turn angle in its middle."""
    turns = steps * np.sin(angles) / space.radius
    yaws = turns.cumsum(-1)
    return (steps * np.cos(angles) * np.exp(1j * (yaws - turns / 2))).cumsum(-1), yaws
