"""Programs, files and recordings of release 2, which every later release must open and run. Never edit the samples.

A later release may drive differently, so no test here asks a replay for the same outputs.
"""

import runpy
import shutil
from pathlib import Path

import pytest
from pytest import approx
from support.bench import Bench, numbers
from support.cli import cli

from swerve_executive import FollowPath, GoTo, Pose, Twist
from swerve_executive.files.recording.entries import Call, Header
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.reader import Recording

SAMPLES = Path(__file__).parent / "release_2"
RECORDINGS = SAMPLES / "recordings"
TICKS = {"twists": 120, "tasks": 175, "behaviour": 90, "signals": 120}
NOT_A_SCENARIO = ("scenarios", "bumper_tree")


def samples(folder):
    paths = [path for path in sorted((SAMPLES / folder).glob("*.*")) if (folder, path.stem) != NOT_A_SCENARIO]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@pytest.mark.slow
@samples("programs")
def test_a_program_runs_and_its_assertions_hold(path, tmp_path, monkeypatch):
    shutil.copytree(SAMPLES / "config", tmp_path / "config")
    shutil.copy(SAMPLES / "config" / "swerve.yaml", tmp_path / "robot.yaml")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(path), run_name="__main__")


@pytest.mark.slow
@samples("scenarios")
def test_a_scenario_meets_its_expectations(path):
    done = cli("run", path, "--json")
    assert done.json["missed"] == [] and done.json["limit_violations"] == 0


@pytest.mark.slow
@samples("trees")
def test_a_tree_drives_twists_and_tasks(path):
    bench = Bench(tree=str(path), rate=50.0)
    bench.executive.signal("bumper", False, 0.0)
    for task in (GoTo(Pose(0.3, 0.1, 0.0)), FollowPath([Pose(0.3, 0.1, 0.0), Pose(0.6, 0.1, 0.0)])):
        bench.runner.tick(task)
        assert bench.hold(None, 3.0)[-1].output.task == "done"
    assert bench.last.odometry.pose.x == approx(0.6, abs=0.003)
    for twist in ((0.3, 0, 0), (-0.3, 0, 0), (0, 0, 1.0)):
        assert numbers(bench.hold(twist, 1.6)[-1].sent) == approx(twist, abs=1e-9)


@samples("config")
def test_a_parameter_file_drives(path):
    assert numbers(Bench.of(path).hold((0.1, 0, 0), 1.5)[-1].sent) == approx((0.1, 0, 0), abs=1e-9)


def read(name):
    """A recording's headers and its calls, which must be whole."""
    recording = Recording([RECORDINGS / name])
    entries = list(recording.entries())
    assert (recording.notes, recording.damaged) == ([], False)
    return [one for one in entries if isinstance(one, Header)], [one for one in entries if isinstance(one, Call)]


def given(calls, method):
    return [call.arguments for call in calls if call.method == method]


def ticks_of(calls):
    return [call for call in calls if call.method == "tick"]


def names_in(node):
    """The names of a tree's nodes, in the order in which a recording numbers them."""
    return [node.name or node.kind, *(name for child in node.children for name in names_in(child))]


def running(header, tick):
    names = names_in(header.config.tree)
    return [names[place] for place, status, _ in tick.tree if status == "RUNNING"]


def test_a_recording_of_twists_holds_what_was_given_and_what_came_of_it():
    (header,), calls = read("twists")
    commands, ticks = given(calls, "command"), ticks_of(calls)
    assert (commands[0], commands[-1][0]) == ((Twist(0.5, 0.0, 0.0), 0.0), Twist(0.0, 0.0, 1.0))
    assert (given(calls, "disable"), given(calls, "enable")) == ([()], [()])
    assert [ticks[index].output.phase for index in (29, 79, 80, 100)] == ["drive", "rotate", "stop", "disabled"]
    assert ticks[29].output.wheel_velocities == approx([0.5 / 0.075] * 4)
    assert running(header, ticks[79]) == ["RotateInPlace", "rolling phase", "roll", "executive"]


def test_a_recording_of_tasks_holds_what_was_given_and_what_came_of_it():
    headers, calls = read("tasks")
    assert [(header.ticks, header.snapshot is None) for header in headers] == [(0, True), (74, False), (146, False)]
    assert [command for command, _ in given(calls, "command")] == [
        GoTo(Pose(0.5, 0.2, 0.3)),
        FollowPath((Pose(1.0, 0.2, 0.3), Pose(1.0, 0.6, 0.0)), speed=0.5, path_tolerance=0.05),
        FollowPath(()),
    ]
    ticks = ticks_of(calls)
    tasks = [ticks[index].output.task for index in (0, 69, 100, 169, 174)]
    assert tasks == ["running", "done", "running", "done", "failed"]
    assert ticks[-1].output.odometry.pose.y == approx(0.6, abs=0.002)
    assert running(headers[1], ticks[100]) == ["RunTask", "executive"]


def test_a_recording_of_a_users_behaviour_holds_its_signals_and_requests():
    (header,), calls = read("behaviour")
    signals = [(name, value) for name, value, _ in given(calls, "signal")]
    assert signals[:4] == [("person_near", False), ("distance", 2.5), ("person_near", True), ("distance", 0.25)]
    slowed, halted, raised = (ticks_of(calls)[index] for index in (59, 79, 80))
    assert (slowed.asked.reason, slowed.asked.twist) == ("a person is near", Twist(0.1, 0.0, 0.0))
    assert (halted.asked.twist, halted.output.reason) == (None, "something is in the way")
    assert (raised.asked.raised, raised.output.phase) == (True, "fault")
    assert running(header, slowed) == ["Careful", "root"]


def test_a_recording_with_a_tree_file_names_the_nodes_of_that_tree():
    (header,), calls = read("signals")
    ticks = ticks_of(calls)
    assert running(header, ticks[10]) == ["RunTask", "executive"]
    assert running(header, ticks[45]) == ["the bumper is pressed", "bumper", "executive"]
    assert running(header, ticks[-1]) == ["Idle", "stand", "stop and steer", "executive"]


@pytest.mark.slow
@pytest.mark.parametrize("name", TICKS)
def test_a_recording_replays_from_its_first_part_and_gives_a_report(name, tmp_path):
    done = cli("replay", RECORDINGS / name, "--report", tmp_path / "report.html")
    assert (done.status in (0, 1), done.err) == (True, "")
    assert done.out.startswith(f"{name}: {TICKS[name]} ticks") and "cannot be replayed" not in done.out
    assert ("the sensor is broken" in done.out) == (name == "behaviour")
    assert (tmp_path / "report.html").stat().st_size > 0


@pytest.mark.slow
def test_parts_that_start_from_an_old_snapshot_give_a_report(tmp_path):
    done = cli("replay", *parts_in(RECORDINGS / "tasks")[1:], "--report", tmp_path / "report.html")
    assert (done.status in (0, 1), done.err) == (True, "")
    assert done.out.startswith("tasks: 101 ticks from tick 74")
    assert "cannot be replayed" not in done.out or "use the release that recorded them (0.1.0)" in done.out
    assert (tmp_path / "report.html").stat().st_size > 0
