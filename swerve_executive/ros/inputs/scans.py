"""Subscribes to the topic of each of `obstacles.sources`, and gives its points to the executive."""

from __future__ import annotations

import functools

import numpy as np
from rclpy.exceptions import InvalidTopicNameException
from sensor_msgs.msg import LaserScan, PointCloud2

from swerve_executive.executive.executive import Executive
from swerve_executive.model.errors import InputError
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import NEWEST, Process, seconds_of
from swerve_executive.ros.inputs.scan_points import cloud_points, scan_points
from swerve_executive.ros.inputs.transform_tree import Matrix
from swerve_executive.ros.inputs.transforms import Transforms

_KINDS = {"sensor_msgs/msg/LaserScan": LaserScan, "sensor_msgs/msg/PointCloud2": PointCloud2}


class ScanInputs:
    """A message that cannot be used counts as silence, for which the executive stops the robot."""

    def __init__(self, process: Process, executive: Executive, frames: Frames, transforms: Transforms) -> None:
        self._process, self._executive, self._frames = process, executive, frames
        self._transforms = Transforms(process, static_only=True), transforms  # most mounts need no costly /tf
        self._topics: dict[str, str] = {}
        for source in executive.config.obstacles.sources:
            try:
                self._topics[source] = process.node.resolve_topic_name(source)
            except (InvalidTopicNameException, RuntimeError, ValueError):
                raise InputError(f"obstacles.sources has {source!r}; give a topic's name, such as scan") from None
        self._subscribed: set[str] = set()
        self.problems = {source: f"waiting for points on {topic}" for source, topic in self._topics.items()}
        """For each source, why its last message was of no use; "" if it was."""

    def poll(self) -> None:
        """Subscribe to each topic with the type of its first publisher."""
        node = self._process.node
        for source in self._topics.keys() - self._subscribed:
            for publisher in node.get_publishers_info_by_topic(topic := self._topics[source]):
                if kind := _KINDS.get(publisher.topic_type):
                    node.create_subscription(kind, source, functools.partial(self._receive, source), NEWEST)
                    self._subscribed.add(source)
                    break
                self.problems[source] = f"{topic} has the type {publisher.topic_type}, not LaserScan or PointCloud2"

    def _receive(self, source: str, message: LaserScan | PointCloud2) -> None:
        stamp = seconds_of(message.header.stamp, self._process.now())
        try:
            mount = self._mount(message.header.frame_id.lstrip("/"), stamp)
            if isinstance(message, LaserScan):
                points, sector = scan_points(message, mount)
            else:
                points, sector = cloud_points(message, mount, self._executive.config.obstacles)
            self._executive.see(source, points, stamp, sector)
        except InputError as error:
            self.problems[source] = f"a message on {self._topics[source]} is ignored: {error}"
        else:
            self.problems[source] = ""

    def _mount(self, frame: str, stamp: float) -> Matrix:
        """The transform from a message's frame into the base frame. Raises `InputError`."""
        base = self._frames.base
        if self._frames.bare(frame) == self._frames.bare(base):
            return np.eye(4)
        if not frame:
            raise InputError("its frame_id is empty; set it in the sensor's driver")
        for transforms in self._transforms:
            if (mount := transforms.between(frame, base, stamp)) is not None:
                return mount
        raise InputError(f"/tf does not tie {frame} to {base}; publish the sensor's mount")
