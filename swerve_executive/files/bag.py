"""Reads commands, paths and joint states from a ROS 2 bag. It needs the rosbags library, but not ROS."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from swerve_executive.files.paths import path_through, quaternion_yaw
from swerve_executive.files.text import blaming
from swerve_executive.files.trace import Trace
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.tasks import FollowPath

STORAGE_SUFFIXES = (".mcap", ".db3")
_TWIST, _STAMPED = "geometry_msgs/msg/Twist", "geometry_msgs/msg/TwistStamped"
_JOINTS, _PATH = "sensor_msgs/msg/JointState", "nav_msgs/msg/Path"

JointMessage = tuple[float, dict[str, float], dict[str, float]]
"""A stamp in s; and the finite positions and velocities, by joint."""


def is_bag(path: Path) -> bool:
    return path.is_dir() or path.suffix in STORAGE_SUFFIXES or path.name == "metadata.yaml"


class Bag:
    """A bag's folder, its metadata.yaml, or one of its .mcap or .db3 files. Every method raises `InputError`."""

    def __init__(self, path: Path) -> None:
        self.path = path.parent if path.name == "metadata.yaml" else path
        with self._reader() as reader:
            self._types = {c.topic: c.msgtype for c in reader.connections if c.msgcount}

    @property
    def files(self) -> list[Path]:
        """The files that must not be overwritten: all of the bag's, even if only one of them was named."""
        folder = self.path if self.path.is_dir() else self.path.parent
        return [
            path for path in folder.iterdir() if path.name == "metadata.yaml" or {*path.suffixes} & {*STORAGE_SUFFIXES}
        ]

    def command_topic(self, wanted: str | None) -> str:
        """Return `wanted`, or else the only topic of twists, or else the only one that is called cmd_vel."""
        with blaming(self.path):
            if not (topics := self._topics(_TWIST, _STAMPED)):
                raise InputError("it holds no Twist or TwistStamped message, and no Path; record cmd_vel too")
            return _default(topics, "cmd_vel", "twists") if wanted is None else _named(wanted, topics, "twists")

    def path_topic(self, wanted: str | None) -> str | None:
        """Return `wanted` if it holds paths. In a bag with no twists, the default is its only such topic, or plan."""
        topics, twists = self._topics(_PATH), self._topics(_TWIST, _STAMPED)
        with blaming(self.path):
            if wanted is not None and topics:
                return topic if (topic := _named(wanted, topics + twists, "twists or paths")) in topics else None
            return _default(topics, "plan", "paths") if topics and not twists else None

    def longest_path(self, topic: str) -> FollowPath:
        """Return the first path with the most poses: a planner's paths shrink as the robot goes, and a trail grows."""
        poses: list[Any] = max((message.poses for _, message in self.messages([topic])), key=len, default=[])
        parts = ((stamped.pose.position, stamped.pose.orientation) for stamped in poses)
        with blaming(f"{self.path}: {topic}"):
            return path_through([(point.x, point.y, quaternion_yaw(q.x, q.y, q.z, q.w)) for point, q in parts])

    def joint_topics(self, wanted: str | None, command_topic: str) -> list[str]:
        """Return `wanted`, or else the topics of joint states in the commands' namespace, or else all of them."""
        topics = self._topics(_JOINTS)
        if wanted is not None:
            with blaming(self.path):
                return [_named(wanted, topics, "joint states")]
        namespace = command_topic.rpartition("/")[0]
        return [topic for topic in topics if topic.rpartition("/")[0] == namespace] or topics

    def trace(self, topic: str, odom_frame: str) -> Trace:
        """The twists, timed as the recorder received them. One stamped with the odometry frame is field-relative."""
        trace, start = Trace(), None
        for received, message in self.messages([topic]):
            start = received if start is None else start
            twist = getattr(message, "twist", message)
            field_relative = twist is not message and f"/{message.header.frame_id}".endswith(f"/{odom_frame}")
            t = max((received - start) / 1e9, trace.duration)  # the files of a split bag may overlap a little
            with blaming(f"{self.path}: message {len(trace) + 1} of {topic}"):
                trace.add(t, twist.linear.x, twist.linear.y, twist.angular.z, field_relative)
        if not len(trace):
            raise InputError(f"{self.path}: {topic} holds no message; run `ros2 bag reindex` on the bag")
        return trace

    def joint_states(self, topics: list[str]) -> Iterator[JointMessage]:
        for received, message in self.messages(topics) if topics else ():
            stamp = message.header.stamp.sec + message.header.stamp.nanosec / 1e9 or received / 1e9
            positions, velocities = (
                {name: value for name, value in zip(message.name, values.tolist()) if math.isfinite(value)}
                for values in (message.position, message.velocity)
            )
            yield stamp, positions, velocities

    def messages(self, topics: list[str]) -> Iterator[tuple[int, Any]]:
        """Yield the time (ns) at which the recorder received each message of these topics, and the message."""
        with self._reader() as reader:
            from rosbags.typesys import Stores, get_typestore

            store = get_typestore(Stores.ROS2_JAZZY)  # the types that we read are the same in every distribution
            wanted = [c for c in reader.connections if c.topic in topics and c.msgtype in store.types]
            for connection, received, data in reader.messages(wanted):
                yield received, store.deserialize_cdr(data, connection.msgtype)

    def _topics(self, *types: str) -> list[str]:
        return sorted(topic for topic, kind in self._types.items() if kind in types)

    @contextlib.contextmanager
    def _reader(self) -> Iterator[Any]:
        with blaming(self.path):
            if not self.path.exists():
                raise InputError("there is no such bag; check the path")
            if self.path.is_dir() and not (self.path / "metadata.yaml").is_file():
                raise InputError("this folder has no metadata.yaml; name a bag's folder, or its .mcap or .db3 file")
            try:
                from rosbags.rosbag2 import Reader
            except ImportError:
                raise InputError("reading a bag needs the rosbags library; run `pip install rosbags`") from None
            try:
                with Reader(self.path) as reader:
                    yield reader
            except Exception as error:  # each storage and compression library has errors of its own
                cause = " ".join(str(error).split())[:200] or type(error).__name__
                raise InputError(
                    f"cannot be read as a ROS 2 bag ({cause}); if it was cut short, "
                    "try `ros2 bag reindex` or `mcap recover`"
                ) from None


def _default(topics: list[str], usual_name: str, content: str) -> str:
    first, *others = [topic for topic in topics if topic.rpartition("/")[2] == usual_name] or topics
    if others:
        raise InputError(f"several topics hold {content} ({', '.join(topics)}); choose one with --topic")
    return first


def _named(wanted: str, topics: list[str], content: str) -> str:
    for topic in topics:
        if topic.lstrip("/") == wanted.lstrip("/"):
            return topic
    raise InputError(f"{wanted} holds no {content}; {suggest(wanted, topics) if topics else 'no topic does'}")
