"""A calibrated parameter file, beside the description that the robot was drawn with."""

import math

import pytest

pytest.importorskip("rclpy")

from std_msgs.msg import String
from support.ros import LATCHED

from swerve_executive import Twist
from swerve_executive.simulation.gazebo.generated import generated_urdf


def test_a_measured_zero_drives_until_the_difference_is_too_large_for_calibration(rig):
    robot = rig.robot({"module.front_left.steering_zero": math.radians(2.1)})
    descriptions = rig.node.create_publisher(String, "/robot_description", LATCHED)

    def describe(degrees):
        drawn = robot.config.with_parameters({"module.front_left.steering_zero": math.radians(degrees)})
        descriptions.publish(String(data=generated_urdf(drawn.modules, drawn.loads.body, drawn.suspensions)))

    describe(0)
    robot.command = Twist(0.3)
    robot.start()
    rig.run(2.0)
    assert robot.plant.twist.vx == pytest.approx(0.3, abs=0.001)
    describe(45)
    robot.expect("motion", "steering_zero")
    rig.run(1.0)
    assert not any(robot.wheels)
