"""The node and its guard. The robot's controllers, or its motor drivers, are started elsewhere."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node

from launch import LaunchContext, LaunchDescription

_SWITCHES = {
    "use_sim_time": "Whether to follow /clock. Default: as in the file.",
    "managed": "Whether the node waits for a lifecycle manager. Default: as in the file.",
    "start_enabled": "Whether it commands the joints from the start. Default: as in the file.",
}


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("params_file", description="The robot's parameter file."),
            DeclareLaunchArgument("namespace", default_value="", description="The robot's namespace."),
            *(DeclareLaunchArgument(name, default_value="", description=text) for name, text in _SWITCHES.items()),
            OpaqueFunction(function=_nodes),
        ]
    )


def _nodes(context: LaunchContext) -> list[Node]:
    arguments = context.launch_configurations
    params_file = Path(arguments["params_file"]).expanduser().absolute()
    if not params_file.is_file():  # launch_ros would only warn
        raise FileNotFoundError(f"params_file: {params_file} is not a file; give the path of the robot's parameters")
    switches = {name: _switch(name, arguments[name]) for name in _SWITCHES if arguments[name]}
    parameters = [params_file, switches] if switches else [params_file]
    shared = {
        "package": "swerve_executive",
        "namespace": arguments["namespace"] or None,
        "output": "both",
        "sigterm_timeout": "30",  # s: a heavy robot may need longer to brake than launch's usual patience
    }
    return [
        # No respawn: starting the node again clears an emergency stop or a fault, so a person must decide that.
        Node(executable="swerve_executive", parameters=parameters, **shared),
        Node(executable="guard", respawn=True, respawn_delay=1.0, **shared),
    ]


def _switch(name: str, text: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise ValueError(f"{name} is {text}; give true or false")
    return text.lower() == "true"
