"""Simulated drives of robots that are not built as drawn."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from swerve_executive import Executive, ImuSample, Pose, Twist, load_config
from swerve_executive.calibration.drive import Array, Drive, Series
from swerve_executive.calibration.pattern import RATE
from swerve_executive.files.config import find_config
from swerve_executive.kinematics import JointKinematics
from swerve_executive.model.config import Config

Rows = dict[str, Array]
"""Rows of a time and its values, by the name of a `Drive`'s field; and `odometry`."""
POSES = {"mocap": (0.05, 0.001, 0.002), "localiser": (0.5, 0.02, 0.01)}
"""The period in s, and the noise in m and rad."""
GYRO_BIAS, GYRO_NOISE = 0.004, 0.005  # rad/s
JOINTS = ("steering", "wheels", "steering_commands", "wheel_commands")


def bundled(name: str, rate: float = 50.0) -> Config:
    return load_config(find_config(name)).with_parameters({"rate": rate})


def stretched(config: Config, random: np.random.Generator) -> Config:
    """The robot, up to 40% longer or shorter, and wider or narrower."""
    length, width = random.uniform(0.6, 1.4, 2).tolist()
    return config.with_parameters(
        {f"module.{m.name}.{k}": v for m in config.modules for k, v in (("x", m.x * length), ("y", m.y * width))}
    )


def misbuilt(config: Config, random: np.random.Generator, size: float = 1.0) -> Config:
    """Return the robot as it really is. At a `size` of 1, its zeros are up to 5° off, and its radii up to 3%."""
    changes = {}
    zeros = {module.steering_joint: size * math.radians(random.uniform(-5, 5)) for module in config.modules}
    for module in config.modules:
        if module.steers:
            changes[f"module.{module.name}.steering_zero"] = module.steering_zero + zeros[module.steering_joint]
        if module.driven:
            changes[f"module.{module.name}.wheel.radius"] = module.wheel.radius * (
                1 + size * random.uniform(-0.03, 0.03)
            )
    return config.with_parameters(changes)


def record(executive: Executive, plant: Any, twists: Iterable[Twist], gyro: bool = False) -> Rows:
    """Drive with a twist for each 1/RATE s. Only with `gyro` does the executive get one."""
    rows: dict[str, list[Sequence[float]]] = {}
    tick, rate = 0, executive.config.rate
    for number, twist in enumerate(twists, 1):
        executive.command(twist, tick / rate + 1)
        while tick / rate < number / RATE:
            now, pose = tick / rate + 1, plant.pose
            sample = plant.sample(now)
            output = executive.tick(now, sample, ImuSample(now, plant.twist.wz) if gyro else None)
            for name, values in (
                ("steering", sample.steering_positions),
                ("wheels", sample.wheel_positions),
                ("poses", (pose.x, pose.y, pose.yaw)),
                ("gyro", (plant.twist.wz,)),
                ("steering_commands", output.steering_positions),
                ("wheel_commands", output.wheel_velocities),
                ("odometry", (output.odometry.pose.x, output.odometry.pose.y, output.odometry.pose.yaw)),
            ):
                rows.setdefault(name, []).append((now, *values))
            plant.step(output.steering_positions, output.wheel_velocities)
            tick += 1
    return {name: np.array(values) for name, values in rows.items()}


def joints_for(config: Config, moves: Sequence[tuple[Twist, float]]) -> Rows:
    """Return the joint readings at 20 Hz for some moves, each a twist and its seconds, with a stop between them."""
    angles, rates, steering = [], [], [0.0] * len(config.modules)
    for twist, seconds in moves:
        start, (steering, speeds) = steering, JointKinematics(config).inverse(twist, steering)
        t = np.arange(0.0, seconds + 1, 0.05)
        angles += [np.linspace(start, steering, 20), np.tile(steering, (len(t), 1))]
        rates += [np.zeros((20, len(speeds))), np.outer(np.clip(np.minimum(t, seconds + 1 - t), 0, 1), speeds)]
    t = 0.05 * np.arange(sum(map(len, rates)))
    return {"steering": np.c_[t, np.vstack(angles)], "wheels": np.c_[t, 0.05 * np.cumsum(np.vstack(rates), axis=0)]}


def seen_at(rows: Rows, marker: Pose) -> Rows:
    """Return the rows with the poses of a marker that sits at this pose on the base."""
    t, x, y, yaw = rows["poses"].T
    position = x + 1j * y + complex(marker.x, marker.y) * np.exp(1j * yaw)
    return rows | {"poses": np.c_[t, position.real, position.imag, yaw + marker.yaw]}


def on_rough_floor(rows: Rows, real: Config, noise: float, random: np.random.Generator) -> Rows:
    """The same joints on the robot `real`, each of whose tyres strays by `noise` m/√m along and across its heading."""
    t, angles, turns = rows["wheels"][:, 0], rows["steering"][:, 1:], np.diff(rows["wheels"][:, 1:], axis=0)
    matrix, steps = [], []
    for module, middle, swing, turn in zip(
        real.modules, (angles[1:] + angles[:-1]).T / 2, np.diff(angles.T), turns.T, strict=True
    ):
        ahead = np.exp(1j * module.heading(middle))
        point = complex(module.x, module.y) + 1j * module.wheel_offset * ahead
        rolled = module.tread_speed(turn, swing) + module.wheel_offset * module.steering_sign * swing
        for axis, step in [(ahead, rolled)] * module.driven + [(1j * ahead, 0 * rolled)]:
            matrix.append([axis.real, axis.imag, (point.conj() * axis).imag])
            steps.append(step)
    a, b = np.transpose(matrix, (2, 0, 1)), np.transpose(steps)
    distance = np.sqrt(np.sum(b**2, axis=1) / sum(module.driven for module in real.modules))
    b = b + random.normal(0, noise, b.shape) * np.sqrt(distance)[:, None]
    x, y, turn = np.linalg.solve(a.swapaxes(1, 2) @ a, a.swapaxes(1, 2) @ b[..., None])[..., 0].T
    yaw = np.r_[0.0, np.cumsum(turn)]
    place = np.r_[0.0, np.cumsum((x + 1j * y) * np.exp(1j * (yaw[:-1] + turn / 2)) * np.sinc(turn / math.tau))]
    return rows | {"poses": np.c_[t, place.real, place.imag, yaw], "gyro": np.c_[t, np.gradient(yaw, t)]}


def as_drive(rows: Rows, truth: str, random: np.random.Generator) -> Drive:
    """The rows with one kind of truth, and its noise."""
    series = {name: Series.of(name, rows[name]) for name in JOINTS if name in rows}
    if truth == "gyro":
        noise = random.normal(GYRO_BIAS, GYRO_NOISE, len(rows["gyro"]))
        return Drive("drive", gyro=Series.of("gyro", rows["gyro"] + np.outer(noise, [0, 1])), **series)
    period, place, yaw = POSES[truth]
    poses = rows["poses"][:: max(1, round(period / np.diff(rows["poses"][:2, 0])[0]))]
    poses = poses + random.normal(0, [0, place, place, yaw], poses.shape)
    return Drive("drive", poses=Series.of("poses", poses), **series)
