"""The page never flatters: it gives the truth beside the odometry, the limit at work, and who stopped the robot."""

import math
import re

import pytest
from py_trees.composites import Sequence
from pytest import approx
from support.cli import cli, written
from support.recordings import Driver, robot

from swerve_executive import Mission
from swerve_executive.behaviours import Do, SendEvent, WaitFor
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Pose, Twist

LAPTOP = (1280, 720)
IN_VIEW = """([inner, outer]) => {
    const [a, b] = [inner, outer].map(part => document.querySelector(part).getBoundingClientRect());
    return a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
}"""
FORKLIFT = """\
format: 1
config: forklift
true_parameters: {module.drive.steering_zero: 0.0349}
steps: [{go_to: [4, 2, 0]}]
"""


def metres(text, pattern):
    number, unit = re.search(pattern.replace("LENGTH", r"([\d.]+) (mm|m)\b"), text).groups()
    return float(number) / (1000 if unit == "mm" else 1)


@pytest.fixture(scope="module")
def forklift(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forklift")
    done = cli("run", written(folder / "trip.yaml", FORKLIFT), "--json", "--report", folder / "report.html")
    return folder / "report.html", done.json


def test_a_wrong_steering_zero_shows_as_a_true_miss_beside_the_odometrys(view, forklift):
    path, summary = forklift
    miss = abs(complex(summary["final_pose"]["x"] - 4, summary["final_pose"]["y"] - 2))
    assert miss == approx(0.387, abs=0.03)
    viewer = view(path, size=LAPTOP)
    viewer.press("End")
    for place in ("#miss", "#reason"):
        assert metres(viewer.text(place), "LENGTH true") == approx(miss, abs=0.001)
        assert metres(viewer.text(place), "LENGTH by odometry") < 0.002
    for text in map(" ".join, (viewer.texts("#transitions .result.current div"), viewer.painted("#map"))):
        assert metres(text, "true: miss LENGTH") == approx(miss, abs=0.001)
        assert metres(text, "true: [^;]*; stray LENGTH") == approx(summary["stray"], abs=0.002)
        assert metres(text, "odometry: miss LENGTH") < 0.002
    assert viewer.page.evaluate(IN_VIEW, ["#transitions .result", "#table-card"])
    assert "odometry (4.00, 2.00) m, 0°" in viewer.painted("#map")
    assert viewer.text("#top-view h2 b") == "True pose"


def test_each_task_has_one_row_however_often_it_is_sent(view, tmp_path):
    with Recorder(robot(), tmp_path / "recording") as recorder:
        driver = Driver(recorder)
        for task, seconds in (
            (FollowPath([Pose(1, 0)]), 0.5),
            (FollowPath([Pose(0.5, 0), Pose(1, 0)]), 3),
            (GoTo(Pose(3, 0)), 1),
        ):
            recorder.command(task, driver.now)
            driver.hold(None, seconds)
        driver.hold(Twist(), 1.5)
    cli("replay", tmp_path / "recording", "--report", tmp_path / "report.html")
    viewer = view(tmp_path / "report.html")
    done, interrupted = viewer.texts("#transitions .result")
    assert "a path of 2 poses: done" in done and metres(done, "odometry: miss LENGTH") < 0.002
    assert "go to (3, 0, 0): interrupted" in interrupted and 1 < metres(interrupted, "miss LENGTH") < 2
    assert "true" not in done + viewer.text("#miss") and viewer.text("#top-view h2 b") == "Odometry"


def test_an_emergency_stop_names_the_emergency_deceleration(view, reported):
    viewer, name = view(reported("faults/emergency_stop"), size=LAPTOP), "body.emergency_linear_deceleration"
    assert (viewer.text("#limit"), viewer.text("#gauges .binding")) == (f"{name} = 2 m/s²", f"{name}100%")
    assert viewer.page.evaluate(IN_VIEW, ["#gauges .binding", "#gauge-card"])
    assert viewer.texts("#transitions .current code") == [name]


@pytest.mark.parametrize(
    ("parameters", "option", "limit"),
    [
        ("{floor.friction: 0.08}", "", "floor.friction"),
        ("{body: {mass: 120, centre_of_mass: [0, 0, 2.5]}}", "", "body.centre_of_mass"),
        ("{}", "speed: 0.3", "task.speed"),
    ],
    ids=["grip", "tipping", "speed"],
)
def test_the_limit_that_slows_a_path_is_named_and_its_gauge_is_in_view(view, tmp_path, parameters, option, limit):
    steps = f"[{{path: [[1.5, 0, 0], [1.5, 1, 0]], path_tolerance: 0.1, {option}}}]"
    scenario = written(tmp_path / "path.yaml", f"format: 1\nparameters: {parameters}\nsteps: {steps}")
    cli("run", scenario, "--report", tmp_path / "report.html")
    viewer = view(tmp_path / "report.html", "#t=0.7", size=LAPTOP)
    assert viewer.text("#limit").split(" = ")[0] == viewer.texts("#totals code")[0] == limit
    assert viewer.text("#gauges .binding code") == limit and float(viewer.text("#gauges .binding span")[:-1]) > 75
    assert viewer.page.evaluate(IN_VIEW, ["#gauges .binding", "#gauge-card"])
    driving = sum(float(chip.split()[1]) for chip in viewer.texts(".chip") if chip.startswith("drive "))
    assert sum(float(seconds[:-2]) for seconds in viewer.texts("#totals span")) > 0.95 * driving


def test_tasks_in_other_frames_are_measured_there_and_a_cancel_is_no_lost_command(view, tmp_path):
    with Recorder(robot(), tmp_path / "recording") as recorder:
        driver = Driver(recorder)
        driver.hold(Twist(), 0.1)
        recorder.set_frame("map", Pose(1, 0, math.pi / 2), driver.now)
        for pose, frame, seconds in ((Pose(0.5, 0), "map", 4), (Pose(0.5, 0), "base", 3), (Pose(9, 1), "odom", 2)):
            recorder.command(GoTo(pose, frame=frame), driver.now)
            driver.hold(None, seconds)
        recorder.cancel()
        driver.hold(None, 2)
    cli("replay", tmp_path / "recording", "--report", tmp_path / "report.html")
    viewer = view(tmp_path / "report.html", "#t=7")
    assert viewer.texts("#transitions .result b") == ["done", "done", "interrupted"]
    for line in viewer.texts("#transitions .result div")[:2]:
        assert metres(line, "miss LENGTH") < 0.003 and metres(line, "stray LENGTH") < 0.02
    assert "odometry (1.00, 1.00) m, 90°" in viewer.painted("#map")
    assert "lost command" not in viewer.text("#hesitations") and viewer.texts(".event") == ["9.10 s cancel"]


def test_a_mission_shows_its_step_and_its_wait_is_no_hesitation(view, tmp_path):
    steps = [Do(GoTo(Pose(0.5, 0)), "to the shelf"), SendEvent(event="arrived"), WaitFor(signal="loaded")]
    with Recorder(robot(), tmp_path / "recording") as recorder:
        driver = Driver(recorder)
        driver.hold(Twist(), 0.1)
        recorder.signal("loaded", False, driver.now)
        recorder.command(Mission(Sequence("job", memory=True, children=steps)), driver.now)
        driver.hold(None, 4)
    cli("replay", tmp_path / "recording", "--report", tmp_path / "report.html")
    viewer = view(tmp_path / "report.html", "#t=0.8")
    assert (viewer.text("#reason"), viewer.text("#hesitations")) == ("Mission step: to the shelf", "no hesitation")
    assert "command: mission" in viewer.painted("#robot") and "running" in viewer.painted("#bands canvas")
    assert viewer.text(".event").endswith("the mission sent arrived")


def test_silence_after_a_zero_twist_is_no_lost_command(view, tmp_path):
    with Recorder(robot(), tmp_path / "recording") as recorder:
        driver = Driver(recorder)
        for command, seconds in ((Twist(1), 1.5), (Twist(), 0.01), (None, 1.5), (Twist(1), 1), (None, 2)):
            driver.hold(command, seconds)
    cli("replay", tmp_path / "recording", "--report", tmp_path / "report.html")
    viewer = view(tmp_path / "report.html", "#t=2.2")
    assert (viewer.text("#reason"), viewer.text("#hesitations")) == ("told to stop by a zero twist", "1 lost command")
    viewer.go_to(4.7)
    assert viewer.text("#reason").startswith("no command for 0.5 s")


def test_the_totals_give_a_faults_whole_text(view, reported):
    viewer = view(reported("faults/power_cut"), size=LAPTOP)
    assert "more than one module's wheel does not follow" in viewer.texts("#totals code")
    assert viewer.page.locator("#totals code").evaluate_all("all => all.every(c => c.scrollWidth <= c.clientWidth)")
