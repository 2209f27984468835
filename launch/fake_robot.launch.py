"""The node, its guard and a fake robot: something to drive with no hardware and no simulator."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

from launch import LaunchDescription


def generate_launch_description() -> LaunchDescription:
    bundled = PathJoinSubstitution([FindPackageShare("swerve_executive"), "config", "swerve.yaml"])
    return LaunchDescription(
        [
            DeclareLaunchArgument("params_file", default_value=bundled, description="The robot's parameter file."),
            DeclareLaunchArgument("use_sim_time", default_value="false", description="Whether to follow /clock."),
            IncludeLaunchDescription(
                str(Path(__file__).with_name("robot.launch.py")),
                launch_arguments=[("params_file", LaunchConfiguration("params_file"))],
            ),
            Node(
                package="swerve_executive",
                executable="fake_robot",
                namespace=LaunchConfiguration("namespace"),
                parameters=[{name: LaunchConfiguration(name) for name in ("params_file", "use_sim_time")}],
                output="both",
            ),
        ]
    )
