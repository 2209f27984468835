"""Publishes joint commands: to trajectory controllers, to forward controllers, or on one topic for each joint."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rclpy.duration import Duration
from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node
from rclpy.validate_topic_name import validate_topic_name
from std_msgs.msg import Float64, Float64MultiArray
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.ros.common.message_template import NUMBER, MessageTemplate
from swerve_executive.ros.common.process import RELIABLE
from swerve_executive.ros.guard.stop_ramp import JointCommand

_TYPES = {"forward": Float64MultiArray, "trajectory": JointTrajectory, "per_joint": Float64}
_ENDINGS = {"forward": "commands", "trajectory": "joint_trajectory"}


@dataclass(frozen=True)
class Channel:
    """One topic, and the joints that it commands."""

    topic: str
    message_type: Any
    steers: bool
    joints: dict[str, int]
    """Each joint once, in the message's order, with the index of its first module."""
    interface: str
    """`position` or `velocity`."""

    def blank(self) -> Any:
        if self.message_type is JointTrajectory:  # no stamp and no time_from_start: go there now
            return JointTrajectory(joint_names=list(self.joints), points=[JointTrajectoryPoint()])
        return self.message_type()

    def serialise(self, command: JointCommand) -> bytes:
        """Return the message that gives this command to the channel's joints."""
        if self.interface == "position":
            fields = [command.steering]
        else:
            fields = [command.steering_rates if self.steers else command.wheels]
            if self.message_type is JointTrajectory:  # a point must have positions
                fields.insert(0, command.steering if self.steers else command.wheel_positions)
        return self._template.fill(*[values[index] for values in fields for index in self.joints.values()])

    def read(self, message: Any) -> dict[str, float]:
        """The command for each joint, by its name."""
        if self.message_type is JointTrajectory:
            field = "positions" if self.interface == "position" else "velocities"
            values = [value for point in message.points[:1] for value in getattr(point, field)]
            return dict(zip(message.joint_names, values))
        return dict(zip(self.joints, [message.data] if self.message_type is Float64 else message.data))

    @cached_property
    def _template(self) -> MessageTemplate:
        message, numbers = self.blank(), [NUMBER] * len(self.joints)
        if self.message_type is JointTrajectory:
            message.points[0].positions = numbers
            message.points[0].velocities = numbers if self.interface == "velocity" else []
        else:
            message.data = NUMBER if self.message_type is Float64 else numbers
        return MessageTemplate(message)


def channels(config: Config) -> list[Channel]:
    """The steering's topics, if any wheel steers, and then the wheels'."""
    settings = config.node
    steering: dict[str, int] = {}
    for index, module in enumerate(config.modules):
        if module.steers:
            steering.setdefault(module.steering_joint, index)
    wheels = {module.wheel_joint: index for index, module in enumerate(config.modules) if module.driven}
    blind = [module.name for module in config.modules if module.steers and not module.steering.feedback]
    if blind and settings.steering_interface == "velocity":
        raise InputError(f"steering_interface is velocity, but {blind[0]} has no steering.feedback; steer by position")
    if steering and settings.steering_controller == settings.wheel_controller:
        raise InputError(f"steering_controller and wheel_controller are both {settings.wheel_controller}; name two")
    return [
        *_side(
            "steering", settings.steering_output, settings.steering_controller, steering, settings.steering_interface
        ),
        *_side("wheel", settings.wheel_output, settings.wheel_controller, wheels, "velocity"),
    ]


def _side(side: str, output: str, controller: str, joints: dict[str, int], interface: str) -> Iterator[Channel]:
    if output == "per_joint":
        topics = {f"{joint}/command": {joint: index} for joint, index in joints.items()}
    else:
        topics = {f"{controller}/{_ENDINGS[output]}": joints} if joints else {}
    for topic, its_joints in topics.items():
        try:
            validate_topic_name(topic)
        except InvalidTopicNameException:
            key = f"{side}_joint" if output == "per_joint" else f"{side}_controller"
            raise InputError(f"{topic} cannot be a topic; give a {key} of letters, digits and underscores") from None
        yield Channel(topic, _TYPES[output], side == "steering", its_joints, interface)


class JointCommandPublishers:
    """The publishers of joint commands."""

    def __init__(self, node: Node, config: Config, topics: Sequence[str] | None = None) -> None:
        """`topics` are another node's `topics`, to publish exactly where it does, whatever was remapped there."""
        self._node = node
        ours = channels(config)
        self._routes = [
            (channel, node.create_publisher(channel.message_type, topic, RELIABLE))
            for channel, topic in zip(ours, topics or [channel.topic for channel in ours], strict=True)
        ]
        self.topics: list[str] = [publisher.topic_name for _, publisher in self._routes]

    def send(self, command: JointCommand) -> None:
        for channel, publisher in self._routes:
            publisher.publish(channel.serialise(command))

    def topics_without_subscriber(self) -> list[str]:
        """The topics to which nothing listens."""
        return [publisher.topic_name for _, publisher in self._routes if not publisher.get_subscription_count()]

    def advice(self) -> list[str]:
        """Return what to do about each topic to which nothing listens. Its listener may want another kind of output."""
        advice, lonely = [], []
        for channel, publisher in self._routes:
            if publisher.get_subscription_count():
                continue
            side, namespace = "steering" if channel.steers else "wheel", publisher.topic_name.rpartition("/")[0]
            for output, ending in _ENDINGS.items():
                topic = f"{namespace}/{ending}"
                if topic != publisher.topic_name and self._node.count_subscribers(topic):
                    advice.append(
                        f"nothing listens to {publisher.topic_name}, but something listens to {topic}; "
                        f"to send there, put `{side}_output: {output}` in this node's parameters"
                    )
                    break
            else:
                lonely.append(publisher.topic_name)
        return advice + [f"nothing listens to {', '.join(lonely)}; start the controllers"] * bool(lonely)

    def close(self) -> None:
        """Let the last command arrive, and withdraw."""
        for _, publisher in self._routes:
            publisher.wait_for_all_acked(Duration(seconds=0.5))
            self._node.destroy_publisher(publisher)
