"""Signals, tasks, loads and wheels that are fixed or roll freely are drawn as the rest is."""

from py_trees.common import Status
from py_trees.composites import Selector
from pytest import approx
from support.cli import cli
from support.recordings import Driver, robot

from swerve_executive.behaviours import Brake, PhaseBehaviour, default_tree
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.values import Twist


class Yield(PhaseBehaviour):
    def update(self):
        return self.request(Brake(), "a person is near") if self.view.signals.get("person_near") else Status.FAILURE


def test_a_users_behaviour_and_its_signals_even_those_from_before_the_part(view, tmp_path):
    tree = Selector("root", memory=False, children=[Yield(), default_tree()])
    with Recorder(robot(rate=20.0), tmp_path / "recording", tree=tree) as recorder:
        driver = Driver(recorder)
        recorder.signal("lift", 0.75, driver.now)
        driver.hold(Twist(), 60)
        for near in (False, True, False):
            recorder.signal("person_near", near, driver.now)
            driver.hold(Twist(0.5), 2)
    cli("replay", parts_in(tmp_path / "recording")[1], "--report", tmp_path / "report.html")
    viewer = view(tmp_path / "report.html")
    assert 2 < viewer.seconds() < 4 and viewer.text("#reason") == "a person is near"
    assert viewer.text("#tree .RUNNING[data-leaf]").startswith("Yield")
    assert viewer.text("#signals") == "Signals: lift = 0.75, person_near = true"
    assert "person_near" in viewer.painted("#bands canvas") and viewer.legend("signal.0") == [" 0.75"]
    viewer.go_to(5.5)
    assert viewer.text("#signals").endswith("person_near = false")


def test_a_task_has_its_path_its_error_and_its_end(view, reported):
    viewer = view(reported("tasks/loaded_delivery", "lagging"), "#t=1.5")
    assert viewer.painted("#map")[0].startswith("true: ") and "command: pose" in viewer.painted("#robot")
    assert "go to (1.5, 0, 0)" in viewer.text("#transitions .current")
    assert all(viewer.texts("#transitions .trouble .said")), "to arrive is no hesitation"
    viewer.press("0")
    tolerance, *errors = viewer.curves("error")
    assert max(tolerance) == 50 and all(1 < max(error) < 60 for error in errors) and len(errors) == 2
    assert viewer.texts("#totals code")[0] == "body.max_linear_acceleration"
    assert "running" in viewer.painted("#bands canvas")


def test_the_loads_add_up_to_the_weight_and_shift_as_it_speeds_up(view, reported):
    viewer = view(reported("tasks/loaded_delivery"), "#t=0.4")
    front, _, rear, _ = loads = [float(value) for value in viewer.legend("load")]
    pull = float(viewer.legend("linear")[0].split(" / ")[1])
    viewer.go_to(0.6)
    acceleration = (float(viewer.legend("linear")[0].split(" / ")[1]) - pull) / 0.2
    assert (sum(loads), rear - front) == approx((120 * 9.81, 120 * acceleration * 1.1 / 0.6), rel=0.15)
    assert [value.split()[0] for value in viewer.legend("margin")] == ["load", "grip"]
    viewer.press("0")
    floor, load, _ = viewer.curves("margin")
    assert max(floor) - 1 < min(load) < 80


def test_a_fixed_wheel_has_no_steering_and_a_free_one_no_speed(view, reported):
    viewer = view(reported("other_bases/car"), "#t=3.5")
    assert [bool(value) for value in viewer.legend("heading")] == [True, True, False, False]
    assert [bool(value) for value in viewer.legend("speed")] == [False, False, True, True]
    assert "front_left (free)" in viewer.painted("#robot") and "lock" in viewer.text("#reason")


def test_a_task_that_fails_is_a_halt_with_its_reason(view, reported):
    viewer = view(reported("other_bases/car"))
    assert viewer.text("#hesitations").startswith("1 failed task") and "go to" in viewer.text("#transitions .current")
    assert viewer.text("#reason") == viewer.text("#transitions .current .said") != ""
    assert viewer.legend("error") == [], "it never set out"


def test_a_task_given_on_the_move_is_measured_from_where_the_robot_stopped(view, reported):
    viewer = view(reported("other_bases/forklift"))
    _, *errors = viewer.curves("error")
    assert max(map(max, errors)) < 20
