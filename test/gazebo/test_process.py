"""Finding Gazebo, keeping it on loopback, and ending it."""

import os
import re
import select
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from support.cli import refusal

from swerve_executive.files.bundled import bundled
from swerve_executive.files.urdf import parse_urdf
from swerve_executive.model.errors import InputError
from swerve_executive.simulation.gazebo import GazeboPlant

ROOT = Path(__file__).resolve().parents[2]


def pid_of(plant):
    return plant._gazebo._process.pid


@pytest.mark.parametrize("variable", ["XDG_CACHE_HOME", "SWERVE_GAZEBO_ENV"])
def test_without_gazebo_the_command_says_how_to_install_it(tmp_path, monkeypatch, variable):
    monkeypatch.delenv("SWERVE_GAZEBO_ENV", raising=False)
    monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setattr(sys, "path", [folder for folder in sys.path if not Path(folder, "gz").exists()])
    message = refusal("demo", "--plant", "gazebo")
    assert "scripts/install-gazebo" in message and "conda-forge" in message


def test_the_installer_leaves_a_folder_of_other_things_alone(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    done = subprocess.run([ROOT / "scripts/install-gazebo", tmp_path], capture_output=True, text=True)
    assert done.returncode == 2 and "name another folder" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]


def test_gazebo_is_on_loopback_whatever_the_environment_says(start, config, monkeypatch):
    monkeypatch.setenv("GZ_IP", "127.0.0.2")
    monkeypatch.setenv("GZ_RELAY", "127.0.0.3")
    process = Path(f"/proc/{pid_of(start(config))}")
    variables = (process / "environ").read_bytes().split(b"\0")
    assert b"GZ_IP=127.0.0.1" in variables
    assert not any(variable.startswith(b"GZ_RELAY") for variable in variables)
    if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode == 0:
        assert (process / "ns/net").readlink() != Path("/proc/self/ns/net").readlink()


def test_a_crash_of_gazebo_is_one_message_and_leaves_no_files(start, config, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    plant = start(config)
    os.kill(pid_of(plant), signal.SIGKILL)
    with pytest.raises(InputError, match="Gazebo stopped"):
        plant.step([0.0] * 4, [0.0] * 4)
    assert not list(tmp_path.iterdir())


def test_gazebo_ends_when_its_parent_is_killed(gazebo, tmp_path):
    program = (
        "from swerve_executive import load_config; from swerve_executive.simulation.gazebo import GazeboPlant;"
        f"plant = GazeboPlant(load_config({str(bundled('config') / 'swerve.yaml')!r}));"
        "print(plant._gazebo._process.pid, flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": {**os.environ, "TMPDIR": str(tmp_path)}}
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, **pipes) as parent:
        worker = os.pidfd_open(int(parent.stdout.readline()))
        parent.kill()
    ended = select.select([worker], [], [], 60)[0]
    os.close(worker)
    assert ended


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "rear_left_wheel",
            "rear_left_weel",
            "which module.rear_left.wheel_joint names; did you mean",
        ),
        ('"rear_left_wheel" type="continuous"', '"rear_left_wheel" type="fixed"', "make it continuous"),
        ('<mass value="46"', '<mass value="46 kg"', r"line \d+: link chassis: <mass> has value='46 kg'"),
        ('effort="20"', 'effort="much"', r"line \d+: joint front_left_wheel: <limit> has effort='much'"),
        ('<mass value="[^"]*"', '<mass value="0"', "no link has a mass"),
    ],
)
def test_a_urdf_that_cannot_be_run_is_refused_by_name(config, urdf, old, new, message):
    with pytest.raises(InputError, match=f"^robot.urdf: .*{message}"):
        GazeboPlant(config, parse_urdf(re.sub(old, new, urdf.text), "robot.urdf"))
