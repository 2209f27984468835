"""A simulated robot on ROS topics: lagging joints, a lidar, an exact localiser, and the clock.

The clock never runs faster than the wall's. It waits for the node's commands and for Nav2's controller, so a busy
machine only makes a run take longer.
"""

import cmath
import math
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import Pose as PoseMessage
from geometry_msgs.msg import TransformStamped
from geometry_msgs.msg import Twist as TwistMessage
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState, LaserScan
from tf2_msgs.msg import TFMessage

from benchmarks.plain import Plain
from swerve_executive.files.world import Lidar
from swerve_executive.model.config import Config
from swerve_executive.model.footprint import Footprint, Points
from swerve_executive.model.values import Pose, Twist
from swerve_executive.ros.common.process import seconds_of, stamp_of
from swerve_executive.ros.outputs.joint_commands import channels
from swerve_executive.simulation.lidar import clearance, scan, seen_from
from swerve_executive.simulation.plant import LAGGING, JointPlant

LIDAR = Lidar()
CONTROL_PERIOD = 0.05  # s between the twists of Nav2's controller
PATIENCE = 1.0  # s on the wall's clock for which an answer is awaited


class Robot:
    """The joints follow the node. With `plain`, they follow inverse kinematics of `cmd_vel`, and no node is needed."""

    def __init__(self, node: Node, config: Config, walls: Points, start: Pose, *, plain: bool, amcl: bool) -> None:
        self.config, self.walls, self.t, self._ticks = config, walls, 100.0, 0
        self.plant = JointPlant(config, LAGGING)
        self.plant.pose = start
        self.clearance = math.inf
        """The least distance so far from the footprint to a wall, in m."""
        self._plain, self._amcl = Plain(config, cosine=True) if plain else None, amcl
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)
        self._clock = node.create_publisher(Clock, "/clock", 1)
        self._joints = node.create_publisher(JointState, "joint_states", 10)
        self._scans = node.create_publisher(LaserScan, "scan", qos_profile_sensor_data)
        self._tf = node.create_publisher(TFMessage, "/tf", 100)
        self._truth: deque[tuple[float, Pose]] = deque(maxlen=50)
        self._map_to_odom, self._commands = start, {}
        self._answered = self._controlled = -math.inf  # the times of the last wheel command, and of the last twist
        self._woken = time.monotonic()
        node.create_subscription(TwistMessage, "cmd_vel_nav", lambda _: setattr(self, "_controlled", self.t), 10)
        if plain:
            self._odometry = node.create_publisher(Odometry, "odom", 10)
            node.create_subscription(TwistMessage, "cmd_vel", self._receive_twist, 10)
            return
        node.create_subscription(Odometry, "odom", self._localise, 1)
        for channel in channels(config):
            node.create_subscription(channel.message_type, channel.topic, lambda m, c=channel: self._receive(c, m), 10)

    @property
    def is_at_rest(self) -> bool:
        twist = self.plant.twist
        return math.hypot(twist.vx, twist.vy, twist.wz) < 1e-3

    def tick(self) -> None:
        """Let one period pass."""
        period, was_answered = 1 / self.config.rate, self._answered == self.t
        self._ticks, self.t = self._ticks + 1, self.t + period
        self._truth.append((self.t, self.plant.pose))
        if not self._plain:
            self._publish_joints()
        self._clock.publish(Clock(clock=stamp_of(self.t)))
        if self._ticks % round(self.config.rate / LIDAR.rate) == 0:
            self._publish_scan()
        if self._plain:
            self._step_plain(self._plain)
        else:
            self.spin(lambda: self._answered == self.t, PATIENCE if was_answered else 5 * period)
            modules = self.config.modules
            steering = [self._commands.get(module.steering_joint, 0.0) for module in modules]
            self.plant.step(steering, [self._commands.get(module.wheel_joint, 0.0) for module in modules])
        if 0.0 < self.t - self._controlled - CONTROL_PERIOD - period <= period:
            self.spin(lambda: self._controlled == self.t, PATIENCE)
        self._executor.spin_once(timeout_sec=0.0)
        self.spin(lambda: False, self._woken + period - time.monotonic())
        self._woken = time.monotonic()

    def spin(self, until: Callable[[], object], seconds: float) -> None:
        """Take messages while the clock stands."""
        end = time.monotonic() + seconds
        while not until() and (left := end - time.monotonic()) > 0.0:
            self._executor.spin_once(timeout_sec=left)

    def _receive(self, channel: Any, message: Any) -> None:
        self._commands |= channel.read(message)
        if not channel.steers:
            self._answered = self.t

    def _receive_twist(self, message: TwistMessage) -> None:
        self._plain.command(Twist(message.linear.x, message.linear.y, message.angular.z), self.t)

    def _step_plain(self, plain: Plain) -> None:
        output = plain.tick(self.t, self.plant.sample(self.t))
        self.plant.follow(output)
        pose, twist = output.odometry.pose, output.odometry.twist
        message = Odometry(child_frame_id="base_link")
        message.header.frame_id, message.header.stamp, message.pose.pose = "odom", stamp_of(self.t), pose_message(pose)
        linear, angular = message.twist.twist.linear, message.twist.twist.angular
        linear.x, linear.y, angular.z = float(twist.vx), float(twist.vy), float(twist.wz)
        self._odometry.publish(message)
        self._tf.publish(_link("odom", "base_link", pose, self.t))
        self._localise(message)

    def _localise(self, message: Odometry) -> None:
        stamp, pose = seconds_of(message.header.stamp, self.t), message.pose.pose
        truth = min(self._truth, key=lambda each: abs(each[0] - stamp))[1]
        yaw = truth.yaw - 2 * math.atan2(pose.orientation.z, pose.orientation.w)
        origin = complex(truth.x, truth.y) - complex(pose.position.x, pose.position.y) * cmath.rect(1.0, yaw)
        self._map_to_odom = Pose(origin.real, origin.imag, yaw)

    def _publish_joints(self) -> None:
        sample, modules = self.plant.sample(self.t), self.config.modules
        names = [module.steering_joint for module in modules] + [module.wheel_joint for module in modules]
        velocities = [0.0] * len(modules) + [*sample.wheel_velocities]
        joints = [
            row for row in zip(names, [*sample.steering_positions, *sample.wheel_positions], velocities) if row[0]
        ]
        message = JointState()
        message.name, message.position, message.velocity = map(list, zip(*joints))
        message.header.stamp = stamp_of(self.t)
        self._joints.publish(message)

    def _publish_scan(self) -> None:
        """Like AMCL, the localiser answers each scan with a transform that is dated ahead."""
        walls, spacing = seen_from(self.plant.pose, self.walls), math.tau / LIDAR.beams
        self.clearance = clearance(Footprint(self.config.footprint), walls, min(self.clearance, 1.0))
        message = LaserScan(angle_min=-math.pi, angle_max=math.pi - spacing, angle_increment=spacing, range_max=40.0)
        message.header.frame_id, message.header.stamp = "base_link", stamp_of(self.t)
        message.ranges.frombytes(scan(walls, LIDAR)[1].astype(np.float32).tobytes())
        self._scans.publish(message)
        if not self._amcl:
            self._tf.publish(_link("map", "odom", self._map_to_odom, self.t + 0.3))


def pose_message(pose: Pose) -> PoseMessage:
    message = PoseMessage()
    message.position.x, message.position.y = float(pose.x), float(pose.y)
    message.orientation.z, message.orientation.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)
    return message


def _link(parent: str, child: str, pose: Pose, t: float) -> TFMessage:
    link = TransformStamped(child_frame_id=child)
    link.header.frame_id, link.header.stamp = parent, stamp_of(t)
    link.transform.translation.x, link.transform.translation.y = float(pose.x), float(pose.y)
    link.transform.rotation = pose_message(pose).orientation
    return TFMessage(transforms=[link])
