"""Tipping and grip, as a limit on the twist. `bound.py` has the terms.

A constant twist needs a *steady* force, against the slope and into the turn, and a change of twist needs more. A stop
holds the steering, so it starts from the whole steady force, which must leave something to brake with.
"""

from __future__ import annotations

import math

import numpy as np

from swerve_executive.model.loads import LoadModel
from swerve_executive.model.values import Odometry
from swerve_executive.motion import tuning
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.bound import Wrench
from swerve_executive.motion.limits.envelope import MAX_SLOPE_UTILISATION, Envelope
from swerve_executive.motion.limits.limit import ROUNDING, UNUSED, Easing, Limit, Linearisation, Usage
from swerve_executive.motion.limits.path_bounds import ACCELERATION_SHARE, CORNERING_SHARE, PathBounds
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, dot, length, scaled

GOAL_UTILISATION, MAX_STEADY_UTILISATION = 0.9, 0.95
"""The fraction of the envelope that a goal's steady force may use on a level floor, and that any twist's may use."""
STEEP_SLOPE_SPEED = 0.1
"""The top speed (m/s) on a slope that is too steep, and for turning on one that would be at another yaw."""
_SURE = 0.75
"""No bound is reached where the force's and the moment's fractions of the envelope add up to less than this."""


class ForceLimit(Limit):
    def __init__(self, geometry: Geometry, model: LoadModel) -> None:
        self._geometry, self._count, self.envelope = geometry, len(geometry.modules), Envelope(geometry, model)
        self._gyration = model.yaw_inertia / model.mass
        self._arm = 1j * (model.centre - geometry.centroid) / geometry.radius
        self._scale()

    def observe(self, odometry: Odometry) -> None:
        if (tilt := (odometry.pose.roll, odometry.pose.pitch)) != self.envelope.tilt:
            self.envelope.set_tilt(*tilt)
            self._scale()

    def utilisation(self, before: Setpoint, now: Setpoint, after: Setpoint) -> Usage:
        (v1, w1), (v2, w2), envelope = now.twist, after.twist, self.envelope
        force = envelope.slope_force + self._force_per_turn * w2 * (v2 + w2 * self._arm)
        moment = (w2 - w1) * self._moment_per_acceleration
        added = (v2 - v1 + (w2 - w1) * self._arm) * self._force_per_acceleration
        if (
            abs(force + added) + abs(moment) * self._lever < self._safe_total_force
            and abs(force) < self._safe_steady_force
        ):
            return UNUSED
        direction = after.twist if v2 or w2 else now.twist
        if (
            abs(force) > self._safe_steady_force
            and (steady_usage := envelope.force_utilisation(force, direction))[0] > MAX_STEADY_UTILISATION
        ):
            if (
                steady_usage[0]
                > envelope.force_utilisation(envelope.slope_force + self.centripetal_force(now.twist), direction)[0]
                + ROUNDING
            ):
                return math.inf, steady_usage[1].name, -1
            force *= _counted(steady_usage[0], slowing=True)
        worst, force = UNUSED, force + added
        for bound in envelope.bounds:
            share, support = bound.utilisation(force, moment, direction)
            if share > worst[0]:
                worst = share, bound.name, support if support < self._count else -1
        return worst

    def surely_allows(self, easing: Easing) -> bool:
        """The first tick needs the largest wrench, and the steady force stays within its three control points."""
        start, end = easing.after.twist, easing.end
        turning = self.centripetal_force(start), self._middle_force(start, end), self.centripetal_force(end)
        steady, (added, moment) = abs(self.envelope.slope_force) + max(map(abs, turning)), self.wrench(easing.change)
        return steady + abs(added) + abs(moment) * self._lever < self._safe_total_force

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        envelope, speed, arm = self.envelope, at.guess.speed, self._arm
        (v1, w1), (v2, w2) = at.now.twist, at.guess.twist
        direction, steady = at.direction, envelope.slope_force + self.centripetal_force(at.guess.twist)
        if abs(steady) > self._safe_steady_force:
            steady *= _counted(envelope.force_utilisation(steady, direction)[0], slowing=True)
        force = steady + (v2 - v1 + (w2 - w1) * arm) * self._force_per_acceleration
        moment = (w2 - w1) * self._moment_per_acceleration
        if abs(force) + abs(moment) * self._lever < self._safe_total_force:
            return []
        by_velocity = self._force_per_acceleration + self._force_per_turn * w2
        by_spin = self._force_per_turn * (v2 + w2 * arm)
        gradients: list[Wrench] = [
            (
                ((velocity + spin * arm) * by_velocity + spin * by_spin) * gain,
                spin * self._moment_per_acceleration * gain,
            )
            for (velocity, spin), gain in zip((direction, *at.direction_gradients), (1.0, speed, speed))
        ]
        wrench, allowed = (force, moment), tuning.LINEARISED_SHARE
        return [row for bound in envelope.bounds for row in bound.constraints(wrench, gradients, direction, allowed)]

    def speed_usage(self, twist: Vector) -> tuple[float, str]:
        """A robot that turns on a slope comes to face every way, so a turn is judged at the worst yaw."""
        envelope, spin = self.envelope, twist[1]
        if envelope.violated_bound:
            return max(length(twist) / STEEP_SLOPE_SPEED, self._turn_usage(twist)[0]), envelope.violated_bound.name
        if not spin:
            return 0.0, ""
        usage = self._turn_usage(twist)
        return (
            max(usage, (abs(spin) / STEEP_SLOPE_SPEED, envelope.tightest_parameter))
            if envelope.worst_slope_utilisation > MAX_SLOPE_UTILISATION
            else usage
        )

    def sustainable_speed(self, speed: float, direction: Vector) -> float:
        """Return a speed that can be held, given one that may have been planned under another load or slope."""
        usage = abs(speed) * self.speed_usage(direction)[0]
        return speed / usage if usage * usage > MAX_STEADY_UTILISATION / GOAL_UTILISATION else speed

    def limit_acceleration(self, twist: Vector, change: Vector, acceleration: float, jerk: float) -> float:
        """Lower the other limits' largest acceleration. It must still be allowed where `jerk` has eased it off."""
        (velocity, spin), (velocity_change, spin_change), envelope = twist, change, self.envelope
        added = (
            (velocity_change + spin_change * self._arm) * self._force_per_acceleration,
            spin_change * self._moment_per_acceleration,
        )
        direction = change
        force, steady_usage = envelope.slope_force, 0.0
        if spin:
            force, direction = force + self._force_per_turn * spin * (velocity + spin * self._arm), twist
            if abs(force) > self._safe_steady_force:
                steady_usage = envelope.force_utilisation(force, direction)[0]
                force *= _counted(steady_usage, dot(twist, change) < 0.0)
        acceleration = self.max_multiple(force, added, direction, acceleration)
        if (spin or spin_change) and steady_usage <= MAX_STEADY_UTILISATION:
            ahead = min(acceleration + acceleration * acceleration / (2 * jerk), 1.0) if acceleration < 1.0 else 1.0
            later = velocity + ahead * velocity_change, spin + ahead * spin_change
            if abs(force := envelope.slope_force + self.centripetal_force(later)) > self._safe_steady_force:
                force *= _counted(envelope.force_utilisation(force, direction)[0], slowing=False)
            acceleration = self.max_multiple(force, added, direction, acceleration)
            if spin * later[1] < 0.0:
                acceleration = self.max_multiple(envelope.slope_force, added, direction, acceleration)
        return max(acceleration, 1e-12)

    def reachable_fraction(self, start: Vector, goal: Vector) -> float:
        middle, envelope = self._middle_force(start, goal), self.envelope
        if abs(middle) <= self._turn_budget * envelope.safe_force:
            return 1.0
        first, last = (self._turn_usage(twist)[0] ** 2 for twist in (start, goal))
        bulge, most = envelope.force_utilisation(middle, start)[0] / self._turn_budget, max(1.03, first, last)
        shares = (1.0, 0.9, 0.8, 0.65, 0.5, 0.35, 0.2)
        return next((s for s in shares if s * bulge <= most + math.sqrt((most - first) * (most - s * s * last))), 0.0)

    def bound_path(self, bounds: PathBounds) -> None:
        """This comes after the other limits, and asks only how much of what they allow it can keep."""
        hardest = bounds.accelerations_left()[::2].max(0) / ACCELERATION_SHARE
        samples = np.column_stack([*bounds.curve.twists[:2], bounds.max_speed, hardest]).round(3)
        distinct, each = np.unique(samples, axis=0, return_inverse=True)  # a straight line is one sample
        rows = [
            self._along_curve((velocity, spin.real), (veer, spin_change.real), speed.real + 1e-3, most.real + 1e-3)
            for velocity, spin, veer, spin_change, speed, most in distinct.tolist()
        ]
        names = np.array([name for name, _ in rows])[each.ravel()]
        table = np.array([row for _, row in rows])[each.ravel()].T
        for name in set(names.tolist()):
            bounds.limit_speed(name, np.where(names == name, table[0], math.inf))
        bounds.accelerations = np.minimum(bounds.accelerations, ACCELERATION_SHARE * table[1:])

    def _along_curve(self, twist: Vector, slope: Vector, top: float, most: float) -> tuple[str, list[float]]:
        """The bound that binds on a curve; its steady speed, up to `top`; and its four accelerations, up to `most`.

        At a speed v the twist is v × `twist` and changes at v² × `slope`. On a slope it may come to face any way.
        """
        left, dt = 1.0 - min(self.envelope.worst_slope_utilisation, MAX_SLOPE_UTILISATION), 1 / self._geometry.rate
        (added, twisted), (force, moment) = self.wrench(scaled(twist, dt)), self.wrench(scaled(slope, dt))
        force, share = force + self.centripetal_force(twist), CORNERING_SHARE * left
        top = min(top, 1.0 / max(self.speed_usage(twist)[0], 1e-9))
        squared = share * self.max_multiple(0j, (force, moment), twist, top * top / share)
        accelerations = [
            left * self.max_multiple(force * gain, (sign * added, sign * twisted), twist, most / left, moment * gain)
            for sign in (1.0, -1.0)
            for gain in (0.0, squared / left)
        ]
        bounds = self.envelope.bounds
        name = self.envelope.force_utilisation(force, twist)[1].name if force and len(bounds) > 1 else bounds[0].name
        return name, [math.sqrt(squared), *accelerations]

    def wrench(self, acceleration: Vector) -> Wrench:
        """Return the wrench that changes the twist by this much in one tick."""
        return (acceleration[0] + acceleration[1] * self._arm) * self._force_per_acceleration, acceleration[
            1
        ] * self._moment_per_acceleration

    def centripetal_force(self, twist: Vector) -> complex:
        return self._force_per_turn * twist[1] * (twist[0] + twist[1] * self._arm)

    def max_multiple(self, force: complex, added: Wrench, direction: Vector, most: float, moment: float = 0.0) -> float:
        """Return the envelope's `max_multiple`, without computing it where no bound is near."""
        if abs(force + most * added[0]) + abs(moment + most * added[1]) * self._lever < self._safe_total_force:
            return most
        return self.envelope.max_multiple(force, moment, added, direction, most)

    def _middle_force(self, start: Vector, end: Vector) -> complex:
        """Return the middle control point of the centripetal force along the line between two twists.

        That force follows a quadratic Bézier curve, which stays within this point and the forces at the two ends.
        """
        (v0, w0), (v1, w1) = start, end
        return self._force_per_turn * (w0 * (v1 + w1 * self._arm) + w1 * (v0 + w0 * self._arm)) / 2

    def _scale(self) -> None:
        geometry, envelope = self._geometry, self.envelope
        self._force_per_acceleration = geometry.rate / envelope.weight
        self._force_per_turn = 1j / (geometry.radius * envelope.weight)
        self._moment_per_acceleration = self._force_per_acceleration * self._gyration / geometry.radius
        self._safe_steady_force = MAX_STEADY_UTILISATION * envelope.safe_force
        self._safe_total_force = _SURE * envelope.safe_force
        self._lever = envelope.utilisation_per_moment * envelope.safe_force
        self._turn_budget = GOAL_UTILISATION * (
            1.0 - min(envelope.worst_slope_utilisation, MAX_SLOPE_UTILISATION) / MAX_STEADY_UTILISATION
        )

    def _turn_usage(self, twist: Vector) -> tuple[float, str]:
        share, bound = self.envelope.force_utilisation(self.centripetal_force(twist), twist)
        return math.sqrt(share / self._turn_budget), bound.name


def _counted(steady_usage: float, slowing: bool) -> float:
    """Return the fraction of a steady force that counts.

    The more a new load overloads a turn, the harder it may brake.
    """
    if steady_usage <= MAX_STEADY_UTILISATION:
        return 1.0
    return max(MAX_STEADY_UTILISATION - 2.0 * slowing * (steady_usage - MAX_STEADY_UTILISATION), 0.0) / steady_usage
