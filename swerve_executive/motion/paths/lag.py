"""How far the real joints trail the plan, learnt from the odometry as the robot moves.

Wheels that trail only make the robot late. But steering that trails by more than the wheels takes it off its path,
so the tracker leads the steering by the difference.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from swerve_executive.model.values import Pose, Twist
from swerve_executive.motion.paths.vehicle import Floats, Triple, Vehicle

FIRST_GUESS = 0.06
"""s."""
MEMORY = 0.3
"""s after which the wheels' backlog is taken from their lag, and not from the count of what they were told."""
SMOOTHING = 0.1
"""s."""
FORGETTING = 20.0
"""s of motion."""
LONGEST = 0.5
"""s. A joint that trails by more is not led by more."""


class Sense(NamedTuple):
    """What the tracker is told each tick. Headings are in the base frame, and do not wrap."""

    pose: Pose
    fresh: bool
    """Whether the pose and `measured` come from a new joint state."""
    twist: Twist
    """The plan's, on the last tick."""
    twist_before: Twist
    headings: tuple[float, ...]
    measured: tuple[float, ...]
    at_rest: bool
    pace: float = 1.0
    """The share of its speed that the joints can keep up with."""


@dataclass
class TrailFit:
    """Least squares for: trail = seconds × rate."""

    doubt: float
    """The weight of the first guess, so that the first noise says little."""
    weight: float = 0.0
    total: float = 0.0

    def seconds(self, guess: float) -> float:
        return min(max((self.total + guess * self.doubt) / (self.weight + self.doubt), 0.0), LONGEST)

    def add(self, product: float, square: float, dt: float) -> None:
        kept = 1.0 - dt / FORGETTING * (square > self.weight / FORGETTING / 10)
        self.total, self.weight = self.total * kept + product * dt, self.weight * kept + square * dt


@dataclass
class Lag:
    wheels: float = FIRST_GUESS
    steering: float = FIRST_GUESS
    """s. Until the modules have steered, they are taken to be as late as the wheels."""
    wheel_fit: TrailFit = field(default_factory=lambda: TrailFit(1e-5))
    steering_fit: TrailFit = field(default_factory=lambda: TrailFit(1e-3))
    backlog: float = 0.0
    """m that the wheels were told to roll, and that the odometry has yet to show."""
    lead: float = 0.0
    """s by which the steering is led."""
    speed: float = 0.0
    """The plan's, delayed by half the lag."""
    recent_backlog: float = 0.0
    recent_speed: float = 0.0
    """What the two have gained lately: a wheel that is always a little slow has no lag."""
    unseen: float = 0.0
    """m told since the last joint state."""
    direction: Triple = (0.0, 0.0, 0.0)
    place: Triple | None = None
    joints: tuple[tuple[float, float, float, float], ...] = ()
    """For each module: the middle heading, the trail, and the smoothed trail and rate."""
    measured: tuple[float, ...] = ()
    encoder_step: float = math.inf
    """rad: the least change of a measured heading."""

    def swerve(self, tolerance: float) -> float:
        """The m/s² that steering may give the robot. Leading a joint leaves an error of about that × lag² / 2."""
        return 0.75 * tolerance / (self.steering**2 + 1e-9)

    def rise(self, tolerance: float) -> float:
        """The m/s² with which the robot may speed up while the joints finish what they were last told to steer."""
        return self.swerve(tolerance) / 3 / (SMOOTHING * max([abs(joint[3]) for joint in self.joints]) + 1e-9)

    def update(self, vehicle: Vehicle, sense: Sense, place: Triple, motion: Floats) -> None:
        dt, speed = vehicle.dt, math.hypot(*motion)
        if self.place is None:
            self.place = place
            self.joints = tuple([((a + b) / 2, a - b, a - b, 0.0) for a, b in zip(sense.headings, sense.measured)])
            self.speed, self.unseen, self.recent_backlog, self.recent_speed = speed, 0.0, 0.0, 0.0
            self.backlog = self.wheels * speed
            self.direction = _unit(motion, speed) if speed else self.direction
            return
        self._follow_wheels(vehicle, sense.fresh, place, motion, speed)
        self._follow_steering(sense, dt)
        lead = self.steering + dt / 2 - self.wheels if vehicle.steers.any() else 0.0
        self.lead += (lead - self.lead) * dt / (dt + SMOOTHING)

    def _follow_steering(self, sense: Sense, dt: float) -> None:
        """Smoothed, the trail is the lag times the rate of the heading half way between the plan and the joint."""
        share, product, square, joints = dt / (dt + SMOOTHING), 0.0, 0.0, []
        for (last, trail, smooth, rate), heading, measured in zip(self.joints, sense.headings, sense.measured):
            trail = heading - measured if sense.fresh else trail
            middle = heading - trail / 2
            smooth, rate = smooth + (trail - smooth) * share, rate + ((middle - last) / dt - rate) * share
            product, square = product + smooth * rate, square + rate * rate
            joints.append((middle, trail, smooth, rate))
        changes = [abs(now - last) for now, last in zip(sense.measured, self.measured) if abs(now - last) > 1e-12]
        self.joints, self.measured, self.encoder_step = (
            tuple(joints),
            sense.measured,
            min([self.encoder_step, *changes]),
        )
        self.steering_fit.add(product, square, dt)
        self.steering = self.steering_fit.seconds(self.wheels)

    def _follow_wheels(self, vehicle: Vehicle, fresh: bool, place: Triple, motion: Floats, speed: float) -> None:
        assert self.place is not None
        dt, kept = vehicle.dt, math.exp(-vehicle.dt / (MEMORY + 2 * self.wheels))
        gained = (speed - self.speed) * dt / (dt + self.wheels / 2)
        self.speed, self.recent_speed = self.speed + gained, self.recent_speed * kept + gained
        self.direction = _unit(motion, speed) if speed else self.direction
        short = speed * dt
        self.unseen += short
        if fresh:
            x, y, z = (now - last for now, last in zip(place, self.place))
            yaw = (place[2] - z / 2) / vehicle.reach
            cos, sin, (ahead, left, spin) = math.cos(yaw), math.sin(yaw), self.direction
            onward = (x * cos + y * sin) * ahead + (y * cos - x * sin) * left + z * spin
            rolled = math.copysign(math.hypot(x, y, z), onward)
            jumped = abs(rolled) > 2 * (self.unseen + abs(self.backlog)) + 0.01
            short -= self.unseen if jumped else rolled
            self.place, self.unseen = place, 0.0
        self.recent_backlog = self.recent_backlog * kept + short
        expected = self.wheels * self.speed + self.unseen
        self.backlog = expected + (self.backlog + short - expected) * kept
        if fresh:
            self.wheel_fit.add(self.recent_backlog * self.recent_speed, self.recent_speed**2, dt)
            self.wheels = self.wheel_fit.seconds(FIRST_GUESS)


def _unit(motion: Floats, speed: float) -> Triple:
    x, y, z = (motion / speed).tolist()
    return x, y, z
