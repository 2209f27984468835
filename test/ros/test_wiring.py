"""What the node makes of its controllers, of rival publishers, and of other kinds of joints and bases."""

import math
import re
import signal

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import PoseWithCovarianceStamped
from geometry_msgs.msg import Twist as TwistMessage
from rclpy.parameter import Parameter
from std_msgs.msg import Float64MultiArray
from support.ros import GUARD, components, values
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

from swerve_executive.model.imperfections import Imperfections
from swerve_executive.model.values import Twist
from swerve_executive.simulation.plant import JointPlant

STEERING = [f"{name}_steering" for name in ("front_left", "front_right", "rear_left", "rear_right")]
WHEELS = [name.replace("steering", "wheel") for name in STEERING]


def test_it_sends_nothing_to_a_controller_with_another_order_or_interface(rig):
    controller = rig.other_node("steering_controller")
    controller.declare_parameters("", [("joints", STEERING[::-1]), ("interface_name", "position")])
    robot = rig.robot({"steering_output": "forward"})
    robot.edit, robot.command = lambda message: [], Twist(0.3)
    robot.spawn()
    status = robot.expect("motion", "/steering_controller has the joints [rear_right_steering, ")
    assert (status.level, f"give it [{', '.join(STEERING)}]" in status.message) == (b"\x02", True)
    robot.edit = lambda message: [message]
    rig.run(0.2, 0.002)
    assert not robot.enable(True).success

    rig.set_parameters(controller, {"joints": STEERING, "interface_name": "velocity"})
    robot.expect("motion", "set its interface_name to position, or change steering_interface")
    assert robot.sent == []
    rig.set_parameters(controller, {"interface_name": "position"})
    robot.connect().drive(Twist(0.3), 0.5)
    assert robot.plant.twist.vx == pytest.approx(0.3, abs=0.01)
    assert values(robot.status("outputs"))["controllers"] == "agree: /steering_controller"


def test_it_sends_nothing_to_a_trajectory_controller_whose_timeout_is_off(local):
    controller = local.node("wheel_controller")
    settings = {
        "joints": WHEELS,
        "command_interfaces": ["velocity"],
        "cmd_timeout": 70.0,
        "constraints.goal_time": 80.0,
    }
    controller.declare_parameters("", list(settings.items()))
    local.start().wait(lambda: local.status("motion").error, "the verdict", lambda: local.run(0.04))
    assert "the timeout of /wheel_controller is off" in local.status("motion").error
    assert (local.status("outputs").values["controllers"], local.run(0.5, Twist(0.3))) == ("differ", 0.0)

    controller.set_parameters([Parameter("constraints.goal_time", value=0.0)])
    local.wait(lambda: local.run(0.04, Twist(0.3)), "motion")
    assert local.status("outputs").values["controllers"] == "agree: /wheel_controller"


def test_a_node_that_finds_forward_controllers_says_which_line_to_add(local):
    local.node("motors").create_subscription(Float64MultiArray, "/wheel_controller/commands", print, 1)
    local.start().wait(lambda: "put `wheel_output: forward`" in local.status("outputs").warning, "the advice")
    local.node("steering_controller").declare_parameters("", [("joints", STEERING), ("interface_name", "position")])
    local.wait(
        lambda: "add `steering_output: forward`" in local.status("motion").error, "more", lambda: local.run(0.04)
    )


def test_a_lag_that_it_was_not_told_of_is_no_fault_and_diagnostics_give_its_value(rig):
    robot = rig.robot()
    robot.plant = JointPlant(robot.config, Imperfections(steering_lag=0.2))
    robot.start()
    for twist in (Twist(0.0, 0.3), Twist(0.3), Twist(0.2, -0.2)):
        robot.drive(twist, 1.5)
    advice = robot.expect("advice", "steering.lag").message
    assert float(re.findall(r"\d+\.\d+", advice)[-1]) == pytest.approx(0.2, abs=0.05)
    assert "fault" not in [phase.data for phase in robot.phases]


def test_two_publishers_of_commands_are_named_but_nav2s_servers_count_as_one(rig):
    robot = rig.robot()
    for name in ("behavior_server", "collision_monitor"):
        rig.other_node(name).create_publisher(TwistMessage, "/cmd_vel", 1)
    robot.start().expect("inputs", "/cmd_vel has 2 publishers (rig, Nav2)")
    rig.node.destroy_publisher(robot.cmd_vel)
    robot.expect("inputs", "waiting for a first command")


def test_steering_by_velocity_follows_and_the_guard_stops_it(rig):
    robot = rig.robot({"steering_interface": "velocity", "guard_timeout": 0.2})
    guard = robot.spawn(GUARD)
    robot.start()
    robot.await_guard(guard)
    for robot.command in (Twist(0.0, 0.4), Twist(0.3, 0.2, 0.5)):
        rig.run(1.5, 0.02)
        assert components(robot.plant.twist) == pytest.approx(components(robot.command), abs=0.002)
    assert robot.plant.slip < 0.002
    assert max(abs(rate) for _, rates, _ in robot.sent for rate in rates) <= 5.0

    robot.command = Twist(0.0, 0.4)
    rig.run_until(lambda: any(robot.sent[-1][1]), "steering", 0.02)
    robot.process.signal(signal.SIGKILL)
    rig.run_until(lambda: not any(robot.sent[-1][1] + robot.wheels), "every joint to stop", 0.02)


def test_in_a_namespace_the_transform_is_on_both_topics_and_a_topic_sets_the_odometry(rig):
    robot = rig.robot({"tf_frame_prefix_enable": False}, namespace="/north")
    heard = [rig.listen(TFMessage, topic) for topic in ("/tf", "/north/tf")]
    robot.start()
    pose = PoseWithCovarianceStamped()
    pose.header.frame_id, pose.pose.pose.position.y = "map", 2.0
    poses = rig.publisher(PoseWithCovarianceStamped, f"{robot.name}/set_odometry")
    poses.publish(pose)
    robot.expect("inputs", "the pose is in the frame map")
    pose.header.frame_id = "odom"
    poses.publish(pose)
    rig.run_until(lambda: all(each and each[-1].transforms[0].transform.translation.y == 2 for each in heard), "both")


@pytest.mark.parametrize("silent", [["steering"], ["steering", "wheel"]], ids=" and ".join)
def test_joints_without_feedback_are_not_waited_for(rig, silent):
    robot = rig.robot({f"{side}.feedback": False for side in silent}).start()
    robot.drive(Twist(0.3, 0.3), 1.5)
    assert components(robot.plant.twist) == pytest.approx((0.3, 0.3, 0.0), abs=0.002)
    assert robot.odometry[-1].pose.pose.position.y == pytest.approx(robot.plant.pose.y, abs=0.01)
    robot.expect("inputs", "ok")


@pytest.mark.parametrize("base", ["forklift", "car"])
def test_a_base_with_fixed_and_free_wheels_drives_and_its_guard_stops_it(rig, base):
    robot = rig.robot({"guard_timeout": 0.2}, base=base)
    markers, guard = rig.listen(MarkerArray, f"{robot.name}/markers"), robot.spawn(GUARD)
    robot.start()
    robot.await_guard(guard)
    robot.command = Twist(0.4, 0.0, 0.15)
    rig.run_until(lambda: math.dist(components(robot.plant.twist), (0.4, 0.0, 0.15)) < 1e-3, "the turn", 0.02)
    seen = len(markers)
    rig.run_until(lambda: len(markers) > seen + 1, "markers", 0.02)
    for module, arrow in zip(robot.config.modules, markers[-1].markers):
        foot, tip = arrow.points
        speed = math.hypot(0.4 - 0.15 * module.y, 0.15 * module.x)
        assert math.hypot(tip.x - foot.x, tip.y - foot.y) == pytest.approx(speed / 2 + module.wheel.radius, abs=0.01)
    robot.process.signal(signal.SIGKILL)
    rig.run_until(lambda: not any(robot.wheels), "the wheels to stop", 0.02)
    broken, scrub = robot.judge()
    assert (broken, scrub <= 0.005) == ({}, True)
