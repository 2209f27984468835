"""Decides how many ticks are due at each wake of a timer, so that motion keeps to the clock however late that is."""

from __future__ import annotations

import math

_STALL = 0.05  # s: a longer gap is a stall, unless the gap before it was about as long
_LONGEST_STEP = 0.1  # s of motion that one command may advance by
_EARLY = 0.25  # of a period: by so much a tick may run ahead of the clock, so that jitter makes no uneven steps


class Pacer:
    """Each tick advances the motion by one period, so a late wake owes several ticks and an early one none.

    The time of a stall is not made up for: the joints held one command through it, and catching up would be a jolt.
    """

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._most = max(3, math.floor(_LONGEST_STEP * rate))
        self._last: float | None = None
        self._owed = 0.0
        self.gap = 0.0
        """s between the last two wakes that counted."""
        self.lost = 0.0
        """s of that gap which the motion does not make up for."""

    def ticks(self, now: float) -> int:
        """How many ticks are due at this wake. Only the last one's command is to be sent."""
        self.lost = 0.0
        if self._last is None or now < self._last:
            self._last, self._owed, self.gap = now, 0.0, 0.0
            return 1
        gap = now - self._last
        if gap * self._rate < 0.5:
            return 0
        stalled = gap > max(_STALL, 3 / self._rate, 2 * self.gap) + 1e-6
        self._last, self.gap = now, gap
        if stalled:  # no tick: the inputs that queued up meanwhile come first
            self._owed, self.lost = 0.0, gap
            return 0
        self._owed += gap * self._rate
        due = max(math.floor(self._owed + _EARLY), int(self._owed >= 0.5))
        self._owed -= due
        self.lost = max(0, due - self._most) / self._rate
        return min(due, self._most)
