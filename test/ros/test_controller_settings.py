"""Which settings of a ros2_control controller the node refuses, and which it warns of. These tests need no ROS."""

import pytest
import yaml
from support.recordings import robot

from swerve_executive.files.ros2_control import all_sides, controllers_file
from swerve_executive.ros.node.controller_settings import errors, names_to_read, warnings

ROBOT = robot()
FORWARD = robot(steering_output="forward", wheel_output="forward")


def flat(group, prefix=""):
    items = [flat(v, f"{prefix}{k}.") if isinstance(v, dict) else {prefix + k: v} for k, v in group.items()]
    return {name: value for item in items for name, value in item.items()}


def review(changes, config=ROBOT, written_for=None, side=1):
    """The errors and the warnings for the controller that we write for a robot, with some parameters changed."""
    side = all_sides(config)[side]
    settings = flat(
        yaml.safe_load(controllers_file(written_for or config))[f"/**/{side.controller}"]["ros__parameters"]
    )
    settings = {name: value for name, value in (settings | changes).items() if name in names_to_read(side)}
    return ["; ".join(rule("/it", settings, side, config)) for rule in (errors, warnings)]


def test_with_no_setting_the_wheels_controller_stops_them_half_a_second_after_their_last_command():
    written = yaml.safe_load(controllers_file(ROBOT))
    manager = written["/**/controller_manager"]["ros__parameters"]
    assert manager["wheel_controller"]["type"].startswith("joint_trajectory_controller/")
    assert written["/**/wheel_controller"]["ros__parameters"]["cmd_timeout"] == 0.5


@pytest.mark.parametrize("config", [ROBOT, FORWARD, robot("testamr7"), robot("car")])
@pytest.mark.parametrize("side", [0, 1])
def test_the_controllers_that_we_write_pass(config, side):
    assert review({}, config, side=side) == ["", ""]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"constraints.goal_time": 0.6}, "the timeout of /it is off, because its cmd_timeout is not above"),
        ({"constraints.goal_time": 0.5}, "and its constraints.goal_time to 0.0"),
        ({"cmd_timeout": 0.0}, "is off, so its joints would never stop if their commands cease"),
        ({"allow_nonzero_velocity_at_trajectory_end": False}, "rejects every speed but zero"),
        ({"gains.rear_left_wheel.ff_velocity_scale": 0.0}, "set its gains.rear_left_wheel.ff_velocity_scale to 1.0"),
        ({"command_interfaces": ["position"]}, "set its command_interfaces to velocity"),
        ({"command_interfaces": ["position", "velocity"]}, "commands each joint's position and velocity"),
        ({"joints": ["left", "right"]}, "has the joints [left, right]"),
    ],
)
def test_a_controller_that_would_never_stop_or_never_roll_is_refused(changes, words):
    assert words in review(changes)[0]


def test_steering_by_velocity_needs_the_timeout_too_and_steering_by_position_does_not():
    assert "is off" in review({"cmd_timeout": 0.0}, robot("testamr7"), side=0)[0]
    assert review({"cmd_timeout": 0.0}, side=0) == ["", ""]


def test_a_controller_of_the_other_kind_is_refused_with_the_line_to_change():
    assert "add `wheel_output: forward`" in review({}, written_for=FORWARD)[0]
    assert "add `steering_output: forward`" in review({}, written_for=FORWARD, side=0)[0]
    assert "remove `wheel_output: forward`" in review({}, FORWARD, written_for=ROBOT)[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cmd_timeout": 0.1}, "stop dead before the guard can brake; set its cmd_timeout to 0.5"),
        ({"cmd_timeout": 60.0}, "turn for 60 s"),
        ({"gains.front_left_wheel.p": 2.0}, "set its gains.front_left_wheel.p to 0"),
        ({"constraints.front_left_wheel.trajectory": 0.05}, "drops commands"),
    ],
)
def test_a_setting_that_is_safe_but_poor_draws_a_warning(changes, words):
    refused, warned = review(changes)
    assert refused == "" and words in warned


@pytest.mark.parametrize(
    "changes",
    [
        {"constraints.goal_time": 0.4},
        {"open_loop_control": True, "gains.rear_left_wheel.ff_velocity_scale": 0.0},
        {"joints": [module.wheel_joint for module in reversed(ROBOT.modules)]},
    ],
)
def test_settings_that_do_no_harm_pass(changes):
    assert review(changes) == ["", ""]
