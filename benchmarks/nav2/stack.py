"""Writes the parameter files of a run, and starts Nav2 and the node with `ros2 launch`, as a user would."""

import contextlib
import os
import signal
import subprocess
from collections.abc import Iterator
from pathlib import Path

from ament_index_python.packages import get_package_share_path

from swerve_executive.cli.nav2 import read_nav2_file
from swerve_executive.cli.nav2_parameters import Parameters, as_yaml, merged, nav2_parameters
from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import find_config, load_config, read_parameters
from swerve_executive.files.yaml_file import read_yaml
from swerve_executive.model.values import Pose

WAYS = ("plain", "controller", "follow_path")
FOOTPRINTS = {
    "swerve": "[[0.4, 0.3], [-0.4, 0.3], [-0.4, -0.3], [0.4, -0.3]]",
    "forklift": "[[0.6, 0.45], [-1.1, 0.45], [-1.1, -0.45], [0.6, -0.45]]",
}


def write_robot(name: str, folder: Path) -> Path:
    """Write the file of a bundled robot that has a footprint and a lidar. Its guard bears with a busy machine."""
    changes = {"rate": 50.0, "body.footprint": FOOTPRINTS[name], "obstacles.sources": ["scan"], "guard_timeout": 60.0}
    path = folder / "robot.yaml"
    path.write_text(as_yaml({"/**": {"ros__parameters": read_parameters(find_config(name)) | changes}}))
    return path


def write_map(folder: Path) -> Path:
    """Write the file of Nav2's depot map with its origin at the corner, where not every version of Nav2 has it."""
    maps, path = get_package_share_path("nav2_bringup") / "maps", folder / "depot.yaml"
    path.write_text(as_yaml(read_yaml(maps / "depot.yaml") | {"image": str(maps / "depot.pgm"), "origin": [0.0] * 3}))
    return path


@contextlib.contextmanager
def launched(way: str, robot: Path, map_file: Path, amcl_start: Pose | None) -> Iterator[subprocess.Popen[bytes]]:
    """Run one of `WAYS`. Its output goes to launch.log, beside the robot's file. AMCL is idle if it has no start."""
    nav2_file = robot.with_name("nav2.yaml")
    stock = read_nav2_file(get_package_share_path("nav2_bringup") / "params" / "nav2_params.yaml")
    parameters = merged(stock, _for_simulation(amcl_start))
    if way == "plain":
        parameters = merged(parameters, nav2_parameters(load_config(robot)))
        tree = bundled("config") / "ros" / "nav2_controller.xml"
        parameters["bt_navigator"]["ros__parameters"]["default_nav_to_pose_bt_xml"] = str(tree)
        files = ["nav2_bringup", "bringup_launch.py", f"params_file:={nav2_file}"]
    else:
        files = ["swerve_executive", f"nav2_{way}.launch.py", f"params_file:={robot}", f"nav2_params_file:={nav2_file}"]
    nav2_file.write_text(as_yaml(parameters))
    command = ["ros2", "launch", *files, f"map:={map_file.absolute()}", "use_sim_time:=true"]
    with robot.with_name("launch.log").open("w") as log:
        launch = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)
    try:
        yield launch
    finally:
        for number in (signal.SIGINT, signal.SIGKILL):
            with contextlib.suppress(ProcessLookupError, subprocess.TimeoutExpired):
                os.killpg(launch.pid, number)
                launch.wait(5.0)


def _for_simulation(amcl_start: Pose | None) -> Parameters:
    """Nav2 draws nothing, and waits longer for its own servers."""
    amcl: Parameters = {"tf_broadcast": False, "scan_topic": "no_scan"}
    if amcl_start:
        amcl = {"set_initial_pose": True, "initial_pose": {"x": amcl_start.x, "y": amcl_start.y, "yaw": amcl_start.yaw}}
    nodes = {
        "amcl": amcl,
        "bt_navigator": {"default_server_timeout": 1000, "wait_for_service_timeout": 30_000},
        "controller_server": {"FollowPath": {"visualize": False}},
    }
    return {name: {"ros__parameters": values} for name, values in nodes.items()}
