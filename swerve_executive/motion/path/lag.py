"""How far the real joints trail the plan, learnt from the odometry as the robot moves.

Wheels that trail only make the robot late. But steering that trails by more than the wheels takes it off its path,
so the tracker leads the steering by the difference.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from swerve_executive.model.values import Pose, Twist
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.backlog import Backlog, TrailFit
from swerve_executive.motion.path.vehicle import Floats, Triple, Vehicle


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
class Lag:
    rolling: Backlog = field(default_factory=Backlog)
    steering: float = tuning.FIRST_GUESS
    """s. Until the modules have steered, they are taken to be as late as the wheels."""
    fit: TrailFit = field(default_factory=lambda: TrailFit(tuning.STEERING_DOUBT))
    lead: float = 0.0
    """s by which the steering is led."""
    joints: tuple[tuple[float, float, float, float], ...] = ()
    """For each module: the middle heading, the trail, and the smoothed trail and rate. Empty after a pause."""
    measured: tuple[float, ...] = ()
    encoder_step: float = math.inf
    """rad: the least change of a measured heading."""

    @property
    def wheels(self) -> float:
        """s."""
        return self.rolling.lag

    @property
    def backlog(self) -> float:
        """m that the wheels were told to roll, and that the odometry has yet to show."""
        return self.rolling.metres

    def swerve(self, tolerance: float) -> float:
        """The m/s² that steering may give the robot. Leading a joint leaves an error of about that × lag² / 2."""
        behind = self.wheels - max(self.steering, tuning.FIRST_GUESS)  # a wheel that has yet to roll is not late
        late = max(self.steering, tuning.LATE_WHEELS * behind)
        return tuning.LAG_ERROR * tolerance / (late**2 + 1e-9)

    def rise(self, tolerance: float) -> float:
        """The m/s² with which the robot may speed up while the joints finish what they were last told to steer."""
        return (
            self.swerve(tolerance) / 3 / (tuning.LAG_SMOOTHING * max([abs(joint[3]) for joint in self.joints]) + 1e-9)
        )

    def pause(self) -> None:
        """Ticks have passed unseen. What was learnt is kept."""
        self.joints = ()

    def update(self, vehicle: Vehicle, sense: Sense, place: Triple, motion: Floats) -> None:
        if not self.joints:
            self.joints = tuple([((a + b) / 2, a - b, a - b, 0.0) for a, b in zip(sense.headings, sense.measured)])
            self.rolling.restart(place, motion)
            return
        dt = vehicle.dt
        self.rolling.update(vehicle, place if sense.fresh else None, motion)
        self.fit.add(*self._follow_steering(sense, dt), dt)
        self.steering = self.fit.seconds(self.wheels)
        changes = [abs(now - last) for now, last in zip(sense.measured, self.measured) if abs(now - last) > 1e-12]
        self.measured, self.encoder_step = sense.measured, min([self.encoder_step, *changes])
        lead = self.steering + dt / 2 - self.wheels if vehicle.steers.any() else 0.0
        self.lead += (lead - self.lead) * dt / (dt + tuning.LAG_SMOOTHING)

    def _follow_steering(self, sense: Sense, dt: float) -> tuple[float, float]:
        """Smoothed, the trail is the lag times the rate of the heading half way between the plan and the joint."""
        share, product, square, joints = dt / (dt + tuning.LAG_SMOOTHING), 0.0, 0.0, []
        for (last, trail, smooth, rate), heading, measured in zip(self.joints, sense.headings, sense.measured):
            trail = heading - measured if sense.fresh else trail
            middle = heading - trail / 2
            smooth, rate = smooth + (trail - smooth) * share, rate + ((middle - last) / dt - rate) * share
            product, square = product + smooth * rate, square + rate * rate
            joints.append((middle, trail, smooth, rate))
        self.joints = tuple(joints)
        return product, square
