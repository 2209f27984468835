"""The rows of the table: what the robot was asked for, how it went about it, and what held it back."""

from __future__ import annotations

import bisect
import collections
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from swerve_executive.report.account import HALTS, Account, changes, rises, size
from swerve_executive.report.limits import setting
from swerve_executive.report.spans import SETTLED, spans
from swerve_executive.report.tasks import Errand
from swerve_executive.report.track import Flags

_STARTING = 0.15  # s that any start from rest may seem to stand, without that being a hesitation
_CRAWL_SHARE, _CRAWL = 0.5, 0.3  # held by the steering to under this share of the goal, for this many s, it hesitates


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
    """The twist sent until then."""
    after: list[float] | str
    """The twist asked for, or else the command in words."""
    route: list[tuple[str, float]]
    """Each phase in turn, with its seconds."""
    causes: list[tuple[str, str, float]]
    """Each limit, joint or halt that held it back, with its value and its seconds, the longest first."""
    reason: str
    """What it said for longest; but in a halt, what it said first."""
    cause: tuple[str, str]
    """What held it back for longest while it gave that reason, and its value."""
    focus: int
    """The tick that shows best why it took its time: in a halt, the first."""
    gaps: dict[str, tuple[float, int]]
    """The peak of each of `Account.gaps`, and its tick."""
    halt: str
    """One of `HALTS`, or "failed task", if this is one."""
    trouble: bool
    """Whether it is a hesitation: the robot stood or crawled against its command, or stopped by itself."""


class Cutter:
    """Finds a run's transitions, in time linear in its length."""

    def __init__(self, account: Account, errands: Sequence[Errand] = ()) -> None:
        self._account, self._errands = account, errands
        self._given = [errand.ticks.start for errand in errands]
        self._settings: dict[tuple[int, str], str] = {}
        self._reconfigured = [start for start, _ in account.track.configs]
        config, numbers, failed = account.config, account.numbers, account.where("task", "failed")
        sent, asked = size(config, numbers["sent"]), size(config, np.nan_to_num(numbers["asked"]))
        moving = (asked > max(config.deadband, SETTLED)) | account.where("task", "running") & ~account.arriving
        self._standing: Flags = moving & (sent < SETTLED) & ~account.where("state", "disabled")
        steering = account.where("cause", *(name for name in account.words["cause"] if re.search("steer|track", name)))
        self._crawling: Flags = steering & (sent < _CRAWL_SHARE * size(config, numbers["goal"]))
        self._failing: Flags = rises(failed)
        self._failing[self._given] = failed[self._given]
        self._failing &= account.where("state", "active", "waiting")

    def transitions(self) -> list[Transition]:
        return [self._describe(first, end) for first, end in spans(self._account, self._standing, self._failing)]

    def causes(self, first: int, end: int) -> list[tuple[str, str, float]]:
        """As `Transition.causes`. The values are those at the end."""
        account = self._account
        totals = np.bincount(account.labels["cause"][first:end], weights=account.seconds[first:end])
        named = [(account.words["cause"][word], float(totals[word])) for word in np.argsort(-totals, kind="stable")]
        return [(name, self._setting(name, end - 1), seconds) for name, seconds in named if name and seconds]

    def peaks(self, first: int, end: int) -> dict[str, tuple[float, int]]:
        """As `Transition.gaps`."""
        gaps = {name: np.nan_to_num(gap[first:end]).round(3) for name, gap in self._account.gaps.items()}
        return {name: (float(gap.max()), first + int(gap.argmax())) for name, gap in gaps.items()}

    def _describe(self, first: int, end: int) -> Transition:
        account = self._account
        seconds, phases = account.seconds[first:end], account.labels["phase"][first:end]
        starts = np.flatnonzero(changes(phases))
        route = zip(phases[starts], np.add.reduceat(seconds, starts))
        stood = float(seconds[self._standing[first:end]].sum())
        halt = "failed task" if self._failing[first] else HALTS.get(account.word("state", first), "")
        trouble = np.array([first]) if halt else self._trouble(first, end)
        focus = self._focus(np.arange(first, end) if trouble is None else trouble)
        cause = "" if halt else account.word("cause", focus)
        return Transition(
            first=first,
            end=end,
            start=float(account.t[first]),
            seconds=float(seconds.sum()),
            stood=stood if stood > _STARTING else 0.0,
            before=np.nan_to_num(account.numbers["sent"][max(first - 1, 0)]).round(3).tolist(),
            after=self._asked(end - 1 if trouble is None else focus),
            route=[(account.words["phase"][phase], float(time)) for phase, time in route],
            causes=self.causes(first, end),
            reason=account.word("reason", focus),
            cause=(cause, self._setting(cause, focus)),
            focus=focus,
            gaps=self.peaks(first, end),
            halt=halt,
            trouble=trouble is not None,
        )

    def _asked(self, tick: int) -> list[float] | str:
        kind = self._account.word("command", tick)
        if kind in ("pose", "path"):
            return self._errands[bisect.bisect_right(self._given, tick) - 1].name
        if "twist" in kind:
            return [*np.nan_to_num(self._account.numbers["asked"][tick]).round(3).tolist()]
        return {"bad": "a bad command", "align": "align", "park": "park", "modules": "modules"}.get(kind, "no command")

    def _trouble(self, first: int, end: int) -> NDArray[np.intp] | None:
        """The ticks that make it a hesitation, if it is one."""
        for flags, least in ((self._account.stuck | self._standing, _STARTING), (self._crawling, _CRAWL)):
            ticks = first + np.flatnonzero(flags[first:end])
            if self._account.seconds[ticks].sum() > least:
                return ticks
        return None

    def _focus(self, ticks: NDArray[np.intp]) -> int:
        """A tick with the commonest reason, whatever figures are in it, and the commonest cause."""
        account, alike = self._account, collections.defaultdict(list)
        for tick, word in zip(ticks.tolist(), account.labels["reason"][ticks].tolist()):
            if reason := account.words["reason"][word]:
                alike[re.sub(r"-?[\d.]+", "", reason)].append(tick)
        ticks = np.array(max(alike.values(), key=len, default=ticks.tolist()))
        causes = account.labels["cause"][ticks]
        best = ticks[causes == np.bincount(causes).argmax()]
        return int(best[min(len(best) // 3, round(account.config.rate))])

    def _setting(self, name: str, tick: int) -> str:
        epoch = bisect.bisect_right(self._reconfigured, tick) - 1
        if (epoch, name) not in self._settings:
            self._settings[epoch, name] = setting(self._account.track.configs[epoch][1], name)
        return self._settings[epoch, name]
