"""What stands in for the robot: the protocol, and the built-in model of the joints."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample, Pose, Twist
from swerve_executive.simulation.rigid import fit, rates, travel


class Plant(Protocol):
    """A robot that starts at rest at the origin. Arrays have one entry per module, in joint space."""

    @property
    def pose(self) -> Pose:
        """Where the base really is. Its yaw never wraps."""

    @property
    def twist(self) -> Twist:
        """How the base really moves, in its own frame."""

    def sample(self, now: float) -> JointSample | None:
        """What the encoders read, stamped `now`."""

    def step(self, steering_positions: Sequence[float], wheel_velocities: Sequence[float]) -> None:
        """Take these commands, and let one tick pass."""

    def figures(self) -> dict[str, float]:
        """What only the plant can measure, by name; among them `slip`, the metres that wheels were dragged."""

    def close(self) -> None:
        """Release what the plant holds."""


@dataclass(frozen=True)
class Response:
    """How joints follow their commands. The defaults reach each command in one tick."""

    delay: float = 0.0  # s
    steering_lag: float = 0.0  # s, the time constant of a first-order lag
    wheel_lag: float = 0.0  # s, likewise
    encoder_step: float = 0.0  # rad


IDEAL = Response()
LAGGING = Response(delay=0.02, steering_lag=0.05, wheel_lag=0.03, encoder_step=math.tau / 4096)
RESPONSES = {"ideal": IDEAL, "lagging": LAGGING}


class JointPlant:
    """Joints with no mass behind them; the base makes the rigid motion that fits its wheels best."""

    def __init__(self, config: Config, response: Response = IDEAL, steering: Sequence[float] | None = None) -> None:
        """`steering` is where the joints start: by default at 0, or at the nearest end stop."""
        self.pose, self.twist = Pose(), Twist()
        self._modules, self._response, self._dt = config.modules, response, 1 / config.rate
        self._wheels = self._turned = [0.0] * len(config.modules)
        self._steering = self._within_stops(self._wheels if steering is None else steering)
        self._queue: deque[tuple[Sequence[float], Sequence[float]]] = deque(
            [(self._steering, self._wheels)] * round(response.delay * config.rate)
        )
        self._slip = 0.0

    def sample(self, now: float) -> JointSample:
        return JointSample(now, self._encoded(self._steering), self._encoded(self._turned), tuple(self._wheels))

    def step(self, steering_positions: Sequence[float], wheel_velocities: Sequence[float]) -> None:
        self._queue.append((tuple(steering_positions), tuple(wheel_velocities)))
        steering_goals, wheel_goals = self._queue.popleft()
        before = self._steering
        self._steering = self._within_stops(self._steered(steering_goals))
        self._wheels = self._lagged(self._wheels, wheel_goals, self._response.wheel_lag)
        self._turned = [turned + wheel * self._dt for turned, wheel in zip(self._turned, self._wheels)]
        steering_rates = rates(before, self._steering, self._dt)
        self.twist, scrub = fit(self._modules, self._steering, steering_rates, self._wheels)
        self._slip += scrub * self._dt
        halfway = [(old + new) / 2 for old, new in zip(before, self._steering)]
        self.pose = travel(self.pose, fit(self._modules, halfway, steering_rates, self._wheels)[0], self._dt)

    def figures(self) -> dict[str, float]:
        return {"slip": self._slip}

    def close(self) -> None:
        """There is nothing to release."""

    def _steered(self, goals: Sequence[float]) -> list[float]:
        lagged = self._lagged(self._steering, goals, self._response.steering_lag)
        if not self._response.steering_lag:
            return lagged
        reaches = (module.steering.max_rate * self._dt for module in self._modules)
        return [min(max(new, old - reach), old + reach) for old, new, reach in zip(self._steering, lagged, reaches)]

    def _lagged(self, values: Sequence[float], goals: Sequence[float], lag: float) -> list[float]:
        left = math.exp(-self._dt / lag) if lag else 0.0
        return [goal + (value - goal) * left for value, goal in zip(values, goals)]

    def _within_stops(self, positions: Sequence[float]) -> list[float]:
        return [
            min(max(position, module.steering.min_angle), module.steering.max_angle) if module.steers else 0.0
            for module, position in zip(self._modules, positions)
        ]

    def _encoded(self, angles: Sequence[float]) -> tuple[float, ...]:
        step = self._response.encoder_step
        return tuple(round(angle / step) * step for angle in angles) if step else tuple(angles)
