"""The robot as the planner sees it.

A *place* is (x, y, reach × yaw) of the robot's reference point, and a *motion* is its rate in the robot's own axes.
So a slide and a turn are both in metres, and one tolerance and one speed serve for both.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.config import Config
from swerve_executive.model.values import Pose, Twist
from swerve_executive.motion.path import tuning
from swerve_executive.motion.tuning import OFFSET_SHARE

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Triple = tuple[float, float, float]

UNLIMITED = 1e9
"""Stands for an absent limit, so that sums stay finite."""


class Allowance(Protocol):
    """A further limit. At a steady speed v along a curve, the twist is v × `way` and changes at v² × `curving`."""

    def along(self, way: Twist, curving: Twist, steady_share: float, top: float, most: float) -> tuple[float, ...]:
        """The top speed, up to `top`, at which the curve takes `steady_share` of the limit.

        Then, up to `most`, the acceleration at rest and at that speed, and the deceleration at both.
        """


class Vehicle:
    """The reference point is the base, or the middle of the fixed axle. Arrays have an entry for each module."""

    def __init__(self, config: Config, allowance: Allowance | None = None) -> None:
        modules = config.modules
        self.config, self.allowance, self.dt = config, allowance, 1 / config.rate
        fixed = [complex(m.x, m.y) for m in modules if not m.steers]
        self.has_axle = bool(fixed)
        self.origin = complex(fixed[0].real, sum(fixed).imag / len(fixed)) if fixed else 0j
        places = np.array([complex(m.x if m.steers else self.origin.real, m.y) for m in modules]) - self.origin
        self.reach = float(np.sqrt(np.mean(abs(places) ** 2)))
        self.arms = 1j * places / self.reach
        self.base_arm = -1j * self.origin / self.reach
        self.steers = np.array([m.steers for m in modules])
        stops = np.sort([[m.heading(m.steering.min_angle), m.heading(m.steering.max_angle)] for m in modules])
        self.low, self.high = stops.T.clip(-UNLIMITED, UNLIMITED)
        self.has_stops = bool((self.high - self.low).min() < UNLIMITED)
        self.has_gaps = bool((self.high - self.low).min() < math.pi - 2 * tuning.PAST_STOP)
        """Whether there is a motion for which some module has no heading."""
        self.offsets = np.array([m.wheel_offset * m.driven for m in modules])
        self.wheel_speed = np.array([m.wheel.max_speed if m.driven else UNLIMITED for m in modules])
        self.wheel_acceleration = np.array([m.wheel.max_acceleration if m.driven else UNLIMITED for m in modules])
        per_tread = OFFSET_SHARE / np.maximum(abs(self.offsets), 1 / UNLIMITED)
        rates, accelerations = np.array([(m.steering.max_rate, m.steering.max_acceleration) for m in modules]).T
        self.steering_rate = np.minimum(rates, self.wheel_speed * per_tread).clip(max=UNLIMITED)
        self.steering_acceleration = np.minimum(accelerations, self.wheel_acceleration * per_tread).clip(max=UNLIMITED)
        self.wheel_acceleration *= 1.0 - OFFSET_SHARE * (self.offsets != 0.0)
        self.slowest_steering = float(self.steering_rate.min()), float(self.steering_acceleration.min())
        self._driven = np.array([m.driven for m in modules])
        self._jacobian = np.array([np.ones(len(modules)), np.full(len(modules), 1j), self.arms]).T
        self.spins = bool(self.serves(np.array([[0.0, 0.0, 1.0]])).all())

    def place(self, pose: Pose) -> Triple:
        point = complex(pose.x, pose.y) + self.origin * cmath.rect(1.0, pose.yaw)
        return point.real, point.imag, pose.yaw * self.reach

    def pose(self, place: Sequence[float]) -> Pose:
        yaw = place[2] / self.reach
        base = complex(place[0], place[1]) - self.origin * cmath.rect(1.0, yaw)
        return Pose(base.real, base.imag, yaw)

    def motion(self, twist: Twist) -> Floats:
        velocity = complex(twist.vx, twist.vy) + 1j * twist.wz * self.origin
        return np.array([velocity.real, velocity.imag, twist.wz * self.reach])

    def twist(self, motion: Floats) -> Twist:
        x, y, spin = motion.tolist()
        velocity = complex(x, y) + spin * self.base_arm
        return Twist(velocity.real, velocity.imag, spin / self.reach)

    def directions(self, places: Floats, tangents: Floats) -> Floats:
        """The unit motions that follow these tangents at these places, as nearly as a fixed axle lets them."""
        velocities = (tangents[:, 0] + 1j * tangents[:, 1]) * np.exp(places[:, 2] * (-1j / self.reach))
        motions = np.array([velocities.real, velocities.imag * (not self.has_axle), tangents[:, 2]]).T
        unit: Floats = motions / np.maximum(lengths(motions), 1e-12)[:, None]
        return unit

    def velocities(self, motions: Floats) -> Complexes:
        """Of each module, along a new last axis."""
        velocities: Complexes = (motions[..., 0] + 1j * motions[..., 1])[..., None] + motions[..., 2:] * self.arms
        return velocities

    def steered_part(self, direction: Floats, change: Floats) -> Floats:
        """How much of a change of direction comes about by steering, and not by the wheels' speeds."""
        modules = self.velocities(direction)
        rows = self._jacobian * np.exp(-1j * np.angle(modules) * self.steers)[:, None]
        rolling, across, squares = rows.real[self._driven], rows.imag, abs(modules) ** 2
        steered = (across @ change) * self.steers * squares / (squares + tuning.STILL**2)
        part = np.linalg.solve(rolling.T @ rolling + across.T @ across + 1e-9 * np.eye(3), across.T @ steered)
        return np.asarray(part * (1.0, not self.has_axle, 1.0))

    def serves(self, directions: Floats, spare: float = -tuning.PAST_STOP) -> NDArray[np.bool_]:
        """Whether each module has a heading for each direction, `spare` rad inside its end stops."""
        velocities, spares = self.velocities(directions), np.where(self.steers, spare, -tuning.PAST_STOP)
        first = (np.angle(velocities) - self.low - spares) % math.pi
        served: NDArray[np.bool_] = (first <= self.high - self.low - 2 * spares) | (abs(velocities) < tuning.STILL)
        return served

    def swing(self, angles: Floats) -> Floats:
        """The seconds in which every module steers through its angle, from rest to rest."""
        angles, rate, acceleration = abs(angles) * self.steers, self.steering_rate, self.steering_acceleration
        cruises = angles * acceleration >= rate**2
        seconds: Floats = np.where(cruises, angles / rate + rate / acceleration, 2 * np.sqrt(angles / acceleration))
        return np.asarray(seconds.max(-1))


def lengths(vectors: Floats) -> Floats:
    """Along the last axis."""
    return np.asarray(np.sqrt((vectors * vectors).sum(-1)))


def half_turns(angles: Floats) -> Floats:
    """Within a quarter turn of zero: a wheel can roll backward."""
    return np.asarray((angles + math.pi / 2) % math.pi - math.pi / 2)


def triple(vector: Floats) -> Triple:
    x, y, z = vector.tolist()
    return x, y, z
