"""What the limits allow along a curve. Each limit adds its own bounds in `Limit.bound_path`.

Let n(s) be the twist at a speed of 1 along the curve. With a speed v, an acceleration a and a jerk j along the curve,
the twist is n·v. It changes at n·a + n′·v², and that changes at n·j + 3·n′·v·a + n″·v³. Every other quantity that has a
limit, such as a wheel's speed or a module's steering rate, has the same form. Units are SI, not per tick, and arrays
have a row for each sample of the curve.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

UNLIMITED = 1e9
"""Stands for an absent limit, so that sums stay finite."""
SPEED_SHARE = 0.995
"""The share of a speed limit that is planned with. The rest is for what happens between two samples."""
ACCELERATION_SHARE = 0.96
"""The share of an acceleration limit that is planned with. The rest is for the tracker's corrections."""
STEERING_SHARE = 0.9
"""The same for the steering's limits and the centripetal limit, of which the corrections need more."""
CORNERING_SHARE = 0.85
"""The share of an acceleration that the curve may take at a steady speed, so that the speed can still change."""
JERK_SHARE = 0.5
"""The share of a jerk limit that each of the curve's two terms may take."""
CORRECTION_ANGLE = 0.02
"""The angle (rad) by which the tracker may turn the direction at full speed without meeting a speed limit."""


class Rates(NamedTuple):
    """Quantities at a speed of 1 along the curve, one in each column."""

    value: NDArray[Any]
    """n."""
    slope: NDArray[Any]
    """n′, its derivative along the curve."""
    sensitivity: NDArray[Any] | float = 0.0
    """About how much the quantity grows when the tracker turns the direction by one radian."""


class CurveRates(NamedTuple):
    """What a curve asks of the robot at a speed of 1."""

    twists: Complexes
    """n, n′ and n″. Each has the two parts of a `Vector` as its columns."""
    axes: Complexes
    """The twists of a unit translation and of a unit turn, as rows."""
    treads: Rates
    """Each wheel's speed, twice: an offset wheel may roll faster or slower than its axis moves."""
    steering: Rates
    """Each module's steering rate."""
    module_speeds: Floats
    """Each module's speed along its heading."""
    tick_rate: float


class PathBounds:
    """Collects the bounds of every limit along one piece of a curve."""

    def __init__(self, curve: CurveRates) -> None:
        self.curve, count = curve, curve.twists.shape[1]
        self.max_speed = np.full(count, UNLIMITED)
        """The greatest steady speed."""
        self.limit = np.full(count, "", object)
        """The name of the limit that sets `max_speed`."""
        self.hard_speed = np.full(count, UNLIMITED)
        """The speed at which a wheel or the body meets its own speed limit, with nothing to spare."""
        self.steering_ramp = np.zeros(count)
        """The seconds that the steering needs to come to rest, for each m/s along the curve."""
        self.accelerations = np.full((4, count), UNLIMITED)
        """Further bounds: the acceleration at rest and at `max_speed`, and then the deceleration at both."""
        self._rates: list[tuple[Rates, Floats, Floats]] = []
        self._jerks: list[tuple[Complexes, float]] = [(np.zeros((3, count), complex), UNLIMITED)]

    def limit_speed(self, name: str, speeds: Floats) -> None:
        self.limit[speeds < self.max_speed] = name
        self.max_speed = np.minimum(self.max_speed, speeds)

    def limit_rolling(self, names: tuple[str, str], rates: Rates, speed: Any, acceleration: Any, braking: Any) -> None:
        """Bound speeds of the body or of the wheels. `names` are the parameters for the speed and the acceleration."""
        speed, acceleration, braking = _finite(np.array([speed, acceleration, braking]).reshape(3, -1))
        self.hard_speed = np.minimum(self.hard_speed, largest_multiple(speed, rates.value))
        self._limit(names, rates, SPEED_SHARE * speed, ACCELERATION_SHARE * acceleration, ACCELERATION_SHARE * braking)

    def limit_steering(self, names: tuple[str, str], rate: Floats, acceleration: Floats) -> None:
        rates, planned = self.curve.steering, STEERING_SHARE * _finite(acceleration)
        self.steering_ramp = 1 / largest_multiple(_finite(acceleration), rates.value)
        self._limit(names, rates, STEERING_SHARE * _finite(rate), planned, planned)

    def limit_jerk(self, name: str, orders: Complexes, jerk: float) -> None:
        """`orders` holds n, n′ and n″ of one quantity."""
        self._jerks.append((orders, jerk := min(jerk, UNLIMITED)))
        self.limit_speed(name, np.cbrt(JERK_SHARE * jerk / (abs(orders[2]) + 1e-12)))

    def accelerations_left(self) -> Floats:
        """What the curve leaves, in the rows of `accelerations`: |n·a + n′·v²| ≤ limit, solved for a."""
        rates, accelerations, decelerations = zip(*self._rates)
        value, slope = (np.concatenate(columns, 1) for columns in list(zip(*rates))[:2])
        taken, size, left = slope * self.max_speed[:, None] ** 2 / (value + 1e-12), abs(value) + 1e-12, []
        for limits, sign in ((accelerations, -1), (decelerations, 1)):
            most = np.concatenate(limits) / size
            left += [most.min(1), (np.sqrt(np.maximum(most**2 - taken.imag**2, 0.0)) + sign * taken.real).min(1)]
        return np.array(left)

    @property
    def jerks(self) -> tuple[Complexes, Floats]:
        """n, n′ and n″ of the quantities that have a jerk limit, each in a column; and those limits."""
        return np.stack([orders for orders, _ in self._jerks], -1), np.array([jerk for _, jerk in self._jerks])

    def _limit(self, names: tuple[str, str], rates: Rates, speed: Any, acceleration: Any, braking: Any) -> None:
        self._rates.append((rates, acceleration, braking))
        self.limit_speed(names[0], largest_multiple(speed, abs(rates.value) + CORRECTION_ANGLE * rates.sensitivity))
        cornering = CORNERING_SHARE * np.minimum(acceleration, braking)
        self.limit_speed(names[1], np.sqrt(largest_multiple(cornering, rates.slope)))


def largest_multiple(limits: Floats | float, loads: NDArray[Any]) -> Floats:
    """The greatest multiple of each row of `loads` that keeps the limit of every column."""
    return np.asarray((limits / (abs(loads) + 1e-12)).min(1))


def _finite(limits: Floats) -> Floats:
    return np.asarray(np.minimum(limits, UNLIMITED))
