"""Nothing is cut off or overprinted, on a laptop or a phone, whatever the robot."""

import math

import pytest
import yaml
from support.cli import cli, written

PARTS = ("header", "#why", "#top-view", "#path", "#charts", "#transitions tbody", "#transitions thead")
BOXES = [
    *(("#words", "#why"), ("#held", "#why"), ("#reason", "#words"), ("#warning", "#words"), ("#help summary", "body")),
    *(("#tree li", "#tree"), ("th:last-child", "#table-card"), ("#legends > :last-child", "#charts")),
    ("footer", "body"),
]
SHOWN = """([inner, outer]) => {
    const [a, b] = [inner, outer].map(part => document.querySelector(part).getBoundingClientRect());
    return a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
}"""
LABELS = "() => [...document.querySelectorAll('#plots .yaxislayer-above')].map(axis => axis.childElementCount)"


def assert_readable(viewer):
    page = viewer.page
    for width, height in ((1280, 720), (390, 800)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function("() => Math.abs(plots.layout.width - plots.clientWidth) < 1")
        viewer.settle()
        assert [(width, part, found) for part in PARTS if (found := page.evaluate("overprints", part))] == []
        assert [(width, box) for box in BOXES if page.is_visible(box[0]) and not page.evaluate(SHOWN, box)] == []
        assert page.is_visible("#reason") and min(page.evaluate(LABELS)) >= 2
        assert page.evaluate("document.documentElement.scrollWidth == document.documentElement.clientWidth")


@pytest.mark.parametrize(
    "name", ["faults/jammed_module", "tasks/loaded_delivery", "other_bases/forklift", "other_bases/car"]
)
def test_a_scenario(view, reported, name):
    assert_readable(view(reported(name)))


@pytest.mark.parametrize("count", [2, 3, 8])
def test_any_number_of_modules(view, tmp_path, count):
    places = {f"drive_unit_number_{n}": math.tau * n / count for n in range(count)}
    modules = {
        name: {"x": 0.6 * math.cos(at), "y": 0.4 * math.sin(at), "steering_joint": f"{name}_s", "wheel_joint": name}
        for name, at in places.items()
    }
    limits = {"steering": {"max_rate": 3}, "wheel": {"radius": 0.1, "max_speed": 1.5, "max_acceleration": 2}}
    config = written(
        tmp_path / "robot.yaml", yaml.dump({"rate": 50, "modules": [*modules], "module": modules} | limits)
    )
    steps = "[{twist: [-1, 0, -0.3], for: 1.5}, {twist: [-0.1, -1, 0.5], jammed: [1], for: 2}]"
    scenario = written(tmp_path / "jam.yaml", f"format: 1\nsteps: {steps}")
    cli("run", scenario, "--config", config, "--plant", "lagging", "--report", tmp_path / "report.html")
    viewer = view(tmp_path / "report.html")
    assert viewer.text("#limit") == "drive_unit_number_1's steering does not follow"
    assert len(viewer.legend("heading")) == len(set(viewer.texts(".curve"))) == count
    assert_readable(viewer)
