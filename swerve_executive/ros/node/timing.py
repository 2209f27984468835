"""Gives the times of the ticks that are due at each wake, and reports overruns and stalls to the diagnostics."""

from __future__ import annotations

import math
import time

from swerve_executive.ros.common.pacer import Pacer
from swerve_executive.ros.outputs.diagnostics import Finding

_LATE = 1.5  # periods after the wake before
_WINDOW = 2.0  # s over which lateness is judged, and for which a stall is told of
_TOLERATED = 0.1  # of the commands that were due
_HEADROOM = 0.8  # of the rate that is achieved: the most that is advised
_PAUSED = 1.0  # s on the wall without a tick


class Timing:
    def __init__(self, rate: float, simulated: bool) -> None:
        self._rate, self._simulated, self._pacer = rate, simulated, Pacer(rate)
        self.ticks = 0
        self.last: float | None = None
        """The last wake's time."""
        self._overruns, self._lost, self._longest, self._achieved = 0, 0.0, 0.0, rate
        self._window = (0.0, 0)  # its start, and the wakes in it that ticked
        self._stall = (0.0, -math.inf)  # its length, and its end
        self._began = self._ended = time.monotonic()

    @property
    def stalled(self) -> bool:
        return time.monotonic() - self._ended > _PAUSED

    def begin(self, now: float) -> list[float]:
        """The times of the ticks that are due at a wake; the last is `now`."""
        self._began, pacer, before = time.monotonic(), self._pacer, self.last
        due = pacer.ticks(now if self._simulated else self._began)
        self.last = now
        if before is None or now < before:
            before, self._window, self._stall = now, (now, 0), (0.0, -math.inf)
        if due or pacer.lost:
            self._overruns += pacer.gap * self._rate > _LATE
        self._lost += pacer.lost
        if pacer.lost and not due:  # a stall says nothing of the rate that can be kept, so the window leaves it out
            self._stall, self._window = (pacer.gap, now), (self._window[0] + now - before, self._window[1])
        start, wakes = self._window = (self._window[0], self._window[1] + bool(due))
        if now - start >= _WINDOW:
            self._achieved, self._window = wakes / (now - start), (now, 0)
        self.ticks += due
        return [now - (now - before) * left / due for left in reversed(range(due))]

    def end(self) -> None:
        self._ended = time.monotonic()
        self._longest = max(self._longest, self._ended - self._began)

    def finding(self) -> Finding:
        values = {
            "rate (Hz)": self._achieved,
            "ticks": self.ticks,
            "overruns": self._overruns,
            "lost to stalls (s)": self._lost,
            "longest tick (ms)": 1e3 * self._longest,
        }
        if self.last is None:
            return Finding(
                "timing", values, warning="waiting for /clock, because use_sim_time is set" * self._simulated
            )
        if self._simulated and self.stalled:
            return Finding("timing", values, note="simulated time is paused")
        cure = "publish /clock more often, or slow the simulation" if self._simulated else "free some CPU"
        seconds, ended = self._stall
        if self.last - ended < _WINDOW:
            warning = f"overrun: no tick for {seconds:.2f} s, which lengthens a stop by as much; {cure}"
            return Finding("timing", values, warning=warning)
        if self._achieved < (1 - _TOLERATED) * self._rate:
            warning = f"overruns: commands go out at {self._achieved:.0f} Hz of {self._rate:g}, in larger steps; {cure}"
            return Finding("timing", values, warning=f"{warning}{_rate_advice(self._achieved)}")
        return Finding("timing", values)


def _rate_advice(achieved: float) -> str:
    """Names a round rate that leaves some time to spare, unless that is below the lowest that `rate` allows."""
    step = 10 if achieved > 50 else 5
    rate = step * math.floor(_HEADROOM * achieved / step + 1e-6)
    return f", or set rate to {rate}" if rate else ""
