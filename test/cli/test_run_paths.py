"""`run` on a file of poses."""

import json

import pytest
from pytest import approx
from support.cli import cli, refusal, written

CORNER = "x,y,yaw\n5,2,0\n5.3,2,0\n5.3,2.3,0\n"
CHOREO = {"trajectory": {"samples": [{"t": n, "x": 5 + 0.3 * n, "y": 2 + 0.3 * n, "heading": 0} for n in (0, 1)]}}
POINTS = [{"x": 5 + 0.1 * n, "y": 2 + 0.1 * n} for n in range(4)]
PATH_PLANNER = {
    "waypoints": [{"anchor": POINTS[0], "nextControl": POINTS[1]}, {"anchor": POINTS[3], "prevControl": POINTS[2]}],
    "goalEndState": {"rotation": 0},
    "idealStartingState": {"rotation": 0},
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text"), [("a.csv", CORNER), ("a.traj", json.dumps(CHOREO)), ("a.path", json.dumps(PATH_PLANNER))]
)
def test_the_robot_starts_at_the_first_pose_and_ends_at_the_last(tmp_path, name, text):
    done = cli("run", written(tmp_path / name, text), "--json")
    assert (done.status, done.json["task"], done.json["limit_violations"]) == (0, "done", 0)
    assert done.json["final_pose"] == approx({"x": 5.3, "y": 2.3, "yaw": 0}, abs=0.002)
    assert done.json["distance"] < 0.61 and done.json["stray"] <= 0.02


@pytest.mark.slow
def test_the_options_of_a_path(tmp_path):
    path = written(tmp_path / "corner.csv", CORNER)
    assert cli("run", path, "--speed", 0.25, "--json").json["duration"] > 0.58 / 0.25
    assert cli("run", path, "--path-tolerance", 0.002, "--json").json["stray"] <= 0.002
    assert "speed" in refusal("run", path, "--speed", -1)
    assert "this is no path; remove --speed" in refusal("run", written(path, "t,vx,wz\n0,0,0\n"), "--speed", 1)


def test_a_path_that_the_robot_cannot_drive_is_status_1_and_it_does_not_move(tmp_path):
    done = cli("run", written(tmp_path / "corner.csv", CORNER), "--config", "car", "--json")
    assert (done.status, done.json["task"], done.json["distance"]) == (1, "failed", 0)
    assert done.json["missed"][0].startswith("the task failed: ")
