"""Simulates a localiser or a camera, which measures the robot's true pose in a named frame.

The executive is told where that frame lies in the odometry frame, so the frame moves there as the odometry drifts.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.files.world import SimulatedFrame
from swerve_executive.model.values import Pose


@dataclass
class _Placed:
    frame: SimulatedFrame
    since: float
    next_measurement: float = -math.inf


class Localiser:
    """Knows where each frame really is. Its noise is the same in every run."""

    def __init__(self) -> None:
        self._placed: dict[str, _Placed] = {}
        self._reported: tuple[str, ...] = ()
        self._random = random.Random(0)

    def place(self, frames: Mapping[str, SimulatedFrame], t: float) -> None:
        """Report these frames from the time `t` on. One that is left out stays where it is, unreported."""
        self._reported = tuple(frames)
        for name, frame in frames.items():
            if name not in self._placed or self._placed[name].frame != frame:
                self._placed[name] = _Placed(frame, t)

    def origin(self, name: str, t: float) -> Transform:
        """Return where a frame really lies at the time `t`. An unknown frame counts as the world's."""
        if (placed := self._placed.get(name)) is None:
            return Transform()
        start, velocity, elapsed = placed.frame.origin, placed.frame.velocity, t - placed.since
        position = complex(start.x + velocity.vx * elapsed, start.y + velocity.vy * elapsed)
        return Transform(position, start.yaw + velocity.wz * elapsed)

    def measurements(self, t: float, truth: Pose, odometry: Pose) -> Iterator[tuple[str, Pose]]:
        """Yield each frame that is due, with its origin in the odometry frame, for `Executive.set_frame`."""
        for name in self._reported:
            placed = self._placed[name]
            if t < placed.next_measurement - 1e-9:
                continue
            frame, noise = placed.frame, self._random.gauss
            placed.next_measurement = t + 1 / frame.rate
            robot = self.origin(name, t).inverse.apply(Transform.of(truth))
            position = robot.position + complex(noise(0.0, frame.noise), noise(0.0, frame.noise))
            measured = Transform(position, robot.yaw + noise(0.0, frame.yaw_noise))
            yield name, Transform.of(odometry).apply(measured.inverse).pose
