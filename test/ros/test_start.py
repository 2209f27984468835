"""The ROS side imports, starts and drives. CI runs this file with the oldest supported libraries too."""

import importlib
import pkgutil

import pytest

pytest.importorskip("rclpy")

from support.ros import GUARD

from swerve_executive.model.errors import InputError
from swerve_executive.model.values import Twist
from swerve_executive.ros.common.optional_packages import require_packages


def test_every_module_of_the_node_imports():
    folder = importlib.import_module("swerve_executive.ros").__path__
    names = [module.name for module in pkgutil.walk_packages(folder, "swerve_executive.ros.")]
    assert "swerve_executive.ros.guard.main" in names
    for name in names:
        if not name.endswith("__main__"):
            importlib.import_module(name)


def test_the_node_and_its_guard_start_and_the_robot_drives(rig):
    robot = rig.robot()
    guard = robot.spawn(GUARD)
    robot.start().await_guard(guard)
    robot.drive(Twist(0.3), 1.0)
    assert robot.plant.twist.vx == pytest.approx(0.3, abs=0.01)
    assert "Traceback" not in robot.process.output + guard.output


def test_a_launch_file_names_only_the_packages_that_are_missing(tmp_path, monkeypatch):
    index = tmp_path / "share/ament_index/resource_index/packages"
    index.mkdir(parents=True)
    (index / "joy").touch()
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    monkeypatch.setenv("ROS_DISTRO", "jazzy")
    require_packages("a gamepad", "joy")
    with pytest.raises(InputError) as raised:
        require_packages("a gamepad", "joy", "teleop_twist_joy")
    assert str(raised.value) == "a gamepad needs teleop_twist_joy; run `sudo apt install ros-jazzy-teleop-twist-joy`"
