"""One instant everywhere: the cursor, the window and the address."""

import pytest
from pytest import approx
from support.cli import cli
from support.recordings import robot
from support.tracks import FORWARD, LEFT, REST, write


def assert_one_instant(viewer):
    """The cursor is in the window, and is drawn at the banner's time."""
    (start, end), time = viewer.window(), viewer.seconds()
    cursor, axis = (viewer.page.locator(part).bounding_box() for part in ("#scrubber .cursor", "#scrubber"))
    assert start - 0.011 <= time <= end
    assert start + (cursor["x"] - axis["x"]) / axis["width"] * (end - start) == approx(
        time, abs=0.01 + (end - start) / 200
    )


def turn_wheel(viewer, share, clicks):
    viewer.point_at("#scrubber", share)
    before = viewer.window()
    viewer.page.mouse.wheel(0, clicks)
    viewer.page.wait_for_function("old => document.querySelector('#plots').layout.xaxis.range[0] != old", arg=before[0])


def test_zooming_and_panning_take_the_cursor_along(view, staged):
    viewer = view(staged, "#t=0.11&from=0&to=8")
    turn_wheel(viewer, 0.75, -800)
    start, end = viewer.window()
    assert (start + 0.75 * (end - start), viewer.seconds()) == approx((6.0, 6.0), abs=0.03), "what was pointed at"
    assert viewer.legend("linear")[1] == "vy 0.50 / 0.50 / 0.50"
    for key in "+-":
        viewer.press(key)
        assert viewer.seconds() == approx(6.0, abs=0.03)
        assert_one_instant(viewer)
    assert viewer.window() == approx([start, end])
    viewer.page.keyboard.down("Shift")
    viewer.point_at("#scrubber", 0.1)
    viewer.page.mouse.down()
    viewer.point_at("#scrubber", 0.9)
    viewer.page.mouse.up()
    assert viewer.window()[0] == approx(start - 0.8 * (end - start), abs=0.02)
    assert viewer.seconds() < 5.4
    assert_one_instant(viewer)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.html"
    return path, cli("demo", "--report", path, "--json").json["cases"]


def test_the_demo_opens_on_its_first_case_and_each_case_on_its_own_transition(view, demo):
    path, cases = demo
    viewer = view(path)
    assert viewer.page.input_value("#runs") == "0"
    for number, case in enumerate(cases):
        viewer.page.select_option("#runs", str(number))
        viewer.page.wait_for_selector(f'#transitions .current:has(small:text-is("{case["name"]}"))')
        route = [chip.split()[0] for chip in viewer.texts("#transitions .current .chip")]
        assert route == case["phases"][: len(route)] and viewer.text("#phase") in route, case["name"]
        assert viewer.text("#transitions .current td:nth-child(2)").startswith("rest") == case["name"].startswith(
            "stop"
        )
        assert_one_instant(viewer)


def test_the_address_keeps_the_case_the_time_and_the_window(view, demo):
    viewer = view(demo[0], "#run=4")
    viewer.press("+", "Home", "Shift+ArrowRight")
    before = [viewer.text("#facts"), viewer.window(), viewer.place()]
    assert (before[2]["run"], before[2]["t"]) == (4, 1.0)
    viewer.page.reload()
    viewer.page.wait_for_selector("body.ready")
    assert [viewer.text("#facts"), approx(viewer.window(), abs=1e-3), viewer.place()] == before


def test_an_edited_address_is_followed_even_if_the_page_rewrites_it_in_the_same_moment(view, demo):
    viewer = view(demo[0])
    viewer.page.evaluate("location.hash = 't=1.5'; history.replaceState(null, '', '#t=0')")
    viewer.page.wait_for_function("() => Math.abs(shownTime() - 1.5) < 0.0051", timeout=20_000)
    assert viewer.place()["t"] == 1.5


def test_an_hour_opens_at_its_fault_and_zooms_to_a_tick(view, tmp_path):
    def hour(script):
        for lap in range(180):
            script.leg(2, "drive", FORWARD, FORWARD).leg(14, "drive", FORWARD).leg(2, "stop", REST, REST)
            halt = {"state": "fault", "reason": "it broke", "asked": LEFT} if lap == 150 else {}
            script.leg(2, "fault" if halt else "idle", REST, **halt)

    viewer = view(write(tmp_path, hour, robot(rate=5.0)))
    assert (viewer.text("#time"), viewer.text("#reason"), viewer.text("#hesitations")) == (
        "50:18.00",
        "it broke",
        "1 fault",
    )
    assert viewer.text("#transitions .current td") == "50:18.00"
    viewer.press("0")
    turn_wheel(viewer, 0.25, -2000)
    assert viewer.seconds() == approx(900, abs=6)
    assert_one_instant(viewer)
    assert viewer.place()["t"] == viewer.seconds()


def test_the_wheel_zooms_over_a_legends_button(view, staged):
    viewer = view(staged, "#t=4&from=0&to=8", size=(1280, 720))
    viewer.point_at(".peak >> nth=0", 0.1)
    viewer.page.mouse.wheel(0, -300)
    viewer.page.wait_for_function("() => document.querySelector('#plots').layout.xaxis.range[0] > 0")
    assert_one_instant(viewer)
