"""Cuts a run into transitions: the spans of ticks in which the robot is not yet doing what it was told."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from swerve_executive.report.analysis import Analysis, changes, rises, rms_speed
from swerve_executive.report.track import Flags, Floats

SETTLED = 0.002  # m/s from a goal that is held; like all speeds here, the root mean square over the modules
_KEEPING_UP = 0.03  # m/s from a goal that moves, or else this share of it:
_KEEPING_UP_SHARE = 0.08
_JUMP, _JUMP_SHARE = 0.05, 0.3  # m/s, and a share of the goal: a change of goal that starts a transition of its own
_HELD = 0.25  # s without a change, after which a goal counts as held
_SHORTEST = 0.15  # s: a shorter lull does not end a transition, and one that is younger is not cut in two
_EASY = ("drive", "rotate", "idle", "park", "modules", "waiting")


def spans(analysis: Analysis, standing: Flags, failing: Flags) -> Iterator[tuple[int, int]]:
    """First ticks and ends. Each time that the state machine takes over is one span, to the tick."""
    t, goal = analysis.t, analysis.numbers["goal"]
    overruled, running = ~analysis.where("state", "active", "waiting"), analysis.where("task", "running")
    speed, gap = rms_speed(analysis.config, goal), rms_speed(analysis.config, goal - analysis.numbers["sent"])
    change = rms_speed(analysis.config, np.diff(goal, axis=0, prepend=goal[:1]))
    jump = (change > np.maximum(_JUMP, _JUMP_SHARE * np.maximum(speed, np.roll(speed, 1)))) & ~running
    drifted = np.maximum.accumulate(np.where((change > 1e-6) & ~jump, t, -np.inf))
    near = np.where(t - drifted < _HELD, np.maximum(_KEEPING_UP, _KEEPING_UP_SHARE * speed), SETTLED)
    manoeuvre = ~analysis.where("phase", *_EASY) & ~analysis.arriving
    notable = overruled | failing | analysis.stuck | manoeuvre | standing | running | (gap > _KEEPING_UP)
    firm = changes(np.where(overruled, analysis.labels["state"], -2).astype(np.intc)) | rises(running) | failing
    firm[[step.first_tick for step in analysis.track.missions.steps if step.last_tick > step.first_tick]] = True
    cuts = firm | (jump | rises(manoeuvre)) & ~overruled
    for first, end in _stretches(notable | (gap > near), t):
        bounds = [first]
        for cut in first + 1 + np.flatnonzero(cuts[first + 1 : end]):
            if firm[cut] or t[cut] - t[bounds[-1]] >= _SHORTEST:
                bounds.append(int(cut))
        for a, b in itertools.pairwise([*bounds, end]):
            lasting = analysis.seconds[a:b][notable[a:b]].sum() >= _SHORTEST
            if lasting or jump[a:b].any() or overruled[a] or failing[a]:
                yield a, b


def _stretches(flags: Flags, t: Floats) -> Iterator[tuple[int, int]]:
    """Where the flags hold, but for short lulls."""
    ticks = np.flatnonzero(flags)
    lulls = np.flatnonzero((np.diff(ticks) > 1) & (np.diff(t[ticks]) > _SHORTEST))
    if len(ticks):
        yield from zip(ticks[np.append(0, lulls + 1)].tolist(), (ticks[np.append(lulls, -1)] + 1).tolist())
