"""A robot under ros2_control: in Gazebo Harmonic, or with `use_sim:=false` on a hardware plugin."""

from __future__ import annotations

import math
import shlex
import signal
from pathlib import Path

import xacro
from ament_index_python.packages import get_package_share_directory
from launch.actions import (
    DeclareLaunchArgument,
    EmitEvent,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
    SetEnvironmentVariable,
    Shutdown,
)
from launch.event_handlers import OnProcessExit
from launch.events import matches_action
from launch.events.process import ProcessExited, SignalProcess
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.logging import launch_config
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import Action, LaunchContext, LaunchDescription
from swerve_executive.files.config import load_config
from swerve_executive.files.ros2_control import (
    GAZEBO,
    controller_names,
    controllers_file,
    with_ros2_control,
    with_spare_travel,
)
from swerve_executive.model.config import Config
from swerve_executive.ros.common.optional_packages import require_packages
from swerve_executive.simulation.gazebo.generated import generated_urdf

SHARE = Path(__file__).absolute().parents[1]
THIS_COMPUTER_ONLY = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "GZ_IP": "127.0.0.1"}
"""Otherwise a real robot on the same network would receive the simulation's joint commands."""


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
            DeclareLaunchArgument(
                "urdf",
                default_value=str(SHARE / "urdf/swerve.urdf.xacro"),
                description="The robot's URDF or xacro file, or `generated` for a model made from params_file.",
            ),
            DeclareLaunchArgument("render_sensors", description="Whether the bundled robot's lidar runs.", **switch),
            DeclareLaunchArgument("isolate", description="Whether a simulation stays off the network.", **switch),
            OpaqueFunction(function=_robot),
        ]
    )


def _robot(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    use_sim, params_file = given["use_sim"] == "true", Path(given["params_file"]).expanduser()
    if use_sim:
        require_packages("the simulation", "ros_gz_sim", "ros_gz_bridge", "gz_ros2_control")
    config = load_config(params_file)
    controllers = str(Path(launch_config.log_dir, "controllers.yaml"))  # beside the run's log, to be read later
    Path(controllers).write_text(controllers_file(config), encoding="utf-8")
    plugin = GAZEBO if use_sim else given["hardware_plugin"]
    urdf = with_ros2_control(_description(given, config, controllers), config, plugin, controllers)
    isolation = THIS_COMPUTER_ONLY if use_sim and given["isolate"] == "true" else {}
    return [
        *(SetEnvironmentVariable(name, value) for name, value in isolation.items()),
        _include(SHARE / "launch/robot.launch.py", params_file=str(params_file), use_sim_time=given["use_sim"]),
        Node(
            package="robot_state_publisher",
            executable="robot_state_publisher",
            parameters=[{"robot_description": ParameterValue(urdf, value_type=str), "use_sim_time": use_sim}],
        ),
        *(_gazebo(given["world"], given["gui"] == "true") if use_sim else _hardware(controllers)),
        _spawner(config, controllers),
    ]


def _spawner(config: Config, controllers: str) -> Action:
    """As a group, or the node would get joint states, and start a ramp, before the wheels can follow it."""
    options = ["--activate-as-group", "--param-file", controllers, "--controller-manager-timeout", "120"]
    return Node(package="controller_manager", executable="spawner", arguments=[*controller_names(config), *options])


def _description(given: dict[str, str], config: Config, controllers: str) -> str:
    if given["urdf"] == "generated":
        return generated_urdf([with_spare_travel(module) for module in config.modules])
    mappings = {name: given[name] for name in ("use_sim", "hardware_plugin", "render_sensors")}
    mappings |= {"controllers_file": controllers, "steering_interface": config.node.steering_interface}
    stops = [(module.steering.min_angle, module.steering.max_angle) for module in config.modules if module.steers]
    if stops and all(math.isfinite(angle) for pair in stops for angle in pair):
        mappings |= {"min_angle": str(min(map(min, stops))), "max_angle": str(max(map(max, stops)))}
    return xacro.process_file(str(Path(given["urdf"]).expanduser()), mappings=mappings).toxml()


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
            arguments=[
                "/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock",
                "/scan@sensor_msgs/msg/LaserScan[gz.msgs.LaserScan",
            ],
        ),
    ]


def _hardware(controllers: str) -> list[Action]:
    """Ctrl-C must not end the manager while the node brakes. It is ended once the guard, which sees the stop, is."""
    manager = Node(
        package="controller_manager",
        executable="ros2_control_node",
        parameters=[controllers],
        remappings=[("~/robot_description", "robot_description")],  # Humble listens on the first
        output="screen",
        prefix="env --block-signal=INT",
        exec_name="ros2_control_node",
        sigterm_timeout="30",
        on_exit=Shutdown(),
    )

    def after_the_stop(event: ProcessExited, context: LaunchContext) -> Action | None:
        end = SignalProcess(signal_number=signal.SIGTERM, process_matcher=matches_action(manager))
        return EmitEvent(event=end) if context.is_shutdown and event.process_name.startswith("guard-") else None

    return [manager, RegisterEventHandler(OnProcessExit(on_exit=after_the_stop))]


def _include(path: Path, **arguments: str) -> Action:
    return IncludeLaunchDescription(PythonLaunchDescriptionSource(str(path)), launch_arguments=arguments.items())
