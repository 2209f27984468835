"""The robots and the streams of commands that the motion is measured on."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from random import Random
from typing import Any

from swerve_executive import Config, Twist, load_config
from swerve_executive.files.bundled import bundled
from swerve_executive.model.config import build_config

MESSAGE_TICKS = 5
SETTLED = 0.005  # m/s
CARRIER = load_config(bundled("config") / "swerve.yaml")
CABLED = CARRIER.with_parameters({"steering.min_angle": -2.2, "steering.max_angle": 2.2, "steering.max_rate": 3.5})


def sprinter(count: int = 4) -> Config:
    """Modules on a circle, with only the limits that the peers know."""
    limits = {"steering.max_rate": 9.0, "wheel.radius": 0.05, "wheel.max_speed": 4.0, "wheel.max_acceleration": 7.0}
    parameters: dict[str, Any] = {"modules": [f"m{i}" for i in range(count)], **limits}
    for i in range(count):
        place = cmath.rect(0.4, math.tau * (i + 0.5) / count)
        module = {"x": place.real, "y": place.imag, "steering_joint": f"s{i}", "wheel_joint": f"w{i}"}
        parameters.update({f"module.m{i}.{key}": value for key, value in module.items()})
    return build_config(parameters, CARRIER.tree)


def streams(config: Config, seconds: int) -> dict[str, list[Twist]]:
    """Messages at 20 Hz, for a robot whose modules are about 0.4 m out."""
    top_speed = min(config.modules[0].wheel.max_speed, config.body.max_linear_speed)
    rng, times = Random(1), [i / 20 for i in range(seconds * 20)]

    def made(shares: Callable[[float], tuple[float, float, float]], noise: float = 0.0) -> list[Twist]:
        rows = ([top_speed * (share + rng.gauss(0, noise)) for share in shares(t)] for t in times)
        return [Twist(vx, vy, wz / 0.4) for vx, vy, wz in rows]

    def waves(t: float, gain: float) -> tuple[float, float, float]:
        return gain * math.sin(0.9 * t), gain * math.sin(0.6 * t + 1), 0.7 * gain * math.sin(1.3 * t + 2)

    keys = [(rng.randint(-1, 1) / 3, rng.randint(-1, 1) / 3, rng.randint(-1, 1) / 4) for _ in range(seconds)]
    return {
        "a noisy planner": made(lambda t: (0.5, 0.15 * math.sin(0.5 * t), 0.15 * math.sin(0.8 * t)), 0.012),
        "a joystick": made(lambda t: waves(t, 0.4)),
        "spinning on the way": made(lambda t: (0.4 * math.cos(2 * t), -0.4 * math.sin(2 * t), 0.25)),
        "docking": made(lambda t: waves(t / 2, 0.04), 0.003),
        "a restless joystick": made(lambda t: (waves(1.7 * t, 0.3)[0], waves(2.1 * t, 0.3)[1], waves(t, 0.45)[2])),
        "a planner that changes its mind": made(lambda t: keys[int(t / 1.5) + 1], 0.012),
        "a keyboard": made(lambda t: keys[int(t / 1.5)]),
    }
