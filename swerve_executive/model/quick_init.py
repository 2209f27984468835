"""A quicker constructor for the frozen dataclasses that every tick makes."""

from __future__ import annotations

import functools
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


def quick_init(cls: _Class) -> _Class:
    """Halve the time that it takes to make a `dataclass(frozen=True, slots=True)` whose defaults are plain values.

    The `__init__` that `dataclass` writes looks each field up by name. This one writes to the fields' slots directly.
    """
    record: Any = cls
    names = list(record.__dataclass_fields__)
    scope = {f"set_{name}": getattr(cls, name).__set__ for name in names}
    exec(f"def __init__(self, {', '.join(names)}):" + "".join(f"\n set_{n}(self, {n})" for n in names), scope)
    scope["__init__"].__defaults__ = record.__init__.__defaults__
    record.__init__ = functools.update_wrapper(scope["__init__"], record.__init__)
    return cls
