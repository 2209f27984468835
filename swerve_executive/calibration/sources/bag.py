"""The drive in a ROS 2 bag."""

from __future__ import annotations

import collections
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from swerve_executive.calibration.drive import Array, Drive, Progress, Series, joints
from swerve_executive.files.bag import Bag
from swerve_executive.files.text import blaming
from swerve_executive.model.attitude import imu_sample, roll_pitch_yaw
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError, suggest

_POSES = ("geometry_msgs/msg/PoseStamped", "geometry_msgs/msg/PoseWithCovarianceStamped", "nav_msgs/msg/Odometry")
_NO_TRUTH = ("odom", "filtered", "goal_pose", "initialpose", "set_odometry")
"""The last words of topics whose poses come from the wheels themselves, or are wishes."""
_COMMANDS = ("std_msgs/msg/Float64MultiArray", "std_msgs/msg/Float64", "trajectory_msgs/msg/JointTrajectory")

_Streams = dict[tuple[str, str], list[tuple[float, ...]]]
"""Rows of a time and its values, by quantity and joint."""


@dataclass(frozen=True)
class Topics:
    """The user's choices; None leaves each to the bag."""

    pose: str | None = None
    imu: str | None = None
    joints: str | None = None


class _DriveBag(Bag):
    def one_topic(self, types: Sequence[str], wanted: str | None, option: str, never: Sequence[str] = ()) -> str:
        """`wanted`; or else the only topic of these types; or else ""."""
        topics = self._topics(*types)
        if wanted is not None:
            for topic in topics:
                if topic.lstrip("/") == wanted.lstrip("/"):
                    return topic
            way_out = suggest(wanted, topics) if topics else "no topic does"
            raise InputError(f"{self.path}: {wanted} holds no {types[0].rpartition('/')[2]}; {way_out}")
        topics = [topic for topic in topics if topic.rpartition("/")[2] not in never]
        if len(topics) > 1:
            raise InputError(f"{self.path}: {' and '.join(topics)} could each be the truth; choose one with {option}")
        return "".join(topics)

    def command_topics(self, config: Config, namespace: str) -> dict[str, tuple[str, list[str]]]:
        """The topics on which the node commands the joints: the quantity of each, and its joints in order."""
        node, found = config.node, {}
        for quantity, controller, names in (
            ("steering_command", node.steering_controller, [m.steering_joint for m in config.modules if m.steers]),
            ("wheel_command", node.wheel_controller, [m.wheel_joint for m in config.modules if m.driven]),
        ):
            routes = {f"{controller}/{end}": list(dict.fromkeys(names)) for end in ("commands", "joint_trajectory")}
            for topic, its_joints in (routes | {f"{name}/command": [name] for name in names}).items():
                found[topic if topic.startswith("/") else f"{namespace}/{topic}"] = (quantity, its_joints)
        return {topic: found[topic] for topic in self._topics(*_COMMANDS) if topic in found}

    def count(self, topics: Sequence[str]) -> int:
        with self._reader() as reader:
            return sum(connection.msgcount for connection in reader.connections if connection.topic in topics)


def read_bag(path: Path, config: Config, topics: Topics, progress: Progress) -> Drive:
    bag = _DriveBag(path)
    pose = bag.one_topic(_POSES, topics.pose, "--pose-topic", _NO_TRUTH)
    imu = bag.one_topic(["sensor_msgs/msg/Imu"], topics.imu, "--imu-topic")
    states = bag.joint_topics(topics.joints, "")
    commands = bag.command_topics(config, states[0].rpartition("/")[0]) if states else {}
    streams: _Streams = collections.defaultdict(list)
    total, done = max(bag.count([*states, pose, imu, *commands]), 1), 0
    for topics_now in (states, [pose], [imu], *([topic] for topic in commands)):
        for received, message in bag.messages(topics_now) if any(topics_now) else ():
            if topics_now is states:
                _add_joints(streams, received / 1e9, message)
            elif topics_now[0] in commands:
                _add_command(streams, received / 1e9, message, *commands[topics_now[0]])
            else:
                _add_truth(streams, _stamp(message, received / 1e9), message, config)
            if (done := done + 1) % 1000 == 0:
                progress(done / total)
    with blaming(path):
        return _drive(str(path), streams, config)


def _stamp(message: Any, received: float) -> float:
    return float(message.header.stamp.sec + message.header.stamp.nanosec / 1e9 or received)


def _add_joints(streams: _Streams, received: float, message: Any) -> None:
    stamp = _stamp(message, received)
    streams["delay", ""].append((received - stamp,))
    for quantity in ("position", "velocity"):
        for name, value in zip(message.name, getattr(message, quantity).tolist()):
            streams[quantity, name].append((stamp, value))


def _add_command(streams: _Streams, received: float, message: Any, quantity: str, names: Sequence[str]) -> None:
    if hasattr(message, "points"):
        field = "positions" if quantity == "steering_command" else "velocities"
        names, values = message.joint_names, [v for point in message.points[:1] for v in getattr(point, field).tolist()]
    else:
        values = np.atleast_1d(message.data).tolist()
    for name, value in zip(names, values):
        streams[quantity, name].append((received, value))


def _add_truth(streams: _Streams, stamp: float, message: Any, config: Config) -> None:
    if hasattr(message, "pose"):
        pose = getattr(message.pose, "pose", message.pose)
        attitude = roll_pitch_yaw([getattr(pose.orientation, axis) for axis in "xyzw"])
        streams["pose", ""].append((stamp, pose.position.x, pose.position.y, attitude[2] if attitude else math.nan))
    elif message.angular_velocity_covariance[0] != -1:
        rates = [getattr(message.angular_velocity, axis) for axis in "xyz"]
        streams["gyro", ""].append((stamp, imu_sample(stamp, rates, None, config.node.imu_rpy).yaw_rate or 0.0))


def _drive(name: str, streams: _Streams, config: Config) -> Drive:
    steers, wheels = [m.steering_joint for m in config.modules], [m.wheel_joint for m in config.modules]
    heard = sorted({joint for quantity, joint in streams if quantity in ("position", "velocity")})
    for joint in filter(None, (*steers, *wheels)):
        if joint not in heard:
            raise InputError(f"it has no state of {joint}; {suggest(joint, heard) if heard else 'record joint_states'}")
    steering, positions = joints(
        config,
        _rows(streams, "position", steers, math.tau),
        _rows(streams, "position", wheels, math.tau * config.odometry.wheel_positions_wrap),
        _rows(streams, "velocity", wheels),
    )
    delay = float(np.median(streams["delay", ""]))
    sent = [_rows(streams, "steering_command", steers), _rows(streams, "wheel_command", wheels)]
    commands = [Series(rows[:, 0] - delay, rows[:, 1:]) for rows in sent]
    if config.node.steering_interface != "position":
        commands[0] = Series()
    poses, gyro = (Series.of(f"the {key}", streams[key, ""]) for key in ("pose", "gyro"))
    return Drive(name, steering, positions, poses, gyro, *commands)


def _rows(streams: _Streams, quantity: str, names: Sequence[str], wrap: float = 0.0) -> Array:
    """Rows of a time and each joint's value. Joints may come in separate messages; all take the first's times."""
    each = {name: Series.of(name, streams[quantity, name]) for name in names if name}
    if not each or not all(map(len, each.values())):
        return np.empty((0, len(names) + 1))
    if wrap:
        each = {name: Series(one.t, np.unwrap(one.values, axis=0)) for name, one in each.items()}
    t = next(iter(each.values())).t
    return np.column_stack([t, *(each[name].at(t) if name else np.zeros_like(t) for name in names)])
