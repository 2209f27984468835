"""What the limits allow along the next piece of a curve, and the speeds from which the robot can slow down in time.

`limits/path_bounds.py` explains the symbols.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np

from swerve_executive.motion.limits.path_bounds import JERK_SHARE, Floats, PathBounds, largest_multiple
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.curve import Curve
from swerve_executive.motion.path.rates import slopes, steering_turns
from swerve_executive.motion.path.space import PathSpace, lengths

ARC_LENGTH = attrgetter("arc_length")
"""The key by which samples and vertices are sorted."""
PIECE_STEPS = 48
"""The number of even steps in the piece of the curve that one tick plans."""
MAX_PIECE_SAMPLES = 96
"""The most samples in one piece, once more are put where the curve is tight."""
ZONE_LIMIT = "task.speeds"
"""The name of the limit that a path's own speeds set."""
_LEAST_TOP = 0.8  # the share of a speed that is left where the steering closes in on a speed limit


@dataclass(slots=True)
class Sample:
    """The bounds at one place. Each pair holds at rest and at `max_speed`, and between them in proportion to v²."""

    arc_length: float
    distance: float
    """The metres of the rounded curve before it."""
    max_speed: float
    acceleration: float
    acceleration_at_speed: float
    deceleration: float
    deceleration_at_speed: float
    jerk: float
    jerk_at_speed: float
    max_power: float
    """The bound on v × |a|, m²/s³."""
    hard_speed: float
    """The speed at which a wheel or the body meets its own speed limit."""
    settling_time: float
    """The seconds that the steering and the body would need at `max_speed` to settle on a steady motion."""
    limit: str
    """The name of the limit that sets `max_speed`."""

    def at(self, speed: float) -> tuple[float, float, float]:
        """The acceleration, the deceleration and the jerk that are allowed at a speed."""
        top, most = self.max_speed, self.max_power / (speed + 1e-9)
        up, down, jerk = self.acceleration_at_speed, self.deceleration_at_speed, self.jerk_at_speed
        if speed < top:
            spare = 1.0 - speed * speed / (top * top)
            up += (self.acceleration - up) * spare
            down += (self.deceleration - down) * spare
            jerk += (self.jerk - jerk) * spare
        elif speed > top and self.limit != ZONE_LIMIT:  # the curve takes more than was planned
            down *= max(top / speed, 0.5)
        return up if up < most else most, down if down < most else most, jerk


@dataclass
class SpeedProfile:
    samples: list[Sample] = field(default_factory=list)
    squared_speeds: list[float] = field(default_factory=list)
    """The square of the speed that is allowed at each sample. The last is zero, as nothing is known beyond it."""

    def extend(self, piece: list[Sample]) -> None:
        """Add a piece that begins with the last two samples that are known."""
        self.samples[-1:] = piece[1:] if self.samples else piece
        self.squared_speeds = _braking_pass(self.samples[::-1])[::-1]

    def index(self, arc_length: float) -> int:
        """The index of the last sample before an arc length; never that of the very last sample."""
        return bisect_right(self.samples, arc_length, 1, len(self.samples) - 1, key=ARC_LENGTH) - 1

    def locate(self, arc_length: float) -> tuple[int, float]:
        """The `index` of an arc length, and the metres of the rounded curve before it."""
        index = self.index(arc_length)
        here, there = self.samples[index], self.samples[index + 1]
        share = (arc_length - here.arc_length) / (there.arc_length - here.arc_length)
        return index, here.distance + share * (there.distance - here.distance)

    def forget(self, arc_length: float) -> None:
        """Drop the samples behind an arc length."""
        index = max(self.index(arc_length) - 1, 0)
        del self.samples[:index], self.squared_speeds[:index]


def sample_curve(space: PathSpace, curve: Curve, known: list[float], end: float, spacing: float) -> tuple[Floats, ...]:
    """Arc lengths for one piece, from the `known` ones toward `end`, closer together where the curve is tight.

    With them come the unit velocity at each, and the curve's metres for each metre of the polyline.
    """
    start = known[-1]
    stop = end if end - start < 1.2 * PIECE_STEPS * spacing else start + PIECE_STEPS * spacing
    arcs = np.linspace(start, stop, max(math.ceil((stop - start) / spacing), 12) + 1)
    near = (abs(curve.corners - (start + stop) / 2) < curve.widths + (stop - start) / 2 + spacing) & (
        lengths(curve.turns) > 1e-6
    )
    corners, widths = curve.corners[near], curve.widths[near]
    # A step has the bounds of its tighter end. So the steps next to a corner are split too, or they would have its
    # small deceleration just where the robot must brake for it.
    for margin in (1.0, 0.5, 0.5, 0.5) if len(corners) else ():
        spans = np.diff(arcs)
        touches = abs((arcs[:-1] + spans / 2)[:, None] - corners) < widths + margin * spans[:, None]
        parts = np.ceil(spans * tuning.SAMPLES_A_CORNER * (touches / widths).max(1) - 0.2).clip(1, 4)
        if parts.max() == 1:
            break
        arcs = _split(arcs, parts)
    for rounds_left in (3, 2, 1, 0):
        arc_lengths = np.append(known[:-1], arcs)
        points, tangents = curve.at(arc_lengths)
        directions = space.directions(points, tangents)
        turns = abs(steering_turns(space, directions)).max(1)[len(known) - 1 :]
        parts = np.ceil(turns / tuning.TURN_A_SAMPLE).clip(1, 4)
        if parts.max() == 1 or not rounds_left:
            break
        arcs = _split(arcs, parts)
    return arc_lengths, directions, np.maximum(lengths(tangents), 1e-3)


def bounded_samples(bounds: PathBounds, arc_lengths: Floats, distance: Floats) -> list[Sample]:
    """The samples of a piece, once every limit has added its bounds."""
    top, ((value, slope, curvature), max_jerks) = bounds.max_speed, bounds.jerks
    accelerations = np.maximum(np.minimum(bounds.accelerations_left(), bounds.accelerations), 1e-3)
    max_power = largest_multiple(JERK_SHARE * max_jerks / 3, slope)
    # The curve's two terms take their share of each jerk. Their parts along n count in full, whatever their sign.
    terms = np.array(
        [3 * slope * np.minimum(top * accelerations[3], max_power)[:, None], curvature * top[:, None] ** 3]
    )
    terms = terms * np.exp(-1j * np.angle(value)) / max_jerks
    along, across = abs(terms.real).sum(0), abs(terms.imag).sum(0)
    spare = (np.sqrt(np.maximum(1 - across**2, 0.0)) - along).clip(min=tuning.LEAST_JERK_SHARE)
    instant = 4 * (accelerations[0] + accelerations[2]) * bounds.curve.tick_rate
    jerks = [np.minimum(largest_multiple(max_jerks * share, value), instant) for share in (1.0, spare)]
    settling = np.maximum(top**2 / largest_multiple(max_jerks, slope), top * bounds.steering_ramp)
    # The safety filter would hold back steering that carries a speed toward its limit faster than braking can help.
    closing = np.maximum(-slopes(np.diff(bounds.hard_speed)[:, None], distance)[:, 0] * top - accelerations[3], 0.0)
    top = np.clip(bounds.hard_speed - closing * (settling + 2 / bounds.curve.tick_rate), _LEAST_TOP * top, top)
    table = np.array([arc_lengths, distance, top, *accelerations, *jerks, max_power, bounds.hard_speed, settling])
    return list(map(Sample, *table.tolist(), bounds.limit.tolist()))


def _braking_pass(samples: Sequence[Sample]) -> list[float]:
    """The squared speeds from which the robot can stop at the first sample, given the samples backward from it."""
    squares, square, braking = [0.0], 0.0, math.inf
    for last, sample in zip(samples, samples[1:]):
        span, speed, highest = abs(sample.distance - last.distance), math.sqrt(square), sample.max_speed**2
        _, deceleration, jerk = last.at(speed)
        jerk *= tuning.JERK_RESERVE
        seconds = min(span / (speed + 1e-9), (6 * span / jerk) ** (1 / 3))
        most = min(deceleration, sample.at(speed)[1])
        wanted = square + 2 * span * min(braking + jerk * seconds / 2, most)
        if wanted <= highest:
            square, braking = wanted, min(braking + jerk * seconds, most)
        else:
            square, braking = highest, max((highest - square) / (2 * span), 0.0)
        squares.append(square)
    return squares


def _split(arc_lengths: Floats, parts: Floats) -> Floats:
    """Each step in that many parts, as far as one piece goes."""
    counts = np.append(0.0, parts.cumsum())
    total = counts[-1] if counts[-1] < MAX_PIECE_SAMPLES + 4 else MAX_PIECE_SAMPLES
    return np.asarray(np.interp(np.arange(total + 1), counts, arc_lengths))
