"""Publishes each tick's odometry and its transform, the twist that was sent, and the phase."""

from __future__ import annotations

from geometry_msgs.msg import TransformStamped, TwistStamped
from geometry_msgs.msg import Twist as TwistMessage
from nav_msgs.msg import Odometry as OdometryMessage
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from swerve_executive.model.attitude import quaternion
from swerve_executive.model.output import Phase
from swerve_executive.model.settings.node import NodeSettings
from swerve_executive.model.values import Odometry, Twist
from swerve_executive.ros.common.frames import Frames, tf_topics
from swerve_executive.ros.common.process import LATCHED, RELIABLE, Process, set_stamp

_PLANAR = [6 * row + column for row in (0, 1, 5) for column in (0, 1, 5)]
"""Where (x, y, yaw) stand in a 6 × 6 covariance."""


class Telemetry:
    """Messages are made once and refilled: making them costs more than sending them."""

    def __init__(self, process: Process, settings: NodeSettings, frames: Frames) -> None:
        node = process.node
        self.phase: Phase | None = None
        self._phases = node.create_publisher(String, "~/phase", LATCHED)
        self._twists = node.create_publisher(TwistStamped, "~/cmd_vel_out", RELIABLE)
        self._odometries = node.create_publisher(OdometryMessage, "odom", RELIABLE)
        topics = tf_topics(node) if settings.enable_odom_tf else []
        self._transforms = [node.create_publisher(TFMessage, topic, RELIABLE) for topic in topics]
        self._twist = TwistStamped()
        self._twist.header.frame_id = frames.base
        self._odometry = odometry = OdometryMessage(child_frame_id=frames.base)
        odometry.header.frame_id = frames.odom
        odometry.pose.covariance[::7] = settings.pose_covariance_diagonal
        odometry.twist.covariance[::7] = settings.twist_covariance_diagonal
        self._least = odometry.pose.covariance[_PLANAR].tolist()
        self._covariance = memoryview(odometry.pose.covariance)  # quicker to fill than the NumPy array
        transform = TransformStamped(header=odometry.header, child_frame_id=frames.base)  # shares the stamp
        transform.transform.rotation = odometry.pose.pose.orientation  # and the orientation
        self._tf = TFMessage(transforms=[transform])
        self._stamp, self._orientation = odometry.header.stamp, odometry.pose.pose.orientation
        self._positions = odometry.pose.pose.position, transform.transform.translation
        self._velocity = odometry.twist.twist

    def publish_phase(self, phase: Phase) -> None:
        if phase != self.phase:
            self.phase = phase
            self._phases.publish(String(data=phase.value))

    def publish_twist(self, twist: Twist, now: float) -> None:
        if self._twists.get_subscription_count():
            set_stamp(self._twist.header.stamp, now)
            _fill(self._twist.twist, twist)
            self._twists.publish(self._twist)

    def publish_odometry(self, odometry: Odometry, stamp: float) -> None:
        pose, turn, covariance = odometry.pose, self._orientation, self._covariance
        set_stamp(self._stamp, stamp)
        position = float(pose.x), float(pose.y), float(pose.z)
        for point in self._positions:
            point.x, point.y, point.z = position
        turn.x, turn.y, turn.z, turn.w = quaternion(pose.roll, pose.pitch, pose.yaw)
        for index, least, variance in zip(_PLANAR, self._least, odometry.covariance):
            covariance[index] = least + variance
        _fill(self._velocity, odometry.twist)
        self._odometries.publish(self._odometry)
        for publisher in self._transforms:
            if publisher.get_subscription_count():
                publisher.publish(self._tf)


def _fill(message: TwistMessage, twist: Twist) -> None:
    linear = message.linear
    linear.x, linear.y, message.angular.z = float(twist.vx), float(twist.vy), float(twist.wz)
