"""Publishes each tick's odometry and its transform, the twist that was sent, and the phase."""

from __future__ import annotations

from operator import add

from geometry_msgs.msg import Point, Pose, Quaternion, Transform, TransformStamped, TwistStamped, Vector3
from geometry_msgs.msg import Twist as TwistMessage
from nav_msgs.msg import Odometry as OdometryMessage
from std_msgs.msg import Header, String
from tf2_msgs.msg import TFMessage

from swerve_executive.model.attitude import quaternion
from swerve_executive.model.output import Phase
from swerve_executive.model.settings.node import NodeSettings
from swerve_executive.model.values import Odometry, Twist
from swerve_executive.ros.common.frames import Frames, tf_topics
from swerve_executive.ros.common.message_template import NUMBER, STAMP, MessageTemplate, serialise_stamp
from swerve_executive.ros.common.process import LATCHED, RELIABLE, Process

_PLANAR = [6 * row + column for row in (0, 1, 5) for column in (0, 1, 5)]
"""Where (x, y, yaw) stand in a 6 × 6 covariance."""


class Telemetry:
    def __init__(self, process: Process, settings: NodeSettings, frames: Frames) -> None:
        node = process.node
        self.phase: Phase | None = None
        self._phases = node.create_publisher(String, "~/phase", LATCHED)
        self._twists = node.create_publisher(TwistStamped, "~/cmd_vel_out", RELIABLE)
        self._odometries = node.create_publisher(OdometryMessage, "odom", RELIABLE)
        topics = tf_topics(node) if settings.enable_odom_tf else []
        self._transforms = [node.create_publisher(TFMessage, topic, RELIABLE) for topic in topics]

        twist = TwistMessage(linear=Vector3(x=NUMBER, y=NUMBER), angular=Vector3(z=NUMBER))
        self._twist = MessageTemplate(TwistStamped(header=Header(stamp=STAMP, frame_id=frames.base), twist=twist))

        header, rotation = Header(stamp=STAMP, frame_id=frames.odom), Quaternion(x=NUMBER, y=NUMBER, z=NUMBER, w=NUMBER)
        transform = Transform(translation=Vector3(x=NUMBER, y=NUMBER, z=NUMBER), rotation=rotation)
        stamped = TransformStamped(header=header, child_frame_id=frames.base, transform=transform)
        self._tf = MessageTemplate(TFMessage(transforms=[stamped]))

        odometry = OdometryMessage(header=header, child_frame_id=frames.base)
        odometry.pose.pose = Pose(position=Point(x=NUMBER, y=NUMBER, z=NUMBER), orientation=rotation)
        odometry.pose.covariance[::7] = settings.pose_covariance_diagonal
        self._least_covariance = odometry.pose.covariance[_PLANAR].tolist()
        odometry.pose.covariance[_PLANAR] = NUMBER
        odometry.twist.twist = twist
        odometry.twist.covariance[::7] = settings.twist_covariance_diagonal
        self._odometry = MessageTemplate(odometry)

    def publish_phase(self, phase: Phase) -> None:
        if phase != self.phase:
            self.phase = phase
            self._phases.publish(String(data=phase.value))

    def publish_twist(self, twist: Twist, now: float) -> None:
        if self._twists.get_subscription_count():
            self._twists.publish(self._twist.fill(serialise_stamp(now), twist.vx, twist.vy, twist.wz))

    def publish_odometry(self, odometry: Odometry, stamp: float) -> None:
        pose, twist = odometry.pose, odometry.twist
        stamped_pose = (serialise_stamp(stamp), pose.x, pose.y, pose.z, *quaternion(pose.roll, pose.pitch, pose.yaw))
        covariance = map(add, self._least_covariance, odometry.covariance)
        self._odometries.publish(self._odometry.fill(*stamped_pose, *covariance, twist.vx, twist.vy, twist.wz))
        for publisher in self._transforms:
            if publisher.get_subscription_count():
                publisher.publish(self._tf.fill(*stamped_pose))
