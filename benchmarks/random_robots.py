"""Seeded random robots and commands, for the soak test and the property tests."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from random import Random
from typing import Any

from swerve_executive import Config, Twist
from swerve_executive.files.trees import load_tree
from swerve_executive.model.config import build_config
from swerve_executive.model.imperfections import IDEAL, LAGGING, Imperfections
from swerve_executive.motion.robot import RobotModel


def random_robot(rng: Random) -> Config:
    """Two to eight wheels, steered or fixed, placed and mirrored in any way, with any mix of the optional limits."""
    reach, speed, acceleration = rng.uniform(0.15, 0.8), rng.uniform(0.6, 4.0), rng.uniform(1.0, 8.0)
    kind = rng.random()
    modules = (_fixed_wheels if kind < 0.1 else _mixed_wheels if kind > 0.75 else _steered_wheels)(rng, reach)
    parameters: dict[str, Any] = {
        "rate": rng.choice([20.0, 50.0, 50.0, 100.0, 100.0, 100.0, 200.0]),
        "modules": list(modules),
        "wheel.radius": rng.uniform(0.04, 0.2),
        "wheel.max_speed": speed,
        "wheel.max_acceleration": acceleration,
        **_steering(rng),
        **(_body(rng, reach, speed, acceleration) if rng.random() < 0.8 else {}),
    }
    for name, module in modules.items():
        parameters.update({f"module.{name}.{key}": value for key, value in module.items()})
        parameters.setdefault(f"module.{name}.wheel_joint", f"{name}_wheel")
        if rng.random() < 0.1:
            parameters[f"module.{name}.wheel.max_acceleration"] = acceleration * rng.uniform(0.6, 1.5)
    return build_config(parameters, load_tree("stop_to_steer" if rng.random() < 0.15 else "default"))


def random_joints(rng: Random, config: Config) -> tuple[Config, Imperfections]:
    """Ideal, good or poor joints. Half of the poor ones' lags are told in the config, up to 15% wrong."""
    kind = rng.random()
    if kind < 0.55:
        return config, IDEAL if kind < 0.35 else LAGGING
    sparse, sticky = rng.random() < 0.25, rng.random() < 0.25
    joints = Imperfections(
        delay=rng.choice([0.0, 0.02, rng.uniform(0.0, 0.15)]),
        steering_lag=(steering := rng.choice([0.05, rng.uniform(0.02, 0.25)])),
        wheel_lag=(wheel := rng.choice([0.03, rng.uniform(0.02, 0.25)])),
        steering_stiction=rng.uniform(0.0, 0.035) * sticky,
        wheel_stiction=rng.uniform(0.0, 0.02) * sticky,
        encoder_step=math.tau / rng.choice([256, 1024, 4096]),
        report_period=rng.choice([0.05, 0.1]) * sparse,
        wheel_velocities=not sparse,
    )
    told = {
        "steering.lag": steering * rng.uniform(0.85, 1.15),
        "wheel.lag": wheel * rng.uniform(0.85, 1.15),
        "tracking.delay": joints.delay + joints.report_period + 0.1,
    }
    return config.with_parameters(told) if rng.random() < 0.5 else config, joints


def random_twist(rng: Random, config: Config) -> Twist:
    """Mostly general twists within the speed limits; also creep, the very limit, and centres at or near a wheel."""
    chassis, kind = RobotModel(config), rng.random()
    if kind < 0.2:
        module, miss = rng.choice(config.modules), rng.choice([0.0, 1e-3, 0.03])
        way = rng.choice([-1, 1])
        twist = Twist((module.y + rng.gauss(0, miss)) * way, -(module.x + rng.gauss(0, miss)) * way, way)
    elif kind < 0.45:
        twist = Twist(**{rng.choice(["vx", "vy", "wz"]): rng.choice([-1.0, 1.0])})
    else:
        twist = Twist(rng.gauss(0, 1), rng.gauss(0, 1), rng.gauss(0, 1) / chassis.radius)
    load = rng.choice([rng.uniform(0.03, 0.1), 1.0, *[rng.uniform(0.2, 0.95)] * 4])
    scale = load / (chassis.speed_usage(chassis.drivable(chassis.vector(twist))) or 1.0)
    return Twist(twist.vx * scale, twist.vy * scale, twist.wz * scale)


def random_stream(rng: Random, config: Config) -> Iterator[Twist]:
    """A planner's or a joystick's messages, 20 a second: waves between a few twists, under noise."""
    parts = [(random_twist(rng, config), rng.uniform(0.3, 3.0), rng.uniform(0, math.tau)) for _ in range(3)]
    gain, noise = rng.choice([0.1, 0.4, 0.9]), rng.choice([0.0, 0.002, 0.02])
    for message in range(1_000_000):
        weights = [gain * math.sin(rate * message / 20 + start) for _, rate, start in parts]
        sums = (sum(w * getattr(part[0], axis) for w, part in zip(weights, parts)) for axis in ("vx", "vy", "wz"))
        yield Twist(*(value + rng.gauss(0, noise) for value in sums))


def _steered_wheels(rng: Random, reach: float) -> dict[str, dict[str, Any]]:
    count, width = rng.choice([2, 3, 4, 4, 4, 6]), reach * rng.uniform(0.5, 1.0)
    if count > 3 and rng.random() < 0.7:
        places = [complex(x, y) for x in (reach, -reach, 0.0)[: count // 2] for y in (width, -width)]
    else:
        places = [cmath.rect(reach, math.tau * (i + rng.uniform(-0.2, 0.2)) / count) for i in range(count)]
    shift = complex(rng.gauss(0, 0.2), rng.gauss(0, 0.2)) * (rng.random() < 0.3)
    turned, offset = rng.random() < 0.4, rng.uniform(0.02, 0.08) * (rng.random() < 0.25)
    sides = (1, -1) if offset and count < 5 and rng.random() < 0.3 else (rng.choice([1, -1]),)
    coupling, modules = rng.uniform(-1, 1) * (rng.random() < 0.15), {}
    for i, place in enumerate(places):
        axis = {"x": (place + shift).real, "y": (place + shift).imag, "steering_joint": f"steering_{i}"}
        if turned:
            axis.update(steering_zero=rng.uniform(-3, 3), steering_sign=rng.choice([-1, 1]))
        for side in sides:
            wheel = {"wheel_sign": rng.choice([-1, 1]), "wheel_offset": offset * side, "wheel.coupling_ratio": coupling}
            modules[f"m{len(modules)}"] = {**axis, **wheel}
    return modules


def _fixed_wheels(rng: Random, reach: float) -> dict[str, dict[str, Any]]:
    x = rng.choice([0.0, rng.uniform(-0.3, 0.3)])
    return {"left": {"x": x, "y": reach}, "right": {"x": x, "y": -reach, "wheel_sign": rng.choice([-1, 1])}}


def _mixed_wheels(rng: Random, reach: float) -> dict[str, dict[str, Any]]:
    """A tricycle, a car or a rover: a fixed axle, and steered wheels before it, behind it or both."""
    axle, base = rng.choice([0.0, rng.uniform(-0.5, 0.5)]), reach * rng.uniform(1.2, 3.0) * rng.choice([1, 1, -1])
    fixed = [(axle, reach), (axle, -reach)]
    pair, rear = (
        [(axle + base, reach), (axle + base, -reach)],
        [(axle - 0.8 * base, reach), (axle - 0.8 * base, -reach)],
    )
    steered = rng.choice([[(axle + base, 0.0)], [(axle + base, rng.uniform(-reach, reach))], pair, pair, pair + rear])
    free, offset = rng.choice([[], fixed, steered]), rng.uniform(0.02, 0.08) * (rng.random() < 0.2)
    lock = rng.choice([None, None, rng.uniform(0.4, 1.2)])
    modules: dict[str, dict[str, Any]] = {}
    for i, (x, y) in enumerate(fixed + steered):
        modules[f"m{i}"] = module = {"x": x, "y": y, "wheel_sign": rng.choice([-1, 1])}
        if (x, y) in free:
            module["wheel_joint"] = ""
        if i >= len(fixed):
            module.update(steering_joint=f"steering_{i}", steering_sign=rng.choice([-1, 1]), wheel_offset=offset)
            module.update({"steering.min_angle": -lock, "steering.max_angle": lock} if lock else {})
    return modules


def _steering(rng: Random) -> dict[str, float]:
    limits = {"steering.max_rate": (rate := rng.uniform(1.5, 12.0))}
    if rng.random() < 0.75:
        limits["steering.max_acceleration"] = rate * rng.uniform(2.5, 12.0)
    if rng.random() < 0.5:
        stop = rng.choice([0.8, 1.57, math.pi / 2, 1.75, 2.1, 2.6, math.pi, math.tau])
        limits.update({"steering.min_angle": -stop, "steering.max_angle": stop})
    return limits


def _body(rng: Random, reach: float, speed: float, acceleration: float) -> dict[str, float]:
    limits, jerk, separate, emergency = {}, rng.random() < 0.7, rng.random() < 0.3, rng.random() < 0.3
    for axis, scale in (("linear", 1.0), ("angular", 1 / reach)):
        rise = acceleration * scale * rng.uniform(0.3, 0.9)
        limits[f"body.max_{axis}_speed"] = speed * scale * rng.uniform(0.4, 1.0)
        limits[f"body.max_{axis}_acceleration"] = rise
        if jerk:
            limits[f"body.max_{axis}_jerk"] = rise * rng.uniform(2.5, 12.0)
        if separate:
            limits[f"body.max_{axis}_deceleration"] = rise * rng.uniform(0.7, 3.0)
        if emergency:
            limits[f"body.emergency_{axis}_deceleration"] = rise * rng.uniform(3.0, 5.0)
    if rng.random() < 0.2:
        limits["body.max_centripetal_acceleration"] = speed**2 / reach * rng.uniform(0.02, 0.2)
    return limits
