"""Assembles the data of one run for the page: its summary, its tables and its packed columns."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swerve_executive.executive.missions.outline import with_tasks
from swerve_executive.executive.tree.build import task_subtree
from swerve_executive.model.config import Config
from swerve_executive.model.settings.robot import Module
from swerve_executive.model.tree import TreeNode
from swerve_executive.report import limits
from swerve_executive.report.analysis import Analysis, changes
from swerve_executive.report.loads import loads
from swerve_executive.report.missions import FIRST_PLACE
from swerve_executive.report.packing import column
from swerve_executive.report.series import series
from swerve_executive.report.tasks import (
    cross_track_errors,
    planned_route,
    results,
    speed_shares,
    standing_steps,
    task_runs,
)
from swerve_executive.report.track import Track
from swerve_executive.report.transitions import Transition, TransitionFinder

_TEXTS = ("reason", "warning", "tree")  # the labels that may differ at every tick


def run_data(track: Track, stride: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the run's summary and its details, of which the page unpacks only those of the run on show.

    The columns hold every `stride`th tick, and each that the page can be sent to; the tables come from every tick.
    """
    analysis = Analysis(track)
    tasks = task_runs(analysis)
    errors = cross_track_errors(analysis, tasks)
    others = [*loads(analysis), *speed_shares(analysis, tasks)]
    more_shares = [(name.removeprefix("share."), values) for name, values in others if name.startswith("share.")]
    analysis.name_fullest_limits(itertools.chain(limits.shares(analysis), more_shares))
    finder = TransitionFinder(analysis, tasks)
    transitions, peaks = finder.transitions(), finder.peaks(0, track.ticks)
    switches = {name: all(type(value) is bool for _, value in values) for name, values in track.signals.items()}
    landmarks = [tick for one in transitions for tick in (one.first, one.focus, *(at for _, at in one.gaps.values()))]
    landmarks += [tick for tick, _ in track.events] + [tick for _, tick in peaks.values()]
    landmarks += [tick for name, values in track.signals.items() if switches[name] for tick, _ in values]
    landmarks += [run.end for run in tasks] + [step.last_tick for step in track.missions.steps]
    kept = _kept(analysis, stride, landmarks)

    def time(tick: int) -> float:
        return float(analysis.t[min(tick, track.ticks - 1)])

    def timed(values: Iterable[tuple[int, Any]]) -> list[tuple[float, Any]]:
        return [(time(tick), value) for tick, value in values]

    def timed_peaks(gaps: dict[str, tuple[float, int]]) -> dict[str, Any]:
        return {name: {"size": size, "time": time(tick)} for name, (size, tick) in gaps.items()}

    def row(one: Transition) -> dict[str, Any]:
        return dataclasses.asdict(one) | {"focus": time(one.focus), "gaps": timed_peaks(one.gaps)}

    summary = {
        "name": track.name,
        "ticks": track.ticks,
        "rows": len(kept),
        "stride": stride,
        "rate": track.config.rate,
        "duration": time(track.ticks) + 1 / track.config.rate,
        "featured": None if track.featured is None else time(track.featured),
        "modules": [_module(module) for module in track.config.modules],
        "tree": _tree(track.config.tree),
        **_missions(track, time),
        "signals": [{"name": name, "switch": switch} for name, switch in switches.items()],
        "clocks": timed(track.clocks),
        "events": timed(track.events),
        "configs": timed((tick, _config(config, analysis)) for tick, config in track.configs),
        "parameters": {name: str(value) for name, value in track.configs[0][1].parameters.items()},
        "transitions": [row(one) for one in transitions],
        "results": sorted([*results(analysis, tasks, errors), *standing_steps(analysis)], key=_began_and_ended),
        "causes": finder.causes(0, track.ticks),
        "gaps": timed_peaks(peaks),
    }
    words, renumbered = _words(analysis, kept)
    columns = {
        name: column(renumbered.get(name, values[kept]), step)
        for name, values, step in series(analysis, errors, others)
    }
    drawings = timed((run.ticks.start, run.drawing() | {"end": time(run.end)}) for run in tasks if run.is_located)
    return summary, {
        "words": words,
        "columns": columns,
        "tasks": drawings,
        "obstacles": track.obstacles.drawing(time),
        "route": list(planned_route(analysis, tasks)),
    }


def _began_and_ended(result: dict[str, Any]) -> tuple[float, float]:
    return result["began"], result["start"]


def _missions(track: Track, time: Callable[[int], float]) -> dict[str, Any]:
    """The nodes of each distinct mission's tree, and when each mission was given, with its tree's index."""
    trees: list[list[dict[str, Any]]] = []
    given = []
    for tick, history in track.missions.given:
        nodes = _nodes(with_tasks(history.mission), 0)
        if (rows := [row | {"place": place} for place, row in enumerate(nodes, FIRST_PLACE)]) not in trees:
            trees.append(rows)
        given.append((time(tick), trees.index(rows)))
    return {"missionTrees": trees, "missions": given}


def _kept(analysis: Analysis, stride: int, landmarks: list[int]) -> NDArray[np.intp]:
    ticks = analysis.track.ticks
    keep = np.arange(ticks) % stride == 0
    for label in ("phase", "state", "task"):
        keep |= changes(analysis.labels[label])
    keep[np.minimum([*landmarks, ticks], ticks - 1)] = True
    return np.flatnonzero(keep)


def _words(analysis: Analysis, kept: NDArray[np.intp]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Only the words of the ticks that are kept, and those ticks' new numbers for them."""
    words, renumbered = dict(analysis.words), {}
    for label in _TEXTS:
        used, numbers = np.unique(analysis.labels[label][kept], return_inverse=True)
        words[label], renumbered[label] = [words[label][word] for word in used], numbers.astype(float)
    nodes = {node for tree in words["tree"] for node in tree}
    words["node"] = [node if number in nodes else 0 for number, node in enumerate(words["node"])]
    return words, renumbered


def _config(config: Config, analysis: Analysis) -> dict[str, Any]:
    return {
        "lines": limits.lines(config),
        "settings": {name: limits.setting(config, name) for name in analysis.words["cause"]},
        "footprint": [(corner.real, corner.imag) for corner in config.footprint],
        "commandTimeout": config.command_timeout,
        "jointTimeout": config.joint_state_timeout,
        "leads": any(module.steering.lag or module.wheel.lag for module in config.modules),
        "weighed": bool(config.loads.body.mass),
    }


def _module(module: Module) -> dict[str, Any]:
    shape = {key: getattr(module, key) for key in ("name", "x", "y", "steers", "driven")}
    return shape | {"offset": module.wheel_offset, "radius": module.wheel.radius}


def _tree(root: TreeNode) -> list[dict[str, Any]]:
    """The nodes to draw, from the top down, each with the place by which a tick names it."""
    named = list(_nodes(root, 0))
    places, rows = itertools.count(len(named)), []
    for place, row in enumerate(named):
        inside = list(_nodes(task_subtree(), row["depth"] + 1)) if row["kind"] == "RunTask" else []
        rows.append(row | {"place": place})
        rows += [inner | {"place": next(places), "inside": place} for inner in inside]
    return rows


def _nodes(node: TreeNode, depth: int) -> Iterator[dict[str, Any]]:
    options = ", ".join(f"{key}: {value}" for key, value in node.options.items())
    yield {"name": node.name, "kind": node.kind, "depth": depth, "options": options, "leaf": not node.children}
    for child in node.children:
        yield from _nodes(child, depth + 1)
