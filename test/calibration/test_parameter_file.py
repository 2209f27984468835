"""A corrected parameter file keeps all that was not corrected."""

import pytest
from support.cli import written

from swerve_executive.calibration.parameter_file import corrected
from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import load_config, read_parameters

NESTED = """\
# Our robot
other_node:
  ros__parameters: {rate: 5.0}
swerve_executive:
  ros__parameters:
    modules: [a, b]
    module:
      a:  # left
        x: 0.0
        y: 0.2
        steering_joint: "sa"
        steering_zero: 0.5  # by eye
        wheel_joint: wa
        wheel: &small {radius: 0.05}
      b: {x: 0.0, y: -0.2, steering_joint: sb, wheel_joint: wb, wheel: *small}

    # From the data sheet
    steering.max_rate: 4.0
    wheel.radius: 0.1
    wheel.max_speed: 1.0
    wheel.max_acceleration: 2.0
"""


def comments(text):
    return [line.partition("#")[2] for line in text.splitlines() if "#" in line]


@pytest.mark.parametrize("text", [NESTED, NESTED.replace("\n", "\r\n")], ids=["LF", "CRLF"])
def test_only_the_changes_change_even_in_a_shared_group(tmp_path, text):
    path = written(tmp_path / "old.yaml", text)
    changes = {"module.a.steering_zero": 0.51, "module.b.wheel.radius": 0.049, "module.b.steering_zero": 2e-05}
    new = written(tmp_path / "new.yaml", corrected(path, changes))
    assert read_parameters(new) == read_parameters(path) | changes
    assert comments(new.read_text()) == comments(text)
    assert "{rate: 5.0}" in new.read_text() and '"sa"' in new.read_text()


@pytest.mark.parametrize("path", sorted(bundled("config").glob("*.yaml")), ids=lambda path: path.stem)
def test_each_bundled_robot_keeps_its_comments(path, tmp_path):
    name = load_config(path).modules[-1].name
    changes = {f"module.{name}.wheel.radius": 0.0987, "odometry.wheel_noise": 0.0123}
    new = written(tmp_path / "new.yaml", corrected(path, changes))
    assert read_parameters(new) == read_parameters(path) | changes
    assert comments(new.read_text()) == comments(path.read_text())


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a:   {x:  0.1 ,  y: 0}   # aligned", "a:   {x:  0.25 ,  y: 0}   # aligned"),
        ("a: {y: 0,5, x: 0,1}", "a: {y: 0,5, x: 0.25}"),
        ("a: {y: 0,5}", "a: {y: 0,5, x: 0.25}"),
        ("a: {}", "a: {x: 0.25}"),
        ("a.X: '0.1'\t# ±1 mm", "a.X: 0.25\t# ±1 mm"),
        ("a:\n      y: 0  # left\n\n  # next\n  b: {}", "a:\n      y: 0  # left\n      x: 0.25\n\n  # next\n  b: {}"),
        ("a: {x: &front 0.1}\n  b: {x: *front}", "a: {x: 0.25}\n  b: {x: 0.1}"),
        ("b: &b {x: 0.1, y: 0}\n  a: {<<: *b, y: 1}", "b: &b {x: 0.1, y: 0}\n  a: {<<: {x: 0.25, y: 0}, y: 1}"),
    ],
)
def test_no_other_character_of_the_file_changes(tmp_path, before, after):
    start = "---\nmodules: [a, b]\nmodule:\n  "
    assert corrected(written(tmp_path / "old.yaml", start + before), {"module.a.x": 0.25}) == start + after


def test_a_small_number_is_written_as_every_yaml_reader_takes_it(tmp_path):
    path = written(tmp_path / "old.yaml", "modules: [a]\n")
    assert corrected(path, {"module.a.x": 2e-05}) == "modules: [a]\nmodule: {a: {x: 2.0e-05}}\n"
