"""Measures how much a recorded robot's wheels scrubbed, from its joint states."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from swerve_executive.files.bag import JointMessage
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.simulation.rigid import fit

_SHORTEST = 0.015  # s between two samples that are differenced: over less, an encoder's steps swamp the rate
_LONGEST = 0.5  # s; over a longer gap nobody knows what the joints did


@dataclass(frozen=True)
class RecordedScrub:
    """The worst wheel's residual from the best rigid motion: its peak in m/s, and its integral in m."""

    scrub: float
    slip: float


@dataclass
class _Joint:
    position: float = 0.0
    rate: float | None = None
    stamp: float = -math.inf

    def read(self, stamp: float, position: float | None, velocity: float | None) -> None:
        """Take the velocity where the driver gives one, and else difference the positions."""
        seconds = stamp - self.stamp
        if position is not None and not 0 <= seconds < _SHORTEST:
            if 0 < seconds < _LONGEST:
                turned = position - self.position
                expected = (self.rate or 0.0) * seconds  # an encoder may wrap, and a wheel turn far between samples
                self.rate = (expected + math.remainder(turned - expected, math.tau)) / seconds
            self.position, self.stamp = position, stamp
        if velocity is not None:
            self.rate = velocity


def recorded_scrub(config: Config, messages: Iterable[JointMessage]) -> RecordedScrub:
    """Joints may come in any order and in separate messages. Raises `InputError` naming one that never comes."""
    steering = {module.steering_joint: _Joint() for module in config.modules if module.steers}
    wheels = {module.wheel_joint: _Joint() for module in config.modules}
    axes = [steering.get(module.steering_joint, _Joint(rate=0.0)) for module in config.modules]
    peak = slip = 0.0
    angles: dict[str, float] = {}
    before = None
    for stamp, positions, velocities in messages:
        for name in steering.keys() & positions.keys():
            steering[name].read(stamp, positions[name], None)  # many steering drivers report a velocity of 0
            angles[name] = positions[name]
        for name in (heard := wheels.keys() & (positions.keys() | velocities.keys())):
            wheels[name].read(stamp, positions.get(name), velocities.get(name))
        rolling = [joint.rate for joint in wheels.values() if joint.rate is not None]
        if heard and len(rolling) == len(wheels) and len(angles) == len(steering):
            headings = [angles.get(module.steering_joint, 0.0) for module in config.modules]
            scrub = fit(config.modules, headings, [axis.rate or 0.0 for axis in axes], rolling)[1]
            seconds = 0.0 if before is None else stamp - before
            peak, slip, before = max(peak, scrub), slip + scrub * seconds * (0 < seconds < _LONGEST), stamp
    if before is None:
        missing = [
            *(name for name in steering if name not in angles),
            *(n for n, j in wheels.items() if j.rate is None),
        ]
        raise InputError(f"its joint states never give {', '.join(missing) or 'every joint'}; check --config")
    return RecordedScrub(peak, slip)
