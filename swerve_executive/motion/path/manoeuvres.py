"""Finds quick manoeuvres to any pose for a robot with a fixed axle: curves, U-turns, three-point turns and parking.

Such a robot has one freedom besides its speed: the *turn angle* φ of its unit velocity (cos φ, 0, sin φ), which is 0
straight ahead and ±90° in a turn on the spot. A manoeuvre has up to three *legs*, with a stop between them. Each leg
has a signed length, and a turn angle that changes smoothly along it, so the robot steers while it rolls.

Many first guesses are improved side by side, by damped Gauss-Newton steps, toward the least estimated time that ends at
the goal and keeps within the room. The estimate only has to rank them: the best few are then timed exactly.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from swerve_executive.motion.limits.path_bounds import Complexes, Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.space import PathSpace, Triple, half_turns

LEGS, TERMS = 3, 4
"""Each leg has its length, and three coefficients of its turn angle."""
_STEPS = 8  # of a leg, in the estimate
_SCHEDULE = (48,) * 6 + (18,) * 8 + (6,) * 14  # how many of the guesses each round improves: the best so far
_WORK_A_SECOND = 3000  # guesses improved, which bounds the work of a tick; a round itself counts as `_ROUND_WORK`
_ROUND_WORK = 12
_SPACING = 0.04  # m between the points of a manoeuvre that is to be driven
_SHORTEST_LEG = 0.02  # m
_ROOM_SHARE = 0.9  # of the room, which the axle's middle may use


class Turning(NamedTuple):
    """What the robot can do at each turn angle that it can reach from straight ahead."""

    angles: Floats
    headings: Floats
    steering_time: Floats
    """The seconds that the steering takes from the first angle to each."""
    max_speed: Floats
    acceleration: Floats


@dataclass
class ManoeuvreSearch:
    goal: Triple
    """Relative to the robot: x, y and the turn in rad."""
    room: float
    """The metres by which the robot may leave the straight line."""
    max_speed: float
    may_reverse: bool
    start_angle: float
    guesses: list[list[float]]
    """Each has the terms of its legs, then its number of legs, and then its damping."""
    round: int = 0

    @property
    def finished(self) -> bool:
        return self.round >= len(_SCHEDULE)

    def step(self, space: PathSpace) -> None:
        """Do one tick's share of the rounds."""
        table, work = np.array(self.guesses), _WORK_A_SECOND * space.dt
        while work > 0 and not self.finished:
            table = self._improved(space, _best_of(table, _SCHEDULE[self.round]), 2.0 * 1.15**self.round)
            work, self.round = work - len(table) - _ROUND_WORK, self.round + 1
        self.guesses = table.tolist()

    def results(self, space: PathSpace) -> list[tuple[Floats, float]]:
        """The best manoeuvre of each sequence of gears, as points relative to the robot and the room that it needs."""
        found: list[tuple[Floats, float]] = []
        kinds = set()
        for row in np.array(self.guesses):
            terms = row[:-2].reshape(LEGS, TERMS)[: int(row[-2])]
            terms = terms[abs(terms[:, 0]) > _SHORTEST_LEG]
            if len(terms) and (kind := tuple(np.sign(terms[:, 0]))) not in kinds:
                points = self._exact(space, terms)
                if points is not None:
                    kinds.add(kind)
                    found.append((points, float(self._off_line(points[:, 0] + 1j * points[:, 1]).max()) / _ROOM_SHARE))
        return found

    def _improved(self, space: PathSpace, table: Floats, weight: float) -> Floats:
        """One step for each guess, with `weight` on the miss of the goal. They come back with the best first."""
        terms, legs, damping, size = table[:, :-2], table[:, -2], table[:, -1], LEGS * TERMS
        nudged = terms[:, None] + 1e-5 * np.vstack([np.zeros(size), np.eye(size)])
        residuals = self._residuals(space, nudged, legs[:, None], weight)
        now, slopes = residuals[:, 0], (residuals[:, 1:] - residuals[:, :1]) / 1e-5
        normal = slopes @ slopes.transpose(0, 2, 1) + damping[:, None, None] * np.eye(size)
        tried = terms - np.linalg.solve(normal, slopes @ now[:, :, None])[:, :, 0]
        before, after = (now**2).sum(1), (self._residuals(space, tried, legs, weight) ** 2).sum(1)
        better = after < before
        table = np.column_stack([np.where(better[:, None], tried, terms), legs, damping * np.where(better, 0.4, 5.0)])
        return np.asarray(table[np.minimum(before, after).argsort(kind="stable")])

    def _residuals(self, space: PathSpace, terms: Floats, legs: Floats, weight: float) -> Floats:
        """Numbers whose squares add up to the estimated time, and to the penalties for a miss and for too much room."""
        turning, terms = turning_of(space), terms.reshape(*terms.shape[:-1], LEGS, TERMS)
        used = np.arange(LEGS) < legs[..., None]
        lengths, edges = self._lengths(terms) * used, self._angles(turning, terms, np.linspace(-1.0, 1.0, _STEPS + 1))
        angles, step = (edges[..., 1:] + edges[..., :-1]) / 2, abs(lengths)[..., None] / _STEPS
        positions, yaws = _rolled(space, lengths, angles)

        steering = np.interp(edges, turning.angles, turning.steering_time)
        from_stop = np.minimum(np.arange(_STEPS), np.arange(_STEPS)[::-1])
        ramp = np.sqrt(2 * step / np.interp(angles, turning.angles, turning.acceleration))
        times = (
            step / np.minimum(np.interp(angles, turning.angles, turning.max_speed), self.max_speed),
            ramp * (np.sqrt(from_stop + 1) - np.sqrt(from_stop)),
            np.diff(steering) / tuning.STEERING_PACE,
            np.sqrt(step * abs(np.diff(edges)) / space.angular_acceleration) / tuning.STEERING_PACE,
        )
        rolling = np.sqrt(np.sqrt(sum(np.square(np.square(time)) for time in times) + 1e-12))
        first = np.full((*steering.shape[:-2], 1), np.interp(self.start_angle, turning.angles, turning.steering_time))
        at_rest = np.hypot(steering[..., 0] - np.concatenate([first, steering[..., :-1, -1]], -1), 0.05)
        stops = at_rest + space.linear_acceleration / space.linear_jerk + tuning.SMOOTHING_TIME
        seconds = np.concatenate([rolling, stops[..., None]], -1) * used[..., None]

        miss, turn = positions[..., -1] - complex(*self.goal[:2]), _short_way(yaws[..., -1] - self.goal[2])
        outside = np.maximum(self._off_line(positions) - 0.97 * _ROOM_SHARE * self.room, 0.0)
        penalties = weight * np.concatenate([np.stack([miss.real, miss.imag, turn], -1), outside], -1)
        return np.concatenate([np.sqrt(seconds.reshape(*seconds.shape[:-2], -1)), penalties], -1)

    def _exact(self, space: PathSpace, terms: Floats) -> Floats | None:
        """The points of a manoeuvre, after the least change that ends it exactly at the goal. None if there is none."""
        count = max(math.ceil(abs(terms[:, 0]).max() / _SPACING), 12)
        shares, nudges = (np.arange(count) + 0.5) * 2 / count - 1, 1e-6 * np.eye(terms.size + 1)[:, 1:]
        for _ in range(6):
            nudged = terms + nudges.reshape(-1, *terms.shape)
            positions, yaws = _rolled(space, self._lengths(nudged), self._angles(turning_of(space), nudged, shares))
            miss = positions[:, -1] - complex(*self.goal[:2])
            misses = np.array([miss.real, miss.imag, _short_way(yaws[:, -1] - self.goal[2])])
            if abs(misses[:, 0]).max() < 1e-5:
                points = np.column_stack([positions[0].real, positions[0].imag, yaws[0] * space.radius])
                return np.vstack([np.zeros(3), points])
            change = np.linalg.lstsq((misses[:, 1:] - misses[:, :1]) / 1e-6, misses[:, 0], rcond=1e-6)[0]
            terms = terms - (change / max(abs(change).max(), 1.0)).reshape(terms.shape)
        return None

    def _lengths(self, terms: Floats) -> Floats:
        return terms[..., 0] if self.may_reverse else abs(terms[..., 0])

    def _angles(self, turning: Turning, terms: Floats, shares: Floats) -> Floats:
        """The turn angle of each leg at shares from -1 to 1 of it. It levels off at the steering's lock."""
        widest = math.inf if self.may_reverse else math.pi / 2
        low, high = max(turning.angles[0], -widest), min(turning.angles[-1], widest)
        wave = np.tanh(terms[..., 1:] @ np.array([np.ones_like(shares), shares, 1.5 * shares**2 - 0.5]))
        return np.asarray((low + high) / 2 + (high - low) / 2 * wave)

    def _off_line(self, positions: Complexes) -> Floats:
        line = complex(*self.goal[:2]) or 1e-9
        return np.asarray(abs(positions - (positions / line).real.clip(0.0, 1.0) * line))


def start_search(
    space: PathSpace, goal: Triple, room: float, max_speed: float, may_reverse: bool, headings: tuple[float, ...]
) -> ManoeuvreSearch | None:
    """None for a robot that has no fixed axle, or cannot drive straight ahead. See `ManoeuvreSearch`."""
    if not space.has_axle or len((turning := turning_of(space)).angles) < 3:
        return None
    apart = abs(half_turns(turning.headings - headings) * space.steers).max(1) + 1e-3 * abs(turning.angles)
    random, count = np.random.RandomState(0), _SCHEDULE[0]  # the same guesses each time, scaled to the goal
    legs = np.arange(count) % LEGS + 1
    reach = math.hypot(*goal[:2]) + abs(goal[2]) * space.radius / math.sin(min(turning.angles[-1], 1.0)) + space.radius
    gears = np.where(np.arange(count) // LEGS % 2, -1, 1)[:, None] * (-1) ** np.arange(LEGS)
    lengths = gears * reach / np.sqrt(legs)[:, None] * random.uniform(0.4, 1.2, (count, LEGS))
    terms = np.concatenate([lengths[..., None], random.normal(0.0, (0.8, 0.8, 0.3), (count, LEGS, 3))], -1)
    guesses = np.column_stack([terms.reshape(count, -1), legs, np.ones(count)]).tolist()
    return ManoeuvreSearch(goal, room, max_speed, may_reverse, float(turning.angles[apart.argmin()]), guesses)


@lru_cache(maxsize=8)
def turning_of(space: PathSpace) -> Turning:
    angles = np.linspace(-0.75 * math.pi, 0.75 * math.pi, 541)
    middle, directions = len(angles) // 2, np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])
    turns = half_turns(np.diff(np.angle(space.module_velocities(directions)), axis=0)) * space.steers
    headings = np.vstack([0 * turns[:1], turns.cumsum(0)])
    headings += math.pi * np.round((space.low + space.high) / 2 / math.pi) - headings[middle]
    reserve = tuning.END_STOP_ROOM
    inside = ((headings >= space.low + reserve) & (headings <= space.high - reserve)).all(1)
    first = middle + 1 - np.logical_and.accumulate(inside[middle::-1]).sum()
    last = middle - 1 + np.logical_and.accumulate(inside[middle:]).sum()
    rows = np.unique(np.linspace(first, last, 31).round().astype(int)) if last > first else np.array([middle])
    twists = [space.vector(direction) for direction in directions[rows].tolist()]
    accelerations = [space.robot.ramp_limits_near_rest(twist)[0] / space.dt for twist in twists]
    steering = np.append(0.0, abs(np.diff(headings[rows], axis=0)).max(1).cumsum()) / space.steering_rate
    speeds = 1 / np.array([space.robot.speed_usage(twist) for twist in twists])
    return Turning(angles[rows], headings[rows], steering, speeds, np.minimum(accelerations, space.wheel_acceleration))


def _best_of(table: Floats, count: int) -> Floats:
    """As many of the best guesses for each number of legs and each first gear.

    More legs look slow at first, but may be all that reaches the goal; and an obstacle may rule out one gear.
    """
    kinds = 2 * table[:, -2] + (table[:, 0] > 0.0)
    return np.vstack([table[kinds == kind][: count // (2 * LEGS)] for kind in range(2, 2 * LEGS + 2)])


def _rolled(space: PathSpace, lengths: Floats, angles: Floats) -> tuple[Complexes, Floats]:
    """The position and the yaw after each step of each leg, given the turn angle in the middle of each step."""
    steps = (lengths[..., None] / angles.shape[-1] * np.exp(1j * angles)).reshape(*angles.shape[:-2], -1)
    turns = steps.imag / space.radius
    yaws = turns.cumsum(-1)
    return (steps.real * np.exp(1j * (yaws - turns / 2))).cumsum(-1), yaws


def _short_way(angles: Floats) -> Floats:
    return np.asarray((angles + math.pi) % math.tau - math.pi)
