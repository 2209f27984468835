"""Works out the time between two joint samples, even where their stamps are missing or wrong."""

from __future__ import annotations

import math

from swerve_executive.model.config import Config
from swerve_executive.model.odometry.state import OdometerState, Readings

LONGEST_GAP = 1.0  # s: a longer one is a jump of the clock, or too long to integrate a velocity across


def stamp_or_now(stamp: float, now: float) -> float:
    """A stamp that is zero or not finite counts as now."""
    if stamp and math.isfinite(stamp):
        return float(stamp)
    return float(now) if math.isfinite(now) else 0.0


class Stamps:
    """Trusts the stamps while they make sense, and counts ticks when they do not."""

    def __init__(self, config: Config) -> None:
        self._period, self._timeout = 1 / config.rate, config.joint_state_timeout

    def interval(
        self, state: OdometerState, now: float, stamp: float, sample: tuple[Readings, Readings | None, Readings | None]
    ) -> tuple[float, float] | None:
        """The likeliest and the longest seconds since the last sample; None for one that is no news."""
        stamp, waited = stamp_or_now(stamp, now), (state.ticks - state.sample_tick) * self._period
        dt = longest = 0.0
        if state.stamp is not None:
            dt = longest = stamp - state.stamp
            if dt == 0.0:
                if _same(sample, state.sample):
                    return None
                if (state.ticks - state.stamp_tick) * self._period > self._timeout:
                    state.notify("the joint states' stamp does not advance; check the driver's clock")
                    dt = min(waited, LONGEST_GAP)
            elif -LONGEST_GAP < dt < 0.0 and now >= state.sample_now and waited <= self._timeout:
                return None  # overtaken by a newer sample
            elif not 0.0 < dt <= LONGEST_GAP:
                if abs(dt - waited) > self._timeout:
                    state.notify("the joint states' stamp jumped")
                dt = min(waited, LONGEST_GAP)
            longest = waited if waited > longest else longest
        if stamp != state.stamp:
            state.stamp, state.stamp_tick = stamp, state.ticks
        state.sample_tick, state.sample_now, state.sample = state.ticks, float(now), sample
        return dt, 1e6 if longest > 1e6 else longest or self._period

    def silent(self, state: OdometerState) -> bool:
        """Whether joint samples have come, and then stopped."""
        return state.stamp is not None and (state.ticks - state.sample_tick) * self._period > self._timeout


def _same(first: tuple[Readings | None, ...], second: tuple[Readings | None, ...]) -> bool:
    return all(tuple(one or ()) == tuple(other or ()) for one, other in zip(first, second))
