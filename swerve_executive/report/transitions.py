"""Cutting a run into transitions: the stretches in which the robot is not yet doing what it was told."""

from __future__ import annotations

import collections
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.config import Config
from swerve_executive.report.limits import setting
from swerve_executive.report.track import Floats, Track

Flags = NDArray[np.bool_]

_SETTLED = 0.002  # m/s from a goal that is held; like all speeds here, the root mean square over the modules
_KEEPING_UP = 0.03  # m/s from a goal that moves, or else this share of it:
_KEEPING_UP_SHARE = 0.08
_JUMP, _JUMP_SHARE = 0.05, 0.3  # m/s, and a share of the goal: a change of goal that starts a transition of its own
_HELD = 0.25  # s without a change, after which a goal counts as held
_SHORTEST = 0.15  # s: a shorter lull does not end a transition, and one that is younger is not cut in two
_STARTING = 0.15  # s that any start from rest may seem to stand, without that being a hesitation
_CRAWL_SHARE, _CRAWL = 0.5, 0.3  # held by the steering to under this share of the goal, for this many s, it hesitates
_EASY = ("drive", "rotate", "idle", "park", "modules")


@dataclass(frozen=True)
class Transition:
    """From tick `first` up to, but not including, tick `end`."""

    first: int
    end: int
    start: float
    seconds: float
    stood: float
    """The seconds in which it was asked to move and did not, unless that is no more than any start takes."""
    before: list[float]
    after: list[float]
    """The twist aimed at in the end."""
    route: list[tuple[str, float]]
    """Each phase in turn, with its seconds."""
    limits: list[tuple[str, str, float]]
    """Each limit that held it back, with its value and its seconds, the longest first."""
    reason: str
    """What it said for longest; but a fault, or a stop that nobody asked for, comes first."""
    cause: tuple[str, str]
    """The limit, and its value, that held it back for longest while it gave that reason."""
    focus: int
    """The tick that shows best why it took its time."""
    trouble: bool
    """Whether it is a hesitation: the robot stood or crawled against its command, or stopped by itself."""


class Cutter:
    """Finds a track's transitions, in time linear in its length."""

    def __init__(self, track: Track) -> None:
        self._track, self._numbers, self._labels = track, track.numbers(), track.labels()
        self._words = {label: list(words) for label, words in track.words.items()}
        self._t = self._numbers["t"][:, 0]
        self._seconds = np.diff(self._t, append=self._t[-1] + 1 / track.config.rate)
        self._settings: dict[tuple[int, str], str] = {}
        self._reconfigured = [start for start, _ in track.configs]
        config = track.config
        moving = _size(config, np.nan_to_num(self._numbers["asked"])) > max(config.deadband, _SETTLED)
        self._standing: Flags = moving & (_size(config, self._numbers["sent"]) < _SETTLED)
        steering = self._is(
            "limit", *(name for name in track.words["limit"] if re.search(r"steering\.|tracking\.", name))
        )
        slow = _size(config, self._numbers["sent"]) < _CRAWL_SHARE * _size(config, self._numbers["goal"])
        self._crawling: Flags = steering & slow
        self._forbidden = ~self._is("state", "active", "waiting")

    def transitions(self) -> list[Transition]:
        return [self._describe(first, end) for first, end in self._spans()]

    def limits(self, first: int, end: int) -> list[tuple[str, str, float]]:
        """As `Transition.limits`. The values are those at the end."""
        totals = self._totals(self._labels["limit"][first:end], self._seconds[first:end])
        named = [(self._words["limit"][word], seconds) for word, seconds in totals]
        return [(name, self._setting(name, end - 1), seconds) for name, seconds in named if name]

    def _spans(self) -> Iterator[tuple[int, int]]:
        config, goal = self._track.config, self._numbers["goal"]
        size, gap = _size(config, goal), _size(config, goal - self._numbers["sent"])
        change = _size(config, np.diff(goal, axis=0, prepend=goal[:1]))
        jump = change > np.maximum(_JUMP, _JUMP_SHARE * np.maximum(size, np.roll(size, 1)))
        drifted = np.maximum.accumulate(np.where((change > 1e-6) & ~jump, self._t, -np.inf))
        near = np.where(self._t - drifted < _HELD, np.maximum(_KEEPING_UP, _KEEPING_UP_SHARE * size), _SETTLED)
        manoeuvre = ~self._is("phase", *_EASY, "waiting") | self._forbidden
        notable = manoeuvre | self._standing | (gap > _KEEPING_UP)
        cuts = jump | _rises(manoeuvre) | _rises(self._forbidden) | _rises(self._is("phase", "fault", "emergency_stop"))
        cuts |= _rises(~self._forbidden)
        for first, end in _stretches(notable | (gap > near), self._t):
            bounds = [first]
            for cut in first + np.flatnonzero(cuts[first:end]):
                if self._t[cut] - self._t[bounds[-1]] >= _SHORTEST:
                    bounds.append(int(cut))
            for a, b in itertools.pairwise([*bounds, end]):
                lasting = self._seconds[a:b][notable[a:b]].sum() >= _SHORTEST
                if lasting or jump[a:b].any() or self._forbidden[a:b].any():
                    yield a, b

    def _describe(self, first: int, end: int) -> Transition:
        seconds, phases = self._seconds[first:end], self._labels["phase"][first:end]
        starts = np.flatnonzero(np.diff(phases, prepend=-1))
        route = zip(phases[starts], np.add.reduceat(seconds, starts))
        stood = float(seconds[self._standing[first:end]].sum())
        trouble = self._trouble(first, end)
        focus, cause = self._focus(np.arange(first, end) if trouble is None else trouble)
        cause = "" if self._forbidden[focus] else cause  # the limit that it brakes at is not why it stopped
        return Transition(
            first=first,
            end=end,
            start=float(self._t[first]),
            seconds=float(seconds.sum()),
            stood=stood if stood > _STARTING else 0.0,
            before=np.nan_to_num(self._numbers["sent"][max(first - 1, 0)]).round(3).tolist(),
            after=np.nan_to_num(self._numbers["goal"][end - 1]).round(3).tolist(),
            route=[(self._words["phase"][phase], float(time)) for phase, time in route],
            limits=self.limits(first, end),
            reason=self._words["reason"][self._labels["reason"][focus]],
            cause=(cause, self._setting(cause, focus)),
            focus=focus,
            trouble=trouble is not None,
        )

    def _trouble(self, first: int, end: int) -> NDArray[np.intp] | None:
        """The ticks that make it a hesitation, if it is one."""
        for flags, least in ((self._forbidden, 0.0), (self._standing, _STARTING), (self._crawling, _CRAWL)):
            ticks = first + np.flatnonzero(flags[first:end])
            if self._seconds[ticks].sum() > least:
                return ticks
        return None

    def _focus(self, ticks: NDArray[np.intp]) -> tuple[int, str]:
        """A tick with the commonest reason, whatever figures are in it, and the commonest limit; and that limit."""
        alike = collections.defaultdict(list)
        for tick, word in zip(ticks.tolist(), self._labels["reason"][ticks].tolist()):
            if reason := self._words["reason"][word]:
                alike[re.sub(r"-?[\d.]+", "", reason)].append(tick)
        ticks = np.array(max(alike.values(), key=len, default=ticks.tolist()))
        limits = self._labels["limit"][ticks]
        limit = np.bincount(limits).argmax()
        best = ticks[limits == limit]
        return int(best[min(len(best) // 3, round(self._track.config.rate))]), self._words["limit"][limit]

    def _totals(self, words: NDArray[np.intc], seconds: Floats) -> list[tuple[int, float]]:
        totals = np.bincount(words, weights=seconds)
        return [(int(word), float(totals[word])) for word in np.argsort(-totals, kind="stable") if totals[word]]

    def _setting(self, name: str, tick: int) -> str:
        epoch = int(np.searchsorted(self._reconfigured, tick, side="right")) - 1
        if (epoch, name) not in self._settings:
            self._settings[epoch, name] = setting(self._track.configs[epoch][1], name)
        return self._settings[epoch, name]

    def _is(self, label: str, *words: str) -> Flags:
        return np.isin(self._labels[label], [self._track.words[label].get(word, -1) for word in words])


def _size(config: Config, twists: Floats) -> Floats:
    """The root mean square of the modules' speeds, m/s."""
    vx, vy, wz = twists.T
    squares = sum((vx - wz * module.y) ** 2 + (vy + wz * module.x) ** 2 for module in config.modules)
    size: Floats = np.sqrt(squares / len(config.modules))
    return size


def _rises(flags: Flags) -> Flags:
    return np.diff(flags.astype(np.int8), prepend=1) > 0


def _stretches(flags: Flags, t: Floats) -> Iterator[tuple[int, int]]:
    """Where the flags hold, but for short lulls."""
    ticks = np.flatnonzero(flags)
    lulls = np.flatnonzero((np.diff(ticks) > 1) & (np.diff(t[ticks]) > _SHORTEST))
    if len(ticks):
        yield from zip(ticks[np.append(0, lulls + 1)].tolist(), (ticks[np.append(lulls, -1)] + 1).tolist())
