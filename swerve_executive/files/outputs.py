"""Writes output files so that no input is overwritten, and no older output is lost if writing fails."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from swerve_executive.model.errors import InputError


def check_outputs(outputs: Iterable[str | Path | None], inputs: Iterable[str | Path | None]) -> None:
    """Refuse, before any work, an output that is an input, lies in an input folder, or is another output."""
    taken = [(Path(path), "an input") for path in inputs if path is not None]
    for output in (Path(path) for path in outputs if path is not None):
        try:
            for other, role in taken:
                if _same(output, other):
                    raise InputError(f"{output}: this is {role} too, and would be overwritten; choose another name")
                if any(_same(folder, other) for folder in _real(output).parents):
                    raise InputError(f"{output}: this is inside {other}, which is {role}; write it elsewhere")
            if not _real(output).parent.is_dir():
                raise InputError(f"{output}: the folder {output.parent} does not exist; make it, or choose another")
        except OSError as error:
            raise _unwritable(output, error) from None
        taken.append((output, "another output"))


@contextlib.contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A path to write, which becomes `path` if all goes well; if not, an older file of that name stays whole."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file")
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            yield path
            return
        target = _real(path)
        draft = target.with_name(f".{os.getpid()}.{target.name[-100:]}")
        draft.touch()
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written ({error.strerror or error}); choose another place")


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # Path.resolve raises on a loop of links


def _same(one: Path, other: Path) -> bool:
    return one.samefile(other) if one.exists() and other.exists() else _real(one) == _real(other)
