"""Decides which commands go to the board and which readings go to the executive, and says why others do not.

It reads no clock and does no I/O.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping

from swerve_executive.files.ros2_control import stop_timeout
from swerve_executive.model.config import Config
from swerve_executive.ros.board.lost_bytes import LostByteFilter
from swerve_executive.ros.board.protocol import Comment, Garbled, Lines, Reading

_NOISY_LINES, _NOISY_WITHIN = 3, 1.0  # so many garbled lines within so many seconds are a fault
_FIRST_ANSWER = 5.0  # s that a board may take, after its reset, to send a first reading


class Relay:
    """Times are seconds since the board's reset ended."""

    def __init__(self, config: Config, steering: list[str], wheels: list[str], note: Callable[[str], None]) -> None:
        self.joints = [*steering, *wheels]
        self.error = ""
        """Why the motors are held at zero, if that is for a fault."""
        self.garbled = 0
        """The number of lines that have been dropped."""
        self._filter = LostByteFilter()
        self._dropped_at = -math.inf
        self._config, self._wheels, self._note = config, wheels, note
        self._lines = Lines(len(self.joints))
        self._commands = dict.fromkeys(self.joints, (-math.inf, 0.0))  # when each came, and its rad/s
        self._sent = dict.fromkeys(self.joints, 0.0)
        self._noise: deque[float] = deque(maxlen=_NOISY_LINES)
        self._problem = ""  # of the last line that was dropped
        self._read_at: float | None = None
        self._quiet_until = -math.inf
        self._fault = ""  # the last one of the line
        self._interrupted = ""  # what stopped rolling wheels, until they are told to stand

    def command(self, velocities: Mapping[str, float], now: float) -> None:
        self._commands.update({joint: (now, value) for joint, value in velocities.items() if joint in self._commands})

    def receive(self, data: bytes, now: float) -> Reading | None:
        """The newest reading in these bytes, if the line can be trusted. Call it every tick."""
        newest = None
        for line in self._lines.feed(data):
            if isinstance(line, Comment):
                self._note(line.text)
            elif isinstance(line, Garbled):
                self._noise.append(now)
                self._drop(line.problem, now)
            elif self._filter.accepts(line, now):
                newest, self._read_at = line, now
            elif self._read_at is not None:  # it may be a real jump, so it does not count toward a fault
                self._drop("a line in which a number seems to have lost a character", now)
        if fault := self._line_fault(now):
            # The executive must miss the joint states for long enough to know of every stop.
            self._fault, self._quiet_until = fault, now + 2 * self._config.joint_state_timeout
        return newest if now >= self._quiet_until else None

    def velocities(self, now: float) -> list[float]:
        """What to send in this tick. Wheels that were stopped dead stay so, until their commands are zero too."""
        wanted = {joint: value for joint, (_, value) in self._commands.items()}
        trouble = self._fault if now < self._quiet_until else self._command_fault(now)
        if trouble and any(self._sent[joint] for joint in self._wheels):
            self._interrupted = trouble
        elif not trouble and not any(wanted[joint] for joint in self._wheels):
            self._interrupted = ""
        self.error = trouble or (self._interrupted and f"waiting for a zero command, after this: {self._interrupted}")
        self._sent = dict.fromkeys(self.joints, 0.0) if self.error or self._read_at is None else wanted
        return list(self._sent.values())

    def warning(self, now: float) -> str:
        if self._read_at is None:
            return "waiting for the board's first reading"
        return f"dropped {self._problem}" if now - self._dropped_at < _NOISY_WITHIN else ""

    def stop_commands(self) -> Iterator[list[float]]:
        """A command for each tick, down to zero within the wheels' acceleration limits. The steering stands."""
        driven = [module for module in self._config.modules if module.driven]
        seconds = max(abs(self._sent[m.wheel_joint]) * m.wheel.radius / m.wheel.max_acceleration for m in driven)
        ticks = max(1, math.ceil(seconds * self._config.rate))
        for left in reversed(range(ticks)):
            yield [self._sent[joint] * left / ticks if joint in self._wheels else 0.0 for joint in self.joints]

    def _drop(self, problem: str, now: float) -> None:
        self.garbled, self._problem, self._dropped_at = self.garbled + 1, problem, now

    def _line_fault(self, now: float) -> str:
        if len(self._noise) == _NOISY_LINES and now - self._noise[0] < _NOISY_WITHIN:
            return f"the board's lines are garbled, the last being {self._problem}; check the cable and baud_rate"
        if self._read_at is None:
            late = now > _FIRST_ANSWER
            return "the board has sent no reading; check port, baud_rate, raise_dtr and its firmware" if late else ""
        if now - self._read_at > self._config.joint_state_timeout:
            return f"the board sent no reading for {now - self._read_at:.1f} s; check its power and its cable"
        return ""

    def _command_fault(self, now: float) -> str:
        """A joint that was last told to stand needs no more telling."""
        for joint, (when, value) in self._commands.items():
            if value and now - when > stop_timeout(self._config):
                return f"the commands for {joint} stopped while it turned; see whether the executive is running"
            if not math.isfinite(value):
                return f"the command for {joint} is {value}; see who else publishes on its topic"
        return ""
