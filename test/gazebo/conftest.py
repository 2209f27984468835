"""Real Gazebo, for the tests that ask for it."""

import contextlib

import pytest
from support.plant_robots import swerve

from swerve_executive.files.bundled import bundled
from swerve_executive.files.urdf import read_urdf
from swerve_executive.model.errors import InputError
from swerve_executive.simulation.gazebo import GazeboPlant
from swerve_executive.simulation.gazebo.process import find_python


@pytest.fixture(scope="session")
def gazebo():
    try:
        return find_python()
    except InputError as error:
        pytest.skip(str(error))


@pytest.fixture
def start(gazebo):
    """Makes a `GazeboPlant` that the test's end closes."""
    with contextlib.ExitStack() as plants:
        yield lambda *arguments, **options: plants.enter_context(contextlib.closing(GazeboPlant(*arguments, **options)))


@pytest.fixture(scope="session")
def config():
    return swerve()


@pytest.fixture(scope="session")
def urdf():
    return read_urdf(bundled("urdf") / "swerve.urdf.xacro")
