"""Finds the installed Gazebo, starts the worker process that runs it, and exchanges messages with that process."""

from __future__ import annotations

import contextlib
import importlib.machinery
import json
import os
import re
import select
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from swerve_executive.model.errors import InputError

_HOW_TO_INSTALL = (
    "run scripts/install-gazebo in a checkout, or run `micromamba create -p DIR -c conda-forge python=3.11 gz-sim8 "
    "gz-math7-python 'sqlite>=3.46'` and set SWERVE_GAZEBO_ENV=DIR"
)
_PATIENCE = 120.0  # s for one answer; the first takes a few on a busy machine
_FOREIGN = ("PYTHON", "LD_LIBRARY_PATH", "GZ_", "IGN_", "SDF_")
"""Variables that would point another environment's Gazebo at the libraries of this one."""


def find_python() -> Path:
    """A Python that has Gazebo Harmonic. Raises `InputError`, which says how to install it."""
    if chosen := os.environ.get("SWERVE_GAZEBO_ENV"):
        if not _has_gazebo(Path(chosen)):
            raise InputError(f"SWERVE_GAZEBO_ENV is {chosen}, which has no Gazebo Harmonic; {_HOW_TO_INSTALL}")
        return Path(chosen).absolute() / "bin/python3"
    cached = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "swerve_executive/gazebo"
    if _has_gazebo(cached):
        return cached / "bin/python3"
    if importlib.machinery.PathFinder.find_spec("sim8", [str(Path(folder, "gz")) for folder in sys.path]):
        return Path(sys.executable)
    raise InputError(f"Gazebo Harmonic is not installed; {_HOW_TO_INSTALL}")


def _has_gazebo(prefix: Path) -> bool:
    return (prefix / "bin/python3").exists() and any(prefix.glob("lib/python3*/*-packages/gz/sim8*"))


class GazeboProcess:
    """The worker, running. It ends when this is closed, or when our own process ends, however that happens."""

    def __init__(self, files: dict[str, str], setup: dict[str, Any]) -> None:
        """Start Gazebo on `files`, by name, in a folder of their own. `setup` is the worker's argument."""
        python = find_python()
        with contextlib.ExitStack() as undo:
            folder = Path(undo.enter_context(tempfile.TemporaryDirectory(prefix="swerve_gazebo_")))
            for name, text in {**files, "setup.json": json.dumps(setup)}.items():
                (folder / name).write_text(text, encoding="utf-8")
            self._log = undo.enter_context((folder / "log").open("w+", errors="replace"))
            self._process = subprocess.Popen(
                [python, "-m", "worker", "setup.json"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                cwd=folder,
                env=_environment(python, folder),
                start_new_session=True,  # Ctrl-C is ours to handle
            )
            self._undo = undo.pop_all()

    def exchange(self, command: object = None) -> dict[str, list[float]]:
        """Send a command, if there is one, and wait for the state. After a failure or Ctrl-C, Gazebo is gone."""
        try:
            return self._exchange(command)
        except BaseException:
            self.close()
            raise

    def _exchange(self, command: object) -> dict[str, list[float]]:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        if command is not None:
            with contextlib.suppress(BrokenPipeError):
                requests.write(json.dumps(command).encode() + b"\n")
                requests.flush()
        answered = bool(select.select([replies], [], [], _PATIENCE)[0])
        if answered and (line := replies.readline()).endswith(b"\n"):
            state: dict[str, list[float]] = json.loads(line)
            return state
        problem = f"Gazebo {'stopped' if answered else 'does not answer'}: {self._last_words()}"
        raise InputError(f"{problem}; check the model's masses and inertias, and the installation")

    def close(self) -> None:
        self._process.kill()  # it has nothing to save
        self._process.communicate()
        self._undo.close()

    def _last_words(self) -> str:
        self._log.seek(0)
        lines = [line.strip() for line in re.sub(r"\x1b\[[\d;]*m", "", self._log.read()).splitlines() if line.strip()]
        errors = [line for line in lines if "[Err]" in line or line.startswith("Error")]
        return (errors[:1] or lines[-1:] or ["it gave no reason"])[0][:400]


def _environment(python: Path, folder: Path) -> dict[str, str]:
    """On loopback, unseen by any other Gazebo, and writing nowhere but in `folder`."""
    dropped = ("GZ_RELAY", "IGN_RELAY") if python == Path(sys.executable) else _FOREIGN
    kept = {name: value for name, value in os.environ.items() if not name.startswith(dropped)}
    kept["PYTHONPATH"] = os.pathsep.join(filter(None, (kept.get("PYTHONPATH"), str(Path(__file__).parent))))
    return {**kept, "GZ_IP": "127.0.0.1", "GZ_PARTITION": folder.name, "GZ_HOMEDIR": str(folder), "HOME": str(folder)}
