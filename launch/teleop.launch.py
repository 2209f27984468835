"""Drive by hand, sideways too: with the keyboard of this terminal, or with a gamepad."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from launch import LaunchContext, LaunchDescription
from swerve_executive.ros.common.optional_packages import require_packages

_BOOLEAN = ["true", "false"]
_ON_THIS_TERMINAL = """sh -c 'exec "$0" "$@" </dev/tty >/dev/tty'"""  # launch gives its children no keyboard


def generate_launch_description() -> LaunchDescription:
    gamepad = Path(get_package_share_directory("swerve_executive"), "config", "ros", "gamepad.yaml")
    return LaunchDescription(
        [
            DeclareLaunchArgument("device", default_value="keyboard", choices=["keyboard", "gamepad"]),
            DeclareLaunchArgument("namespace", default_value="", description="The robot's namespace."),
            DeclareLaunchArgument("use_sim_time", default_value="false", choices=_BOOLEAN),
            DeclareLaunchArgument(
                "use_stamped_vel", default_value="false", choices=_BOOLEAN, description="As the robot has it."
            ),
            DeclareLaunchArgument(
                "frame_id", default_value="", description="With use_stamped_vel, odom makes driving field-relative."
            ),
            DeclareLaunchArgument("gamepad_file", default_value=str(gamepad), description="Sticks, buttons, speeds."),
            OpaqueFunction(function=_nodes),
        ]
    )


def _nodes(context: LaunchContext) -> list[Node]:
    arguments = context.launch_configurations
    stamped, frame = arguments["use_stamped_vel"] == "true", arguments["frame_id"]
    if frame and not stamped:
        raise ValueError("frame_id needs a stamped command; add use_stamped_vel:=true, here and on the robot")
    clock = {"use_sim_time": arguments["use_sim_time"] == "true"}
    shared = {"namespace": arguments["namespace"] or None, "output": "screen"}
    if arguments["device"] == "keyboard":
        name, parameters = "teleop_twist_keyboard", [{**clock, "stamped": stamped, "frame_id": frame}]
        return [
            Node(
                package=name,
                executable=name,
                parameters=parameters,
                prefix=_ON_THIS_TERMINAL,
                on_exit=Shutdown(),  # it reads Ctrl-C as a key
                **shared,
            )
        ]
    require_packages("a gamepad", "joy", "teleop_twist_joy")
    parameters = [arguments["gamepad_file"], {**clock, "publish_stamped_twist": stamped, "frame": frame}]
    return [
        Node(package="joy", executable="game_controller_node", parameters=parameters, **shared),
        Node(package="teleop_twist_joy", executable="teleop_node", parameters=parameters, **shared),
    ]
