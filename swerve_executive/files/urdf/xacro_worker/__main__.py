"""Expands the xacro on standard input, given `FILE NAME:=VALUE...`. Prints the URDF, or a one-line error."""

from __future__ import annotations

import contextlib
import os
import re
import sys
from pathlib import Path

_MAX_MEMORY = 2 << 30  # bytes
_ARGUMENT = re.compile(r"""(?:<xacro:arg\s[^>]*?name\s*=\s*["']|\barg\s+|\barg\(["'])([^\s"')]+)""")


def _expand(text: str, source: Path, arguments: dict[str, str]) -> str:
    import xacro
    from ament_index_python.packages import package_of

    # A package may install one of its folders, such as description/, as its share.
    package = package_of(source) or source.parent
    failures = []
    for share in [folder for folder in reversed(source.parents) if folder.is_relative_to(package)]:
        os.environ.update(XACRO_SOURCE=str(source), XACRO_SHARE=str(share))
        xacro.init_stacks(str(source))
        document = xacro.parse(text)
        try:
            xacro.process_doc(document, mappings=dict(arguments))
        except Exception as error:  # an expression can raise anything
            failures.append(_complaint(error, source, xacro.filestack))
            if not isinstance(getattr(error, "exc", error), OSError):
                sys.exit(failures[-1])
        else:
            included = filter(Path.is_file, map(Path, xacro.all_includes))
            _check_known(arguments, [text, *(path.read_text(errors="replace") for path in included)])
            return str(document.toprettyxml(indent="  "))
    sys.exit(failures[0])


def _check_known(arguments: dict[str, str], texts: list[str]) -> None:
    """Xacro ignores a misspelt argument."""
    known = sorted({name for text in texts for name in _ARGUMENT.findall(text)})
    for name in arguments:
        if name not in known:
            sys.exit(f"has no xacro argument {name}; {'choose from ' + ', '.join(known) if known else 'leave it out'}")


def _complaint(error: Exception, source: Path, files: list[str]) -> str:
    cause = " ".join(str(error).split()) or type(error).__name__
    if package := re.search(r"package://([^/\s]+)", cause):
        return f"xacro cannot find the package {package[1]}; source its workspace, or put it beside this file's package"
    if isinstance(error, MemoryError) or "recursion" in cause:
        return "xacro does not come to an end; look for a macro that calls itself, or a file that includes itself"
    place = f" in {files[-1]}" if files and Path(files[-1]) != source else ""
    if isinstance(failure := getattr(error, "exc", error), OSError):
        return f"xacro cannot open {failure.filename}{place} ({failure.strerror}); check the path"
    way_out = "mend it"
    if "Undefined substitution argument" in cause:
        way_out = "give the <xacro:arg> a default, or give from-urdf its value as NAME:=VALUE"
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
            urdf = _expand(sys.stdin.read(), source, dict(word.split(":=", 1) for word in sys.argv[2:]))
    except ImportError:
        sys.exit("is xacro, which is not installed; run `pip install xacro`, or `rosdep install` for this package")
    except Exception as error:
        sys.exit(_complaint(error, source, []))
    sys.stdout.write(urdf)


if __name__ == "__main__":
    main()
