"""All that the page is told of one run."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.config import Config
from swerve_executive.model.robot import Module
from swerve_executive.model.tree import TreeNode
from swerve_executive.report import limits
from swerve_executive.report.packing import column
from swerve_executive.report.series import series
from swerve_executive.report.track import LABELS, Track
from swerve_executive.report.transitions import Cutter

_TEXTS = ("reason", "warning", "tree")  # the labels that may differ at every tick


def run_data(track: Track, stride: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """The run's summary and its columns, of which the page unpacks only those of the run on show.

    The columns hold every `stride`th tick, and each at which something begins; the tables come from every tick.
    """
    cutter = Cutter(track)
    transitions = cutter.transitions()
    landmarks = [tick for one in transitions for tick in (one.first, one.focus)] + [tick for tick, _ in track.events]
    kept = _kept(track, stride, landmarks)
    t = track.numbers()["t"][:, 0]

    def timed(changes: list[tuple[int, Any]]) -> list[tuple[float, Any]]:
        return [(float(t[min(tick, track.ticks - 1)]), value) for tick, value in changes]

    summary = {
        "name": track.name,
        "ticks": track.ticks,
        "rows": len(kept),
        "stride": stride,
        "rate": track.config.rate,
        "duration": float(t[-1]) + 1 / track.config.rate,
        "modules": [_module(module) for module in track.config.modules],
        "tree": list(_nodes(track.config.tree, 0)),
        "clocks": timed(track.clocks),
        "events": timed(track.events),
        "configs": timed([(tick, _config(config, track)) for tick, config in track.configs]),
        "parameters": {name: str(value) for name, value in track.configs[0][1].parameters.items()},
        "transitions": [dataclasses.asdict(one) | {"focus": float(t[one.focus])} for one in transitions],
        "limits": cutter.limits(0, track.ticks),
    }
    words, renumbered = _words(track, kept)
    columns = {name: column(renumbered.get(name, values[kept]), step) for name, values, step in series(track)}
    return summary, {"words": words, "columns": columns}


def _kept(track: Track, stride: int, landmarks: list[int]) -> NDArray[np.intp]:
    labels = track.labels()
    keep = np.arange(track.ticks) % stride == 0
    for label in ("phase", "state"):
        keep |= np.diff(labels[label], prepend=-1) != 0
    keep[np.minimum([*landmarks, track.ticks], track.ticks - 1)] = True
    return np.flatnonzero(keep)


def _words(track: Track, kept: NDArray[np.intp]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Only the words of the ticks that are kept, and those ticks' new numbers for them."""
    words: dict[str, Any] = {label: list(track.words[label]) for label in (*LABELS, "node")}
    renumbered = {}
    for label in _TEXTS:
        used, numbers = np.unique(track.labels()[label][kept], return_inverse=True)
        words[label], renumbered[label] = [words[label][word] for word in used], numbers.astype(float)
    nodes = {node for tree in words["tree"] for node in tree}
    words["node"] = [node if number in nodes else 0 for number, node in enumerate(words["node"])]
    return words, renumbered


def _config(config: Config, track: Track) -> dict[str, Any]:
    return {
        "lines": limits.lines(config),
        "settings": {name: limits.setting(config, name) for name in track.words["limit"]},
        "commandTimeout": config.command_timeout,
        "jointTimeout": config.joint_state_timeout,
    }


def _module(module: Module) -> dict[str, Any]:
    shape = {key: getattr(module, key) for key in ("name", "x", "y", "steers")}
    return shape | {"offset": module.wheel_offset, "radius": module.wheel.radius}


def _nodes(node: TreeNode, depth: int) -> Iterator[dict[str, Any]]:
    options = ", ".join(f"{key}: {value}" for key, value in node.options.items())
    yield {"name": node.name, "kind": node.kind, "depth": depth, "options": options, "leaf": not node.children}
    for child in node.children:
        yield from _nodes(child, depth + 1)
