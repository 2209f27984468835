"""The page in real browsers."""

import math
import sys

import pytest
from pytest import approx
from support.cli import cli, refusal
from support.recordings import every_call, robot
from support.shift import shift
from support.tracks import FORWARD, REST, Script, hesitation, write

from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.config import build_config
from swerve_executive.model.errors import InputError
from swerve_executive.model.tree import TreeNode
from swerve_executive.model.values import Pose, Twist
from swerve_executive.report.report import Report

MARKUP = '</script></title><img src=x onerror=alert(1)><a href="//x">$title</a> &amp; É\u2028'


def picture(viewer, canvas):
    viewer.settle()
    return viewer.page.evaluate("id => document.querySelector(id).toDataURL()", canvas)


def test_it_opens_at_the_hesitation_and_says_why(view, staged):
    viewer = view(staged)
    assert 4.0 < viewer.seconds() < 4.8
    assert viewer.text("#hesitations") == "1 hesitation, standing for 0.8 s"
    said = [viewer.text(part) for part in ("#phase", "#reason", "#limit")]
    assert said == ["align", "waiting for rear_left to steer", "steering.max_rate = 5 rad/s"]
    assert viewer.texts("#transitions .current td") == [
        *("3.00 s", "(1, 0, 0) → (0, 0.5, 0)", "stop 1.00align 0.80drive 0.49", "2.29 s", "0.81 s"),
        *("1.11", "0.00"),
        "steering.max_rate 5 rad/s, 0.80 s, +2waiting for rear_left to steer",
    ]
    statuses = viewer.page.locator("#tree li").evaluate_all("items => items.map(item => item.className)")
    assert statuses[:13] == ["RUNNING", "FAILURE", *[""] * 8, "FAILURE", "SUCCESS", ""]  # RunTask has 8 nodes inside
    assert viewer.texts("#tree small")[11] == "a message"
    assert viewer.text("#gauges .binding") == "steering.max_rate39%"  # a quarter turn in 0.8 s, of 5 rad/s


def test_one_cursor_moves_everything(view, staged):
    viewer = view(staged)
    before = [picture(viewer, canvas) for canvas in ("#robot", "#map")]
    viewer.point_at("#scrubber", 0.1)
    viewer.page.mouse.down()
    viewer.point_at("#scrubber", 0.25)
    viewer.page.mouse.up()
    assert viewer.seconds() == approx(2.0, abs=0.02)
    assert (viewer.text("#phase"), viewer.text("#reason")) == ("drive", "Doing as it was told")
    assert viewer.texts("#transitions .current, #tree .RUNNING") == []
    assert "vx 1.00 / 1.00 / 1.00" in viewer.text("#legends")
    assert all(picture(viewer, canvas) != old for canvas, old in zip(("#robot", "#map"), before))
    viewer.press("Home", "ArrowRight", "ArrowRight", "Shift+ArrowRight")
    assert viewer.seconds() == 1.02
    viewer.press("n")
    assert viewer.text("#phase") == "align"
    viewer.page.click("#transitions tbody tr")
    assert viewer.seconds() < 1
    viewer.click_at("#map", 0.95, 0.05)  # beyond the path's end
    assert viewer.seconds() > 7.9
    viewer.click_at("#overview", 0.75)
    assert viewer.seconds() == approx(6.0, abs=0.02)


def test_it_plays_to_the_end_and_stops(view, staged):
    viewer = view(staged, "#t=7.5")
    assert viewer.seconds() == 7.5
    viewer.page.click("#play")
    viewer.page.wait_for_selector('#time:text-is("7.99 s")')
    viewer.page.wait_for_selector('#play:text-is("Play")')
    assert viewer.text("#play") == "Play"


def test_the_plots_hold_the_values_and_their_limits(view, staged):
    viewer = view(staged)

    def peaks(plot):
        return [round(max(values), 2) for values in viewer.curves(plot) if values]

    assert peaks("linear") == [1.2, *(1.0, 0.5) * 3]  # the limit; then vx and vy as measured, asked and sent
    assert (peaks("heading"), peaks("rate"), peaks("speed")) == ([90] * 8, [5, *[1.96] * 4], [1.6, *[1.0] * 8])
    viewer.page.click(".legend .curve")
    assert peaks("speed") == [1.6, 1.0, 1.0], "one module alone"
    viewer.point_at("#scrubber", 0.5)
    viewer.page.mouse.wheel(0, -round(400 * math.log(2)))
    viewer.page.wait_for_function("() => document.querySelector('#plots').layout.xaxis.range[0] > 0")
    assert viewer.window() == approx([2, 6], abs=0.05)
    viewer.press("0")
    assert viewer.window() == approx([0, 8])


def test_the_top_view_draws_commanded_and_measured_vectors_and_the_centre(view, tmp_path):
    def arc(script):
        script.lag = math.pi / 2
        script.leg(0.01, "drive", FORWARD, Twist(0.5, 0.0, 1.0)).leg(1, "drive", Twist(0.5, 0.0, 1.0))

    viewer = view(write(tmp_path, arc), "#t=0.5")
    assert "centre of rotation (0.00, 0.50) m" in viewer.page.get_attribute("#robot", "aria-label")

    def is_blue(x, y):
        """At a place in the base frame, in the colour of front_left."""
        red, _, blue, alpha = viewer.page.evaluate(
            """([x, y]) => {
                const canvas = document.querySelector("#robot"), {width, height} = canvas;
                const scale = Math.min(width, height) / (3.3 * Math.hypot(0.3, 0.22));
                const pen = canvas.getContext("2d");
                return [...pen.getImageData(width / 2 + x * scale, height / 2 - y * scale, 1, 1).data];
            }""",
            [x, y],
        )
        return alpha > 50 and blue > red + 60

    assert is_blue(0.3 + 0.2, 0.22) and is_blue(0.3, 0.22 - 0.15), "commanded ahead, and measured to the right"
    assert not is_blue(0.3 - 0.2, 0.22) and not is_blue(0.3, 0.22 + 0.25)


def test_names_stay_text(view, tmp_path):
    parameters = {key.replace("front_left", MARKUP): value for key, value in robot().parameters.items()}
    parameters["modules"] = (MARKUP, *parameters["modules"][1:])
    config = build_config(parameters | {f"module.{MARKUP}.steering.max_rate": 1.0}, TreeNode("Idle", MARKUP))
    limit, report = f"module.{MARKUP}.steering.max_rate", Report(MARKUP)
    report.notes.append(MARKUP)
    for _ in range(2):
        script = Script(report.track(config, MARKUP))
        script.track.mark(MARKUP)
        script.leg(1, "align", FORWARD, limit=limit, reason=MARKUP, tree=((0, "RUNNING", MARKUP),))
    report.write(tmp_path / "report.html")
    viewer = view(tmp_path / "report.html")
    places = ("#title", "#notes", "#runs", "#reason", "#limit", "#tree small", "#transitions", "#totals", "#events")
    assert [place for place in (*places, "#parameters") if MARKUP not in viewer.text(place)] == []
    assert MARKUP[:24] in viewer.text("#legends") and viewer.text("title") == MARKUP
    assert viewer.page.locator("img, a").count() == 0


def test_a_pose_far_from_the_origin_and_a_robots_clock_keep_their_digits(view, tmp_path):
    def far(script):
        script.pose, script.clock = Pose(5e6, 4e5), 1_790_000_000.0
        hesitation(script)

    viewer = view(write(tmp_path, far), "#t=2", timezone_id="UTC")
    assert (viewer.seconds(), viewer.text("#clock")) == (2.0, "2026-09-21 14:13:22")
    assert "(5000001.51, 400000.00)" in viewer.page.get_attribute("#map", "aria-label")


@pytest.mark.parametrize(("name", "plots"), [("swerve", 6), ("differential", 4)])
def test_the_demo_has_a_run_for_each_case(view, tmp_path, name, plots):
    cli("demo", "--config", name, "--report", tmp_path / "demo.html")
    viewer = view(tmp_path / "demo.html", size=(900, 700))
    assert (len(viewer.texts("#runs option")), len(viewer.texts(".fold"))) == (10, plots)
    viewer.page.click('#transitions tr:has-text("forward to backward"):has-text("reverse")')
    viewer.page.wait_for_function("() => document.querySelector('#runs').value === '0'")
    assert "reverse" in viewer.text("#transitions .current")


def test_a_recording_opens_at_its_fault_with_its_events(view, tmp_path):
    with Recorder(robot(), tmp_path / "recording") as recorder:
        every_call(recorder)
    assert cli("replay", tmp_path / "recording", "--report", tmp_path / "report.html").status == 0
    viewer = view(tmp_path / "report.html")
    assert viewer.text("#phase") == "fault" and "joint_state_timeout" in viewer.text("#reason")
    assert viewer.texts(".event") == [
        *("2.00 s set body.max_linear_speed = 0.25", "4.00 s set pose"),
        *("7.00 s emergency stop", "8.00 s reset", "9.00 s rejoin"),
    ]
    for share in range(14):
        viewer.click_at("#overview", share / 13.1 + 0.003)


@pytest.mark.parametrize("phase", ["waiting", "idle"])
def test_a_single_tick_opens(view, tmp_path, phase):
    viewer = view(write(tmp_path, lambda script: script.leg(0.01, phase, REST, asked=None)))
    viewer.press("+", "End", "n", " ")
    assert (viewer.text("#phase"), viewer.text("#hesitations")) == (phase, "no hesitation")


@pytest.mark.parametrize("browser", ["chromium"], indirect=True)  # most of its time goes to making the page
def test_ten_noisy_minutes_are_small_and_only_what_fits_the_pixels_is_drawn(view, tmp_path):
    report = Report("shift")
    track = report.track(robot())
    for frame in shift(Executive(robot()), 600):
        track.add(frame)
    report.write(tmp_path / "report.html")
    viewer = view(tmp_path / "report.html")
    viewer.press("0")
    assert viewer.window() == approx([0, 600], abs=0.1) and "60,000 ticks at 100 Hz ·" in viewer.text("#facts")
    assert max(len(trace["x"]) for trace in viewer.traces()) < 2000
    assert (tmp_path / "report.html").stat().st_size < 6e6


def test_a_run_with_too_many_ticks_is_thinned_but_keeps_each_phase_and_its_times(view, tmp_path, monkeypatch):
    monkeypatch.setattr("swerve_executive.report.report._VALUES", 61_000)

    def blip(script):
        hesitation(script).leg(0.003, "drive", REST).leg(0.001, "fault", REST, state="fault").leg(1, "stop", REST, REST)

    viewer = view(write(tmp_path, blip, robot(rate=1000.0)))
    assert "1 in 9 drawn" in viewer.text("#facts") and viewer.text("#phase") == "fault"
    assert "stop 1.00align 0.80drive 0.50" in viewer.text("#transitions")


def test_a_long_table_is_paged_sorted_and_follows_the_cursor(view, tmp_path):
    def many(script):
        for lap in range(150):
            script.leg(0.4 + (lap == 7), "drive", FORWARD, FORWARD).leg(0.4, "stop", REST, REST)

    viewer = view(write(tmp_path, many, robot(rate=10.0)))
    assert len(viewer.texts("#transitions tbody tr")) == 200
    viewer.press("End", "ArrowLeft", "ArrowLeft")
    assert viewer.text("#more") == "Rows 201 to 300 of 300: show the first"
    viewer.page.click('th[data-sort="seconds"]')
    assert viewer.texts("#transitions tbody td")[0] == "0:05.60"


def test_a_file_that_was_cut_says_so(view, staged, tmp_path):
    (tmp_path / "cut.html").write_bytes(staged.read_bytes().replace(b'id="run-0">H4sI', b'id="run-0">'))
    viewer = view(tmp_path / "cut.html")
    assert "cannot be shown" in viewer.text("#loading")
    viewer.trouble[:] = [message for message in viewer.trouble if "input data is corrupted" not in message]  # Firefox


def test_no_ticks_and_no_plotly_are_said(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="not one tick"):
        Report("empty").write(tmp_path / "report.html")
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    assert "pip install plotly" in refusal("demo", "--report", tmp_path / "report.html")
    for command in ("run", "replay"):  # the input is not even opened
        assert "pip install plotly" in refusal(command, tmp_path / "absent", "--report", tmp_path / "report.html")
    assert list(tmp_path.iterdir()) == []
