"""Tipping and grip, as a limit on the twist. `bound.py` has the terms.

Holding a twist takes a *steady* push, against the slope and round the turn; changing it takes more. A stop holds the
steering, so it starts from the whole steady push, which must leave something to brake with.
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
from swerve_executive.motion.limits.limit import ROUNDING, UNUSED, Limit, Linearisation, Usage
from swerve_executive.motion.limits.path_bounds import ACCELERATION_SHARE, CORNERING_SHARE, PathBounds
from swerve_executive.motion.qp import Disc, Slab
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.vector import Vector, dot, length, scaled

GOAL_UTILISATION, MAX_STEADY_UTILISATION = 0.9, 0.95
"""The share of the envelope that a goal's steady push may take on a level floor, and that any twist's may."""
STEEP_SLOPE_SPEED = 0.1
"""m/s, on a slope that is too steep; and for turning on one that would be, if the robot faced another way."""
_SURE = 0.75  # where the push's share of the envelope's radius and the twisting's share add up to less, nothing binds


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
        push, twisting = envelope.slope_force + self._turning * w2 * (v2 + w2 * self._arm), (w2 - w1) * self._twisting
        more = (v2 - v1 + (w2 - w1) * self._arm) * self._pushing
        if abs(push + more) + abs(twisting) * self._lever < self._sure and abs(push) < self._clear:
            return UNUSED
        way = after.twist if v2 or w2 else now.twist
        if abs(push) > self._clear and (held := envelope.force_utilisation(push, way))[0] > MAX_STEADY_UTILISATION:
            if (
                held[0]
                > envelope.force_utilisation(envelope.slope_force + self.centripetal_force(now.twist), way)[0]
                + ROUNDING
            ):
                return math.inf, held[1].name, -1
            push *= _counted(held[0], slowing=True)
        worst, push = UNUSED, push + more
        for bound in envelope.bounds:
            share, support = bound.utilisation(push, twisting, way)
            if share > worst[0]:
                worst = share, bound.name, support if support < self._count else -1
        return worst

    def constraints(self, at: Linearisation) -> list[Slab | Disc]:
        envelope, size, arm = self.envelope, at.guess.speed, self._arm
        (v1, w1), (v2, w2) = at.now.twist, at.guess.twist
        way, steady = at.direction, envelope.slope_force + self.centripetal_force(at.guess.twist)
        if abs(steady) > self._clear:
            steady *= _counted(envelope.force_utilisation(steady, way)[0], slowing=True)
        push, twisting = steady + (v2 - v1 + (w2 - w1) * arm) * self._pushing, (w2 - w1) * self._twisting
        if abs(push) + abs(twisting) * self._lever < self._sure:
            return []
        by_velocity, by_spin = self._pushing + self._turning * w2, self._turning * (v2 + w2 * arm)
        moves: list[Wrench] = [
            (((velocity + spin * arm) * by_velocity + spin * by_spin) * gain, spin * self._twisting * gain)
            for (velocity, spin), gain in zip((way, *at.direction_gradients), (1.0, size, size))
        ]
        effort, allowed = (push, twisting), tuning.LINEARISED_SHARE
        return [row for bound in envelope.bounds for row in bound.constraints(effort, moves, way, allowed)]

    def speed_usage(self, twist: Vector) -> tuple[float, str]:
        """A robot that turns on a slope comes to face every way."""
        envelope, spin = self.envelope, twist[1]
        if envelope.violated_bound:
            return max(length(twist) / STEEP_SLOPE_SPEED, self._turn_load(twist)[0]), envelope.violated_bound.name
        if not spin:
            return 0.0, ""
        load = self._turn_load(twist)
        return (
            max(load, (abs(spin) / STEEP_SLOPE_SPEED, envelope.tightest_parameter))
            if envelope.worst_slope_utilisation > MAX_SLOPE_UTILISATION
            else load
        )

    def sustainable_speed(self, size: float, direction: Vector) -> float:
        """A size that may be held, for one that was planned under another load or slope."""
        load = abs(size) * self.speed_usage(direction)[0]
        return size / load if load * load > MAX_STEADY_UTILISATION / GOAL_UTILISATION else size

    def limit_acceleration(self, twist: Vector, change: Vector, step: float, bend: float) -> float:
        """What is left of the other limits' largest step. It must still hold where that bend has eased it off."""
        (velocity, spin), (faster, spun), envelope = twist, change, self.envelope
        more, way = ((faster + spun * self._arm) * self._pushing, spun * self._twisting), change
        push, held = envelope.slope_force, 0.0
        if spin:
            push, way = push + self._turning * spin * (velocity + spin * self._arm), twist
            if abs(push) > self._clear:
                held = envelope.force_utilisation(push, way)[0]
                push *= _counted(held, dot(twist, change) < 0.0)
        step = self.max_multiple(push, more, way, step)
        if (spin or spun) and held <= MAX_STEADY_UTILISATION:
            ahead = min(step + step * step / (2 * bend), 1.0) if step < 1.0 else 1.0
            later = velocity + ahead * faster, spin + ahead * spun
            if abs(push := envelope.slope_force + self.centripetal_force(later)) > self._clear:
                push *= _counted(envelope.force_utilisation(push, way)[0], slowing=False)
            step = self.max_multiple(push, more, way, step)
            if spin * later[1] < 0.0:
                step = self.max_multiple(envelope.slope_force, more, way, step)
        return max(step, 1e-12)

    def reachable_fraction(self, start: Vector, goal: Vector) -> float:
        """Along a line the turn's push follows a Bézier curve, which stays within its three points' shares."""
        (v0, w0), (v1, w1), envelope = start, goal, self.envelope
        middle = self._turning * (w0 * (v1 + w1 * self._arm) + w1 * (v0 + w0 * self._arm)) / 2
        if abs(middle) <= self._for_turning * envelope.safe_force:
            return 1.0
        first, last = (self._turn_load(twist)[0] ** 2 for twist in (start, goal))
        bulge, most = envelope.force_utilisation(middle, start)[0] / self._for_turning, max(1.03, first, last)
        shares = (1.0, 0.9, 0.8, 0.65, 0.5, 0.35, 0.2)
        return next((s for s in shares if s * bulge <= most + math.sqrt((most - first) * (most - s * s * last))), 0.0)

    def bound_path(self, bounds: PathBounds) -> None:
        """This comes after the other limits, and asks only how much of what they allow it can keep."""
        hardest = np.maximum(*bounds.accelerations_at(0.0)) / ACCELERATION_SHARE
        samples = np.column_stack([*bounds.curve.twists[:2], bounds.max_speed, hardest]).round(3)
        distinct, each = np.unique(samples, axis=0, return_inverse=True)  # a straight line is one sample
        rows = [
            self._along_curve((velocity, spin.real), (veer, spun.real), speed.real + 1e-3, most.real + 1e-3)
            for velocity, spin, veer, spun, speed, most in distinct.tolist()
        ]
        names, table = (
            np.array([name for name, _ in rows])[each.ravel()],
            np.array([row for _, row in rows])[each.ravel()].T,
        )
        for name in set(names.tolist()):
            bounds.limit_speed(name, np.where(names == name, table[0], math.inf))
        bounds.accelerations = np.minimum(bounds.accelerations, ACCELERATION_SHARE * table[1:])

    def _along_curve(self, twist: Vector, slope: Vector, top: float, most: float) -> tuple[str, list[float]]:
        """The bound that binds on a curve; its steady speed, up to `top`; and its four accelerations, up to `most`.

        At a speed v the twist is v × `twist` and changes at v² × `slope`. On a slope it may come to face any way.
        """
        left, dt = 1.0 - min(self.envelope.worst_slope_utilisation, MAX_SLOPE_UTILISATION), 1 / self._geometry.rate
        (added, twisted), (push, twisting) = self.wrench(scaled(twist, dt)), self.wrench(scaled(slope, dt))
        push, share = push + self.centripetal_force(twist), CORNERING_SHARE * left
        top = min(top, 1.0 / max(self.speed_usage(twist)[0], 1e-9))
        squared = share * self.max_multiple(0j, (push, twisting), twist, top * top / share)
        accelerations = [
            left * self.max_multiple(push * gain, (sign * added, sign * twisted), twist, most / left, twisting * gain)
            for sign in (1.0, -1.0)
            for gain in (0.0, squared / left)
        ]
        bounds = self.envelope.bounds
        name = self.envelope.force_utilisation(push, twist)[1].name if push and len(bounds) > 1 else bounds[0].name
        return name, [math.sqrt(squared), *accelerations]

    def wrench(self, step: Vector) -> Wrench:
        """What it takes to change the twist by this much in a tick."""
        return (step[0] + step[1] * self._arm) * self._pushing, step[1] * self._twisting

    def centripetal_force(self, twist: Vector) -> complex:
        return self._turning * twist[1] * (twist[0] + twist[1] * self._arm)

    def max_multiple(self, push: complex, more: Wrench, way: Vector, most: float, twisting: float = 0.0) -> float:
        """The envelope's, which is spared where nothing binds."""
        if abs(push + most * more[0]) + abs(twisting + most * more[1]) * self._lever < self._sure:
            return most
        return self.envelope.max_multiple(push, twisting, more, way, most)

    def _scale(self) -> None:
        geometry, envelope = self._geometry, self.envelope
        self._pushing, self._turning = geometry.rate / envelope.weight, 1j / (geometry.radius * envelope.weight)
        self._twisting = self._pushing * self._gyration / geometry.radius
        self._clear, self._sure = MAX_STEADY_UTILISATION * envelope.safe_force, _SURE * envelope.safe_force
        self._lever = envelope.utilisation_per_moment * envelope.safe_force
        self._for_turning = GOAL_UTILISATION * (
            1.0 - min(envelope.worst_slope_utilisation, MAX_SLOPE_UTILISATION) / MAX_STEADY_UTILISATION
        )

    def _turn_load(self, twist: Vector) -> tuple[float, str]:
        share, bound = self.envelope.force_utilisation(self.centripetal_force(twist), twist)
        return math.sqrt(share / self._for_turning), bound.name


def _counted(held: float, slowing: bool) -> float:
    """The part of a steady push that counts. The more a new load has overloaded a turn, the harder it may brake."""
    if held <= MAX_STEADY_UTILISATION:
        return 1.0
    return max(MAX_STEADY_UTILISATION - 2.0 * slowing * (held - MAX_STEADY_UTILISATION), 0.0) / held
