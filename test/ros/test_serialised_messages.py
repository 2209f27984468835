"""The messages that the node fills in from templates, checked against rclpy's own serialisation."""

import math

import pytest

pytest.importorskip("rclpy")

from builtin_interfaces.msg import Time
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry as OdometryMessage
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from swerve_executive.model.attitude import quaternion
from swerve_executive.model.values import Odometry, Pose, Twist
from swerve_executive.ros.common.message_template import NUMBER, STAMP, MessageTemplate, serialise_stamp

NAME_LENGTHS = range(9)  # every alignment of the fields that follow a name


def joint_state(name, stamp, positions, velocities):
    header = Header(stamp=stamp, frame_id=name)
    return JointState(header=header, name=["röd", name], position=positions, velocity=velocities, effort=[7.0, 8.0])


@pytest.mark.parametrize("length", NAME_LENGTHS)
def test_a_template_that_is_filled_again_and_again_gives_the_messages_that_rclpy_would(length):
    name = "n" * length
    template = MessageTemplate(joint_state(name, STAMP, [NUMBER, 0.5], [NUMBER, NUMBER]))
    for seconds, stamp, x in (
        (1.8e9 + 0.25, Time(sec=1_800_000_000, nanosec=250_000_000), -1.5),
        (-0.5, Time(sec=-1, nanosec=500_000_000), NUMBER),
        (2.0**31, Time(sec=-(2**31)), math.inf),
    ):
        data = template.fill(serialise_stamp(seconds), x, 2, 3.0)
        assert deserialize_message(data, JointState) == joint_state(name, stamp, [x, 0.5], [2.0, 3.0])


def test_a_template_refuses_the_wrong_number_of_values():
    with pytest.raises(ValueError, match="size 1"):
        MessageTemplate(JointState(position=[NUMBER, NUMBER])).fill(1.0)


def test_each_number_of_the_odometry_reaches_its_own_field(local):
    diagonals = {"pose_covariance_diagonal": [0.5] * 6, "twist_covariance_diagonal": [0.25] * 6}
    local.start(diagonals)
    odometries, transforms = local.listen(OdometryMessage, "/odom"), local.listen(TFMessage, "/tf")
    pose = Pose(x=1.0, y=2.0, z=3.0, roll=0.1, pitch=0.2, yaw=0.3)
    odometry = Odometry(pose=pose, twist=Twist(4.0, 5.0, 6.0), covariance=tuple(map(float, range(11, 20))))
    local.shell._loop.telemetry.publish_odometry(odometry, 7.5)
    local.wait(lambda: odometries and transforms, "the odometry and its transform")

    header = Header(stamp=Time(sec=7, nanosec=500_000_000), frame_id="odom")
    expected = OdometryMessage(header=header, child_frame_id="base_link")
    transform = TransformStamped(header=header, child_frame_id="base_link")
    for point in (expected.pose.pose.position, transform.transform.translation):
        point.x, point.y, point.z = 1.0, 2.0, 3.0
    for turn in (expected.pose.pose.orientation, transform.transform.rotation):
        turn.x, turn.y, turn.z, turn.w = quaternion(0.1, 0.2, 0.3)
    expected.pose.covariance[[0, 1, 5, 6, 7, 11, 30, 31, 35]] = range(11, 20)
    expected.pose.covariance[::7] += 0.5
    expected.twist.twist.linear.x, expected.twist.twist.linear.y, expected.twist.twist.angular.z = 4.0, 5.0, 6.0
    expected.twist.covariance[::7] = 0.25
    assert odometries == [expected]
    assert transforms == [TFMessage(transforms=[transform])]
