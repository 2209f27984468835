"""The node drives: commands in over DDS, joint commands and odometry out."""

import math

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import Point, TwistStamped
from geometry_msgs.msg import Twist as TwistMessage
from nav_msgs.srv import SetMap
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64, Float64MultiArray
from support.ros import components, stamped, twist_message
from tf2_msgs.msg import TFMessage
from trajectory_msgs.msg import JointTrajectory
from visualization_msgs.msg import MarkerArray

from swerve_executive.files.scenario import special_cases
from swerve_executive.model.commands import Align
from swerve_executive.model.values import Twist
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.runner import in_base_frame

RADIUS = 0.075


def reach(robot, twist, command=None):
    """Send a command until the robot really moves with `twist`: within five simulated seconds."""
    robot.command, start = command or twist, robot.rig.t
    robot.rig.run_until(
        lambda: components(robot.plant.twist) == pytest.approx(components(twist), abs=1e-4) or robot.rig.t > start + 5,
        str(twist),
    )
    robot.rig.run(0.1)
    assert components(robot.plant.twist) == pytest.approx(components(twist), abs=1e-4)


def test_the_special_cases_keep_every_limit_and_odometry_keeps_up(rig):
    robot = rig.robot().start()
    align = rig.publisher(TwistMessage, f"{robot.name}/align")
    for case in special_cases(robot.config):
        for step in case.steps:
            if isinstance(step.command, Align):
                reach(robot, Twist())
                robot.command = None
                align.publish(twist_message(step.command.twist))
                rig.run(1.0)
            else:
                reach(robot, in_base_frame(step.command or Twist(), 0.0))
    robot.drive(Twist(), 2.0)
    broken, scrub = robot.judge()
    assert broken == {}
    assert scrub <= 0.005
    assert {"idle", "drive", "rotate", "reverse", "stop", "align"} <= {phase.data for phase in robot.phases}
    position, truth = robot.odometry[-1].pose.pose.position, robot.plant.pose
    assert (position.x, position.y) == pytest.approx((truth.x, truth.y), abs=0.02)


def test_it_publishes_odometry_the_transform_the_twist_sent_and_markers(rig):
    robot = rig.robot({"pose_covariance_diagonal": [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]})
    transforms = rig.listen(TFMessage, "/tf")
    twists = rig.listen(TwistStamped, f"{robot.name}/cmd_vel_out")
    markers = rig.listen(MarkerArray, f"{robot.name}/markers")
    reach(robot.start(), Twist(0.0, 0.5, 0.0))
    rig.run(0.5)
    seen = len(markers)
    rig.wait(lambda: len(markers) > seen + 1, "markers")

    odometry, transform = robot.odometry[-1], transforms[-1].transforms[0]
    assert (odometry.header.frame_id, odometry.child_frame_id) == ("odom", "base_link")
    assert (transform.header, transform.child_frame_id) == (odometry.header, "base_link")
    assert transform.transform.translation.y == odometry.pose.pose.position.y
    assert odometry.pose.pose.position.y == pytest.approx(robot.plant.pose.y, abs=0.015)
    assert components(odometry.twist.twist) == pytest.approx((0, 0.5, 0), abs=1e-3)
    assert list(odometry.pose.covariance[::7]) == pytest.approx([1, 2, 3, 4, 5, 6], abs=0.01)
    assert odometry.pose.covariance[7] > robot.odometry[0].pose.covariance[7]
    assert components(twists[-1].twist) == pytest.approx((0, 0.5, 0), abs=1e-3)
    assert [marker.ns for marker in markers[-1].markers] == ["commanded"] * 4 + ["measured"] * 4
    for foot, tip in (marker.points for marker in markers[-1].markers):
        assert (tip.x - foot.x, tip.y - foot.y) == pytest.approx((0, 0.25 + RADIUS), abs=1e-3)


def test_silence_stops_it_and_an_emergency_stop_holds_until_reset_and_zero(rig):
    robot = rig.robot().start()
    reach(robot, Twist(0.5))
    robot.drive(None, 1.5)
    assert not any(robot.wheels)

    reach(robot, Twist(1.0))
    assert robot.trigger("emergency_stop").success
    rig.run(0.6)
    assert not any(robot.wheels)
    assert robot.expect("motion", "emergency").level == b"\x02"
    assert robot.phase == "emergency_stop"
    assert not robot.trigger("park").success
    assert robot.trigger("reset").success
    rig.run(1.0)  # the planner still sends
    assert not any(robot.wheels)
    robot.drive(Twist(), 0.1)
    reach(robot, Twist(0.3))


def test_a_command_that_is_not_finite_stops_it(rig):
    robot = rig.robot().start()
    reach(robot, Twist(0.5))
    robot.drive(Twist(math.nan, 0.0, math.inf), 1.0)
    assert not any(robot.wheels)
    assert robot.judge()[0] == {}
    reach(robot, Twist(0.2))


def test_set_odometry_moves_the_pose_and_refuses_what_is_no_pose(rig):
    robot = rig.robot().start()

    def set_odometry(x, frame=""):
        pose = SetMap.Request().initial_pose
        pose.header.frame_id, pose.pose.pose.position.x = frame, x
        pose.pose.pose.orientation.z = pose.pose.pose.orientation.w = math.sqrt(0.5)
        return rig.call(SetMap, f"{robot.name}/set_odometry", initial_pose=pose).success

    assert set_odometry(2.0)
    assert not set_odometry(math.nan)
    assert not set_odometry(5.0, "map")
    robot.drive(Twist(0.5), 1.0)
    robot.drive(Twist(), 1.0)
    position = robot.odometry[-1].pose.pose.position
    assert (position.x, position.y) == pytest.approx((2.0, robot.plant.pose.x), abs=1e-3)


def test_the_odometry_frame_makes_a_command_field_relative_and_another_frame_stops_it(rig):
    robot = rig.robot({"use_stamped_vel": True}).start()
    robot.drive(stamped(Twist(0.5, 0.0, 1.0), "odom"), 4.0)
    assert robot.plant.pose.yaw > 3
    assert robot.plant.pose.x > 1.6
    assert abs(robot.plant.pose.y) < 0.05
    reach(robot, Twist(0.3), stamped(Twist(0.3), "base_link"))
    robot.drive(stamped(Twist(0.3), "map"), 0.5)
    assert not any(robot.wheels)
    robot.expect("inputs", "is in the frame map")


def test_centre_of_rotation_align_park_and_module_commands(rig):
    robot = rig.robot().start()

    def headings():
        return [math.degrees(position) % 180 for position in robot.sent[-1][1]]

    rig.publisher(Point, f"{robot.name}/centre_of_rotation").publish(Point(x=0.3, y=0.22))
    rig.settle()
    reach(robot, Twist(0.22, -0.3, 1.0), Twist(wz=1.0))
    assert robot.wheels[0] == pytest.approx(0, abs=0.01)

    robot.drive(None, 0.05)
    rig.publisher(TwistMessage, f"{robot.name}/align").publish(twist_message(Twist(1.0, 1.0)))
    rig.run(3.0)
    assert headings() == pytest.approx([45] * 4, abs=0.1)
    assert not any(robot.wheels)

    assert robot.trigger("park").success
    rig.run(2.0)
    diagonal = math.degrees(math.atan2(0.22, 0.3))
    assert headings() == pytest.approx([diagonal, 180 - diagonal, 180 - diagonal, diagonal], abs=0.1)
    assert robot.phase == "park"

    parked, modules = robot.sent[-1][1], rig.publisher(JointState, f"{robot.name}/module_commands")
    for _ in range(200):
        modules.publish(JointState(name=["front_left"], position=[0.2], velocity=[0.15]))
        rig.tick()
    assert robot.sent[-1][1] == pytest.approx((0.2, *parked[1:]), abs=1e-6)
    assert robot.wheels == pytest.approx((0.15 / RADIUS, 0, 0, 0))
    modules.publish(JointState(name=["front_lefty"], position=[0.2]))
    robot.expect("inputs", "did you mean front_left?", running=False)
    rig.run(0.4)
    assert not any(robot.wheels)


def test_a_differential_drive_has_no_steering_topic_and_says_that_it_ignores_vy(rig):
    robot = rig.robot(base="differential").start()
    reach(robot, Twist(0.3), Twist(0.3, 0.3))
    robot.expect("motion", "vy")
    assert rig.node.count_publishers("/steering_controller/joint_trajectory") == 0


def test_twin_wheels_send_their_steering_joint_once(rig):
    twin = {"x": 0.3, "y": 0.22, "steering_joint": "front_left_steering", "wheel_joint": "twin", "wheel_offset": 0.05}
    names = ["front_left", "twin", "front_right", "rear_left", "rear_right"]
    outputs = {"steering_output": "forward", "wheel_output": "forward"}
    robot = rig.robot({"modules": names, **outputs, **{f"module.twin.{key}": value for key, value in twin.items()}})
    steering, wheels = (rig.listen(Float64MultiArray, f"/{s}_controller/commands") for s in ("steering", "wheel"))
    reach(robot.start(), Twist(0.3, 0.3))
    assert list(steering[-1].data) == pytest.approx([math.pi / 4] * 4, abs=1e-3)
    assert list(wheels[-1].data) == pytest.approx([math.hypot(0.3, 0.3) / RADIUS] * 5, abs=0.01)


def test_one_topic_a_joint(rig):
    robot = rig.robot({"steering_output": "per_joint", "wheel_output": "per_joint"})
    steering, wheel = (rig.listen(Float64, f"/rear_right_{joint}/command") for joint in ("steering", "wheel"))
    reach(robot.start(), Twist(0.3, 0.4))
    assert (steering[-1].data, wheel[-1].data) == pytest.approx((math.atan2(4, 3), 0.5 / RADIUS), abs=0.01)


def test_by_default_it_sends_trajectories_of_one_point_to_be_taken_at_once(rig):
    robot = rig.robot()
    steering, wheels = (rig.listen(JointTrajectory, f"/{s}_controller/joint_trajectory") for s in ("steering", "wheel"))
    reach(robot.start(), Twist(0.3, 0.4))
    assert steering[-1].joint_names == [module.steering_joint for module in robot.config.modules]
    assert wheels[-1].joint_names == [module.wheel_joint for module in robot.config.modules]
    (angles,), (speeds,) = steering[-1].points, wheels[-1].points
    assert list(angles.positions) == pytest.approx([math.atan2(4, 3)] * 4, abs=1e-3)
    assert list(speeds.velocities) == pytest.approx([0.5 / RADIUS] * 4, abs=0.01)
    assert list(speeds.positions) == pytest.approx(robot.plant.sample(0).wheel_positions, abs=0.3)
    assert (wheels[-1].header.stamp.sec, speeds.time_from_start.nanosec) == (0, 0)


def test_zinger_keeps_its_topics_and_its_order(rig):
    robot = rig.robot(base="zinger")
    steering = rig.listen(Float64MultiArray, "/drive_module_steering_angle_controller/commands")
    wheels = rig.listen(Float64MultiArray, "/drive_module_velocity_controller/commands")
    reach(robot.start(), Twist(0.5, 0.0, 1.0))
    left_front_left_rear_right_rear_right_front = [(0.35, 0.125), (0.35, -0.125), (0.65, -0.125), (0.65, 0.125)]
    for (vx, vy), angle, speed in zip(left_front_left_rear_right_rear_right_front, steering[-1].data, wheels[-1].data):
        assert (angle, speed * 0.04) == pytest.approx((math.atan2(vy, vx), math.hypot(vx, vy)), abs=1e-3)
    assert robot.odometry[-1].child_frame_id == "base_footprint"


def test_two_robots_in_two_namespaces_share_nothing(rig):
    first = rig.robot(namespace="/first").start()
    second = rig.robot({"use_events_executor": False}, namespace="/second").start()
    transforms = rig.listen(TFMessage, "/tf")
    second.command = Twist(wz=1.0)
    reach(first, Twist(0.5))
    reach(second, Twist(wz=1.0))
    first.trigger("emergency_stop")
    rig.run(1.0)
    assert not any(first.wheels)
    assert second.plant.twist.wz == pytest.approx(1.0)

    def frames():
        return {(t.header.frame_id, t.child_frame_id) for message in transforms for t in message.transforms}

    rig.run_until(lambda: len(frames()) > 1, "both transforms")
    assert frames() == {("first/odom", "first/base_link"), ("second/odom", "second/base_link")}


@pytest.mark.parametrize("events", [True, False])
def test_simulated_time_through_a_pause_and_a_reset(rig, events):
    robot = rig.robot({"use_events_executor": events}).start()
    robot.drive(Twist(0.8), 0.4)
    robot.expect("timing", "paused", running=False)
    ticks = len(robot.sent)
    rig.spin(lambda: False, 0.3)
    assert len(robot.sent) == ticks
    reach(robot, Twist(0.8))
    assert robot.judge()[0] == {}
    assert "stop" not in [phase.data for phase in robot.phases]

    rig.nanoseconds, robot.plant, robot.command = 0, JointPlant(robot.config), None
    robot.sent[:] = [(0.0, (0.0,) * 4, (0.0,) * 4)]
    robot.connect()
    assert not any(any(wheels) for _, _, wheels in robot.sent)
    robot.drive(Twist(0.0, 0.4), 1.5)
    robot.drive(Twist(), 1.0)
    position = robot.odometry[-1].pose.pose.position
    assert robot.plant.pose.y > 0.3
    assert (position.x, position.y) == pytest.approx((0.0, robot.plant.pose.y), abs=0.005)
    assert robot.judge()[0] == {}
