"""The package works once it is installed, away from the checkout. pip resolves its real dependencies."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = ROOT / "examples/careful_driving"
OTHER_PYTHONS = ("PYTHONPATH", "LD_LIBRARY_PATH", "_ROS_WHEELS_BOOTSTRAP_COMPLETE")

pytestmark = pytest.mark.skipif(not (ROOT / ".git").exists() or not shutil.which("git"), reason="needs a git checkout")


def call(*command, cwd, status=0):
    environment = {key: value for key, value in os.environ.items() if key not in OTHER_PYTHONS}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=900)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def source(tmp_path):
    """A repository of the tracked files as they are now, so that no build leaves anything in the checkout."""
    copy = tmp_path / "source"
    for name in filter(None, call("git", "ls-files", "-z", cwd=ROOT).split("\0")):
        if (ROOT / name).exists():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false")
    for arguments in (("init",), ("add", "."), (*identity, "commit", "--no-verify", "-m", "All")):
        call("git", *arguments, cwd=copy)
    return copy


def from_git(source):
    return f"git+{source.as_uri()}"


def from_wheel(source):
    """Built from the source archive, which therefore has to be complete too."""
    call(sys.executable, "-m", "build", "--sdist", "--outdir", "../dist", cwd=source)
    (archive,) = (source.parent / "dist").glob("*.tar.gz")
    with tarfile.open(archive) as members:
        assert any(name.endswith("/LICENSE") for name in members.getnames())
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", archive, cwd=archive.parent)
    (wheel,) = archive.parent.glob("*.whl")
    return wheel


@pytest.mark.slow
@pytest.mark.parametrize("requirement", [from_wheel, from_git])
def test_an_installed_package_runs_the_demo_and_the_examples(requirement, source, tmp_path):
    pytest.importorskip("build")
    call(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    call(tmp_path / "env/bin/pip", "install", "--no-compile", requirement(source), cwd=tmp_path)
    example = shutil.copytree(source / "examples/careful_driving", tmp_path / "example")
    shutil.rmtree(source)
    shutil.copytree(ROOT / "config", tmp_path / "config")
    program, python = tmp_path / "env/bin/swerve-executive", tmp_path / "env/bin/python"

    demo = json.loads(call(program, "demo", "--json", "--report", "demo.html", cwd=tmp_path))
    assert (len(demo["cases"]), demo["missed"]) == (10, [])
    assert "The ten special cases" in (tmp_path / "demo.html").read_text(encoding="utf-8")
    assert call(program, "tree", "stop_to_steer", cwd=tmp_path) != call(program, "tree", cwd=tmp_path)
    assert "2 fixed wheels" in call(program, "check", "differential", cwd=tmp_path)
    call(python, ROOT / "examples/creep.py", cwd=tmp_path)
    assert "NoSteeringWhileLifted is not known" in call(
        program, "tree", EXAMPLE / "careful.yaml", cwd=tmp_path, status=2
    )
    call(python, "-m", "pip", "install", "--no-compile", example, cwd=tmp_path)
    assert json.loads(call(program, "run", EXAMPLE / "aisle.yaml", "--json", cwd=tmp_path))["missed"] == []
    (tmp_path / "drive.mcap").touch()
    assert "pip install rosbags" in call(program, "run", "drive.mcap", cwd=tmp_path, status=2)
