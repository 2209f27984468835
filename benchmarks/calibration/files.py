"""Simulated drives, as the files that `calibrate` reads."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags import rosbag2, typesys

from benchmarks.calibration.drives import Rows
from swerve_executive.model.config import Config

STORE = typesys.get_typestore(typesys.Stores.ROS2_JAZZY)
EPOCH = 1_766_000_000 * 10**9
Messages = Iterator[tuple[float, str, Any]]
"""The time, the topic and the message."""
_COLUMNS = {"steering": "steering", "wheels": "wheel_position"} | {
    f"{joint}_commands": f"{joint}_command" for joint in ("steering", "wheel")
}


def write_csv(path: Path, config: Config, rows: Rows, *names: str) -> Path:
    """The rows of these names, which share their times."""
    header = {name: [f"{module.name}.{key}" for module in config.modules] for name, key in _COLUMNS.items()}
    header |= {"poses": ["x", "y", "yaw"], "gyro": ["yaw_rate"]}
    table = np.column_stack([rows[names[0]][:, 0], *(rows[name][:, 1:] for name in names)])
    np.savetxt(path, table, "%.5f", ",", header=",".join(["t", *(c for n in names for c in header[n])]), comments="")
    return path


def write_bag(path: Path, *streams: Messages, storage: str = "MCAP") -> Path:
    with rosbag2.Writer(path, version=8, storage_plugin=rosbag2.StoragePlugin[storage]) as writer:
        connections = {}
        for t, topic, message in heapq.merge(*streams, key=lambda entry: entry[0]):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, message.__msgtype__, typestore=STORE)
            writer.write(connections[topic], EPOCH + round(t * 1e9), STORE.serialize_cdr(message, message.__msgtype__))
    return path


def joint_states(config: Config, rows: Rows) -> Messages:
    names = [getattr(module, key) for key in ("steering_joint", "wheel_joint") for module in config.modules]
    positions = np.c_[rows["steering"][:, 1:], rows["wheels"][:, 1:]][:, [bool(name) for name in names]].copy()
    t, names = rows["wheels"][:, 0], list(filter(None, names))
    for now, *values in zip(t, positions, np.gradient(positions, t, axis=0), 0 * positions):
        yield now, "/joint_states", _make("sensor_msgs/JointState", _header(now), names, *values)


def commands(rows: Rows, joint: str) -> Messages:
    layout = _make("std_msgs/MultiArrayLayout", [], 0)
    for row in rows[f"{joint}_commands"]:
        yield row[0], f"/{joint}_controller/commands", _make("std_msgs/Float64MultiArray", layout, row[1:])


def poses(rows: Rows, topic: str = "/mocap") -> Messages:
    for t, x, y, yaw in rows["poses"].tolist():
        turned = _make("geometry_msgs/Quaternion", 0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2))
        pose = _make("geometry_msgs/Pose", _make("geometry_msgs/Point", x, y, 0.0), turned)
        yield t, topic, _make("geometry_msgs/PoseStamped", _header(t), pose)


def imu(rows: Rows) -> Messages:
    level, zeros = _make("geometry_msgs/Quaternion", 0.0, 0.0, 0.0, 1.0), np.zeros(9)
    for t, rate in rows["gyro"].tolist():
        turn, push = (_make("geometry_msgs/Vector3", 0.0, 0.0, z) for z in (rate, 9.81))
        yield t, "/imu", _make("sensor_msgs/Imu", _header(t), level, zeros - 1, turn, zeros, push, zeros)


def _make(kind: str, *values: Any) -> Any:
    return STORE.types[kind.replace("/", "/msg/")](*values)


def _header(t: float) -> Any:
    return _make("std_msgs/Header", _make("builtin_interfaces/Time", *divmod(EPOCH + round(t * 1e9), 10**9)), "")
