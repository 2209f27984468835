"""What gazebo.launch.py would start, as the real `launch` reads it. None of it is started."""

import runpy

import pytest

from swerve_executive.files.bundled import bundled

pytest.importorskip("launch_ros", reason="no registry has launch_ros: only a ROS distribution")


def planned(**arguments):
    """The executables, and the arguments of each included launch file."""
    from launch.actions import IncludeLaunchDescription

    from launch import LaunchContext

    context = LaunchContext()
    context.launch_configurations.update(arguments)
    description = runpy.run_path(str(bundled("launch") / "gazebo.launch.py"))["generate_launch_description"]()
    actions = [action for entity in description.entities for action in entity.visit(context) or ()]
    includes = [action for action in actions if isinstance(action, IncludeLaunchDescription)]
    executables = {action.node_executable for action in actions if action not in includes}
    return executables, [dict(include.launch_arguments) for include in includes]


def test_on_hardware_it_needs_no_gazebo():
    executables, (robot,) = planned(use_sim="false")
    assert executables == {"robot_state_publisher", "ros2_control_node", "spawner"}
    assert robot["use_sim_time"] == "false"


def test_in_simulation_gazebo_holds_the_controller_manager(tmp_path, monkeypatch):
    index = tmp_path / "share/ament_index/resource_index/packages"
    index.mkdir(parents=True)
    for package in ("ros_gz_sim", "ros_gz_bridge", "gz_ros2_control"):
        (index / package).touch()
    (tmp_path / "share/ros_gz_sim").mkdir()
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    executables, (robot, gazebo) = planned(gui="false", world="my world.sdf")
    assert executables == {"robot_state_publisher", "create", "parameter_bridge", "spawner"}
    assert robot["use_sim_time"] == "true"
    assert gazebo["gz_args"] == "-r -s 'my world.sdf'"


def test_a_misspelt_switch_is_refused():
    with pytest.raises(RuntimeError, match="use_sim"):
        planned(use_sim="no")
