"""Averages a pose that comes again and again with noise, such as a dock that a camera sees, or the origin of a map."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, field, replace
from statistics import median_low
from typing import NamedTuple

from swerve_executive.model.values import Pose

_HISTORY = 15  # samples from which the noise is estimated
_NOISE_PER_MEDIAN = 0.5  # the noise's root mean square, over the median size of its second differences
_LARGEST_NOISE = 0.15  # m or rad: a larger step is a new pose, whatever came before it
OUTLIER = 4.0  # times the noise; see `PoseFilter.add`
_LEAST_WEIGHT = 0.15  # of the newest sample, so that the mean follows a slow drift


class Transform(NamedTuple):
    """A pose in the plane, which is also the rigid motion from the origin to that pose."""

    position: complex = 0j
    yaw: float = 0.0

    @classmethod
    def of(cls, pose: Pose) -> Transform:
        return cls(complex(pose.x, pose.y), pose.yaw)

    @property
    def pose(self) -> Pose:
        return Pose(self.position.real, self.position.imag, self.yaw)

    @property
    def inverse(self) -> Transform:
        return Transform(-self.position * cmath.rect(1.0, -self.yaw), -self.yaw)

    def apply(self, other: Transform) -> Transform:
        """The pose that `other` stands for, if `other` is given relative to this one."""
        return Transform(self.position + other.position * cmath.rect(1.0, self.yaw), self.yaw + other.yaw)

    def step_from(self, other: Transform, point: complex = 0j) -> tuple[complex, float]:
        """How far a point, given relative to both poses, lies from where `other` puts it; and the turn between them."""
        turned = point * (cmath.rect(1.0, self.yaw) - cmath.rect(1.0, other.yaw))
        return self.position - other.position + turned, math.remainder(self.yaw - other.yaw, math.tau)


@dataclass
class PoseFilter:
    """A pose that is exact, or that moves steadily, passes through unchanged."""

    mean: Transform
    last: Transform
    """The newest sample."""
    last_step: tuple[complex, float] = (0j, 0.0)
    count: int = 1
    """The number of samples in the mean."""
    wobbles: list[tuple[float, float]] = field(default_factory=lambda: [(0.0, 0.0)] * 2)
    """The sizes of the latest second differences. It starts with zeros, so that one move is not taken for noise."""
    position_noise: float = 0.0
    yaw_noise: float = 0.0

    @classmethod
    def at(cls, pose: Transform) -> PoseFilter:
        return cls(pose, pose)

    def moved(self, move: Transform) -> PoseFilter:
        """The same filter, after the coordinates of its poses have been moved."""
        return replace(self, mean=move.apply(self.mean), last=move.apply(self.last))

    def add(self, sample: Transform, point: complex = 0j, outlier: float = OUTLIER) -> PoseFilter:
        """The filter after one more sample. Positions are compared at `point`, which is relative to the pose.

        A sample that is `outlier` times the noise from the mean shows that the pose has really moved.
        """
        move, turn = step = sample.step_from(self.last, point)
        if max(abs(move), abs(turn)) > _LARGEST_NOISE or sample == self.last:
            return self if sample == self.last and self.position_noise + self.yaw_noise else PoseFilter.at(sample)
        wobbles = [*self.wobbles[1 - _HISTORY :], (abs(move - self.last_step[0]), abs(turn - self.last_step[1]))]
        position_noise, yaw_noise = (_NOISE_PER_MEDIAN * median_low(column) for column in zip(*wobbles))
        offset, rotation = sample.step_from(self.mean, point)
        moved = abs(offset) > outlier * position_noise + 1e-9 or abs(rotation) > 2 * outlier * yaw_noise + 1e-9
        count = 1 if moved else self.count + 1
        behind = 1.0 - max(1 / count, _LEAST_WEIGHT)
        yaw = sample.yaw - behind * rotation
        position = sample.position - behind * offset + point * (cmath.rect(1.0, sample.yaw) - cmath.rect(1.0, yaw))
        return PoseFilter(Transform(position, yaw), sample, step, count, wobbles, position_noise, yaw_noise)
