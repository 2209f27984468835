"""The bundled robot under ros2_control: in Gazebo Harmonic, or with `use_sim:=false` on a hardware plugin."""

from __future__ import annotations

import shlex
from pathlib import Path

import xacro
from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import Action, LaunchContext, LaunchDescription

SHARE = Path(__file__).absolute().parents[1]
CONTROLLERS = str(SHARE / "config/ros/controllers.yaml")


def generate_launch_description() -> LaunchDescription:
    switch = {"default_value": "true", "choices": ["true", "false"]}
    return LaunchDescription(
        [
            DeclareLaunchArgument("use_sim", description="Whether Gazebo plays the hardware.", **switch),
            DeclareLaunchArgument(
                "hardware_plugin",
                default_value="mock_components/GenericSystem",
                description="The ros2_control system plugin, with use_sim:=false.",
            ),
            DeclareLaunchArgument("gui", description="Whether Gazebo opens its window.", **switch),
            DeclareLaunchArgument("world", default_value=str(SHARE / "worlds/floor.sdf"), description="An SDF file."),
            DeclareLaunchArgument(
                "params_file",
                default_value=str(SHARE / "config/swerve.yaml"),
                description="The executive's parameter file.",
            ),
            OpaqueFunction(function=_robot),
        ]
    )


def _robot(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    use_sim = given["use_sim"] == "true"
    mappings = {"use_sim": given["use_sim"], "hardware_plugin": given["hardware_plugin"]}
    urdf = xacro.process_file(
        str(SHARE / "urdf/swerve.urdf.xacro"), mappings={**mappings, "controllers_file": CONTROLLERS}
    ).toxml()
    return [
        _include(SHARE / "launch/robot.launch.py", params_file=given["params_file"], use_sim_time=given["use_sim"]),
        Node(
            package="robot_state_publisher",
            executable="robot_state_publisher",
            parameters=[{"robot_description": ParameterValue(urdf, value_type=str), "use_sim_time": use_sim}],
        ),
        *(_gazebo(given["world"], given["gui"] == "true") if use_sim else _hardware()),
        Node(
            package="controller_manager",
            executable="spawner",
            arguments=[
                *("joint_state_broadcaster", "steering_controller", "wheel_controller"),
                *("--param-file", CONTROLLERS, "--controller-manager-timeout", "120"),
            ],
        ),
    ]


def _gazebo(world: str, gui: bool) -> list[Action]:
    """The controller manager runs inside Gazebo, from the plugin that the URDF names."""
    arguments = shlex.join(["-r", world] if gui else ["-r", "-s", world])
    launch_file = Path(get_package_share_directory("ros_gz_sim")) / "launch/gz_sim.launch.py"
    return [
        _include(launch_file, gz_args=arguments, on_exit_shutdown="true"),
        Node(package="ros_gz_sim", executable="create", arguments=["-topic", "robot_description", "-z", "0.01"]),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            arguments=["/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock"],
        ),
    ]


def _hardware() -> list[Action]:
    return [
        Node(
            package="controller_manager",
            executable="ros2_control_node",
            parameters=[CONTROLLERS],
            remappings=[("~/robot_description", "robot_description")],  # Humble listens on the first
            output="screen",
            on_exit=Shutdown(),
        )
    ]


def _include(path: Path, **arguments: str) -> Action:
    return IncludeLaunchDescription(PythonLaunchDescriptionSource(str(path)), launch_arguments=arguments.items())
