"""The tutorial, as a reader follows it: its files are saved, and its commands and code run as it says."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from swerve_executive.cli.main import _parser

ROOT = Path(__file__).resolve().parents[1]
FENCE = re.compile(r"^( *)```(\w+)\n((?:.*\n)*?)\1```", re.MULTILINE)
TEXT = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
BLOCKS = [(language, textwrap.dedent(code)) for _, language, code in FENCE.findall(TEXT)]


def shell(line):
    command = line.replace("swerve-executive", shlex.join([sys.executable, "-m", "swerve_executive"]))
    done = subprocess.run(
        command, shell=True, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": str(ROOT)}
    )
    assert (done.returncode, done.stderr) == (0, ""), f"{line}\n{done.stdout}"
    return done.stdout


@pytest.mark.slow
def test_each_step_works(tmp_path, monkeypatch):
    for folder in ("scenarios", "urdf"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    namespace, printed = {}, ""
    for language, code in BLOCKS:
        if language == "sh":
            printed = "".join(map(shell, code.splitlines()))
        elif language == "text":
            assert code in printed
        elif language == "python":
            exec(code, namespace)
        elif code.startswith("# "):
            Path(code.split()[1]).write_text(code)
        elif code.startswith("parameters:"):
            Path("quicker.yaml").write_text(Path("shelf.yaml").read_text() + code)
            before, after = (re.search(r"(?m)^3 +align > drive +(\S+) s", text)[1] for text in (printed, rerun()))
            assert float(after) < float(before)
        elif language == "yaml":
            assert textwrap.indent(code, " " * 6) in Path("robot.yaml").read_text()
    assert sorted(path.name for path in tmp_path.glob("*.html")) == ["delivery.html", "jam.html", "shelf.html"]


def rerun():
    return shell("swerve-executive run quicker.yaml --config robot.yaml --plant lagging")


def test_the_commands_for_a_real_robot_have_the_options_that_it_gives_them():
    commands = re.findall(r"\$ swerve-executive (.*)", TEXT)
    assert [_parser().parse_args(shlex.split(command)).config for command in commands] == [
        "robot.yaml",
        *["wired.yaml"] * 2,
    ]
