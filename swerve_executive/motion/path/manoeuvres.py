"""Finds quick manoeuvres to any pose for a robot with a fixed axle: curves, U-turns, three-point turns and parking.

`legs.py` describes a manoeuvre. Many first guesses are improved side by side, by damped Gauss-Newton steps, toward the
least estimated time that ends at the goal and keeps within the room.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swerve_executive.motion.limits.path_bounds import Complexes, Floats
from swerve_executive.motion.path.legs import KNOTS, LegModel, Legs, chained, edge_count, turning_of
from swerve_executive.motion.path.space import PathSpace, Triple, half_turns

LEGS, TERMS = 3, 1 + len(KNOTS)
_SCHEDULE = (48,) * 2 + (12,) * 6 + (6,) * 10  # how many of the guesses each round improves: the best so far
_WEIGHTS = np.geomspace(6.0, 20.0, len(_SCHEDULE))  # of a miss of the goal in each round, √s for each m or rad
_WORK_A_SECOND = 3000  # guesses improved, which bounds the work of a tick; a batch itself counts as `_BATCH_WORK`
_BATCH_WORK = 6
_LARGEST_KNOT = 1.8  # a little past the lock, so that the steering reaches the lock between two knots
_WIDEST_GUESS = 3.0  # rad: the guesses for a far goal steer less, so that they do not turn much further than this
_SHORTEST_LEG = 0.02  # m
_ROOM_SHARE = 0.9  # of the room, which the axle's middle may use
_NUDGE = 1e-5  # of a term, for a finite difference
_NUDGES = _NUDGE * np.eye(TERMS + 1)[:, None, 1:]  # none, and then one for each term, in every leg at once
_PICKS = np.vstack([np.zeros(LEGS, int), np.kron(np.eye(LEGS, dtype=int), np.arange(1, TERMS + 1)[:, None])])
"""For each finite difference of a manoeuvre, the index in `_NUDGES` for each leg: a term changes its own leg only."""


class Manoeuvre(NamedTuple):
    points: Floats
    """Relative to the robot."""
    room: float
    """The metres of room that it needs."""


@dataclass
class ManoeuvreSearch:
    goal: Triple
    """Relative to the robot: x, y and the turn in rad."""
    room: float
    """The metres by which the robot may leave the straight line."""
    max_speed: float
    may_reverse: bool
    guesses: list[list[float]]
    """Each has the terms of its legs, then its number of legs, its damping and its cost. The cheapest is first."""
    improved: list[list[float]] = field(default_factory=list)
    """The guesses that this round has taken from `guesses` so far."""
    round: int = 0
    start_angle: float = 0.0
    """The turn angle that the modules stood for in the last step."""

    @property
    def finished(self) -> bool:
        return self.round >= len(_SCHEDULE)

    def step(self, space: PathSpace, headings: tuple[float, ...]) -> None:
        """Do one tick's share of the rounds, for modules that have these headings."""
        turning = turning_of(space)
        apart = abs(half_turns(turning.headings - headings) * space.steers).max(1) + 1e-3 * abs(turning.angles)
        self.start_angle = float(turning.angles[apart.argmin()])
        model, work = LegModel(space, self.max_speed, self.may_reverse), int(_WORK_A_SECOND * space.dt)
        size = min(math.hypot(*self.goal[:2], self.goal[2] * space.radius) + 1e-3, 1.0)  # or standing still would win
        count = max(work - _BATCH_WORK, _BATCH_WORK)
        while not self.finished:
            batch, self.guesses = self.guesses[:count], self.guesses[count:]
            self.improved += self._improved(model, np.array(batch), _WEIGHTS[self.round] / size).tolist()
            if not self.guesses:
                self.round += 1
                kept = _SCHEDULE[min(self.round, len(_SCHEDULE) - 1)]
                self.guesses, self.improved = _best_of(self.improved, kept), []
            work -= len(batch) + _BATCH_WORK
            if work < len(self.guesses) + _BATCH_WORK:
                return

    def take_best(self, space: PathSpace) -> Manoeuvre | None:
        """Remove the best guess, and make it end exactly at the goal. None if no small change does that."""
        *row, legs, _, _ = self.guesses.pop(0)
        terms = np.reshape(row, (LEGS, TERMS))[: int(legs)]
        terms = terms[abs(terms[:, 0]) > _SHORTEST_LEG]
        points = self._exact(LegModel(space, self.max_speed, self.may_reverse), terms) if len(terms) else None
        if points is None:
            return None
        return Manoeuvre(points, float(self._off_line(points[:, 0] + 1j * points[:, 1]).max()) / _ROOM_SHARE)

    def _improved(self, model: LegModel, table: Floats, weight: float) -> Floats:
        """One step for each guess, with `weight` on the miss of the goal."""
        legs, damping = table[:, -3], table[:, -2]
        used = np.arange(LEGS) < legs[:, None]
        terms = table[:, :-3].reshape(-1, LEGS, TERMS)
        nudged = model.estimate((terms[:, None] + _NUDGES) * used[:, None, :, None])
        picked = Legs._make(each[:, _PICKS, np.arange(LEGS)] for each in nudged)
        residuals = self._residuals(model, picked, used[:, None], weight)
        now, slopes = residuals[:, 0], (residuals[:, 1:] - residuals[:, :1]) / _NUDGE
        normal = slopes @ slopes.transpose(0, 2, 1) + damping[:, None, None] * np.eye(LEGS * TERMS)
        tried = terms - np.linalg.solve(normal, slopes @ now[:, :, None]).reshape(terms.shape)
        tried[..., 1:] = tried[..., 1:].clip(-_LARGEST_KNOT, _LARGEST_KNOT)
        then = self._residuals(model, model.estimate(tried * used[..., None]), used, weight)
        before, after = (now**2).sum(1), (then**2).sum(1)
        better, costs = after < before, np.minimum(before, after)
        kept = np.where(better[:, None, None], tried, terms).reshape(len(table), -1)
        return np.column_stack([kept, legs, damping * np.where(better, 0.4, 5.0), costs])

    def _residuals(self, model: LegModel, legs: Legs, used: NDArray[np.bool_], weight: float) -> Floats:
        """Numbers whose squares add up to the estimated time, and to the penalties for a miss and for too much room."""
        stops, (positions, yaw) = model.stop_times(legs, self.start_angle), chained(legs)
        seconds = np.concatenate([legs.seconds, stops[..., None]], -1) * used[..., None]
        outside = np.maximum(self._off_line(positions) - 0.97 * _ROOM_SHARE * self.room, 0.0)
        times = np.sqrt(seconds.reshape(*seconds.shape[:-2], -1))
        return np.concatenate([times, weight * self._miss(positions[..., -1], yaw), weight * outside], -1)

    def _exact(self, model: LegModel, terms: Floats) -> Floats | None:
        """The points after Broyden's method has taken out the miss. It begins with the slopes of the estimate."""
        nudges = _NUDGE * np.eye(terms.size + 1)[:, 1:].reshape(-1, *terms.shape)
        positions, yaw = chained(model.estimate(terms + nudges))
        misses, count = self._miss(positions[:, -1], yaw), edge_count(terms)
        slopes, change, expected = (misses[1:] - misses[0]).T / _NUDGE, np.zeros(terms.size), misses[0]
        for _ in range(10):
            points = model.points(terms, count)
            miss = self._miss(points[-1, 0] + 1j * points[-1, 1], points[-1, 2] / model.space.radius)
            if abs(miss).max() < 1e-5:
                return points
            slopes += np.outer(miss - expected, change) / (change @ change + 1e-30)
            change = -np.linalg.lstsq(slopes, miss, rcond=1e-6)[0]
            change /= max(abs(change).max(), 1.0)
            terms, expected = terms + change.reshape(terms.shape), miss + slopes @ change
        return None

    def _miss(self, position: Complexes, yaw: Floats) -> Floats:
        """By how much a last pose misses the goal, along a new last axis: x, y and the turn in rad."""
        x, y, turn = self.goal
        return np.stack([position.real - x, position.imag - y, (yaw - turn + math.pi) % math.tau - math.pi], -1)

    def _off_line(self, positions: Complexes) -> Floats:
        line = complex(*self.goal[:2]) or 1e-9
        return np.asarray(abs(positions - (positions * (1 / line)).real.clip(0.0, 1.0) * line))


def start_search(
    space: PathSpace, goal: Triple, room: float, max_speed: float, may_reverse: bool
) -> ManoeuvreSearch | None:
    """None for a robot that has no fixed axle, or cannot drive straight ahead. See `ManoeuvreSearch`."""
    if not space.has_axle or len((turning := turning_of(space)).angles) < 3:
        return None
    turn_radius = space.radius / math.sin(min(turning.angles[-1], 1.0))
    reach, guesses = math.hypot(*goal[:2]) + abs(goal[2]) * turn_radius + space.radius, _FIRST_GUESSES.copy()
    guesses[:, : LEGS * TERMS] *= np.tile([reach] + [min(_WIDEST_GUESS * turn_radius / reach, 1.0)] * len(KNOTS), LEGS)
    return ManoeuvreSearch(goal, room, max_speed, may_reverse, guesses.tolist())


def _first_guess(index: int) -> list[float]:
    """A row of `ManoeuvreSearch.guesses` for a goal 1 m away. The rows take turns in their legs and their first gear.

    A single leg has few shapes, so each is tried. Several legs have too many, so they get seeded random ones.
    """
    random, legs, moments, row = Random(index), index % LEGS + 1, KNOTS / KNOTS[-1], []
    for leg in range(LEGS):
        shape = [random.gauss(0.0, spread) for spread in (0.8, 0.8, 0.3)]
        mean, slope, bend = 1.5 * np.array(_SHAPES[index // (2 * LEGS)]) + 0.1 * np.array(shape) if legs == 1 else shape
        row.append((-1) ** (index // LEGS + leg) * random.uniform(0.4, 1.2) / math.sqrt(legs))
        row += np.arcsin(np.tanh(mean + slope * moments + bend * (1.5 * moments**2 - 0.5))).tolist()
    return [*row, legs, 1.0, 0.0]


_SHAPES = (0, 1, 0), (0, -1, 0), (1, 0, 0), (-1, 0, 0), (0, 0, 1), (0, 0, -1), (1, 0, -1), (-1, 0, 1)
"""The mean, the slope and the bend of the turn angle along a single leg."""
_FIRST_GUESSES = np.array([_first_guess(index) for index in range(_SCHEDULE[0])])


def _best_of(guesses: list[list[float]], count: int) -> list[list[float]]:
    """As many of the best guesses for each number of legs and each first gear, with the cheapest first.

    More legs look slow at first, but may be all that reaches the goal; and an obstacle may rule out one gear.
    """
    kept, kinds = [], Counter[tuple[float, bool]]()
    for guess in sorted(guesses, key=lambda guess: guess[-1]):
        kinds[kind := (guess[-3], guess[0] > 0.0)] += 1
        if len(guesses) <= count or kinds[kind] <= count // (2 * LEGS):
            kept.append(guess)
    return kept
