"""The tutorial, as a reader follows it: its files are saved, and its commands run as it says."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
FENCE = re.compile(r"^( *)```(\w+)\n((?:.*\n)*?)\1```", re.MULTILINE)
TEXT = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
BLOCKS = [(language, textwrap.dedent(code)) for _, language, code in FENCE.findall(TEXT)]


def shell(line):
    command = line.replace("swerve-executive", shlex.join([sys.executable, "-m", "swerve_executive"]))
    path = str(ROOT)
    done = subprocess.run(command, shell=True, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": path})
    assert (done.returncode, done.stderr) == (0, ""), f"{line}\n{done.stdout}"
    return done.stdout


@pytest.mark.slow
def test_each_step_works(tmp_path, monkeypatch):
    """The `console` blocks install things or need ROS, so they are not run. The node's parameters are only checked."""
    for folder in ("scenarios", "urdf"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    robot, printed = Path("robot.yaml"), ""
    for language, code in BLOCKS:
        if language == "sh":
            printed = "".join(map(shell, code.splitlines()))
        elif language == "text":
            assert code in printed
        elif code.startswith("# "):
            Path(code.split()[1]).write_text(code)
        elif code.startswith("tree:"):
            robot.write_text(robot.read_text() + textwrap.indent(code, " " * 4))
            assert "is valid" in shell("swerve-executive check robot.yaml")
        elif language != "console":
            assert textwrap.indent(code, " " * 6) in robot.read_text()
    assert sorted(path.name for path in tmp_path.glob("*.html")) == ["fetch.html", "jam.html"]
    assert "signal_topics" in robot.read_text()
