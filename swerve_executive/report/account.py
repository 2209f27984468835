"""What a track's ticks come to. The plots, the banner and the tables all read this, so they cannot disagree."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.config import Config
from swerve_executive.report.joints import Joints, slope, strays
from swerve_executive.report.track import Flags, Floats, Track

HALTS = {"stopping": "no good command", "fault": "fault", "emergency_stop": "emergency stop"}
"""The states in which the robot stops by itself, and what to call each."""


class Account:
    """The track's numbers and labels, and two more labels.

    `stray` names the joints that do not follow. `cause` is what held a tick back: a halt, else such a joint, and
    only else the limit that bound the commands, or the plan of a task, which stays short of the limits.
    """

    def __init__(self, track: Track) -> None:
        self.track, self.config = track, track.config
        self.numbers, self.labels = track.numbers(), track.labels()
        self.words: dict[str, list[Any]] = {label: list(words) for label, words in track.words.items()}
        self.t = self.numbers["t"][:, 0]
        self.seconds = np.diff(self.t, append=self.t[-1] + 1 / self.config.rate)
        self.sending = ~self.where("phase", "waiting", "disabled")
        self.joints = Joints(self.config, self.numbers)
        heard = self.numbers["joint_age"] <= self.config.joint_state_timeout
        self.twists = {
            "asked": self.numbers["asked"],
            "sent": np.where(self.sending[:, None], self.numbers["sent"], math.nan),
            "measured": np.where(heard, self.numbers["measured"], math.nan),
        }
        self.gaps = {
            "sent": size(self.config, self.twists["asked"] - self.twists["sent"]),
            "measured": size(self.config, self.twists["sent"] - self.twists["measured"]),
        }
        """m/s by which the twist sent misses the one asked for, and the measured twist the one sent."""
        self.arriving = self._arrivals()
        """Where a task that will succeed has only to come to rest."""
        self.stuck = self._name_strays()
        self._blame()

    def where(self, label: str, *words: str) -> Flags:
        return np.isin(self.labels[label], [n for n, word in enumerate(self.words[label]) if word in words])

    def word(self, label: str, tick: int) -> Any:
        return self.words[label][self.labels[label][tick]]

    def slope(self, values: Floats) -> Floats:
        return slope(values, self.numbers["restarted"], self.config.rate)

    def _arrivals(self) -> Flags:
        resting = self.where("task", "running") & self.where("phase", "stop", "idle")
        ticks = np.arange(len(resting))
        following = np.minimum.accumulate(np.where(resting, ticks[-1], ticks)[::-1])[::-1]
        arriving: Flags = resting & self.where("task", "done")[following]
        return arriving

    def _name_strays(self) -> Flags:
        """Returns where a joint is stuck, and not just slow."""
        self.labels["stray"], self.words["stray"] = np.zeros(self.track.ticks, np.intc), [""]
        lagging, stuck = strays(self.config, self.numbers, self.joints, self.where("state", "fault"))
        for verb, kinds in (("lags", lagging), ("does not follow", stuck)):
            for kind, flags in kinds.items():
                count = flags.sum(axis=1) * self.sending
                self._say("stray", count > 1, f"more than one module's {kind} {verb}")
                for module, own in zip(self.config.modules, flags.T):
                    self._say("stray", own & (count == 1), f"{module.name}'s {kind} {verb}")
        return np.asarray(np.hstack(list(stuck.values())).any(axis=1))

    def _blame(self) -> None:
        self.labels["cause"], self.words["cause"] = self.labels["limit"].copy(), list(self.words["limit"])
        self.labels["reason"] = self.labels["reason"].copy()
        active = self.where("state", "active")
        planned = self.where("task", "running") & self.where("phase", "drive", "rotate") & self.where("limit", "")
        self._say("cause", planned, "the task's plan")
        # Before the fault, the executive may still say that all is well, or that it is on its way at some limit.
        limits = [limit for limit in self.words["limit"] if limit]
        blaming = [not reason or any(limit in reason for limit in limits) for reason in self.words["reason"]]
        unaware = np.array(blaming)[self.labels["reason"]]
        for number, stray in enumerate(self.words["stray"][1:], 1):
            ticks = active & (self.labels["stray"] == number)
            self._say("cause", ticks, stray)
            self._say("reason", ticks & self.stuck & unaware, stray)
        for state, halt in HALTS.items():
            self._say("cause", self.where("state", state), halt)
        self._say("cause", self.where("state", "disabled"), "")

    def _say(self, label: str, ticks: Flags, word: str) -> None:
        if ticks.any():
            words = self.words[label]
            if word not in words:
                words.append(word)
            self.labels[label][ticks] = words.index(word)


def size(config: Config, twists: Floats) -> Floats:
    """The root mean square of the modules' speeds, m/s."""
    vx, vy, wz = twists.T
    squares = sum((vx - wz * module.y) ** 2 + (vy + wz * module.x) ** 2 for module in config.modules)
    speed: Floats = np.sqrt(squares / len(config.modules))
    return speed


def rises(flags: Flags) -> Flags:
    return np.diff(flags.astype(np.int8), prepend=0) > 0


def changes(labels: NDArray[np.intc]) -> Flags:
    """Where a label takes a new value, as it does at the first tick."""
    changed: Flags = np.diff(labels, prepend=-1) != 0
    return changed
