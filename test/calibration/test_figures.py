"""The figures of docs/benchmark.md, on fewer robots."""

import re

import numpy as np
import pytest
from support import odometry as rig
from support.cli import cli, written

from benchmarks.calibration import coverage, gain
from swerve_executive import JointSample, load_config

pytestmark = pytest.mark.slow
TRICYCLE = """\
rate: 20.0
modules: [front, left, right]
module:
  front: {x: 0.15, y: 0.0, steering_joint: steering, wheel_joint: wheel}
  left: {x: 0.0, y: 0.05}
  right: {x: 0.0, y: -0.05}
steering: {max_rate: 4.0}
wheel: {radius: 0.0325, max_speed: 1.0, max_acceleration: 2.0}
"""


def test_the_error_of_ten_metres_falls_tenfold(config):
    before, after = gain.trial(0, config, short=True)
    assert before > 0.5 and after < before / 10


def test_the_uncertainties_hold_the_truth_about_as_often_as_they_claim(config, joints):
    values, arcs, noise = zip(*(coverage.trial(seed, config, joints) for seed in range(6)))
    assert np.mean(values) >= 0.9 and 0.88 <= np.mean(arcs) < 1.0
    assert 1.0 < np.median(noise) < 1.4


def test_a_real_test_drive_is_judged_whole_and_has_no_influence(field, tmp_path):
    *drives, test = [
        field / "drives" / f"tricycle_{shape}_{run}.csv" for shape in ("circle", "square") for run in (1, 2)
    ]
    command = ["calibrate", *drives, "--config", written(tmp_path / "drawn.yaml", TRICYCLE)]
    alone, tested = cli(*command), cli(*command, "--test", test)
    assert tested.out == alone.out != TRICYCLE
    before, after = (float(re.search(rf"  {when} +(\S+) m", tested.err)[1]) for when in ("before", "after"))
    assert (before, after) == pytest.approx((1.32, 0.17), abs=0.02)
    assert f"on the whole of {test} (6.8 m)" in tested.err
    # These drives' clocks drift apart by 0.5 to 1.5 s, so no single offset is right.
    assert "clock is" not in tested.err and tested.err.count("does not determine the offset") == 3


def test_a_real_tricycle_is_calibrated_on_four_drives_and_judged_on_a_fifth(field, tmp_path):
    drives = [field / "drives" / f"tricycle_{shape}_{run}.csv" for shape in ("circle", "square") for run in (1, 2)]
    drawn = written(tmp_path / "drawn.yaml", TRICYCLE)
    calibrated = written(tmp_path / "calibrated.yaml", cli("calibrate", *drives, "--config", drawn).out)
    rows = np.loadtxt(field / "drives" / "tricycle_free.csv", delimiter=",", skiprows=1)
    samples = [JointSample(rig.START + t, (steering, 0, 0), (wheel, 0, 0)) for t, steering, wheel in rows[:, :3]]
    paths = (rig.path(rig.follow(load_config(file), samples)) for file in (drawn, calibrated))
    before, after = (np.hypot(*(path - rows[:, 3:])[:, :2].T).max() for path in paths)
    assert before == pytest.approx(0.608, abs=0.002) and after < 0.08
