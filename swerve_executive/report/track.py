"""One run's ticks, gathered into compact columns as they come."""

from __future__ import annotations

import math
from array import array
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swerve_executive.executive.inputs import LARGEST, number
from swerve_executive.executive.tree_state import TreeState
from swerve_executive.model.commands import Align, Command, Park
from swerve_executive.model.config import Config
from swerve_executive.model.output import Output
from swerve_executive.model.values import JointSample, Pose
from swerve_executive.report.inputs import NAN3, asked_for, usable_command, usable_joints, wheel_velocities

Floats = NDArray[np.float64]

LABELS = ("phase", "state", "limit", "reason", "warning", "command", "tree")
_BODY = {"t": 1, "asked": 3, "goal": 3, "sent": 3, "measured": 3, "odometry": 3, "truth": 3, "scrub": 1, "ages": 2}
_JOINTS = ("steering", "wheel", "measured_steering", "measured_wheel")
_LONGEST_TICK = 5.0  # s: a longer step of the clock is drawn as one tick, and marked


@dataclass(frozen=True, slots=True)
class Frame:
    """One tick. Its inputs may be as bad as those that the executive was given."""

    now: float
    output: Output
    joints: JointSample | None
    command: Command | None
    """The latest command since the tick before, if one came."""
    tree: TreeState
    truth: Pose | None = None
    """Where the base really is, if a simulator knows."""


class Track:
    """A run's time starts at 0 and follows its clock, but only ever forward."""

    def __init__(self, config: Config, name: str) -> None:
        self.name, self.config = name, config
        self.ticks = 0
        self.configs = [(0, config)]
        """Each config, after the first tick that it applies to."""
        self.clocks: list[tuple[int, float]] = []
        """The executive's clock less the run's time, after the first tick that it applies to."""
        self.events: list[tuple[int, str]] = []
        self.featured: int | None = None
        self.words: dict[str, dict[Any, int]] = {key: {} for key in (*LABELS, "node")}
        """Each label's distinct values, numbered. Those of `tree` are tuples of the numbers of `node`."""
        self._numbers, self._labels = array("d"), array("i")
        self._t = self._commanded = self._sampled = self._now = math.nan
        self._kind = "none yet"
        self._command: Command | None = None
        self._sample: JointSample | None = None
        self._measured = (math.nan,) * (2 * len(config.modules))

    def add(self, frame: Frame) -> None:
        output, odometry, truth = frame.output, frame.output.odometry, frame.truth
        self._advance(number(frame.now))
        self._take_inputs(frame)
        self._numbers.extend((self._t, *asked_for(self._command, odometry.pose.yaw)))
        for twist in (output.goal, output.twist, odometry.twist):
            self._numbers.extend((twist.vx, twist.vy, twist.wz))
        for pose in (odometry.pose, truth):
            self._numbers.extend((pose.x, pose.y, pose.yaw) if pose else NAN3)
        self._numbers.extend((output.scrub, self._t - self._commanded, self._t - self._sampled))
        self._numbers.extend((*output.steering_positions, *output.wheel_velocities, *self._measured))
        tree = tuple([self._word("node", node) for node in frame.tree])
        said = (output.phase.value, output.state.value, output.limit, output.reason, odometry.warning)
        self._labels.extend(map(self._word, LABELS, (*said, self._kind, tree)))
        self.ticks += 1

    def call(self, method: str, *arguments: Any) -> None:
        """Note a call of the executive, other than `command` and `tick`, that comes before the next tick."""
        if method == "reconfigure":
            self.reconfigure(arguments[0])
        else:
            self.mark(method.replace("_", " "))

    def feature(self) -> None:
        """The run is about what begins at the next tick, so the page opens there. The last such call counts."""
        self.featured = self.ticks

    def mark(self, text: str) -> None:
        """Note an event at the next tick."""
        self.events.append((self.ticks, text))

    def reconfigure(self, config: Config) -> None:
        """Use these limits from the next tick on."""
        changes = [f"{k} = {v}" for k, v in config.parameters.items() if self.config.parameters.get(k) != v]
        self.mark(f"set {', '.join(changes) or 'the same parameters again'}")
        self.config = config
        self.configs.append((self.ticks, config))

    def numbers(self) -> dict[str, Floats]:
        """Arrays with a row for each tick. Joints are in joint space; NaN is unknown."""
        widths = _BODY | dict.fromkeys(_JOINTS, len(self.config.modules))
        table = np.frombuffer(self._numbers).reshape(self.ticks, -1)
        table[np.abs(table) > LARGEST] = math.nan  # a recording may hold the very output that was a bug
        return dict(zip(widths, np.split(table, np.cumsum(list(widths.values()))[:-1], axis=1)))

    def labels(self) -> dict[str, NDArray[np.intc]]:
        """For each tick, the number of its value in `words`."""
        return dict(zip(LABELS, np.frombuffer(self._labels, dtype=np.intc).reshape(self.ticks, -1).T))

    def _take_inputs(self, frame: Frame) -> None:
        modules = self.config.modules
        if frame.command is not None:
            (self._kind, self._command), self._commanded = usable_command(frame.command, modules), self._t
        if self._t - self._commanded > self.config.command_timeout and not isinstance(self._command, Park | Align):
            self._kind, self._command = "timed out", None
        if sample := usable_joints(frame.joints, modules):
            wheels = wheel_velocities(sample, self._sample, frame.output.wheel_velocities)
            self._measured, self._sample, self._sampled = (*sample.steering_positions, *wheels), sample, self._t

    def _word(self, label: str, word: Hashable) -> int:
        known = self.words[label]
        return known.setdefault(word, len(known))

    def _advance(self, now: float) -> None:
        now = now if abs(now) < LARGEST else math.nan
        period, step = 1 / self.config.rate, now - self._now
        if period / 100 < step <= _LONGEST_TICK:
            self._t += step
        else:
            self._t = self._t + period if self.ticks else 0.0
            if math.isfinite(now):
                self.clocks.append((self.ticks, now - self._t))
            if abs(step) > period:
                self.mark(f"the clock jumped by {step:+.3f} s")
        self._now = now
