"""Corrects the odometry and the wheel commands of a robot with a suspension for uneven ground.

The planner and the odometry's fit know a flat robot. A real wheel differs from that robot's in three ways, which the
suspension's joints and the body's attitude tell: it stands elsewhere, it swings under the body, and it climbs.
Each wheel is a thin disc on the ground. Without an IMU, the body is taken to tilt so that the wheels climb least.
Vectors in the base's plane are complex numbers.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

import numpy as np

from swerve_executive.model.attitude import upward
from swerve_executive.model.config import Config
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.suspension import Linkage, Point, cross, plus

Footing = tuple[complex, complex, float]
"""A wheel's shift from its place (m); the speed of its swing (m/s); and that of its climb, along the base's z."""
Stance = tuple[tuple[float, ...], Point | None, tuple[Footing, ...]]
"""What is remembered: the joints' positions, the way up if an IMU told it, and each wheel's footing."""
NO_STANCE: Stance = ((), None, ())

SMOOTHING = 0.03  # s over which the swing and the climb are averaged, as joints and IMU report at their own times
CREEP = 0.01  # m/s: below this, a wheel that rises is not taken to be rolling up a slope
STEEPEST = 1.0  # the rise over the run that a wheel is taken to climb
MOST_CHANGE = 0.45  # the share by which a wheel's command may differ from the plan, so that none turns at rest
_UPRIGHT = 0.1  # the cosine of the tilt beyond which the base has fallen over


class Ground:
    """Turns what the wheels of a suspension measure into what those of the flat robot would have."""

    def __init__(self, config: Config) -> None:
        self._modules, self._linkage = config.modules, Linkage(config)
        self._plane = np.linalg.pinv([(1.0, module.y, -module.x) for module in config.modules], 1e-3).tolist()
        """From the wheels' climbs to the rise, roll and pitch of the plane that fits them best."""

    def level(
        self,
        stance: Stance,
        readings: Sequence[float] | None,
        attitude: Sequence[float] | None,
        twist: Sequence[float],
        dt: float,
        directions: Sequence[complex],
        vectors: list[complex],
        velocities: list[complex] | None,
    ) -> tuple[Stance, float]:
        """Correct the wheels' steps and velocities in place. Returns the next stance, and how far the base rose (m).

        `readings` are the suspension's, `attitude` the IMU's roll and pitch, and `twist` the base's a step ago.
        """
        before, last_up, footings = stance
        positions = before if readings is None else self._linkage.positions(readings)
        if not positions or dt <= 0.0:
            return stance, 0.0
        up = upward(attitude[0], attitude[1]) if attitude else None
        turn = twist[2] * dt
        tilt = _tilt_between(last_up, up, turn) if last_up and up and up[2] > _UPRIGHT else None
        points = [_point(module, direction) for module, direction in zip(self._modules, directions)]
        moves, rise = self._moves(points, before or positions, positions, tilt)
        kept, after = SMOOTHING / (SMOOTHING + dt), []
        for i, (shift, swing, climb) in enumerate(moves):
            _, swinging, climbing = footings[i] if footings else (0j, 0j, 0.0)
            swinging, climbing = kept * swinging + (1 - kept) * swing / dt, kept * climbing + (1 - kept) * climb / dt
            after.append((shift, swinging, climbing))
            carried = complex(twist[0], twist[1]) + 1j * twist[2] * (points[i] + shift) + swinging
            stretch = _stretch(climbing, (carried / directions[i]).real)
            vectors[i] = vectors[i] / stretch - swing - 1j * turn * shift
            if velocities:
                velocities[i] = velocities[i] / stretch - swinging - 1j * twist[2] * shift
        return (positions, up, tuple(after)), rise

    def _moves(
        self, points: Sequence[complex], before: Sequence[float], after: Sequence[float], tilt: Point | None
    ) -> tuple[list[Footing], float]:
        """Each wheel's shift, swing and climb in a step (m), and the base's rise.

        The wheels climb by nothing on average. With no IMU, the body tilts so that they climb as little as may be.
        """
        middle, steps = [(a + b) / 2 for a, b in zip(before, after)], [b - a for a, b in zip(before, after)]
        hubs = [
            self._linkage.carry(i, (point.real, point.imag, module.wheel.radius), middle, steps)
            for i, (module, point) in enumerate(zip(self._modules, points))
        ]
        if tilt is None:
            _, roll, pitch = (-sum(w * step[2] for w, (_, step, _) in zip(row, hubs)) for row in self._plane)
            tilt = (roll, pitch, 0.0)
        moves = []
        for module, point, (hub, step, turn) in zip(self._modules, points, hubs):
            x, y, climb = plus(step, cross(tilt, hub))
            about_x, about_y, _ = plus(turn, tilt)
            swing = complex(x, y) - module.wheel.radius * complex(about_y, -about_x)
            moves.append((complex(hub[0], hub[1]) - point, swing, climb))
        rise = -sum(climb for _, _, climb in moves) / len(moves)
        return [(shift, swing, climb + rise) for shift, swing, climb in moves], rise


def treads_on(
    stance: Stance, modules: Sequence[Module], headings: Sequence[float], treads: Sequence[float], wz: float
) -> Sequence[float]:
    """The wheels' speeds (m/s) that drive the plan over this ground, from those that would on a flat floor."""
    speeds = []
    for (shift, swinging, climbing), module, heading, tread in zip(stance[2], modules, headings, treads):
        ahead = tread + ((swinging + 1j * wz * shift) * cmath.rect(1.0, -heading)).real
        room, top = MOST_CHANGE * abs(tread), max(module.wheel.max_speed, abs(tread))
        speeds.append(min(max(ahead * _stretch(climbing, ahead), tread - room, -top), tread + room, top))
    return speeds or treads


def _stretch(climb: float, ahead: float) -> float:
    """How much further a wheel rolls than it advances in the base's plane, from two speeds."""
    return math.hypot(1.0, min(abs(climb * ahead) / (ahead * ahead + CREEP * CREEP), STEEPEST))


def _point(module: Module, direction: complex) -> complex:
    return complex(module.x, module.y) + 1j * module.wheel_offset * direction


def _tilt_between(before: Point, after: Point, turn: float) -> Point:
    """The rad that the base turned about its own x and y, from the way up and its turn about z."""
    x, y, z = after
    return (y - before[1] + turn * x) / z, (before[0] - x + turn * y) / z, 0.0
