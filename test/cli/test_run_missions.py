"""Missions in `run` and `tree`, and the steps of a scenario that give, hold, limit and cancel jobs."""

import csv
import math
from xml.etree import ElementTree

import pytest
from pytest import approx
from support.cli import cli, refusal, written

from swerve_executive.files.bundled import bundled


@pytest.fixture
def mission(tmp_path):
    """Returns the arguments that run a sequence of these steps, on the bundled robot at a low rate."""
    robot = (bundled("config") / "swerve.yaml").read_text().replace("rate: 100.0", "rate: 20.0")

    def arguments(*steps):
        path = written(tmp_path / "job.yaml", f"format: 1\nmission: {{sequence: [{', '.join(steps)}]}}")
        return path, "--config", written(tmp_path / "robot.yaml", robot)

    return arguments


def missed(folder, *steps, top=""):
    text = f"format: 1\nparameters: {{rate: 25}}\n{top}\nsteps:\n" + "".join(f"- {{{step}}}\n" for step in steps)
    return cli("run", written(folder / "case.yaml", text), "--json").json["missed"]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "robot"), [("delivery", "swerve"), ("forklift_delivery", "forklift")])
def test_a_bundled_delivery(name, robot, tmp_path):
    done = cli("run", name, "--config", robot, "--json", "--csv", tmp_path / "ticks.csv")
    figures, steps = done.json, {step["name"]: step for step in done.json["mission_steps"]}
    assert (done.status, figures["task"], figures["limit_violations"]) == (0, "done", 0)
    assert [event["event"] for event in figures["events"]] == ["horn", "docked", "delivered"]
    assert steps["dock"]["goal_error"] < 0.002 and figures["scrub"] < 0.005
    with (tmp_path / "ticks.csv").open() as file:
        ticks = [(float(row["y"]), math.hypot(float(row["vx"]), float(row["vy"]))) for row in csv.DictReader(file)]
    assert max(speed for y, speed in ticks if 3 <= y <= 6) == approx(0.4, abs=0.01)
    assert max(speed for _, speed in ticks) > 1.1


def test_a_run_places_frames_and_answers_a_contact_each_time(mission):
    dock = "{GoTo: {x: 0, y: 0, yaw: 0, frame: dock, until: contact}}"
    figures = cli("run", *mission(dock, "{Move: {x: -0.2}}", dock), "--frame", "dock=0.3,0.1,0", "--json").json
    assert [step["outcome"] for step in figures["mission_steps"]] == ["done"] * 3
    assert figures["final_pose"] == approx({"x": 0.3, "y": 0.1, "yaw": 0}, abs=0.004)
    assert all(step["goal_error"] < 0.004 for step in figures["mission_steps"])


@pytest.mark.parametrize("frame", ["base", "base_link", "/base_link"])
def test_a_step_in_the_base_frame_is_relative_to_the_robot_by_either_name(mission, frame):
    ahead = f"{{GoTo: {{x: 0.2, y: 0, yaw: 0, frame: {frame}}}}}"
    left = f"{{FollowPath: {{poses: [[0, 0, 0], [0, 0.1, 0]], frame: {frame}}}}}"
    figures = cli("run", *mission(ahead, ahead, left), "--json").json
    assert figures["final_pose"] == approx({"x": 0.4, "y": 0.1, "yaw": 0}, abs=0.008)


def test_a_run_refuses_another_frame_that_moves_with_the_robot(mission):
    message = refusal("run", *mission("{GoTo: {x: 0.2, y: 0, yaw: 0, frame: base_footprint}}"))
    assert "job.yaml: the frame base_footprint moves with the robot" in message and "`frame: base`" in message


def test_docking_that_backs_off_and_gives_up_names_the_docking_step(mission):
    dock = "{name: dock, GoTo: {x: 0.1, y: 0, yaw: 0, until: contact}}"
    twice = f"{{times: 2, retry: {{selector: [{dock}, {{success_is_failure: {{Move: {{x: -0.1}}}}}}]}}}}"
    figures = cli("run", *mission(twice), "--signal", "contact=false", "--json").json
    assert [step["outcome"] for step in figures["mission_steps"]] == ["failed", "done"] * 2
    assert figures["missed"][0].endswith("step dock: the robot has arrived, but the signal contact is not on")


def test_a_run_ends_if_a_signal_never_comes(mission):
    done = cli("run", *mission("{WaitFor: {signal: loaded}}"), "--signal", "loaded=false")
    assert done.status == 1
    assert "MISSED the task still ran after 60 s: waiting for the signal loaded" in done.out


def test_a_mission_that_cannot_run_is_bad_input(mission):
    late = "{name: aisle, FollowPath: {poses: [[0, 0], [1, 0]], events: {horn: 2}}}"
    assert "job.yaml: step 1 of the mission (aisle): the event horn" in refusal("run", *mission(late))
    assert "did you mean map" in refusal("run", "delivery", "--frame", "mapp=0,0,0")
    assert "--signal lift_done is 'maybe'" in refusal("run", "delivery", "--signal", "lift_done=maybe")


def test_tree_draws_a_mission(tmp_path):
    assert "--> dock  [GoTo, to: (22, 9, 0), frame: map, speed: 0.25]" in cli("tree", "delivery").out
    assert cli("tree", "delivery", "--picture", tmp_path / "tree.svg").status == 0
    assert {"dock", "timeout, seconds: 60"} <= {text.text for text in ElementTree.parse(tmp_path / "tree.svg").iter()}


def test_a_scenario_pauses_limits_and_cancels_a_path(tmp_path):
    assert not missed(
        tmp_path,
        "path: [[0, 0, 0], [9, 0, 0]], speeds: [0.4, 0.4], for: 1.5, expect: {twist: {vx: 0.4}, tolerance: 0.02}",
        "pause: true, expect: {task: running, twist: [0, 0, 0]}",
        "resume: true, limit_speed: 0.2, for: 1.5, expect: {twist: {vx: 0.2}, tolerance: 0.02}",
        "cancel: true, expect: {task: none, phase: idle}",
    )


def test_a_localiser_takes_out_the_drift_and_a_large_jump_fails_the_task(tmp_path):
    assert not missed(
        tmp_path,
        "go_to: [0, 0, 0], frame: map, frames: {map: [1, 0, 0]}, expect: {pose: {x: 1}, odometry: {x: 1.0417}}",
        "go_to: [3, 0, 0], frame: map, for: 0.5",
        "frames: {map: [1, 1, 0]}, expect: {task: failed, reason: jump}",
        top="true_parameters: {wheel: {radius: 0.072}}",
    )


def test_a_scenario_that_leaves_its_mission_waiting_has_missed(tmp_path, mission):
    mission("{SendEvent: {event: ready}}", "{name: load, WaitFor: {signal: loaded}}")
    assert not missed(tmp_path, "mission: job.yaml, expect: {step: load, events: ready}", "signals: {loaded: true}")
    (miss,) = missed(tmp_path, "mission: job.yaml")
    assert "waiting for the signal loaded" in miss
