"""Finds the robots, trees and scenarios that ship with the package."""

from __future__ import annotations

from pathlib import Path


def bundled(folder: str) -> Path:
    """A top-level folder of the project, such as `trees` or `config`.

    A checkout has it beside the package. pip and colcon put it in share/, under a prefix above the package.
    """
    above = Path(__file__).resolve().parents[2]
    homes = (above, *(prefix / "share" / "swerve_executive" for prefix in (above, *above.parents)))
    marker = Path("trees", "default.yaml")
    home = next((home for home in homes if (home / "package.xml").is_file() and (home / marker).is_file()), above)
    return home / folder


def bundled_files(folder: str) -> dict[str, Path]:
    """Return the YAML files in a bundled folder, by their names."""
    return {path.stem: path for path in bundled(folder).glob("*.yaml")}
