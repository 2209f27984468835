"""Our robot's URDF agrees with the files beside it, in Gazebo and out of it."""

from xml.etree import ElementTree

import pytest
import xacro

from swerve_executive.files.bundled import bundled
from swerve_executive.files.urdf import compare, parse_urdf
from swerve_executive.files.yaml_file import read_yaml
from swerve_executive.simulation.gazebo.generated import generated_urdf


def expanded(**arguments):
    return ElementTree.fromstring(xacro.process_file(bundled("urdf") / "swerve.urdf.xacro", mappings=arguments).toxml())


def test_it_agrees_with_the_bundled_config(config, urdf):
    assert compare(config, urdf) == []


def test_a_generated_model_agrees_with_its_config(config):
    odd = {"steering_zero": 2.0, "steering_sign": -1.0, "wheel_sign": -1.0, "wheel_offset": 0.04, "wheel.radius": 0.1}
    config = config.with_parameters({f"module.rear_left.{key}": value for key, value in odd.items()})
    assert compare(config, parse_urdf(generated_urdf(config.modules))) == []


def test_use_sim_loads_gz_ros2_control():
    robot = expanded(use_sim="true", controllers_file="/some/controllers.yaml")
    assert robot.findtext("ros2_control/hardware/plugin") == "gz_ros2_control/GazeboSimSystem"
    assert robot.findtext("gazebo/plugin/parameters") == "/some/controllers.yaml"


def test_without_use_sim_the_hardware_plugin_is_an_argument():
    robot = expanded(use_sim="false", hardware_plugin="my_robot/Motors")
    assert [plugin.text for plugin in robot.iter("plugin")] == ["my_robot/Motors"]


@pytest.mark.parametrize("controller", ["steering_controller", "wheel_controller"])
def test_it_offers_what_the_controllers_claim(controller):
    sections = read_yaml(bundled("config") / "ros/controllers.yaml")
    claims = next(section for name, section in sections.items() if name.endswith(controller))["ros__parameters"]
    offered = f"ros2_control/joint/command_interface[@name='{claims['command_interfaces'][0]}']/.."
    assert [joint.get("name") for joint in expanded().findall(offered)] == claims["joints"]
