"""The watchdog: it notices when commands or joint states stop coming, and when the clock jumps or stands still.

An age is measured both by the clock and by counting ticks, so an input times out even when the clock is wrong.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from swerve_executive.executive.inputs import LARGEST
from swerve_executive.executive.tick_timing import TickTiming
from swerve_executive.model.commands import JOBS, Align, Command, Park
from swerve_executive.model.config import Config

LASTING = (Align, Park, *JOBS)
"""The commands that do not time out."""
SLOWEST_SENDER = 2.0
"""A sender that repeats a twist at least this often (s) has not fallen silent, even if each twist times out."""
_LATE_MESSAGE = 1.5  # periods after which a sender's next message is overdue
_ROUNDING = 1e-6  # s


@dataclass
class Watchdog:
    """The standing command, and the ages of that command and of the joint states."""

    time: float | None = None
    """The time (s) of the last tick."""
    stalled: int = 0
    """The number of ticks since the clock last moved."""
    command: Command | None = None
    command_time: float = -LARGEST
    command_ticks: int = 0
    command_period: float = 0.0
    """The time (s) between the last two commands, or 0 if they were too far apart to be one sender's repeats."""
    no_command: str = "waiting for a command"
    """Why no command stands."""
    refused: bool = False
    """Whether the last message was bad or was dropped, and its sender has not fallen silent since."""
    joint_time: float | None = None
    joint_ticks: int = 0
    joint_stamp: float | None = None
    """The newest stamp of a joint state, on the joints' own clock."""
    joint_state_problem: str = ""
    """What was wrong with the last joint state that did not count."""
    timing: TickTiming = field(default_factory=TickTiming)

    def receive(self, command: Command, now: float) -> None:
        period = now - self.command_time
        self.command_period = period if 0.0 < period <= 1.05 * SLOWEST_SENDER else 0.0
        self.command, self.command_time, self.command_ticks, self.refused = command, now, 0, False

    def withdraw(self, why: str) -> None:
        """The sender itself takes its command back, which counts as silence."""
        self.command, self.no_command, self.refused = None, why, False

    def refuse(self, why: str) -> None:
        self.command, self.no_command, self.command_ticks, self.refused = None, why, 0, True

    def drop(self, why: str) -> None:
        """A command that is dropped before its time is no consent to leave a fault."""
        self.refused = self.refused or self.command is not None
        self.command, self.no_command = None, why

    def advance(self, now: float, config: Config) -> float:
        """Start a tick, and drop a command that no longer stands. Returns the time to go by."""
        self.command_ticks += 1
        self.joint_ticks += 1
        if self.time is not None and 0.0 < (gap := now - self.time) <= config.joint_state_timeout:
            self.time, self.stalled = now, 0
            self.timing.note_step(gap, config)
        else:
            now = self._check_clock(now, config)
        if self.command is not None and not isinstance(self.command, LASTING):
            timeout = config.command_timeout + _ROUNDING
            if abs(now - self.command_time) > timeout or (self.command_ticks - 1) / config.rate > timeout:
                self.drop(f"no command for {config.command_timeout:g} s (command_timeout)")
        if self.refused:
            silence = max(config.command_timeout, _LATE_MESSAGE * self.command_period)
            self.refused = self.command_ticks <= silence * config.rate
        return now

    def _check_clock(self, now: float, config: Config) -> float:
        """Take a time that is the first, or that has not moved on by a usual step. Returns the time to go by."""
        last, readable = self.time, abs(now) < LARGEST
        if not readable:
            self.drop(f"the clock reads {now:g}; waiting for the next command")
            now = last or 0.0
        gap = 0.0 if last is None else now - last
        self.time, self.stalled = now, self.stalled + 1 if gap == 0.0 else 0
        self.timing.note_step(gap, config)
        if gap < -_ROUNDING or (gap > config.joint_state_timeout and gap > 2 / config.rate):
            if self.joint_time is not None:
                self.joint_time += gap
            if gap < 0.0 and self.joint_stamp is not None:
                self.joint_stamp += gap
            fresh = self.command_ticks == 1 and abs(now - self.command_time) <= config.command_timeout
            if self.command is not None and not fresh:
                self.drop(f"the clock jumped by {gap:+.3g} s; waiting for the next command")
        if readable and self.stalled > config.joint_state_timeout * config.rate + 1:
            self.drop(f"the clock has stood still for {self.stalled} ticks")
        return now

    def accept_joints(self, stamp: float, config: Config) -> bool:
        """Whether a joint state with this stamp is recent enough to use. Only a newer stamp resets the timeout."""
        assert self.time is not None
        age = self.time - stamp
        if age > config.joint_state_timeout + _ROUNDING:
            self.joint_state_problem = f"the last one's stamp was {age:.3g} s old"
            return False
        newest = self.joint_stamp
        if newest is None or stamp > newest or (self.stalled and age >= -config.joint_state_timeout):
            self.joint_time, self.joint_stamp = stamp if age > 0.0 else self.time, stamp
            self.joint_ticks, self.joint_state_problem = 0, ""
        else:
            self.joint_state_problem = "their stamp does not advance"
            if stamp < newest - config.joint_state_timeout:
                self.joint_stamp = stamp  # their clock has jumped back, or the newest stamp was wild
        return True

    def joints_lost(self, config: Config) -> str:
        """Why there is no recent joint state; "" if there is one."""
        if not self.joint_ticks and self.joint_time is not None:
            return ""
        timeout = config.joint_state_timeout + _ROUNDING
        age = math.inf if self.time is None or self.joint_time is None else self.time - self.joint_time
        if age <= timeout and self.joint_ticks / config.rate <= timeout:
            return ""
        flaw = f": {self.joint_state_problem}" if self.joint_state_problem else ""
        if self.joint_time is None:
            return f"waiting for joint states{flaw}"
        return f"no good joint states for {config.joint_state_timeout:g} s (joint_state_timeout){flaw}"
