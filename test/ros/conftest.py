import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def rig(tmp_path):
    """A ROS domain of this test's own."""
    pytest.importorskip("rclpy")
    from support.ros import Rig

    made = Rig(tmp_path)
    yield made
    made.close()


@pytest.fixture
def local(tmp_path):
    """A robot whose node runs in this process, once the test has called `start`."""
    pytest.importorskip("rclpy")
    from support.local_node import LocalRobot

    made = LocalRobot(tmp_path)
    yield made
    made.close()


@pytest.fixture(scope="session")
def workspace(tmp_path_factory):
    """The package as `colcon build` installs it, with the source gone. Gives what sourcing the workspace would set."""
    pytest.importorskip("colcon_ros")
    folder = tmp_path_factory.mktemp("workspace")
    source, prefix = folder / "src" / "swerve_executive", folder / "install" / "swerve_executive"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "docs"))
    built = subprocess.run([sys.executable, "-m", "colcon", "build"], cwd=folder, capture_output=True, text=True)
    assert built.returncode == 0, built.stdout + built.stderr
    for made in ("src", "build"):
        shutil.rmtree(folder / made)
    paths = {
        "AMENT_PREFIX_PATH": [prefix, os.environ.get("AMENT_PREFIX_PATH", sys.prefix)],
        "PYTHONPATH": [*prefix.glob("**/*-packages"), os.environ.get("PYTHONPATH")],
        "PATH": [prefix / "bin", Path(sys.executable).parent, os.environ["PATH"]],
    }
    environment = {name: os.pathsep.join(map(str, filter(None, parts))) for name, parts in paths.items()}
    return SimpleNamespace(prefix=prefix, environment=environment)


@pytest.fixture
def installed(rig, workspace):
    """Starts a command in that workspace, away from the checkout."""
    return functools.partial(rig.start, cwd=rig.folder, env={**os.environ, **workspace.environment})
