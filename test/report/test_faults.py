"""A fault, an emergency stop and a timeout are told as they happened; and so is how far behind the robot was."""

import re

from pytest import approx
from support.cli import cli
from support.recordings import Driver, robot
from support.tracks import FORWARD

from swerve_executive.files.bundled import bundled
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.commands import Park
from swerve_executive.model.values import Twist

JAM = "rear_left's steering does not follow"


def test_a_jam_is_told_from_the_tick_of_its_fault_and_no_limit_is_blamed(view, tmp_path):
    done = cli("run", bundled("scenarios") / "faults/jammed_module.yaml", "--json", "--report", tmp_path / "jam.html")
    (fault,), viewer = done.json["faults"], view(tmp_path / "jam.html")
    assert (viewer.seconds(), viewer.text("#reason"), viewer.text("#limit")) == (fault["t"], fault["reason"], JAM)
    assert viewer.texts("#transitions .current td")[:2] == [f"{fault['t']:.2f} s", "rest → (0, 0.5, 0)"]
    assert viewer.legend("heading") == ["90 / 90", "90 / 90", "90 / 0", "90 / 90"]
    assert "90° behind" in viewer.painted("#robot")
    assert viewer.text("#overruled") == "Overruled by the state machine: fault" and not any(viewer.texts("#tree small"))
    assert viewer.text("#hesitations").startswith("1 fault") and viewer.texts("#totals code")[:2] == ["fault", JAM]
    assert "3.00 s reset" in viewer.texts(".event") and "reset" in viewer.painted("#bands canvas")
    for seconds in (0.1, 0.3, fault["t"] - 0.01, 2.9):
        viewer.go_to(seconds)
        assert (viewer.text("#limit"), viewer.texts("#gauges .binding")) == (JAM, [])
        assert "raise" not in viewer.text("#advice") and "aligned" not in viewer.text("#tree")
        assert viewer.text("#phase") == ("align" if seconds < fault["t"] else "fault")


def test_a_power_cut_blames_the_wheels_and_the_measured_gap_peaks_there(view, reported):
    viewer = view(reported("faults/power_cut"))
    assert (viewer.text("#phase"), "wheel does not follow" in viewer.text("#limit")) == ("fault", True)
    viewer.press("Home", "m")
    assert viewer.legend("linear")[0] == "vx 1.00 / 1.00 / 0.00"
    assert viewer.legend("gap") == ["asked − sent 0.00", "sent − measured 1.00"]


def test_a_recording_tells_each_halt_from_its_first_tick(view, tmp_path):
    with Recorder(robot(), tmp_path / "recording") as recorder:
        driver = Driver(recorder)
        driver.hold(FORWARD, 1.5)
        recorder.emergency_stop()
        driver.hold(FORWARD, 1)
        recorder.reset()
        for command, seconds in ((FORWARD, 0.5), (Twist(), 0.5), (FORWARD, 1), (None, 2), (Park(), 0.5)):
            driver.hold(command, seconds)
        for call in (recorder.disable, recorder.enable):
            call()
            driver.hold(None, 0.5)
    assert cli("replay", tmp_path / "recording", "--report", tmp_path / "report.html").status == 0
    viewer, states = view(tmp_path / "report.html"), [output.state for output in driver.outputs]
    assert viewer.text("#hesitations").startswith("1 emergency stop, ")
    assert viewer.texts(".event") == ["1.50 s emergency stop", "2.50 s reset", "7.00 s disable", "7.50 s enable"]
    assert viewer.texts("#transitions .current td")[:2] == ["1.50 s", "(1, 0, 0) → (1, 0, 0)"]
    visited = []
    for _ in viewer.texts("#transitions .trouble"):
        visited.append(tick := round(100 * viewer.seconds()))
        assert viewer.text("#reason") == driver.outputs[tick].reason
        assert bool(viewer.text("#overruled")) == (states[tick] != "active")
        viewer.press("n")
    assert visited == [150, states.index("stopping", 450)]
    viewer.go_to(7.8)
    assert "command: none" in viewer.painted("#robot"), "enable drops the command to park"


def test_the_table_sorts_by_each_gap_and_a_row_goes_to_its_peak(view, reported):
    viewer = view(reported("trip_to_a_shelf", "lagging"))
    for place, (gap, key) in enumerate((("sent", "g"), ("measured", "m"))):
        viewer.page.click(f'th[data-sort="{gap}"] button')
        sizes = viewer.texts(f'td[data-gap="{gap}"]')
        assert sizes == sorted(sizes, key=float, reverse=True) and float(sizes[0]) > float(sizes[-1])
        viewer.page.click("#transitions tbody td")
        peak = viewer.seconds()
        assert re.fullmatch(rf".* {sizes[0]}", viewer.legend("gap")[place])
        assert max(viewer.curves("gap")[1 + place]) == approx(float(sizes[0]), abs=0.006)
        viewer.press("Home", key)
        assert viewer.seconds() == peak
        viewer.press("Home")
        viewer.page.locator(".peak").nth(place).click()
        assert viewer.seconds() == peak
