"""The real node, as a process, drives Gazebo over DDS and on Gazebo's time."""

import contextlib
import math

import pytest

from swerve_executive import Twist

pytest.importorskip("rclpy")


def test_the_node_drives_gazebo(start, urdf, tmp_path):
    from std_msgs.msg import String
    from support.ros import LATCHED, Rig, components

    with contextlib.closing(Rig(tmp_path)) as rig:
        rig.node.create_publisher(String, "/robot_description", LATCHED).publish(String(data=urdf.text))
        robot = rig.robot()
        plant = robot.plant = start(robot.config, urdf)
        robot.start()
        distance = 0.0
        for twist in (Twist(0.6, 0.0, 0.0), Twist(0.0, 0.6, 0.0), Twist(0.0, 0.0, 1.0), Twist(0.4, 0.0, -0.6), Twist()):
            for _ in range(200):
                robot.drive(twist, 0.01)
                distance += math.hypot(plant.twist.vx, plant.twist.vy) * 0.01
            assert components(plant.twist) == pytest.approx(components(twist), abs=0.005)
        rig.run_until(lambda: robot.phase == "idle", "idle")
        position = robot.odometry[-1].pose.pose.position

    assert distance > 2.5
    assert math.hypot(position.x - plant.pose.x, position.y - plant.pose.y) < 0.01 * distance
    assert max(plant.slip) < 0.01 * distance
