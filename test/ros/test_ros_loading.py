"""`ros_warnings` speaks exactly where the real rclpy refuses a file, or reads other values than we do."""

import pytest

from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import read_parameters
from swerve_executive.files.ros_loading import ros_warnings

rclpy = pytest.importorskip("rclpy")
Node = pytest.importorskip("rclpy.node").Node

TOP = "/**:\n  ros__parameters:\n    modules: [left, right]\n"
LINES = {
    "a: 0.075": "",
    "a: 1e-3": "",
    "a: [1, 2]": "",
    "a: [0.0, 1.57,]": "",
    "a: ['1', x]": "",
    "a: ''": "",
    "a: 007": "",
    "a: &unused 1.0  # 90°": "",
    "a: 0,075": "line 4: ROS takes 0,075 in a for text; write 0.075",
    "a: −0.5": "write -0.5",
    "a: tRue": "write true",
    "a: ~": "for text; remove it",
    "a: y": "for one of its booleans; put it in quotes",
    "a: 010": "octal, which makes it 8; write 10",
    "a: {x: 0,35}": "splits the number before 35",
    "a: &k 1.0\n    b: *k": "line 5: ROS refuses the alias *k",
    "<<: {a: 1}": "does not merge",
    "imu_rpy: [0, 0, 1.57]": "imu_rpy mixes decimals and whole numbers, which ROS refuses in a list; give each a",
    "a: [1, right]": "put names in quotes",
    "a: []": "line 4: a is empty",
    "body: {}\n    a: 1": "body is empty",
    "body:\n      # max_linear_speed: 1.0\n    a: 1": "body is empty",
    "a: 1\n\t\n    b: 2": "line 5: ROS cannot parse this",
    "a: 1\n---": "second document",
}
FILES = {f"{TOP}    {line}\n".encode(): warning for line, warning in LINES.items()} | {
    TOP.encode("utf-16"): "",
    TOP.replace("/**", "/**/swerve_executive").encode("utf-8-sig"): "",
    f"{TOP}# 90°".encode("cp1252"): "save it as UTF-8",
    b"modules: [left, right]\nrate: 50\n": "line 1: ROS refuses modules outside a section",
    TOP.removeprefix("/**:\n").encode(): "put `/**:` above",
    TOP.replace("/**", "my-base").encode(): "refuses the node name '/my-base'",
    TOP.replace("ros_", "ROS_").encode(): "write ros__parameters",
}


@pytest.fixture(autouse=True)
def on_loopback(monkeypatch):
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    monkeypatch.setenv("ROS_LOCALHOST_ONLY", "1")


def as_ros_reads(path):
    """None if it refuses."""
    context = rclpy.Context()
    try:
        context.init(["--ros-args", "--params-file", str(path)], initialize_logging=False)
        node = Node("swerve_executive", context=context, start_parameter_services=False, enable_rosout=False)
    except Exception:
        return None
    else:
        values = {name: parameter.value for name, parameter in node._parameter_overrides.items()}
        node.destroy_node()
        return {name: value.tolist() if hasattr(value, "tolist") else value for name, value in values.items()}
    finally:
        context.try_shutdown()


@pytest.mark.parametrize(("data", "warning"), FILES.items(), ids=range(len(FILES)))
def test_a_warning_comes_exactly_where_ros_differs(data, warning, tmp_path):
    path = tmp_path / "robot.yaml"
    path.write_bytes(data)
    assert (as_ros_reads(path) != read_parameters(path)) == bool(warning)
    assert [warning in found for found in ros_warnings(path)] == [True] * bool(warning)


@pytest.mark.parametrize("path", sorted(bundled("config").glob("*.yaml")), ids=lambda path: path.stem)
def test_a_bundled_robot_loads_in_ros(path):
    assert as_ros_reads(path) == read_parameters(path)
    assert ros_warnings(path) == []
