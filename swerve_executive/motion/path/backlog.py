"""How far the wheels will still roll on what they have been told. The robot brakes by this much earlier.

It is the count of metres told and not yet seen in the odometry, which is exact for any kind of lag. But a wheel that
always turns a little slowly makes the count drift, so it is held near the wheels' lag times their speed.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.space import PathSpace, Triple, triple


@dataclass
class TrailFit:
    """Least squares for: trail = seconds × rate. It forgets only while the rate says something."""

    doubt: float
    """The weight of the first guess, so that the first noise says little."""
    weight: float = 0.0
    total: float = 0.0

    def seconds(self, guess: float) -> float:
        return min(max((self.total + guess * self.doubt) / (self.weight + self.doubt), 0.0), tuning.LONGEST_LAG)

    def add(self, product: float, square: float, dt: float) -> None:
        kept = 1.0 - dt / tuning.FORGETTING * (square > self.weight / tuning.FORGETTING / 10)
        self.total, self.weight = self.total * kept + product * dt, self.weight * kept + square * dt


@dataclass
class Backlog:
    metres: float = 0.0
    lag: float = tuning.FIRST_GUESS
    """s."""
    fit: TrailFit = field(default_factory=lambda: TrailFit(tuning.WHEEL_DOUBT))
    speed: float = 0.0
    """The plan's, delayed."""
    recent_metres: float = 0.0
    recent_speed: float = 0.0
    """What the two have gained lately, from which the lag is fitted."""
    unseen: float = 0.0
    """m told since the last joint state."""
    direction: Triple = (0.0, 0.0, 0.0)
    place: Triple = (0.0, 0.0, 0.0)

    def restart(self, place: Triple, motion: Floats) -> None:
        """Keep the lag, and count from here."""
        speed = math.hypot(*motion)
        self.place, self.speed, self.unseen, self.recent_metres, self.recent_speed = place, speed, 0.0, 0.0, 0.0
        self.metres, self.direction = self.lag * speed, triple(motion / speed) if speed else self.direction

    def update(self, space: PathSpace, place: Triple | None, motion: Floats) -> None:
        """`place` is None between joint states."""
        dt, speed = space.dt, math.hypot(*motion)
        self.direction = triple(motion / speed) if speed else self.direction
        self.unseen += speed * dt
        told = self.unseen
        seen = self._seen(space, place) if place else 0.0
        short = told - seen if place else 0.0
        gained, kept = (
            (speed - self.speed) * dt / (dt + tuning.LAG_CENTRE * self.lag),
            math.exp(-dt / (tuning.LAG_MEMORY + 2 * self.lag)),
        )
        self.speed, self.metres = self.speed + gained, self.metres + speed * dt - seen
        self.recent_speed, self.recent_metres = self.recent_speed * kept + gained, self.recent_metres * kept + short
        if place:
            self.fit.add(self.recent_metres * self.recent_speed, self.recent_speed**2, dt)
            self.lag = self.fit.seconds(tuning.FIRST_GUESS)
        if place and speed <= 1.01 * self.speed:  # while the robot speeds up, the lag may still be far out
            least, most = (share * self.lag * self.speed for share in tuning.BACKLOG_BAND)
            self.metres = min(max(self.metres, least - tuning.BACKLOG_BLUR), most + tuning.BACKLOG_BLUR)
        if place and not speed and self.lag * self.speed < tuning.BACKLOG_BLUR / 10:  # only steering moves it now
            self.restart(place, motion)

    def _seen(self, space: PathSpace, place: Triple) -> float:
        """m rolled since the last joint state. Where the odometry has been moved, it is what was told."""
        x, y, z = (now - last for now, last in zip(place, self.place))
        yaw = (place[2] - z / 2) / space.radius
        cos, sin, (ahead, left, spin) = math.cos(yaw), math.sin(yaw), self.direction
        onward = (x * cos + y * sin) * ahead + (y * cos - x * sin) * left + z * spin
        rolled, told = math.copysign(math.hypot(x, y, z), onward), self.unseen
        self.place, self.unseen = place, 0.0
        return told if abs(rolled) > 2 * (told + abs(self.metres)) + tuning.JUMP else rolled
