"""Robots for the model's tests, and the joint samples of a known motion, worked out apart from the product."""

import dataclasses
import math

import numpy as np

from swerve_executive.model.config import build_config
from swerve_executive.model.odometry import Odometer
from swerve_executive.model.tree import TreeNode
from swerve_executive.model.values import JointSample

START = 100.0  # s
RADIUS = 0.09
FOUR = {
    "front_left": {"x": 0.24, "y": 0.18},
    "front_right": {"x": 0.24, "y": -0.18},
    "rear_left": {"x": -0.24, "y": 0.18},
    "rear_right": {"x": -0.24, "y": -0.18},
}
MIRRORED = {
    "left": {"x": 0.24, "y": 0.24, "steering_zero": 1.0, "wheel.radius": 0.07},
    "right": {"x": 0.24, "y": -0.24, "steering_zero": -1.0, "wheel_sign": -1},
    "rear": {"x": -0.18, "y": 0.0, "steering_zero": 3.0, "steering_sign": -1},
}
GEARED = {
    name: {**module, "wheel_offset": offset, "wheel.coupling_ratio": 0.6}
    for (name, module), offset in zip(MIRRORED.items(), (0.045, -0.03, 0.06))
}
TWINS = {
    f"{name}_{side}": {**module, "steering_joint": name, "wheel_offset": offset}
    for name, module in FOUR.items()
    for side, offset in (("a", 0.05), ("b", -0.05))
}
PAIR = {"left": {"x": 0.0, "y": 0.2}, "right": {"x": 0.0, "y": -0.2}}
DIFFERENTIAL = {name: {**module, "steering_joint": ""} for name, module in PAIR.items()}
REAR_AXLE = {name: {**module, "x": -0.3} for name, module in DIFFERENTIAL.items()}
FIXED, FREE = {"steering_joint": ""}, {"wheel_joint": ""}
TRICYCLE = {
    "front": {"x": 0.6, "y": 0.0},
    **{name: {**module, **FREE} for name, module in DIFFERENTIAL.items()},
}
CAR = {
    "front_left": {"x": 0.6, "y": 0.2, **FREE},
    "front_right": {"x": 0.6, "y": -0.2, **FREE},
    **DIFFERENTIAL,
}
BICYCLE = {"front": {"x": 0.3, "y": 0.0, **FREE}, "rear": {"x": -0.3, "y": 0.0, **FIXED}}
ROVER = {**FOUR, **{name: {**module, "x": 0.05} for name, module in DIFFERENTIAL.items()}}
FORKLIFT = {
    "rear": {"x": -0.5, "y": 0.15, "wheel_offset": 0.04, "steering_zero": 0.4, "wheel_sign": -1},
    **{name: {**module, "x": 0.3, **FREE} for name, module in DIFFERENTIAL.items()},
}
TWO_DRIVEN = {name: {**module, **(FREE if module["x"] * module["y"] < 0 else {})} for name, module in FOUR.items()}


def robot(modules=FOUR, **changes):
    """By default four modules at (±0.24, ±0.18), wheel radius 0.09. In `changes`, __ stands for a dot."""
    parameters = {
        "modules": list(modules),
        "steering.max_rate": 4.0,
        "wheel.radius": RADIUS,
        "wheel.max_speed": 1.5,
        "wheel.max_acceleration": 2.0,
        **{key.replace("__", "."): value for key, value in changes.items()},
    }
    for name, module in modules.items():
        own = {"steering_joint": f"{name}_steering", "wheel_joint": f"{name}_wheel", **module}
        parameters.update({f"module.{name}.{key}": value for key, value in own.items()})
    return build_config(parameters, TreeNode("idle", "idle"))


def weave(t):
    """From rest, a twist that changes in every axis."""
    ramp = min(t, 1.0)
    return ramp * (0.7 + 0.2 * np.sin(t)), ramp * 0.4 * np.sin(0.7 * t), ramp * 0.8 * np.sin(0.5 * t + 1)


def drive(config, twist, seconds, rate=100, fine=10):
    """The samples of a twist, or of a function from time to twist, and the true (x, y, yaw) at each."""
    t = np.arange(round(seconds * rate) * fine + 1) / (rate * fine)
    vx, vy, wz = np.array([twist(max(at, 1e-9)) if callable(twist) else twist for at in t], float).T

    def integral(values):
        return np.r_[0, np.cumsum(values[1:] + values[:-1])] / (2 * rate * fine)

    joints = []
    for m in config.modules:
        along, across = vx - wz * m.y, vy + wz * m.x
        heading = np.unwrap(np.arctan2(across, along)) if m.steers else np.full_like(t, m.steering_zero)
        steering = (heading - m.steering_zero) * m.steering_sign
        speed = along * np.cos(heading) + across * np.sin(heading) - m.wheel_offset * (wz + np.gradient(heading, t))
        velocity = m.wheel_sign * speed / m.wheel.radius + m.wheel.coupling_ratio * np.gradient(steering, t)
        joints.append((steering, integral(velocity), velocity))
    yaw = integral(wz)
    place = integral((vx + 1j * vy) * np.exp(1j * yaw))
    rows = np.array(joints).transpose(2, 1, 0)[::fine].tolist()
    samples = [JointSample(START + i / rate, *map(tuple, row)) for i, row in enumerate(rows)]
    return samples, np.c_[place.real, place.imag, yaw][::fine]


def only(field, samples):
    """The samples with only their wheel `position`, only their `velocity`, or `both`."""
    dropped = {"position": {"wheel_velocities": None}, "velocity": {"wheel_positions": None}, "both": {}}[field]
    return [dataclasses.replace(sample, **dropped) for sample in samples]


def misread(samples, wheel, factor, start=0, end=math.inf):
    """One wheel reads `factor` times what it rolls, from sample `start` up to sample `end`."""
    wrong, gained = [], 0.0
    for i, sample in enumerate(samples):
        positions, velocities = list(sample.wheel_positions), list(sample.wheel_velocities)
        if start <= i < end:
            gained += (factor - 1) * (positions[wheel] - samples[max(i - 1, 0)].wheel_positions[wheel])
            velocities[wheel] *= factor
        positions[wheel] += gained
        wrong.append(JointSample(sample.stamp, sample.steering_positions, tuple(positions), tuple(velocities)))
    return wrong


def altered(samples, field, change):
    """The samples with each value of `field` replaced by change(sample index, module index, value)."""
    return [
        dataclasses.replace(sample, **{field: tuple(change(i, m, v) for m, v in enumerate(getattr(sample, field)))})
        for i, sample in enumerate(samples)
    ]


def follow(config, samples, imus=None):
    """The odometry after each tick; a sample may be None."""
    odometer = Odometer(config)
    ticks = enumerate(zip(samples, imus or [None] * len(samples), strict=True))
    return [odometer.update(START + i / config.rate, sample, imu) for i, (sample, imu) in ticks]


def path(results):
    return np.array([(result.pose.x, result.pose.y, result.pose.yaw) for result in results])


def longest_step(results):
    return np.hypot(*np.diff(path(results), axis=0)[:, :2].T).max()


def warnings(results):
    return {result.warning for result in results} - {""}


def named(results):
    return {name for result in results for name in result.excluded}
