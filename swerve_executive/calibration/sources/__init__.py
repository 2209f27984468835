"""Reads recorded drives from recordings, ROS 2 bags and CSV files."""

from __future__ import annotations

from pathlib import Path

from swerve_executive.calibration.drive import Drive, Progress
from swerve_executive.calibration.sources.bag import Topics, read_bag
from swerve_executive.calibration.sources.recording import read_recording
from swerve_executive.calibration.sources.table import read_poses, read_table
from swerve_executive.files.bag import is_bag
from swerve_executive.model.config import Config

__all__ = ["Topics", "read_drives", "read_poses"]


def read_drives(path: Path, config: Config, topics: Topics, progress: Progress) -> list[Drive]:
    """The drive in a file or folder; a recording has one for each run. Raises `InputError`."""
    if ".jsonl" in path.suffixes or (path.is_dir() and not (path / "metadata.yaml").exists()):
        return read_recording(path, config, progress)
    return [read_bag(path, config, topics, progress) if is_bag(path) else read_table(path, config, progress)]
