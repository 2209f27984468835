"""Calibration where tyres really slip."""

import pytest

from benchmarks.calibration import gain
from benchmarks.calibration.drives import bundled

ALWAYS_SLIDING = pytest.mark.xfail(strict=True, reason="one wheel always slides, so its zero is left 0.8° off")


@pytest.mark.parametrize("seed", [2, 10, pytest.param(11, marks=ALWAYS_SLIDING)])
def test_the_error_of_ten_metres_falls_fivefold(gazebo, seed):
    before, after = gain.trial(seed, bundled("swerve", 25.0), "gazebo", short=True)
    print(f"{before:.3f} m → {after:.3f} m")
    assert before > 0.5 and after < before / 5
