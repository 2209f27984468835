"""Nav2, the node and its guard. Nav2 plans, and the node drives the plan: see docs/ros_nav2_follow_path.md.

It takes the arguments of nav2_controller.launch.py, and starts that with another behaviour tree.
"""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import SetParameter

from launch import LaunchContext, LaunchDescription
from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import load_config
from swerve_executive.model.errors import InputError


def generate_launch_description() -> LaunchDescription:
    tree = str(bundled("config") / "ros" / "nav2_follow_path.xml")
    return LaunchDescription(
        [
            DeclareLaunchArgument("params_file", description="The robot's parameter file."),
            DeclareLaunchArgument("behavior_tree", default_value=tree, description="Nav2's tree for one goal."),
            OpaqueFunction(function=_require_obstacle_sources),
            # Nav2 recovers only once the task has failed. A value in the robot's file outranks this one.
            SetParameter("obstacles.blocked_timeout", 5.0),
            IncludeLaunchDescription(
                str(Path(__file__).with_name("nav2_controller.launch.py")),
                launch_arguments=[("params_file", LaunchConfiguration("params_file"))],
            ),
        ]
    )


def _require_obstacle_sources(context: LaunchContext) -> None:
    path = Path(context.launch_configurations["params_file"]).expanduser()
    if not load_config(path).obstacles.sources:
        raise InputError(
            f"{path}: obstacles.sources is empty, so nothing would stop the robot for an obstacle, because Nav2's "
            "controller and collision monitor are bypassed; list the lidar's topic, or use nav2_controller.launch.py"
        )
