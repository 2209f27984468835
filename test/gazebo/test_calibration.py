"""Calibration where tyres really slip."""

from benchmarks.calibration import gain
from benchmarks.calibration.drives import bundled


def test_the_error_of_ten_metres_falls_fivefold(gazebo):
    before, after = gain.trial(0, bundled("swerve", 25.0), "gazebo", space=1.0)
    assert before > 0.5 and after < before / 5
