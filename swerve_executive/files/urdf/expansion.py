"""Expands xacro in a process of its own, because xacro keeps global state, prints, and may never end."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from swerve_executive.model.errors import InputError

MAX_SECONDS = 30.0


def expand(text: str, path: Path, arguments: Sequence[str] = ()) -> str:
    """The URDF that `text`, read from `path`, makes with these NAME:=VALUE. Raises `InputError`."""
    for word in arguments:
        if word.find(":=") < 1:
            raise InputError(f"{word} is no xacro argument; write NAME:=VALUE")
    script = Path(__file__).with_name("xacro_worker")
    worker = [sys.executable, "-X", "utf8", str(script), str(path.absolute()), *arguments]
    try:
        done = subprocess.run(worker, input=text.encode(), capture_output=True, timeout=MAX_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(
            f"xacro did not finish in {MAX_SECONDS:g} s; look for a macro that calls itself too often"
        ) from None
    if done.returncode:
        complaints = done.stderr.decode(errors="replace").strip().splitlines()
        raise InputError(complaints[-1] if complaints else "xacro ended with no word; try the xacro command on it")
    return done.stdout.decode(errors="replace")
