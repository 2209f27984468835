"""`Track` collects one run's ticks into compact columns as they come."""

from __future__ import annotations

import contextlib
import math
from array import array
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swerve_executive.executive.inputs import LARGEST, number
from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.executive.tree.numbering import TreeState
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output, State
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import JointSample, Pose
from swerve_executive.report.inputs import NAN3, LatestJointState, StandingCommand, signal_value
from swerve_executive.report.missions import MissionLog
from swerve_executive.report.obstacles import ObstacleTrack
from swerve_executive.report.plan import Plan

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

LABELS = ("phase", "state", "limit", "reason", "warning", "task", "command", "sender", "step", "tree")
_BODY = {"t": 1, "asked": 3, "goal": 3, "sent": 3, "measured": 3, "odometry": 3, "truth": 3, "tilt": 2}
_BODY |= {"scrub": 1, "command_age": 1, "joint_age": 1, "latency": 1, "restarted": 1, "told_to_stop": 1}
_JOINTS = ("steering", "wheel", "measured_steering", "measured_wheel")
_LONGEST_TICK = 5.0  # s: a longer step of the clock is drawn as one tick, and marked
_SILENT_CALLS = ("note_refused_task", "forget_frame")
_NOTED_CALLS = ("cancel", "interrupt", "pause", "resume")  # a note before one of these marks it already


@dataclass(frozen=True, slots=True)
class Frame:
    """One tick. Its inputs may be as bad as those that the executive was given."""

    now: float
    output: Output
    joints: JointSample | None
    command: object
    """The latest command since the tick before, or None."""
    tree: TreeState
    truth: Pose | None = None
    """Where the base really is, if a simulator knows."""
    mission: MissionOrders | None = None
    """What a mission's tree ordered."""


class Track:
    """A run's time starts at 0 and follows its clock, but only ever forward.

    Each list of changes holds pairs: the first tick that a value applies to, and the value.
    """

    def __init__(self, config: Config, name: str) -> None:
        self.name, self.config = name, config
        self.ticks = 0
        self.configs = [(0, config)]
        self.clocks: list[tuple[int, float]] = []
        """The executive's clock less the run's time."""
        self.events: list[tuple[int, str]] = []
        self.signals: dict[str, list[tuple[int, bool | float]]] = {}
        self.tasks: list[tuple[int, GoTo | FollowPath]] = []
        self.frames: dict[str, array[float]] = {}
        """For each named frame, rows of a tick and the x, y and yaw of the frame's origin in the odometry frame."""
        self.obstacles = ObstacleTrack(config.rate)
        self.featured: int | None = None
        self.words: dict[str, dict[Any, int]] = {key: {} for key in (*LABELS, "node")}
        """Each label's distinct values, numbered. Those of `tree` are tuples of the numbers of `node`."""
        self._numbers, self._labels = array("d"), array("i")
        self._t = self._now = math.nan
        self._steps_ahead = 0  # a late tick is stored as several steps with one time
        self.true_frames: dict[str, array[float]] = {}
        """The same rows for where each frame really lies, if a simulator knows."""
        self.missions = MissionLog()
        self._disabled, self._speed_limit = False, math.inf
        self._standing, self._readings, self._plan = StandingCommand(), LatestJointState(config.modules), Plan(config)

    def add(self, frame: Frame) -> None:
        output, odometry, standing, readings = frame.output, frame.output.odometry, self._standing, self._readings
        self._advance(number(frame.now))
        standing.update(frame.command, self._t, self.config)
        readings.update(frame.joints, self._now, self._t, output, self.config)
        self._plan.update(output, readings.steering)
        if frame.command is not None and isinstance(standing.command, GoTo | FollowPath):
            self.tasks.append((self.ticks, standing.command))
        self._numbers.extend((self._t, *standing.asked(output)))
        for twist in (output.goal, output.twist, odometry.twist):
            self._numbers.extend((twist.vx, twist.vy, twist.wz))
        for pose in (odometry.pose, frame.truth):
            self._numbers.extend((pose.x, pose.y, pose.yaw) if pose else NAN3)
        ages = (
            math.nan if standing.lasts and frame.command is None else self._t - standing.time,
            self._t - readings.time,
        )
        self._numbers.extend((odometry.pose.roll, odometry.pose.pitch, output.scrub, *ages, readings.latency))
        self._numbers.extend((self._plan.restarted, standing.is_stop, *self._plan.joints))
        self._numbers.extend((*readings.steering, *readings.wheels))
        mission_tree = self.missions.add(self.ticks, frame.command, frame.mission, output.task)
        tree = tuple([self._word("node", node) for node in (*frame.tree, *mission_tree)])
        warning = " · ".join(filter(None, (odometry.warning, *output.advice)))
        said = (output.phase.value, output.state.value, output.limit, output.reason, warning, output.task.value)
        step = output.progress.step if output.progress and standing.kind == "mission" else ""
        self._labels.extend(map(self._word, LABELS, (*said, standing.kind, standing.origin, step, tree)))
        for event in output.events:
            self.mark(f"the mission sent {event}")
        self._disabled |= output.state is State.DISABLED
        self.ticks += 1
        if frame.mission and frame.mission.payload:
            with contextlib.suppress(InputError):
                self.reconfigure(self.config.with_parameters(frame.mission.payload))

    def call(self, method: str, *arguments: Any) -> None:
        """Note a call of the executive, other than `command` and `tick`, that comes before the next tick."""
        if method == "reconfigure":
            self.reconfigure(arguments[0])
        elif method == "signal":
            self._signal(str(arguments[0]), signal_value(arguments[1]))
        elif method == "note":
            sender, (event, _, why) = str(arguments[0]), str(arguments[1]).partition(": ")
            self._standing.note(sender, event)
            if event:
                self.mark(f"{event} from {sender}{f': {why}' if why else ''}")
        elif method == "set_frame" and isinstance(origin := arguments[1], Pose):
            self.frames.setdefault(str(arguments[0]), array("d")).extend(
                (self.ticks, *map(number, (origin.x, origin.y, origin.yaw)))
            )
        elif method == "limit_speed":
            self._note_speed_limit(math.inf if arguments[0] is None else number(arguments[0]))
        elif method == "see":
            age = self._now + 1 / self.config.rate - number(arguments[2])
            self.obstacles.add_scan(self.ticks, str(arguments[0]), arguments[1], age)
        elif method not in _SILENT_CALLS and not (method in _NOTED_CALLS and self._standing.has_event):
            self.mark(method.replace("_", " "))
        if method == "cancel":
            self._standing.cancel()
        if method == "interrupt":
            self._standing.interrupt()
        if method == "rejoin" or (method == "enable" and self._disabled):
            self._plan.note_disabled()
            self._standing.drop()
        if method in ("disable", "enable"):
            self._disabled = method == "disable"

    def place_frame(self, name: str, origin: Pose) -> None:
        """Note where a named frame really lies from the next tick on."""
        rows, row = self.true_frames.setdefault(name, array("d")), array("d", (origin.x, origin.y, origin.yaw))
        if rows[-3:] != row:
            rows.extend((self.ticks, *row))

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
        self._plan.use(config)

    def epochs(self) -> list[tuple[slice, Config]]:
        """Return the ticks that each configuration applies to, with that configuration."""
        ends = [*(start for start, _ in self.configs[1:]), self.ticks]
        return [(slice(start, end), config) for (start, config), end in zip(self.configs, ends) if start < end]

    def numbers(self) -> dict[str, Floats]:
        """Return arrays with a row for each tick. Joints are the plan's, in joint space; NaN is unknown."""
        widths = _BODY | dict.fromkeys(_JOINTS, len(self.config.modules))
        table = np.frombuffer(self._numbers).reshape(self.ticks, -1)
        table[np.abs(table) > LARGEST] = math.nan  # a recording may hold the very output that was a bug
        return dict(zip(widths, np.split(table, np.cumsum(list(widths.values()))[:-1], axis=1)))

    def labels(self) -> dict[str, NDArray[np.intc]]:
        """Return, for each label and tick, the number of its value in `words`."""
        return dict(zip(LABELS, np.frombuffer(self._labels, dtype=np.intc).reshape(self.ticks, -1).T))

    def _note_speed_limit(self, speed: float) -> None:
        """A note that has announced the limit gives way to one event, which has both the speed and the sender."""
        sender = ""
        if self._standing.has_event and self.events[-1][1].startswith("a speed limit from "):
            sender = self.events.pop()[1].removeprefix("a speed limit")
        if speed != self._speed_limit:
            lifted = f"speed limit lifted{sender.replace(' from ', ' by ', 1)}"
            self.mark(f"speed limit {speed:g} m/s{sender}" if speed < math.inf else lifted)
        self._speed_limit = speed

    def _signal(self, name: str, value: bool | float) -> None:
        changes = self.signals.setdefault(name, [])
        if abs(value) < LARGEST and (not changes or changes[-1][1] != value):
            changes.append((self.ticks, value))

    def _word(self, label: str, word: Hashable) -> int:
        known = self.words[label]
        return known.setdefault(word, len(known))

    def _advance(self, now: float) -> None:
        now = now if abs(now) < LARGEST else math.nan
        period, step = 1 / self.config.rate, now - self._now
        if period / 100 < step <= _LONGEST_TICK:
            self._t += max(step - self._steps_ahead * period, period / 100)
            self._steps_ahead = 0
        else:
            self._t = self._t + period if self.ticks else 0.0
            self._steps_ahead = self._steps_ahead + 1 if step == 0.0 else 0
            if math.isfinite(now):
                self.clocks.append((self.ticks, now - self._t))
            if abs(step) > period:
                self.mark(f"the clock jumped by {step:+.3f} s")
        self._now = now
