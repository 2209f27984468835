"""The script behind `expansion`: xacro on standard input, URDF on standard output, or one line of complaint.

It finds packages in a source tree too, so that a description needs no build and no ROS.
"""

from __future__ import annotations

import contextlib
import functools
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

_MAX_MEMORY = 2 << 30  # bytes


@functools.cache
def find_package(name: str, source: Path) -> str:
    """`$(find name)`: the package that holds `source`, an installed one, or one beside the first.

    An unknown package becomes `package://name`, which does no harm in the name of a mesh.
    """
    own = next((folder for folder in source.parents if _package_name(folder)), None)
    if own and _package_name(own) == name:
        return str(own)
    with contextlib.suppress(ImportError, LookupError, OSError, ValueError):
        from ament_index_python.packages import get_package_share_directory

        return str(get_package_share_directory(name))
    nearby = [folder for folder in source.parents if folder.name == name]
    if own:
        workspace = next((folder for folder in own.parents if folder.name == "src"), own.parent)
        manifests = (
            manifest for depth in (1, 2, 3) for manifest in sorted(workspace.glob("*/" * depth + "package.xml"))
        )
        with contextlib.suppress(OSError, StopIteration):
            return str(next(manifest.parent for manifest in manifests if _package_name(manifest.parent) == name))
    return str(nearby[0]) if nearby else f"package://{name}"


def _package_name(folder: Path) -> str:
    try:
        return ElementTree.parse(folder / "package.xml").findtext("name", "").strip()
    except (OSError, ElementTree.ParseError):
        return ""


def _expand(text: str, source: Path) -> str:
    import xacro
    import xacro.substitution_args as substitutions

    substitutions._eval_find = substitutions._eval_dict["find"] = functools.partial(find_package, source=source)
    xacro.init_stacks(str(source))
    document = xacro.parse(text)
    xacro.process_doc(document)
    return str(document.toprettyxml(indent="  "))


def _complaint(error: Exception, source: Path) -> str:
    if isinstance(error, ImportError):
        return "is xacro, which is not installed; run `pip install xacro`, or `rosdep install` for this package"
    cause = " ".join(str(error).split()) or type(error).__name__
    if package := re.search(r"package://([^/\s]+)", cause):
        return f"xacro cannot find the package {package[1]}; source its workspace, or put it beside this file's package"
    if isinstance(error, MemoryError) or "recursion" in cause:
        return "xacro does not come to an end; look for a macro that calls itself, or a file that includes itself"
    files = sys.modules["xacro"].filestack or [source]
    place = "" if Path(files[-1]) == source else f" in {files[-1]}"
    if isinstance(failure := getattr(error, "exc", error), OSError):
        return f"xacro cannot open {failure.filename}{place} ({failure.strerror}); check the path"
    way_out = "mend it"
    if "Undefined substitution argument" in cause:
        way_out = "give the <xacro:arg> a default, or expand the file first: xacro FILE NAME:=VALUE > robot.urdf"
    elif "unbound prefix" in cause:
        way_out = 'add xmlns:xacro="http://www.ros.org/wiki/xacro" to <robot>'
    return f"xacro fails{place}: {cause[:400]}; {way_out}"


def main() -> None:
    with contextlib.suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    source = Path(sys.argv[1]).resolve()
    try:
        with contextlib.redirect_stdout(sys.stderr):
            urdf = _expand(sys.stdin.read(), source)
    except Exception as error:  # a xacro expression can raise anything
        sys.exit(f"\n{_complaint(error, source)}")
    sys.stdout.write(urdf)


if __name__ == "__main__":
    main()
