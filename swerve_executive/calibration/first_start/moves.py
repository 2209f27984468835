"""Move one joint slowly, and compare the encoders' readings with the command."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from swerve_executive.calibration.drive import Series
from swerve_executive.calibration.lags import fit_lag

Values = Mapping[str, float]
SETTLING = 1.0  # s after a move, for a joint that lags
RESPONDS = 0.05  # the share of a move from which an encoder is taken to have followed it
_UNITS = {"degrees": math.degrees(1), "turns": 1 / math.tau, "turns a minute": 60 / math.tau}


class Joints(Protocol):
    """The robot's joints, which the ROS layer reads and commands."""

    def positions(self) -> Values: ...

    def play(
        self, commands: Callable[[float], Values], seconds: float
    ) -> list[tuple[float, Values, Values, Values]]: ...


@dataclass(frozen=True)
class Move:
    """`joint` was told to turn by `angle` rad, by its position or by its speed."""

    joint: str
    angle: float
    by_speed: bool
    frames: Sequence[tuple[float, Values, Values, Values]]

    @classmethod
    def make(cls, joints: Joints, joint: str, angle: float, top_speed: float, held: Values | None) -> Move:
        """The speed rises and falls as sin². `held` are the positions to send, where positions are commanded."""
        seconds = max(2 * abs(angle) / top_speed, 0.5)

        def commands(t: float) -> Values:
            share = min(t / seconds, 1.0)
            if held is None:
                return {joint: 2 * angle / seconds * math.sin(math.pi * share) ** 2 if share < 1 else 0.0}
            return {**held, joint: held[joint] + angle * (share - math.sin(math.tau * share) / math.tau)}

        return cls(joint, angle, held is None, joints.play(commands, seconds + SETTLING))

    def shares(self, joint: str) -> dict[str, float]:
        """How far a joint's `position` and its summed `velocity` went, each over the angle; those that it reports."""
        return {field: float(read.values[-1, 0] - read.values[0, 0]) / self.angle for field, read in self._read(joint)}

    def responder(self, candidates: Sequence[str]) -> str:
        """The joint whose encoder followed: the commanded one if it did; "" if none did."""
        sizes = {name: max(map(abs, self.shares(name).values()), default=0.0) for name in candidates}
        best = self.joint if sizes.get(self.joint, 0.0) > RESPONDS else max(sizes, key=sizes.__getitem__, default="")
        return best if sizes.get(best, 0.0) > RESPONDS else ""

    def lag(self) -> float | None:
        sent = Series.of("the commands", [(t, commands[self.joint]) for t, commands, _, _ in self.frames])
        read = next((read for _, read in self._read(self.joint) if np.ptp(read.values)), Series())
        found = fit_lag([(sent, read)], 0, self.by_speed)
        return None if found is None else round(found.seconds, 3)

    def _read(self, joint: str) -> list[tuple[str, Series]]:
        found = []
        for field, column in (("position", 0), ("velocity", 1)):
            read = Series.of(field, [(t, reads[column].get(joint, math.nan)) for t, _, *reads in self.frames])
            if len(read) > 1 and field == "velocity":
                found.append((field, read.integral()))
            elif len(read) > 1:
                wraps = np.abs(np.abs(np.diff(read.values, axis=0)) - math.tau).min() < 1 and np.ptp(read.values) < 6.3
                found.append((field, Series(read.t, np.unwrap(read.values, axis=0)) if wraps else read))
        return found


def misreading(shares: Mapping[str, float]) -> str:
    """Describe what is wrong with readings that covered these shares of the move; "" if nothing is.

    A field that stays at zero is no fault while the other works, as odometry does without it. Beside a position,
    a velocity need only be roughly right: its sum suffers from every message that comes late.
    """
    for field, share in shares.items():
        slack = 2.0 if field == "velocity" and abs(shares.get("position", 0.0)) > RESPONDS else 1.3
        if abs(share) <= RESPONDS or 1 / slack < share < slack:
            continue
        if 1 / slack < -share < slack:
            return f"its {field} counts against its command; reverse the encoder or the motor in its driver"
        for unit, size in _UNITS.items():
            if 0.75 < abs(share) / size < 1.25:
                return f"its {field} is in {unit}; have its driver give radians"
        return (
            f"its {field} went {share:.3g} times as far as its command; check the gear ratio, and that it turns freely"
        )
    return ""
