"""A rounded curve asks a fixed axle to slide a little, and the robot cannot. Near a halt that would be a miss.

So the robot aims beside the curve, by as much as the curve has yet to slide.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.curve import Curve


class Drift(NamedTuple):
    start: float
    step: float
    offsets: tuple[complex, ...]
    """In the odometry's frame, one each `step` along the line from `start` to the halt."""

    def at(self, along: float) -> tuple[float, float, float]:
        position = min(max((along - self.start) / self.step, 0.0), len(self.offsets) - 1.000001)
        here, there = self.offsets[int(position) : int(position) + 2]
        offset = here + (there - here) * (position % 1.0)
        return offset.real, offset.imag, 0.0


def drift_to(curve: Curve, end: float, reach: float) -> Drift:
    along, step = np.linspace(
        max(end - tuning.DRIFT_SPAN, curve.start_along), end, tuning.DRIFT_STEPS + 1, retstep=True
    )
    places, tangents = curve.at(along)
    yaws = ((places[1:, 2] + places[:-1, 2]) / 2 - np.diff(tangents[:, 2]) * step / 12) / reach
    across = 1j * np.exp(1j * yaws)
    slides = across * (np.diff(places[:, 0] + 1j * places[:, 1]) / across).real
    fading_in = np.clip(2 - 2 * (end - along) / tuning.DRIFT_SPAN, 0.0, 1.0)
    offsets = np.append(slides[::-1].cumsum()[::-1], 0.0) * fading_in
    return Drift(float(along[0]), float(step), tuple(offsets.tolist()))
