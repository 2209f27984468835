"""How far the real joints trail the plan, learnt from the odometry as the robot moves.

Wheels that trail only make the robot late. But steering that trails by more than the wheels takes it off its path,
so the tracker leads the steering by the difference.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from swerve_executive.motion.limits.path_bounds import Floats
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.backlog import Backlog, TrailFit
from swerve_executive.motion.path.space import PathSpace, Triple

Headings = tuple[float, ...]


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
            self.swerve(tolerance)
            / 3
            / (tuning.LAG_SMOOTHING * max([abs(joint[3]) for joint in self.joints], default=0.0) + 1e-9)
        )

    def pause(self) -> None:
        """Ticks have passed unseen. What was learnt is kept."""
        self.joints = ()

    def update(
        self, space: PathSpace, headings: Headings, measured: Headings, place: Triple | None, motion: Floats
    ) -> None:
        """`headings` are the planned ones. `place` is the robot's point, or None where no joint state came."""
        if not self.joints:
            if place is None:
                return
            self.joints = tuple([((a + b) / 2, a - b, a - b, 0.0) for a, b in zip(headings, measured)])
            self.rolling.restart(place, motion)
            return
        dt = space.dt
        self.rolling.update(space, place, motion)
        self.fit.add(*self._follow_steering(headings, measured if place else None, dt), dt)
        self.steering = self.fit.seconds(self.wheels)
        changes = [abs(now - last) for now, last in zip(measured, self.measured) if abs(now - last) > 1e-12]
        self.measured, self.encoder_step = measured, min([self.encoder_step, *changes])
        lead = self.steering + dt / 2 - self.wheels if space.steers.any() else 0.0
        self.lead += (lead - self.lead) * dt / (dt + tuning.LAG_SMOOTHING)

    def _follow_steering(self, headings: Headings, fresh: Headings | None, dt: float) -> tuple[float, float]:
        """Smoothed, the trail is the lag times the rate of the heading half way between the plan and the joint."""
        share, product, square, joints = dt / (dt + tuning.LAG_SMOOTHING), 0.0, 0.0, []
        for (last, trail, smooth, rate), heading, measured in zip(self.joints, headings, fresh or headings):
            trail = heading - measured if fresh else trail
            middle = heading - trail / 2
            smooth, rate = smooth + (trail - smooth) * share, rate + ((middle - last) / dt - rate) * share
            product, square = product + smooth * rate, square + rate * rate
            joints.append((middle, trail, smooth, rate))
        self.joints = tuple(joints)
        return product, square
