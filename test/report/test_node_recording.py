"""The report of a recording that the real node made."""

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import PoseStamped
from support.cli import cli
from support.local_node import LocalRobot

from swerve_executive.model.values import Twist

STOPS = [
    "a zero twist from /cmd_vel (teleop)",
    "a cancel from /swerve_executive/cancel",
    "a refused goal from /swerve_executive/goal_pose (fleet)",
]


def goal(x):
    message = PoseStamped()
    message.pose.position.x, message.pose.orientation.w = x, 1.0
    return message


@pytest.fixture(scope="session")
def node_report(tmp_path_factory):
    """The robot is stopped by a zero twist, a cancel, a refused goal, and at last by silence."""
    folder = tmp_path_factory.mktemp("node")
    robot, times = LocalRobot(folder), []
    try:
        robot.start({"record_folder": str(folder / "recording")})
        for start, stop in (
            (lambda: robot.run(1.5, Twist(1.0), "teleop"), lambda: robot.run(0.04, Twist(), "teleop")),
            (None, lambda: robot.call("cancel")),
            (None, lambda: robot.send("~/goal_pose", goal(float("nan")), "fleet")),
            (lambda: robot.run(1.5, Twist(1.0), "teleop"), lambda: None),
        ):
            if start:
                start()
            else:
                robot.send("~/goal_pose", goal(20.0), "fleet")
                robot.run(1.6)
            times.append(robot.t - 100.0)
            stop()
            robot.run(4.0)
        robot.shell._executive.close()
    finally:
        robot.close()
    assert cli("replay", folder / "recording", "--report", folder / "report.html").status == 0
    return folder / "report.html", times


def test_each_stop_is_told_apart_with_its_sender(view, node_report):
    path, times = node_report
    viewer, reasons = view(path, size=(1280, 720)), []
    for seconds in times:
        viewer.go_to(round(seconds + 0.72, 2))
        reasons.append(viewer.text("#reason"))
    assert reasons == [*(f"told to stop by {stop}" for stop in STOPS), "no command for 0.5 s (command_timeout)"]
    assert viewer.text("#hesitations").startswith("1 lost command")
    assert set(STOPS) <= set(viewer.texts("#transitions .sender"))
    assert viewer.texts("#transitions .result b") == [f"interrupted by {stop}" for stop in STOPS[1:]]
    assert any(f"{STOPS[2]}: " in event and "not finite" in event for event in viewer.texts(".event"))
