"""One calibration drive's joints, which serve every robot that has the same parameter file."""

import pytest

from benchmarks.calibration.coverage import joint_rows
from benchmarks.calibration.drives import bundled


@pytest.fixture(scope="package")
def config():
    return bundled("swerve", 20.0)


@pytest.fixture(scope="package")
def joints(config):
    return joint_rows(config)
