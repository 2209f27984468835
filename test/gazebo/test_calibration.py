"""Calibration where tyres really slip."""

from benchmarks.calibration import gain
from benchmarks.calibration.drives import bundled


def test_the_error_of_ten_metres_falls_fivefold_in_two_rounds(gazebo):
    before, once, twice = gain.trial(0, bundled("swerve", 25.0), "gazebo", short=True, twice=True)
    assert before > 0.5 and once < before / 2 and twice < before / 5
