"""Starting from a parameter file, and changing limits while the node runs."""

import shutil

import pytest

pytest.importorskip("rclpy")

from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters, SetParameters
from rclpy.parameter import Parameter
from support.ros import NODE, ROOT

from swerve_executive.model.values import Twist

SWERVE = (ROOT / "config" / "swerve.yaml").read_text()


def test_limits_change_while_it_drives_and_a_bad_value_is_refused_with_its_reason(rig):
    robot = rig.robot().start()

    def change(name, value):
        parameter = Parameter(name, value=value).to_parameter_msg()
        return rig.call(SetParameters, f"{robot.name}/set_parameters", parameters=[parameter]).results[0]

    robot.drive(Twist(1.2), 1.5)
    assert change("body.max_linear_speed", 1).successful
    for name, value, reason in [
        ("body.max_linear_speed", -1.0, "body.max_linear_speed is -1; it must be at least 0.001 m/s"),
        ("wheel.max_speed", float("nan"), "finite"),
        ("wheel.max_speed", "fast", "must be a number"),
        ("wheel.max_speed", None, "is empty"),
        ("command_timeout", 0.002, "shorter than one tick"),
        ("wheel.radius", 0.1, "read-only"),
        ("use_sim_time", False, "restart"),
    ]:
        result = change(name, value)
        assert not result.successful
        assert reason in result.reason
    rig.run(1.0)
    assert robot.plant.twist.vx == pytest.approx(1.0)
    assert robot.judge()[0] == {}

    names = rig.call(ListParameters, f"{robot.name}/list_parameters").result.names
    ours = [name for name in names if name not in ("use_sim_time", "start_type_description_service")]
    assert {"module.rear_left.wheel_sign", "tracking.delay", "odom_frame_id"} <= set(ours)
    descriptors = rig.call(DescribeParameters, f"{robot.name}/describe_parameters", names=ours).descriptors
    assert [each.name for each in descriptors if each.description] == ours
    shown = dict(zip(ours, rig.call(GetParameters, f"{robot.name}/get_parameters", names=ours).values, strict=True))
    assert shown["body.max_linear_speed"].integer_value == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "robot.yaml"),
        (SWERVE.replace("/**", "another_node"), "under /** or /swerve_executive"),
        (
            SWERVE.replace("max_rate", "max_rat"),
            "robot.yaml: steering.max_rat is not a parameter; did you mean max_rate",
        ),
        (SWERVE.replace("tree: default", "tree: defualt"), "default"),
        (SWERVE.replace("tree: default", "wheel_controller: a b"), "wheel_controller"),
        (SWERVE.replace("tree: default", "record_folder: robot.yaml"), "record_folder"),
        (SWERVE.replace("modules: [", "modules: [["), "robot.yaml"),
    ],
    ids=["wrong path", "another node", "misspelt", "tree", "topic", "recording", "syntax"],
)
def test_it_refuses_to_start_on_a_bad_file(rig, text, words):
    if text:
        (rig.folder / "robot.yaml").write_text(text.replace("robot.yaml", str(rig.folder / "robot.yaml")))
    process = rig.python(*NODE, "--ros-args", "--params-file", rig.folder / "robot.yaml")
    assert process.wait() == 2
    assert words in process.output.splitlines()[-1]
    assert "Traceback" not in process.output


def test_it_has_no_default_robot(rig):
    process = rig.python(*NODE, "--ros-args", "-p", "use_sim_time:=false")
    assert process.wait() == 2
    assert "no robot was given" in process.output


def test_a_file_as_people_save_it_with_a_tree_beside_it(rig):
    robot = rig.robot(namespace="/north")
    shutil.copy(ROOT / "trees" / "stop_to_steer.yaml", rig.folder / "mine.yaml")
    text = SWERVE.replace("/**", "/north/swerve_executive").replace("tree: default", "tree: mine.yaml")
    text = text.replace("100.0", "100\n    guard_timeout: 60").replace("0.075", "75e-3").replace("max_rate", "Max_Rate")
    robot.path.write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    robot.start().drive(Twist(0.6), 1.0)
    assert robot.wheels == pytest.approx([8.0] * 4)
    robot.drive(Twist(0.0, 0.6), 2.0)
    assert [phase.data for phase in robot.phases][-3:] == ["stop", "align", "drive"]
