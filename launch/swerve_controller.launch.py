"""In place of zinger_swerve_controller's launch file of this name: the same topics, joints and module order."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.substitutions import FindPackageShare

from launch import LaunchDescription


def generate_launch_description() -> LaunchDescription:
    zinger = PathJoinSubstitution([FindPackageShare("swerve_executive"), "config", "zinger.yaml"])
    return LaunchDescription(
        [
            DeclareLaunchArgument("params_file", default_value=zinger, description="The robot's parameter file."),
            IncludeLaunchDescription(
                str(Path(__file__).with_name("robot.launch.py")),
                launch_arguments=[("params_file", LaunchConfiguration("params_file"))],
            ),
        ]
    )
