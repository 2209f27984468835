"""Files in the formats that release 3 introduced, which every later release must open and run. Never edit them."""

from pathlib import Path

from pytest import approx
from support.cli import cli, written

from swerve_executive import load_mission

MISSION = Path(__file__).parent / "release_3" / "missions" / "every_step.yaml"
SWERVE = (Path(__file__).parent / "release_2" / "config" / "swerve.yaml").read_text()


def test_a_mission_file_keeps_its_speeds():
    route, aisle = load_mission(MISSION).tree.children[1:3]
    assert ([pose.x for pose in route.task.poses], route.task.speeds) == (
        approx([0, 0.1, 0.2, 0.4]),
        (0.6, 0.3, 0.3, 0.4),
    )
    assert (aisle.task.speeds, aisle.task.speed) == ((0.5, 0.25), 0.5)


def test_a_mission_file_runs(tmp_path):
    weighed = SWERVE.replace("    body:\n", "    body:\n      mass: 80.0\n      centre_of_mass: [0.0, 0.0, 0.3]\n")
    robot = written(tmp_path / "robot.yaml", weighed.replace("rate: 100.0", "rate: 25.0"))
    figures = cli("run", MISSION, "--config", robot, "--json").json
    assert (figures["task"], [event["event"] for event in figures["events"]]) == ("done", ["horn", "arrived"])
    assert figures["final_pose"]["x"] == approx(0.6, abs=0.01)
