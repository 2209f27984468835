"""Whether the ticks come on time."""

from __future__ import annotations

import time

from swerve_executive.ros.diagnostics import Finding

_LATE = 1.5  # periods after the tick before
_WINDOW = 2.0  # s over which lateness is judged
_TOLERATED = 0.1  # of the ticks that were due
_PAUSED = 1.0  # s on the wall without a tick


class Timing:
    """A tick advances the motion by one period however late it comes, so lost ticks stretch every ramp."""

    def __init__(self, rate: float, simulated: bool) -> None:
        self._rate, self._simulated = rate, simulated
        self.ticks = 0
        self.last: float | None = None
        """The last tick's time."""
        self._overruns, self._longest, self._achieved = 0, 0.0, rate
        self._window = (0.0, 0)
        self._ended = time.monotonic()

    @property
    def stalled(self) -> bool:
        return time.monotonic() - self._ended > _PAUSED

    def add(self, now: float, began: float) -> None:
        """A tick for the ROS time `now`, which began at `began` on the monotonic clock, has just ended."""
        self._ended = time.monotonic()
        self._longest = max(self._longest, self._ended - began)
        self.ticks += 1
        if self.last is None or now < self.last:
            self._window = (now, self.ticks)
        elif (now - self.last) * self._rate > _LATE:
            self._overruns += 1
        self.last = now
        start, ticks_then = self._window
        if now - start >= _WINDOW:
            self._achieved, self._window = (self.ticks - ticks_then) / (now - start), (now, self.ticks)

    def finding(self) -> Finding:
        values = {
            "rate (Hz)": self._achieved,
            "ticks": self.ticks,
            "overruns": self._overruns,
            "longest tick (ms)": 1e3 * self._longest,
        }
        if self._simulated and self.last is None:
            return Finding("timing", values, warning="waiting for /clock, because use_sim_time is set")
        if self._simulated and self.stalled:
            return Finding("timing", values, note="simulated time is paused")
        if self._achieved < (1 - _TOLERATED) * self._rate:
            cure = "publish /clock more often, slow the simulation" if self._simulated else "free some CPU"
            warning = (
                f"ticking at {self._achieved:.0f} Hz of {self._rate:g}, so stops take longer; {cure}, or lower rate"
            )
            return Finding("timing", values, warning=warning)
        return Finding("timing", values)
