"""The files for other nodes fit our own robot."""

import pytest
import yaml

from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import find_config, load_config

ROBOT = load_config(find_config("swerve"))


def parameters(name, node):
    return yaml.safe_load((bundled("config") / "ros" / name).read_text())[node]["ros__parameters"]


@pytest.mark.parametrize("name", ["controllers.yaml", "trajectory_controllers.yaml"])
def test_the_controllers_list_the_joints_in_the_order_of_the_modules(name):
    assert parameters(name, "/**/steering_controller")["joints"] == [m.steering_joint for m in ROBOT.modules]
    assert parameters(name, "/**/wheel_controller")["joints"] == [m.wheel_joint for m in ROBOT.modules]
    assert parameters(name, "/**/controller_manager")["update_rate"] >= ROBOT.rate


def test_nav2_asks_for_no_more_than_the_robot_can_do_even_diagonally():
    planner, body = parameters("nav2.yaml", "controller_server")["FollowPath"], ROBOT.body
    assert 0 < planner["vy_max"] <= (body.max_linear_speed**2 - planner["vx_max"] ** 2) ** 0.5
    assert 0 < planner["ay_max"] <= (body.max_linear_acceleration**2 - planner["ax_max"] ** 2) ** 0.5
    assert planner["wz_max"] <= body.max_angular_speed
    assert planner["az_max"] <= body.max_angular_acceleration
