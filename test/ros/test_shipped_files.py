"""The files for other nodes fit our own robot."""

import re
from xml.etree import ElementTree

import pytest
import xacro
import yaml

from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.ros2_control import controllers_file
from swerve_executive.files.urdf import compare, parse_urdf

ROOT = bundled("config").parent
ROBOT = load_config(find_config("swerve"))


def parameters(name, node):
    return yaml.safe_load((bundled("config") / "ros" / name).read_text())[node]["ros__parameters"]


def test_the_controllers_list_the_joints_in_the_order_of_the_modules():
    name = "controllers.yaml"
    assert parameters(name, "/**/steering_controller")["joints"] == [m.steering_joint for m in ROBOT.modules]
    assert parameters(name, "/**/wheel_controller")["joints"] == [m.wheel_joint for m in ROBOT.modules]
    assert parameters(name, "/**/controller_manager")["update_rate"] >= ROBOT.rate


def test_the_shipped_controllers_are_what_the_command_writes():
    assert yaml.safe_load(controllers_file(ROBOT)) == yaml.safe_load((ROOT / "config/ros/controllers.yaml").read_text())


def test_nav2_asks_for_no_more_speed_than_the_robot_has_even_diagonally():
    """MPPI ramps from the measured speed, which lags, so it gets three times the accelerations."""
    planner, body = parameters("nav2.yaml", "controller_server")["FollowPath"], ROBOT.body
    assert 0 < planner["vy_max"] <= (body.max_linear_speed**2 - planner["vx_max"] ** 2) ** 0.5
    assert 0 < planner["ay_max"] <= ((3 * body.max_linear_acceleration) ** 2 - planner["ax_max"] ** 2) ** 0.5
    assert planner["wz_max"] <= body.max_angular_speed
    assert planner["az_max"] <= 3 * body.max_angular_acceleration


def test_nav2_gets_critics_that_every_distribution_has_and_gives_up_before_we_do():
    everywhere = {"Constraint", "Cost", "Goal", "GoalAngle", "PathAlign", "PathFollow", "PathAngle", "PreferForward"}
    critics = parameters("nav2.yaml", "controller_server")["FollowPath"]["critics"]
    assert {"Cost", "Goal", "PathFollow"} <= {name.removesuffix("Critic") for name in critics} <= everywhere
    assert parameters("nav2.yaml", "velocity_smoother")["velocity_timeout"] < ROBOT.command_timeout


def description(**arguments):
    return xacro.process_file(ROOT / "urdf/swerve.urdf.xacro", mappings=arguments).toxml()


def test_the_bundled_robot_has_nav2s_frames_under_the_odometrys_and_a_lidar():
    robot = ElementTree.fromstring(description(use_sim="true"))
    parents = {joint.find("child").get("link"): joint.find("parent").get("link") for joint in robot.findall("joint")}
    assert ROBOT.node.base_frame_id not in parents
    assert parents["base_footprint"] == ROBOT.node.base_frame_id
    lidar = robot.find("gazebo[@reference='base_scan']/sensor")
    assert lidar.findtext("topic") == "scan"
    assert lidar.findtext("gz_frame_id") in parents


def test_end_stops_in_the_description_lie_beyond_ours_by_more_than_ros2_control_tolerates():
    text = description(min_angle="-1.7", max_angle="2.0")
    limit = ElementTree.fromstring(text).find("joint[@name='rear_left_steering'][@type='revolute']/limit")
    assert (float(limit.get("lower")), float(limit.get("upper"))) == pytest.approx((-1.75, 2.05))
    assert (
        compare(ROBOT.with_parameters({"steering.min_angle": -1.7, "steering.max_angle": 2.0}), parse_urdf(text)) == []
    )


def test_odrives_plugin_gets_its_bus_and_a_node_id_for_every_joint():
    text = description(hardware_plugin="odrive_ros2_control_plugin/ODriveHardwareInterface", can="can1")
    system = ElementTree.fromstring(text).find("ros2_control")
    assert system.findtext("hardware/param[@name='can']") == "can1"
    assert [int(joint.findtext("param[@name='node_id']")) for joint in system.findall("joint")] == list(range(8))


def test_package_xml_names_every_package_that_the_launch_files_and_controllers_use():
    declared = {element.text for element in ElementTree.parse(ROOT / "package.xml").iter("exec_depend")}
    launched = "".join(path.read_text() for path in (ROOT / "launch").glob("*.py"))
    loaded = "".join(path.read_text() for path in (ROOT / "config/ros").glob("*controllers.yaml"))
    used = {*re.findall(r'package="(\w+)"', launched), *re.findall(r"type: (\w+)/", loaded), "gz_ros2_control"}
    assert used - declared == {"swerve_executive"}
