"""Combines the tipping limit and the grip limit into one limit on the robot's acceleration, the *envelope*.

On a slope, a part of the envelope is used up by holding the robot against gravity. This file works out that part from
the measured roll and pitch, and says when a slope is too steep. `bound.py` defines *force*, *moment* and *wrench*.
"""

from __future__ import annotations

import math
from cmath import rect

from swerve_executive.model.attitude import upward
from swerve_executive.model.loads import GRAVITY, LoadModel
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.bound import Bound, Wrench
from swerve_executive.motion.limits.grip import Grip
from swerve_executive.motion.limits.tipping import Tipping
from swerve_executive.motion.vector import FORWARD, SPIN, Vector

MAX_SLOPE_UTILISATION = 0.9
"""A slope that uses more of a bound is too steep. It counts as this much, which leaves something to brake with."""
WORDS = {Tipping.name: f"the tipping limit ({Tipping.name})", Grip.name: f"the grip limit ({Grip.name})"}
_GRADE = 0.005  # speeds depend on the slope's tangent in steps of this, so that an IMU's noise seldom changes them
_FALLEN = 0.5  # the cosine of the steepest slope that is taken as it is


class Envelope:
    def __init__(self, geometry: Geometry, model: LoadModel) -> None:
        self._supports = model.supports
        self.bounds: list[Bound] = [Tipping(model)] if model.settings.limits_tipping else []
        if model.settings.limits_grip:
            self.bounds.append(Grip(geometry, model))
        self.set_tilt(0.0, 0.0)
        self.utilisation_per_moment = 1.0 / min(self.max_multiple(0j, 0.0, (0j, sign), SPIN) for sign in (1.0, -1.0))
        """The fraction of the envelope that a moment of 1 m uses by itself."""

    def set_tilt(self, roll: float, pitch: float) -> None:
        x, y, z = upward(roll, pitch)
        self.tilt, upright = (roll, pitch), max(z, _FALLEN)
        self.weight = GRAVITY * upright
        """The weight (N/kg) at right angles to the floor."""
        slope = complex(x, y) / upright if z > 0.0 else rect(1e3, math.atan2(y, x))
        self.safe_force, self.tightest_parameter = min(
            [(bound.set_slope(upright), bound.name) for bound in self.bounds]
        )
        """The largest force that is allowed in every direction, and the parameter that sets it."""
        self.worst_slope_utilisation = round(abs(slope) / _GRADE) * _GRADE / self.safe_force
        """The fraction of the envelope that the slope uses when the robot faces the worst way."""
        self.slope_force, self.violated_bound = slope, None
        """The force that the slope counts as, and the bound that it is too steep for at the present yaw, if any."""
        if (
            abs(slope) > MAX_SLOPE_UTILISATION * self.safe_force
            and (found := self.force_utilisation(slope, FORWARD))[0] > MAX_SLOPE_UTILISATION
        ):
            self.slope_force, self.violated_bound = slope * MAX_SLOPE_UTILISATION / found[0], found[1]
        self.slope_key = self.worst_slope_utilisation, self.violated_bound
        """Everything about the slope that the top speeds depend on, as a key for caches."""

    def max_multiple(
        self, force: complex, moment: float, added: Wrench, direction: Vector, most: float = math.inf
    ) -> float:
        for bound in self.bounds:
            most = bound.max_multiple(force, moment, added, direction, most)
        return most

    def force_utilisation(self, force: complex, direction: Vector) -> tuple[float, Bound]:
        """Return the fraction that a force uses, proportional to its size, and the bound that sets it."""
        most, tightest = math.inf, self.bounds[0]
        for bound in self.bounds:
            if (own := bound.max_multiple(0j, 0.0, (force, 0.0), direction, most)) < most:
                most, tightest = own, bound
        return 1.0 / max(most, 1e-9), tightest

    def turns_worse(self, spin: float) -> bool:
        """Whether the slope is too steep, and turning this way makes it worse."""
        if not (self.violated_bound and spin):
            return False
        turned = self.slope_force * rect(1.0, math.copysign(0.01, -spin))
        return (
            self.violated_bound.utilisation(turned, 0.0, FORWARD)[0]
            > self.violated_bound.utilisation(self.slope_force, 0.0, FORWARD)[0] + 1e-9
        )

    @property
    def slope_warning(self) -> str:
        """A sentence on a slope that is unsafe even at rest, or ""."""
        if not self.violated_bound:
            return ""
        degrees = math.degrees(math.acos(upward(*self.tilt)[2]))
        support = self.violated_bound.utilisation(self.slope_force, 0.0, FORWARD)[1]
        where = f" on {self._supports[support].name}" if isinstance(self.violated_bound, Tipping) else ""
        return f"the slope of {degrees:.0f}° is too steep for {WORDS[self.violated_bound.name]}{where}"
