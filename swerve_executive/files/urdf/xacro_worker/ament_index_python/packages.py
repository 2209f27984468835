"""Finds a ROS package for xacro's `$(find PKG)`: in the source tree, or among those that are installed."""

from __future__ import annotations

import contextlib
import functools
import os
from pathlib import Path
from xml.etree import ElementTree


def get_package_share_directory(package_name: str) -> str:
    """The package that holds the file being expanded, an installed one, or one beside the first.

    An unknown package becomes `package://name`, which does no harm in the name of a mesh.
    """
    source = Path(os.environ["XACRO_SOURCE"])
    own = package_of(source)
    if own and _name(own) == package_name:
        return os.environ["XACRO_SHARE"]
    for prefix in filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
        if Path(prefix, "share/ament_index/resource_index/packages", package_name).is_file():
            return str(Path(prefix, "share", package_name))
    nearby = {folder.name: folder for folder in reversed(source.parents)} | (_neighbours(own) if own else {})
    return str(nearby.get(package_name, f"package://{package_name}"))


def package_of(source: Path) -> Path | None:
    return next((folder for folder in source.parents if _name(folder)), None)


@functools.cache
def _neighbours(package: Path) -> dict[str, Path]:
    workspace = next((folder for folder in package.parents if folder.name == "src"), package.parent)
    found: dict[str, Path] = {}
    with contextlib.suppress(OSError):
        for manifest in (each for depth in (1, 2, 3) for each in sorted(workspace.glob("*/" * depth + "package.xml"))):
            found.setdefault(_name(manifest.parent), manifest.parent)
    return found


def _name(folder: Path) -> str:
    try:
        return ElementTree.parse(folder / "package.xml").findtext("name", "").strip()
    except (OSError, ElementTree.ParseError):
        return ""
