"""Reads the drive in a ROS 2 bag: its joint states, joint commands, gyro and true poses."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from swerve_executive.calibration.drive import Drive, Progress, Series, joints
from swerve_executive.calibration.fit.track import DENSE
from swerve_executive.calibration.sources import messages
from swerve_executive.calibration.sources.messages import JointValues
from swerve_executive.files.bag import Bag
from swerve_executive.files.text import blaming
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError, suggest

_POSES = ("geometry_msgs/msg/PoseStamped", "geometry_msgs/msg/PoseWithCovarianceStamped", "nav_msgs/msg/Odometry")
_NO_TRUTH = ("odom", "filtered", "goal_pose", "initialpose", "set_odometry")
"""The last words of topics whose poses come from the wheels themselves, or are wishes."""
_COMMANDS = ("std_msgs/msg/Float64MultiArray", "std_msgs/msg/Float64", "trajectory_msgs/msg/JointTrajectory")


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
            ("positions", node.steering_controller, [m.steering_joint for m in config.modules if m.steers]),
            ("velocities", node.wheel_controller, [m.wheel_joint for m in config.modules if m.driven]),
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
    imu = bag.one_topic(["sensor_msgs/msg/Imu"], topics.imu, "--imu-topic") if bag.count([pose]) < DENSE else ""
    states = bag.joint_topics(topics.joints, "")
    routes = bag.command_topics(config, states[0].rpartition("/")[0]) if states else {}
    total, done = max(bag.count([*states, pose, imu, *routes]), 1), itertools.count(1)

    def read(*names: str) -> messages.Messages:
        for message in bag.messages(list(names)) if any(names) else ():
            if (count := next(done)) % 1000 == 0:
                progress(count / total)
            yield message

    positions, velocities, delay = messages.joint_states(read(*states))
    sent = {"positions": JointValues(), "velocities": JointValues()}
    for topic, (field, names) in routes.items():
        messages.add_commands(sent[field], read(topic), names, field)
    poses, gyro = messages.poses(read(pose)), messages.gyro(read(imu), config.node.imu_rpy)
    notes = tuple(f"{path}: the truth is read from {topic}" for topic in (pose, imu) if topic)
    with blaming(path):
        steering, wheels = _joints(config, positions, velocities)
        return Drive(str(path), steering, wheels, poses, gyro, *_commands(config, sent, delay), notes)


def _joints(config: Config, positions: JointValues, velocities: JointValues) -> tuple[Series, Series]:
    steers, wheels = [m.steering_joint for m in config.modules], [m.wheel_joint for m in config.modules]
    heard = sorted(positions.joints | velocities.joints)
    for joint in filter(None, (*steers, *wheels)):
        if joint not in heard:
            raise InputError(f"it has no state of {joint}; {suggest(joint, heard) if heard else 'record joint_states'}")
    turned = positions.rows(wheels, config.odometry.wheel_positions_wrap)
    return joints(config, positions.rows(steers, wrap=True), turned, velocities.rows(wheels))


def _commands(config: Config, sent: dict[str, JointValues], delay: float) -> tuple[Series, Series]:
    """On the clock of the joints' stamps, `delay` seconds behind the recorder's."""
    steering = sent["positions"].rows([module.steering_joint for module in config.modules])
    wheels = sent["velocities"].rows([module.wheel_joint for module in config.modules])
    angles, speeds = (Series(rows[:, 0] - delay, rows[:, 1:]) for rows in (steering, wheels))
    return angles if config.node.steering_interface == "position" else Series(), speeds
