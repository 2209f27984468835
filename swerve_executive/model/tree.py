"""A behaviour tree as plain data, which a file gives and the executive builds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class TreeNode:
    """A composite with its children, or a behaviour with its options."""

    kind: str
    name: str
    options: Mapping[str, Any] = field(default_factory=dict)
    children: tuple[TreeNode, ...] = ()
