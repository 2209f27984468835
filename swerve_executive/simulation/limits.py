"""Finds the limits that a stream of joint commands broke, from their differences alone: joints, body, tipping, grip."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from swerve_executive.model.config import Config
from swerve_executive.model.values import Twist
from swerve_executive.simulation.forces import force_shares

WINDOW = 0.03
"""The seconds over which the body's acceleration and jerk are differenced."""
JOINT_SLACK, SPEED_SLACK, ACCELERATION_SLACK, JERK_SLACK = 1.001, 1.01, 1.03, 1.10
"""How far a figure may pass its limit. The body's come from a fit, and each difference magnifies its error."""
GRACE = 5.0
"""The seconds in which a robot must come within a limit that has just changed, or that it took over beyond."""
_SPEEDS = ("speed", "centripetal_acceleration", "centre_of_mass", "friction")  # all that a push can excuse
_BLOCK = 2000  # ticks that are judged at once
_STOPS = ("steering.min_angle", "steering.max_angle")

Array = NDArray[np.float64]
Shares = Iterator[tuple[str, Array, float]]
"""A limit's name, the share of it that each tick took (ending with the newest tick), and its slack."""


class LimitCheck:
    """Judges a stream of commands block by block, so that its memory does not grow."""

    def __init__(self, config: Config, steering: Sequence[float]) -> None:
        """The robot starts at rest, with its steering joints at `steering`."""
        self._config, self._dt = config, 1 / config.rate
        self._span = max(1, round(WINDOW * config.rate))
        self._history = 2 * self._span + 1  # the ticks that the highest difference looks back on
        self.tilt = 0.0, 0.0
        """The roll and the pitch (rad) of the ticks to come."""
        self._count = self._judged = self._grace = self._levelling = 0
        self._straddling = 0  # the ticks to come whose figures may still include a tick under the old limits
        self._unknown: set[int] = set()
        self._broken: dict[str, float] = {}
        self._rows: list[tuple[float, ...]] = []
        self._kept: set[str] = set()  # the limits that have held since the grace began
        self.restart(steering, [0.0] * len(steering), Twist())
        self._grace = 0  # ticks left

    def add(
        self,
        steering: Sequence[float],
        wheels: Sequence[float],
        twist: Twist,
        emergency: bool = False,
        commands: tuple[Sequence[float], Sequence[float]] | None = None,
    ) -> None:
        """One tick's planned joints, the twist fitted to them, and whether they belong to an emergency stop.

        `commands` are the steering and the wheels as they were sent, where those lead the plan.
        """
        led_steering, led_wheels = commands or (steering, wheels)
        body = (*self.tilt, twist.vx, twist.vy, twist.wz, emergency)
        self._rows.append((*steering, *wheels, *led_steering, *led_wheels, *body))
        if len(self._rows) >= _BLOCK:
            self._judge()

    def skip(
        self,
        steering: Sequence[float],
        wheels: Sequence[float],
        twist: Twist,
        commands: tuple[Sequence[float], Sequence[float]],
    ) -> None:
        """A tick whose plan is not known: only its `commands` are judged, and no difference is taken across it."""
        self._unknown.add(self._judged + len(self._rows) - self._history)
        self.add(steering, wheels, twist, False, commands)

    def restart(self, steering: Sequence[float], wheels: Sequence[float], twist: Twist) -> None:
        """Something else has brought the joints to this steady motion."""
        self.reconfigure(self._config)
        self._only_speeds, self._levelling = True, 0
        body = (*self.tilt, twist.vx, twist.vy, twist.wz, 0.0)
        self._rows = [(*steering, *wheels, *steering, *wheels, *body)] * self._history

    def reconfigure(self, config: Config, within: int = 0) -> None:
        """Hold the ticks to come to these limits. Up to `within` of those ticks may still have had the old ones."""
        self._judge()
        self._straddling = max(self._straddling, within)
        if config.body != self._config.body:  # the body's differences look back on ticks that had the old limits
            self._straddling = within + self._history
        self._config, self._grace, self._kept = config, round(GRACE * config.rate), set()
        self._only_speeds, self._levelling = False, self._ticks_to_level_off()

    @property
    def count(self) -> int:
        """The ticks that broke any limit."""
        self._judge()
        return self._count

    @property
    def broken(self) -> dict[str, float]:
        """Each parameter that was broken, with the worst ratio of figure to limit."""
        self._judge()
        return dict(self._broken)

    def _judge(self) -> None:
        new, count = len(self._rows) - self._history, len(self._config.modules)
        if new <= 0:
            return
        rows = np.array(self._rows, dtype=float)
        self._rows = self._rows[new:]
        bad = np.zeros(new, dtype=bool)
        after = {tick + i - self._judged for tick in self._unknown for i in range(self._history + 1)}
        unknown, self._judged = [i for i in after if 0 <= i < new], self._judged + new
        self._unknown = {tick for tick in self._unknown if tick + self._history >= self._judged}
        geared = any(module.wheel.coupling_ratio for module in self._config.modules)
        with np.errstate(invalid="ignore"):
            joints = self._joints(*np.hsplit(rows[:, : 4 * count], 4))
            tilts, twists, emergency = rows[:, -6:-4], rows[:, -4:-1], rows[:, -1] > 0
            forces = self._forces(twists, rows[:, :count], tilts)
            for name, shares, slack in (*joints, *self._body(twists, emergency), *forces):
                worst = np.nan_to_num(shares[-new:].reshape(new, -1), nan=math.inf).max(axis=1)
                self._excuse(name, worst, slack)
                if name not in _STOPS and (geared or name != "wheel.max_speed"):
                    worst[unknown] = 0.0
                if worst.max() > slack:
                    bad |= worst > slack
                    self._broken[name] = max(self._broken.get(name, 0.0), float(worst.max()))
        self._count += int(bad.sum())
        self._grace, self._levelling = max(0, self._grace - new), max(0, self._levelling - new)
        self._straddling = max(0, self._straddling - new)

    def _ticks_to_level_off(self) -> int:
        """The ticks that the jerk limits need to end the present acceleration. Until then, the speed goes on rising."""
        if not self._rows:
            return 0
        body, (before, now) = self._config.body, np.array(self._rows[-2:])[:, -4:-1]
        ax, ay, alpha = (now - before) / self._dt
        seconds = max(math.hypot(ax, ay) / body.max_linear_jerk, abs(alpha) / body.max_angular_jerk)
        return math.ceil(min(GRACE, seconds) / self._dt)

    def _excuse(self, name: str, shares: Array, slack: float) -> None:
        """Clear the ticks of the grace that come before the limit first holds."""
        if self._grace and name not in self._kept and (name.endswith(_SPEEDS) or not self._only_speeds):
            held = np.flatnonzero(shares <= slack)
            held = held[held >= (self._levelling if name.endswith("speed") else self._straddling)]
            shares[: min(self._grace, held[0] if held.size else len(shares))] = 0.0
            if held.size:
                self._kept.add(name)

    def _joints(self, steering: Array, wheels: Array, led_steering: Array, led_wheels: Array) -> Shares:
        modules = self._config.modules
        rates = np.diff(steering, axis=0) / self._dt
        coupling, radius = np.array([(m.wheel.coupling_ratio, m.wheel.radius) for m in modules]).T
        radius = radius * [module.driven for module in modules]  # a free wheel's entries mean nothing
        treads = (wheels[1:] - coupling * rates) * radius
        for group, key, values in (
            ("steering", "max_rate", rates),
            ("steering", "max_acceleration", np.diff(rates, axis=0) / self._dt),
            ("wheel", "max_speed", (led_wheels[1:] - coupling * rates) * radius),
            ("wheel", "max_acceleration", np.diff(treads, axis=0) / self._dt),
        ):
            limits = [getattr(getattr(module, group), key) for module in modules]
            yield f"{group}.{key}", abs(values) / limits, JOINT_SLACK
        # An end stop has no ratio: it counts as 1 + the radians beyond it. A joint found there may stay, or leave.
        for key, outward in (("min_angle", -1), ("max_angle", 1)):
            beyond = outward * (led_steering[1:] - [getattr(module.steering, key) for module in modules])
            yield f"steering.{key}", 1 + np.where(outward * np.diff(led_steering, axis=0) > 0, beyond, 0.0), 1 + 1e-6

    def _body(self, twists: Array, emergency: NDArray[np.bool_]) -> Shares:
        body = self._config.body
        centripetal = np.hypot(twists[:, 0], twists[:, 1]) * abs(twists[:, 2])
        yield "body.max_centripetal_acceleration", centripetal / body.max_centripetal_acceleration, ACCELERATION_SLACK
        yield from self._axis("linear", twists[:, :2], emergency)
        yield from self._axis("angular", twists[:, 2:], emergency)

    def _forces(self, twists: Array, steering: Array, tilts: Array) -> Shares:
        loads = self._config.loads
        if not (loads.limits_tipping or loads.limits_grip):
            return
        tipping, grip = force_shares(self._config, *map(np.nan_to_num, (twists, steering, tilts)))
        if loads.limits_tipping:
            yield "body.centre_of_mass", tipping, ACCELERATION_SLACK
        yield "floor.friction", grip, ACCELERATION_SLACK

    def _axis(self, axis: str, velocity: Array, emergency: NDArray[np.bool_]) -> Shares:
        body, span = self._config.body, self._span
        speed, rising, falling, jerk = (
            getattr(body, f"max_{axis}_{order}") for order in ("speed", "acceleration", "deceleration", "jerk")
        )
        yield f"body.max_{axis}_speed", _length(velocity) / speed, SPEED_SLACK

        # Each tick has the limit that fits it, and the larger where its speed both fell and rose.
        change = np.diff(velocity, axis=0)
        fell, rose = (change * velocity[:-1]).sum(axis=1) < 0, (change * velocity[1:]).sum(axis=1) >= 0
        allowed = np.maximum(np.where(fell, falling, 0.0), np.where(rose, rising, 0.0))
        hard = getattr(body, f"emergency_{axis}_deceleration")
        if math.isfinite(hard):
            allowed = np.where(emergency[1:], np.maximum(allowed, hard), allowed)
        acceleration = (velocity[span:] - velocity[:-span]) / (span * self._dt)
        shares = _length(acceleration) / sliding_window_view(allowed, span).mean(axis=1)
        slowing = _length(velocity[span:]) < _length(velocity[:-span])
        yield f"body.max_{axis}_acceleration", shares * ~slowing, ACCELERATION_SLACK
        yield f"body.max_{axis}_deceleration", shares * slowing, ACCELERATION_SLACK

        shares = _length(acceleration[span:] - acceleration[:-span]) / (span * self._dt * jerk)
        if math.isfinite(min(body.emergency_linear_deceleration, body.emergency_angular_deceleration)):
            shares *= ~sliding_window_view(emergency, 2 * span + 1).any(axis=1)
        yield f"body.max_{axis}_jerk", shares, JERK_SLACK


def _length(vectors: Array) -> Array:
    lengths: Array = np.linalg.norm(vectors, axis=1)
    return lengths
