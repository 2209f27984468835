"""Describes each transition for the page's table: the command, the phases, and what held the robot back."""

from __future__ import annotations

import bisect
import collections
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from swerve_executive.report.analysis import HALTS, Analysis, changes, rises, rms_speed
from swerve_executive.report.limits import setting
from swerve_executive.report.spans import SETTLED, spans
from swerve_executive.report.tasks import TaskRun
from swerve_executive.report.track import Flags

_NO_COMMAND = ("none", "none yet", "timed out")
_STARTING = 0.15  # s that any start from rest may seem to stand, without that being a hesitation
_CRAWL_SHARE, _CRAWL = 0.5, 0.3  # held by the steering to under this share of the goal, for this many s, it hesitates


@dataclass(frozen=True)
class Transition:
    """A change of motion, from tick `first` up to, but not including, tick `end`."""

    first: int
    end: int
    start: float
    seconds: float
    stood: float
    """The seconds in which it was asked to move and did not, unless that is no more than any start takes."""
    before: list[float]
    """The twist sent until then."""
    after: list[float] | str
    """The twist asked for, or else the command in words."""
    sender: str
    """Who sent that command, in words; "" if that is not known."""
    route: list[tuple[str, float]]
    """Each phase in turn, with its seconds."""
    causes: list[tuple[str, str, float]]
    """Each limit, joint or halt that held it back, with its value and its seconds, the longest first."""
    reason: str
    """The reason that the executive gave for longest; in a halt, its first reason."""
    cause: tuple[str, str]
    """What held it back for longest while it gave that reason, and its value."""
    braking: tuple[str, str]
    """In a halt, the limit at which the robot braked for longest, and its value."""
    focus: int
    """The tick that shows best why it took its time: in a halt, the first."""
    gaps: dict[str, tuple[float, int]]
    """The peak of each of `Analysis.gaps`, and its tick."""
    halt: str
    """One of `HALTS`, or "failed task", if this is one."""
    trouble: bool
    """Whether it is a hesitation: the robot stood or crawled against its command, or stopped by itself."""


class TransitionFinder:
    """Finds a run's transitions, in time linear in its length."""

    def __init__(self, analysis: Analysis, task_runs: Sequence[TaskRun] = ()) -> None:
        self._analysis, self._task_runs = analysis, task_runs
        self._given = [run.ticks.start for run in task_runs]
        self._settings: dict[tuple[int, str], str] = {}
        self._reconfigured = [start for start, _ in analysis.track.configs]
        config, numbers, failed = analysis.config, analysis.numbers, analysis.where("task", "failed")
        sent, asked = rms_speed(config, numbers["sent"]), rms_speed(config, np.nan_to_num(numbers["asked"]))
        moving = (asked > max(config.deadband, SETTLED)) | analysis.where("task", "running") & ~analysis.arriving
        self._standing: Flags = moving & (sent < SETTLED) & ~analysis.where("state", "disabled")
        steering = analysis.where(
            "cause", *(name for name in analysis.words["cause"] if re.search("steer|track", name))
        )
        self._crawling: Flags = steering & (sent < _CRAWL_SHARE * rms_speed(config, numbers["goal"]))
        self._limited = ~analysis.where("limit", "")
        self._failing: Flags = rises(failed)
        self._failing[self._given] = failed[self._given]
        self._failing &= analysis.where("state", "active", "waiting")

    def transitions(self) -> list[Transition]:
        return [self._describe(first, end) for first, end in spans(self._analysis, self._standing, self._failing)]

    def causes(self, first: int, end: int) -> list[tuple[str, str, float]]:
        """Return `Transition.causes` for these ticks, with the parameters' values at their end."""
        analysis = self._analysis
        totals = np.bincount(analysis.labels["cause"][first:end], weights=analysis.seconds[first:end])
        named = [(analysis.words["cause"][word], float(totals[word])) for word in np.argsort(-totals, kind="stable")]
        return [(name, self._setting(name, end - 1), seconds) for name, seconds in named if name and seconds]

    def peaks(self, first: int, end: int) -> dict[str, tuple[float, int]]:
        """Return `Transition.gaps` for these ticks."""
        gaps = {name: np.nan_to_num(gap[first:end]).round(3) for name, gap in self._analysis.gaps.items()}
        return {name: (float(gap.max()), first + int(gap.argmax())) for name, gap in gaps.items()}

    def _describe(self, first: int, end: int) -> Transition:
        analysis = self._analysis
        seconds, phases = analysis.seconds[first:end], analysis.labels["phase"][first:end]
        starts = np.flatnonzero(changes(phases))
        route = zip(phases[starts], np.add.reduceat(seconds, starts))
        stood = float(seconds[self._standing[first:end]].sum())
        halt = "failed task" if self._failing[first] else HALTS.get(analysis.word("state", first), "")
        trouble = np.array([first]) if halt else self._trouble(first, end)
        focus = self._focus(np.arange(first, end) if trouble is None else trouble)
        cause = "" if halt else analysis.word("cause", focus)
        asked_at = end - 1 if trouble is None else focus
        limits = analysis.labels["limit"][first:end][self._limited[first:end]]
        braking = analysis.words["limit"][np.bincount(limits).argmax()] if halt and len(limits) else ""
        return Transition(
            first=first,
            end=end,
            start=float(analysis.t[first]),
            seconds=float(seconds.sum()),
            stood=stood if stood > _STARTING else 0.0,
            before=np.nan_to_num(analysis.numbers["sent"][max(first - 1, 0)]).round(3).tolist(),
            after=self._asked(asked_at),
            sender=analysis.word("sender", asked_at),
            route=[(analysis.words["phase"][phase], float(time)) for phase, time in route],
            causes=self.causes(first, end),
            reason=analysis.word("reason", focus),
            cause=(cause, self._setting(cause, focus)),
            braking=(braking, self._setting(braking, focus)),
            focus=focus,
            gaps=self.peaks(first, end),
            halt=halt,
            trouble=trouble is not None,
        )

    def _asked(self, tick: int) -> list[float] | str:
        kind = self._analysis.word("command", tick)
        if kind in ("pose", "path"):
            return self._task_runs[bisect.bisect_right(self._given, tick) - 1].name
        if kind == "mission":
            return f"a mission: {self._analysis.word('step', tick)}".removesuffix(": ")
        if kind == "cancelled":
            return "a cancel"
        if "twist" in kind or self._analysis.numbers["told_to_stop"][tick, 0]:
            return [*np.nan_to_num(self._analysis.numbers["asked"][tick]).round(3).tolist()]
        return "a bad command" if kind == "bad" else "no command" if kind in _NO_COMMAND else str(kind)

    def _trouble(self, first: int, end: int) -> NDArray[np.intp] | None:
        """The ticks that make it a hesitation, if it is one."""
        for flags, least in ((self._analysis.stuck | self._standing, _STARTING), (self._crawling, _CRAWL)):
            ticks = first + np.flatnonzero(flags[first:end])
            if self._analysis.seconds[ticks].sum() > least:
                return ticks
        return None

    def _focus(self, ticks: NDArray[np.intp]) -> int:
        """A tick with the commonest reason, whatever figures are in it, and the commonest cause."""
        analysis, alike = self._analysis, collections.defaultdict(list)
        for tick, word in zip(ticks.tolist(), analysis.labels["reason"][ticks].tolist()):
            if reason := analysis.words["reason"][word]:
                alike[re.sub(r"-?[\d.]+", "", reason)].append(tick)
        ticks = np.array(max(alike.values(), key=len, default=ticks.tolist()))
        causes = analysis.labels["cause"][ticks]
        best = ticks[causes == np.bincount(causes).argmax()]
        return int(best[min(len(best) // 3, round(analysis.config.rate))])

    def _setting(self, name: str, tick: int) -> str:
        epoch = bisect.bisect_right(self._reconfigured, tick) - 1
        if (epoch, name) not in self._settings:
            self._settings[epoch, name] = setting(self._analysis.track.configs[epoch][1], name)
        return self._settings[epoch, name]
