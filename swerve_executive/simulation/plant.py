"""`Plant`, the interface of a simulated robot, and `JointPlant`, the built-in one that models only the joints."""

from __future__ import annotations

import dataclasses
import math
from collections import deque
from collections.abc import Sequence
from typing import Protocol

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.imperfections import IDEAL, LAGGING, Imperfections
from swerve_executive.model.output import Output, Phase
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.values import JointSample, Pose, Twist
from swerve_executive.simulation.rigid import REST, fit, rates, rolled, travel

__all__ = ["IDEAL", "LAGGING", "PRESETS", "UNSENT", "JointPlant", "Plant", "preset"]

PRESETS = {"ideal": IDEAL, "lagging": LAGGING}
UNSENT = (Phase.WAITING, Phase.DISABLED)
"""The phases in which the joints get no commands."""


def preset(name: str, config: Config) -> Imperfections:
    """A named kind of joints. Where the parameter file gives a lag, they have that one."""
    joints = PRESETS[name]
    if any(module.steering.lag for module in config.modules):
        joints = dataclasses.replace(joints, steering_lag=None)
    if any(module.wheel.lag for module in config.modules):
        joints = dataclasses.replace(joints, wheel_lag=None)
    return joints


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


class JointPlant:
    """Joints with no mass behind them; the base makes the rigid motion that fits its wheels best.

    `config` is the robot as it really is, which may differ from what its executive is told. `step`, `follow` and
    `push` each let 1/`rate` pass. `pose`, `twist`, `steering` and `slip` are the truth.
    """

    def __init__(
        self, config: Config, imperfections: Imperfections = IDEAL, steering: Sequence[float] | None = None
    ) -> None:
        """`steering` is where the joints start: by default at 0, or at the nearest end stop."""
        self._modules, self._flaws, self._dt = config.modules, imperfections, 1 / config.rate
        self._wheels = self._turned = self._zeros = (0.0,) * len(config.modules)
        self._suspension = tuple(-s.offset / (s.multiplier or 1.0) for s in config.suspensions) or None  # a level floor
        self.pose = Pose()
        """Where the base really is (m and rad). Its yaw never wraps."""
        self.twist = Twist()
        """How the base really moves, in its own frame (m/s and rad/s)."""
        self.slip = 0.0
        """The distance (m) that the wheels have been dragged so far."""
        self.steering = self._within_stops(self._zeros if steering is None else self._checked("steering", steering))
        """Where the steering joints really are (rad)."""
        self._steering_left = [self._left(imperfections.steering_lag, m.steering.lag) for m in config.modules]
        self._wheel_left = [self._left(imperfections.wheel_lag, m.wheel.lag) for m in config.modules]
        self._ticks, self._report_every = 0, max(1, round(imperfections.report_period * config.rate))
        self._let_go()

    def sample(self, now: float) -> JointSample | None:
        """What the encoders read, stamped `now`; None between reports. A joint with no feedback reads NaN."""
        if self._ticks % self._report_every:
            return None
        steering = [module.steering.feedback or not module.steers for module in self._modules]
        wheels = [module.wheel.feedback or not module.driven for module in self._modules]
        return JointSample(
            now,
            _reported(self._encoded(self.steering), steering),
            _reported(self._encoded(self._turned), wheels) if self._flaws.wheel_positions else None,
            _reported(self._wheels, wheels) if self._flaws.wheel_velocities else None,
            self._suspension,
        )

    def truth(self, now: float) -> JointSample:
        """Where the joints really are, whatever they report."""
        return JointSample(now, self.steering, self._turned, self._wheels)

    def follow(self, output: Output) -> None:
        """Take a tick's output as the node sends it: while it waits or is disabled, the last commands stand."""
        self.step(*(self._last if output.phase in UNSENT else (output.steering_positions, output.wheel_velocities)))

    def step(self, steering_positions: Sequence[float], wheel_velocities: Sequence[float]) -> None:
        """Take joint commands, in rad and rad/s."""
        self._last = (
            self._checked("steering_positions", steering_positions),
            self._checked("wheel_velocities", wheel_velocities),
        )
        self._bus.append(self._last)
        steering_goals, wheel_goals = self._bus.popleft()
        before = self.steering
        steered = map(self._steered, self._modules, before, steering_goals, self._steering_left)
        self.steering = self._within_stops(list(steered))
        self._wheels = tuple(map(self._spun, self._modules, self._wheels, wheel_goals, self._wheel_left))
        steering_rates = rates(before, self.steering, self._dt)
        self.twist, scrub = fit(self._modules, self.steering, steering_rates, self._wheels)
        halfway = [(old + new) / 2 for old, new in zip(before, self.steering)]
        self._advance(fit(self._modules, halfway, steering_rates, self._wheels)[0], scrub)

    def push(self, twist: Twist = REST, steering: Sequence[float] | None = None) -> None:
        """With the motors limp, move the base at `twist` and turn the steering joints to `steering`, by hand.

        Each wheel rolls as far as its heading lets it, and is dragged for the rest.
        """
        if not math.isfinite(twist.vx + twist.vy + twist.wz):
            raise InputError(f"the push is {twist}; give finite numbers")
        before = self.steering
        self.steering = before if steering is None else self._within_stops(self._checked("steering", steering))
        """Where the steering joints really are (rad)."""
        self._wheels, scrub = rolled(self._modules, self.steering, rates(before, self.steering, self._dt), twist)
        self.twist = twist
        self._advance(twist, scrub)
        self._let_go()

    def figures(self) -> dict[str, float]:
        """Return what only the plant can measure, by name: `slip` (m)."""
        return {"slip": self.slip}

    def close(self) -> None:
        """There is nothing to release."""

    def _let_go(self) -> None:
        self._last = (self.steering, self._zeros)
        self._bus = deque([self._last] * round(self._flaws.delay / self._dt))

    def _advance(self, twist: Twist, scrub: float) -> None:
        self._turned = tuple(turned + wheel * self._dt for turned, wheel in zip(self._turned, self._wheels))
        self.pose = travel(self.pose, twist, self._dt)
        self.slip += scrub * self._dt
        self._ticks += 1

    def _left(self, given: float | None, configured: float) -> float:
        """The share of its error that a joint keeps through a tick."""
        lag = configured if given is None else given
        return math.exp(-self._dt / lag) if lag else 0.0

    def _steered(self, module: Module, position: float, goal: float, left: float) -> float:
        stiction = self._flaws.steering_stiction
        goal -= min(max(goal - position, -stiction), stiction)
        if not left:
            return goal
        reach = module.steering.max_rate * self._dt
        return min(max(goal + (position - goal) * left, position - reach), position + reach)

    def _spun(self, module: Module, velocity: float, goal: float, left: float) -> float:
        if not module.driven or abs(goal) * module.wheel.radius < self._flaws.wheel_stiction:
            goal = 0.0
        return goal + (velocity - goal) * left

    def _checked(self, name: str, values: Sequence[float]) -> tuple[float, ...]:
        if len(values) != len(self._modules) or not math.isfinite(sum(values)):
            raise InputError(f"{name} is {values!r:.80}; give {len(self._modules)} finite numbers, one for each module")
        return tuple(values)

    def _within_stops(self, positions: Sequence[float]) -> tuple[float, ...]:
        return tuple(
            min(max(position, module.steering.min_angle), module.steering.max_angle) if module.steers else 0.0
            for module, position in zip(self._modules, positions)
        )

    def _encoded(self, angles: Sequence[float]) -> Sequence[float]:
        step = self._flaws.encoder_step
        return [round(angle / step) * step for angle in angles] if step else angles


def _reported(values: Sequence[float], heard: Sequence[bool]) -> tuple[float, ...]:
    return tuple(values) if all(heard) else tuple(value if ok else math.nan for value, ok in zip(values, heard))
