"""`swerve-executive controllers`."""

import pytest
import yaml
from support.cli import cli, refusal, written

from swerve_executive.files.config import find_config, read_parameters


def robot(folder, base, **changes):
    parameters = {**read_parameters(find_config(base)), **changes}
    return written(folder / "robot.yaml", yaml.safe_dump({"/**": {"ros__parameters": parameters}}))


def controllers(done):
    return {name.removeprefix("/**/"): node["ros__parameters"] for name, node in yaml.safe_load(done.out).items()}


def test_forward_controllers_get_the_modules_order_and_a_warning_that_they_never_stop():
    done = cli("controllers", "zinger")
    joints = controllers(done)["drive_module_velocity_controller"]["joints"]
    assert [joint.partition("wheel_")[2] for joint in joints] == [
        "left_front",
        "left_rear",
        "right_rear",
        "right_front",
    ]
    assert done.status == 0
    assert "remove `wheel_output: forward`" in done.err


def test_whatever_is_commanded_by_velocity_times_out_after_the_guard(tmp_path):
    changes = {"guard_timeout": 0.4}
    done = cli("controllers", robot(tmp_path, "testamr7", **changes))
    assert [controllers(done)[f"{side}_controller"]["cmd_timeout"] for side in ("steering", "wheel")] == [0.7, 0.7]
    assert done.err == ""


def test_a_differential_drive_has_no_steering_controller():
    assert list(controllers(cli("controllers", "differential"))) == ["controller_manager", "wheel_controller"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"steering_output": "per_joint", "wheel_output": "per_joint"}, "needs no controller"),
        ({"steering_controller": "wheel_controller"}, "name two"),
    ],
)
def test_it_refuses_what_no_manager_can_load(tmp_path, changes, words):
    assert words in refusal("controllers", robot(tmp_path, "swerve", **changes))
