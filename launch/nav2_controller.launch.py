"""Nav2, the node and its guard. Nav2's controller drives the robot through cmd_vel: see docs/ros_nav2_controller.md."""

import tempfile
from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
)
from launch.event_handlers import OnShutdown

from launch import Action, LaunchContext, LaunchDescription
from swerve_executive.cli.nav2 import read_nav2_file
from swerve_executive.cli.nav2_parameters import as_yaml, merged, nav2_parameters
from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import load_config
from swerve_executive.ros.common.optional_packages import require_packages


def generate_launch_description() -> LaunchDescription:
    tree = str(bundled("config") / "ros" / "nav2_controller.xml")
    return LaunchDescription(
        [
            DeclareLaunchArgument("params_file", description="The robot's parameter file."),
            DeclareLaunchArgument("map", default_value="", description="A map for AMCL. Default: localise yourself."),
            DeclareLaunchArgument("nav2_params_file", default_value="", description="Default: Nav2's own."),
            DeclareLaunchArgument("behavior_tree", default_value=tree, description="Nav2's tree for one goal."),
            DeclareLaunchArgument("use_sim_time", default_value="false", description="Whether to follow /clock."),
            OpaqueFunction(function=_programs),
        ]
    )


def _programs(context: LaunchContext) -> list[Action]:
    require_packages("Navigation", "nav2_bringup")
    arguments, nav2 = context.launch_configurations, Path(get_package_share_directory("nav2_bringup"))
    robot = Path(arguments["params_file"]).expanduser().absolute()
    stock = read_nav2_file(Path(arguments["nav2_params_file"] or nav2 / "params" / "nav2_params.yaml").expanduser())
    changes = nav2_parameters(load_config(robot))
    tree = Path(arguments["behavior_tree"]).expanduser().absolute()
    changes["bt_navigator"]["ros__parameters"]["default_nav_to_pose_bt_xml"] = str(tree)
    with tempfile.NamedTemporaryFile("w", prefix="nav2_params_", suffix=".yaml", delete=False) as file:
        file.write(as_yaml(merged(stock, changes)))
    bringup = nav2 / "launch" / ("bringup_launch.py" if arguments["map"] else "navigation_launch.py")
    return [
        _include(Path(__file__).with_name("robot.launch.py"), robot),
        _include(bringup, Path(file.name)),
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: Path(file.name).unlink(missing_ok=True))),
    ]


def _include(launch_file: Path, params_file: Path) -> Action:
    """Both launch files call their argument params_file, so each gets a scope of its own."""
    return GroupAction(
        [IncludeLaunchDescription(str(launch_file), launch_arguments=[("params_file", str(params_file))])]
    )
