"""A robot whose motors hang on one serial board: in Gazebo, or with `use_sim:=false` on the board itself."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import Action, LaunchContext, LaunchDescription

SHARE = Path(__file__).absolute().parents[1]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "use_sim", default_value="true", choices=["true", "false"], description="Gazebo, or the board."
            ),
            DeclareLaunchArgument(
                "params_file", default_value=str(SHARE / "config/testamr7.yaml"), description="The robot's parameters."
            ),
            DeclareLaunchArgument(
                "board_file", default_value=str(SHARE / "config/ros/board.yaml"), description="The port's settings."
            ),
            DeclareLaunchArgument("port", default_value="", description="The serial port. Default: as in board_file."),
            DeclareLaunchArgument("namespace", default_value="", description="The robot's namespace, on the board."),
            DeclareLaunchArgument("urdf", default_value="generated", description="The model for Gazebo."),
            OpaqueFunction(function=_robot),
        ]
    )


def _robot(context: LaunchContext) -> list[Action]:
    """The included files see these arguments too."""
    given = context.launch_configurations
    if given["use_sim"] == "true":
        return [IncludeLaunchDescription(str(SHARE / "launch/gazebo.launch.py"))]
    board_file = Path(given["board_file"]).expanduser()
    if not board_file.is_file():  # launch_ros would only warn
        raise FileNotFoundError(f"board_file: {board_file} is not a file; give a copy of config/ros/board.yaml")
    paths = {
        name: ParameterValue(str(Path(given[name]).expanduser().absolute()), value_type=str)
        for name in ("params_file", "port")
        if given[name]
    }
    return [
        IncludeLaunchDescription(
            str(SHARE / "launch/robot.launch.py"), launch_arguments=[("params_file", given["params_file"])]
        ),
        Node(
            package="swerve_executive",
            executable="serial_board",
            namespace=given["namespace"] or None,
            parameters=[board_file, paths],
            output="both",
            sigterm_timeout="30",  # s: it brakes before it exits
            on_exit=Shutdown(),
        ),
    ]
