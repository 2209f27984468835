"""Derives from a run's ticks what the plots, the banner and the tables show, so that they cannot disagree."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.config import Config
from swerve_executive.report.joints import Joints, following_errors, slope
from swerve_executive.report.track import Flags, Floats, Track

_AT_WORK = 0.4  # a limit of which a task uses less than this share is not what slows it
HALTS = {"stopping": "no good command", "fault": "fault", "emergency_stop": "emergency stop"}
"""The states in which the robot stops by itself, and what to call each."""


class Analysis:
    """A track's numbers and labels, with two more labels for each tick.

    `late_joint` names the joints that do not follow their commands. `cause` is what held the tick back: a halt, or else
    such a joint, or else the limit at work.
    """

    def __init__(self, track: Track) -> None:
        self.track, self.config = track, track.config
        self.numbers, self.labels = track.numbers(), track.labels()
        self.words: dict[str, list[Any]] = {label: list(words) for label, words in track.words.items()}
        self.t = self.numbers["t"][:, 0]
        self.seconds = np.diff(self.t, append=self.t[-1] + 1 / self.config.rate)
        self._explain_stops()
        self.sending = ~self.where("phase", "waiting", "disabled")
        self.joints = Joints(self.config, self.numbers)
        fresh = self.numbers["joint_age"] <= self.config.joint_state_timeout
        self.twists = {
            "asked": self.numbers["asked"],
            "sent": np.where(self.sending[:, None], self.numbers["sent"], math.nan),
            "measured": np.where(fresh, self.numbers["measured"], math.nan),
        }
        self.gaps = {
            "sent": rms_speed(self.config, self.twists["asked"] - self.twists["sent"]),
            "measured": rms_speed(self.config, self.twists["sent"] - self.twists["measured"]),
        }
        """The differences (m/s) between the twists asked for and sent, and between those sent and measured."""
        self.arriving = self._arrivals()
        """The ticks at which a task that will succeed has only to come to rest, or a mission rests between moves."""
        self.stuck = self._name_late_joints()
        self._assign_causes()

    def where(self, label: str, *words: str) -> Flags:
        return np.isin(self.labels[label], [n for n, word in enumerate(self.words[label]) if word in words])

    def word(self, label: str, tick: int) -> Any:
        return self.words[label][self.labels[label][tick]]

    def slope(self, values: Floats) -> Floats:
        return slope(values, self.numbers["restarted"], self.config.rate)

    def name_fullest_limits(self, shares: Iterable[tuple[str, Floats]]) -> None:
        """Where a task drives and the executive names no limit, name the one of which it uses the largest share."""
        unnamed = self.where("task", "running") & self.where("phase", "drive", "rotate") & self.where("cause", "")
        unnamed &= self.where("reason", "")  # a speed limit or a behaviour that slows the task says so there
        largest = np.full(len(unnamed), _AT_WORK)
        for name, share in shares if unnamed.any() else ():
            self._set_label("cause", unnamed & (share > largest), name)
            largest = np.fmax(largest, share)

    def _explain_stops(self) -> None:
        """A zero twist and then silence is an ordinary stop, though the executive reports a command timeout."""
        self.labels |= {label: self.labels[label].copy() for label in ("state", "reason")}
        timeouts = [reason for reason in self.words["reason"] if "(command_timeout)" in reason]
        told, timed_out = self.numbers["told_to_stop"][:, 0] > 0, self.where("reason", *timeouts)
        cancelled = self.where("command", "cancelled") & self.where("task", "none")
        self._set_label("state", (told & timed_out | cancelled) & self.where("state", "stopping"), "active")
        explained = (told | cancelled) & self.where("phase", "stop", "idle") & (timed_out | ~self.where("sender", ""))
        for number in np.unique(self.labels["sender"][explained]):
            ticks = explained & (self.labels["sender"] == number)
            self._set_label("reason", ticks, f"told to stop by {self.words['sender'][number] or 'a zero twist'}")

    def _arrivals(self) -> Flags:
        resting = self.where("task", "running") & self.where("phase", "stop", "idle")
        ticks = np.arange(len(resting))
        following = np.minimum.accumulate(np.where(resting, ticks[-1], ticks)[::-1])[::-1]
        arriving: Flags = resting & self.where("task", "done")[following]
        for step in self.track.missions.steps:
            if not step.task:
                arriving[step.first_tick : step.last_tick + 1] = True
            elif step.outcome == "done":
                moving = np.flatnonzero(~resting[step.first_tick : step.last_tick])
                arriving[step.first_tick + (moving[-1] + 1 if len(moving) else 0) : step.last_tick + 1] = True
        return arriving

    def _name_late_joints(self) -> Flags:
        """Fill in the label `late_joint`, and return the ticks at which a joint is stuck, not just slow."""
        self.labels["late_joint"], self.words["late_joint"] = np.zeros(self.track.ticks, np.intc), [""]
        lagging, stuck = following_errors(self.config, self.numbers, self.joints, self.where("state", "fault"))
        for verb, kinds in (("lags", lagging), ("does not follow", stuck)):
            for kind, flags in kinds.items():
                count = flags.sum(axis=1) * self.sending
                self._set_label("late_joint", count > 1, f"more than one module's {kind} {verb}")
                for module, own in zip(self.config.modules, flags.T):
                    self._set_label("late_joint", own & (count == 1), f"{module.name}'s {kind} {verb}")
        return np.asarray(np.hstack(list(stuck.values())).any(axis=1))

    def _assign_causes(self) -> None:
        self.labels["cause"], self.words["cause"] = self.labels["limit"].copy(), list(self.words["limit"])
        active = self.where("state", "active")
        # Before the fault, the executive may still say that all is well, or that it is on its way at some limit.
        limits = [limit for limit in self.words["limit"] if limit]
        blaming = [not reason or any(limit in reason for limit in limits) for reason in self.words["reason"]]
        unaware = np.array(blaming)[self.labels["reason"]]
        for number, late_joint in enumerate(self.words["late_joint"][1:], 1):
            ticks = active & (self.labels["late_joint"] == number)
            self._set_label("cause", ticks, late_joint)
            self._set_label("reason", ticks & self.stuck & unaware, late_joint)
        for state, halt in HALTS.items():
            self._set_label("cause", self.where("state", state), halt)
        self._set_label("cause", self.where("state", "disabled"), "")

    def _set_label(self, label: str, ticks: Flags, word: str) -> None:
        if ticks.any():
            words = self.words[label]
            if word not in words:
                words.append(word)
            self.labels[label][ticks] = words.index(word)


def rms_speed(config: Config, twists: Floats) -> Floats:
    """Return the root mean square of the modules' speeds, m/s."""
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
