"""Finds the goals and paths in a run, and measures how far from each the robot drove and stopped.

Every figure is measured in the task's own frame. It is given by the odometry, which the robot steers by, and by the
true pose where a simulator knows it. The steps of a mission that drive count as tasks.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swerve_executive.executive.missions.history import StepRun
from swerve_executive.model.tasks import BASE_FRAME, ODOMETRY_FRAME, FollowPath, GoTo
from swerve_executive.report.analysis import Analysis, rms_speed
from swerve_executive.report.track import Floats

_PIECE = 0.02  # m: lines are cut this short, so that the nearest piece is among those with the nearest middles
_MOST_PIECES = 200_000
_NEAREST = 8
_MOST_DRAWN = 2000  # points of one path


@dataclass(frozen=True)
class TaskRun:
    """One task, and the ticks from its start until the next command."""

    ticks: slice
    task: GoTo | FollowPath
    points: Floats
    """Rows of x, y and yaw in the task's frame, beginning where the robot set out."""
    origin: Floats
    """The x, y and yaw of the task's frame when the task ended, according to `source`; NaN if that is not known."""
    sets_out: int
    """The tick at which the robot set out. A robot that is moving stops first."""
    end: int
    """The tick at which the task ended or was replaced, or else the run's last tick."""
    outcome: str
    """done, failed, interrupted, unfinished; or replaced, if another task followed while it ran."""
    step: StepRun | None = None
    """The mission's step that gave the task, if one did."""
    source: str = "odometry"
    """Whether the task is drawn beside the robot's true poses ("truth"), or beside its odometry."""

    @property
    def name(self) -> str:
        if self.step:
            return self.step.name
        if isinstance(self.task, FollowPath):
            return f"a path of {len(self.task.poses):,} pose{'s' * (len(self.task.poses) > 1)}"
        frame = "" if self.task.frame == ODOMETRY_FRAME else f" in {self.task.frame}"
        return "go to ({:.3g}, {:.3g}, {:.3g})".format(*self.points[-1].round(3) + 0.0).replace("-", "−") + frame

    @property
    def is_located(self) -> bool:
        return bool(np.isfinite(self.origin).all())

    def drawing(self) -> dict[str, Any]:
        """Return what the page draws."""
        kept = np.unique(np.linspace(0, len(self.points) - 1, _MOST_DRAWN).round().astype(int))
        points = np.nan_to_num(_relative_to(_relative_to(self.origin, np.zeros(3)), self.points[kept]))
        path, goal = points[:, :2].round(4).T.tolist(), points[-1].tolist()
        tolerance = min(self.task.path_tolerance, 1e6)
        about = {"outcome": self.outcome, "frame": self.task.frame, "source": self.source}
        return {"path": path, "goal": goal, "tolerance": tolerance, **about}


def task_runs(analysis: Analysis) -> list[TaskRun]:
    """List the run's tasks. A task that is sent again unchanged while it runs counts once."""
    given, running, count = analysis.track.tasks, analysis.where("task", "running"), analysis.track.ticks
    new = [now for now, last in zip(given, [None, *given]) if not (last and now[1] == last[1] and running[now[0] - 1])]
    other_commands = np.append(np.flatnonzero(~analysis.where("command", "pose", "path")), count)
    not_braking = np.append(np.flatnonzero(~analysis.where("phase", "stop")), count - 1)
    not_running = np.append(np.flatnonzero(~running), count)
    found = []
    for (first, task), following in zip(new, [*(tick for tick, _ in new[1:]), count]):
        stop = min(following, int(other_commands[np.searchsorted(other_commands, first)]))
        start = int(not_braking[np.searchsorted(not_braking[:-1], first)])
        if (end := int(not_running[np.searchsorted(not_running, first)])) < stop:
            outcome = word if (word := analysis.word("task", end)) in ("done", "failed") else "interrupted"
        else:
            end = min(stop, count - 1)
            outcome = "unfinished" if stop == count else "replaced" if stop == following else "interrupted"
        found.append(_task_run(analysis, task, slice(first, stop), start, end, outcome))
    for step in analysis.track.missions.steps:
        if step.task:
            first, end = step.first_tick, step.last_tick
            start = min(int(not_braking[np.searchsorted(not_braking[:-1], first)]), end)
            found.append(_task_run(analysis, step.task, slice(first, end + 1), start, end, step.outcome, step))
    return sorted(found, key=lambda run: run.ticks.start)


def planned_route(analysis: Analysis, runs: list[TaskRun]) -> Iterator[dict[str, Any]]:
    """Yield a drawing of each task that lay ahead when a mission ended. Each sets out from the goal before it."""
    by_step = {id(run.step): run for run in runs}
    for given, history in analysis.track.missions.given:
        driven = [by_step[id(step)] for step in history.steps if step.task]
        if driven and not driven[-1].is_located:
            continue
        tick = driven[-1].end if driven else given
        pose = np.array(driven[-1].drawing()["goal"]) if driven else analysis.numbers["odometry"][given]
        done = [i for i, task in enumerate(history.mission.tasks) if driven and task is driven[-1].task]
        for task in history.mission.tasks[max(done, default=-1) + 1 :]:
            at = np.array([tick])
            origin = _frame_origins(analysis, task.frame, _drawn_by(analysis, task), tick, at)[0]
            origin = pose if task.frame == BASE_FRAME else origin
            if not np.isfinite(origin + pose).all():
                break
            points = np.array([_relative_to(origin, pose), *_rows(task)])
            yield (drawing := TaskRun(slice(0), task, points, origin, tick, tick, "planned").drawing())
            pose = np.array(drawing["goal"])


def _task_run(
    analysis: Analysis,
    task: GoTo | FollowPath,
    ticks: slice,
    start: int,
    end: int,
    outcome: str,
    step: StepRun | None = None,
) -> TaskRun:
    origins = _frame_origins(analysis, task.frame, "odometry", ticks.start, np.array([start, end]))
    set_out = _relative_to(origins[int(np.isnan(origins[0, 0]))], analysis.numbers["odometry"][start])
    source = _drawn_by(analysis, task)
    origin = _frame_origins(analysis, task.frame, source, ticks.start, np.array([end]))[0]
    return TaskRun(ticks, task, np.array([set_out, *_rows(task)]), origin, start, end, outcome, step, source)


def _drawn_by(analysis: Analysis, task: GoTo | FollowPath) -> str:
    """The page draws the robot at its true pose if that is known, so it draws the task's frame there too if it can."""
    is_placed = task.frame == BASE_FRAME or task.frame in analysis.track.true_frames
    return "truth" if is_placed and np.isfinite(analysis.numbers["truth"][0, 0]) else "odometry"


def _rows(task: GoTo | FollowPath) -> list[tuple[float, float, float]]:
    return [(pose.x, pose.y, pose.yaw) for pose in (task.poses if isinstance(task, FollowPath) else [task.pose])]


def cross_track_errors(analysis: Analysis, runs: list[TaskRun]) -> dict[str, Floats]:
    """Return the distance (m) from the path at each tick of a running task, by "odometry" and by "truth"."""
    running, errors = analysis.where("task", "running"), {}
    driving = analysis.where("phase", "drive", "rotate", "reverse")
    runs = [run for run in runs if driving[run.ticks].any()]  # one that never set out has no path to be off
    for source in ("odometry", "truth") if runs else ():
        error = np.full(analysis.track.ticks, math.nan)
        for run in runs:
            ticks = run.sets_out + np.flatnonzero(running[run.sets_out : run.ticks.stop])
            places = _poses_in_frame(analysis, run, source, ticks)[:, :2]
            if (known := np.isfinite(places).all(axis=1)).any():
                line = np.nan_to_num(run.points[:, :2])
                if run.task.frame != ODOMETRY_FRAME:  # there, each source has its own idea of where the robot set out
                    line[0] = places[known][0]
                error[ticks[known]] = distances(line, places[known])
        if np.isfinite(error).any():
            errors[source] = error
    return errors


def results(analysis: Analysis, runs: list[TaskRun], errors: dict[str, Floats]) -> Iterator[dict[str, Any]]:
    """Yield each task's outcome, its miss of the goal (m and rad), and its worst distance from the path (m).

    Tasks that replace one another while they run, as a planner's paths do, share the last one's result.
    """
    first = None
    for before, run in zip([None, *runs], runs):
        if before and not run.step and before.outcome == run.outcome != "replaced" and _only_repeats(run, before):
            continue
        first = run.ticks.start if first is None else first
        if run.outcome == "replaced":
            continue
        figures = {}
        for source in ("truth", "odometry"):
            dx, dy, yaw = (run.points[-1] - _poses_in_frame(analysis, run, source, np.array([run.end]))[0]).tolist()
            if math.isfinite(dx + dy + yaw):
                stray = np.nan_to_num(errors[source][first : run.end + 1]).max() if source in errors else 0.0
                figures[source] = {"miss": math.hypot(dx, dy), "yaw": math.remainder(yaw, math.tau), "stray": stray}
        start, time = (float(analysis.t[tick]) for tick in (first, run.end))
        by = analysis.word("sender", run.end) if run.outcome == "interrupted" else ""
        by = _interrupter(analysis, run.step) if run.step else by
        row = {"name": run.name, "outcome": run.outcome, "by": by, "began": start, "start": time, "figures": figures}
        yield row | {"message": run.step.message if run.step and run.outcome == "failed" else ""}
        first = None


def standing_steps(analysis: Analysis) -> Iterator[dict[str, Any]]:
    """Yield a row like those of `results` for each step of a mission that gave no task, such as a wait."""
    for step in analysis.track.missions.steps:
        if not step.task:
            yield {
                "name": step.name,
                "outcome": step.outcome,
                "by": _interrupter(analysis, step),
                "began": float(analysis.t[step.first_tick]),
                "start": float(analysis.t[step.last_tick]),
                "figures": {},
                "message": "" if step.outcome == "done" else step.message,
            }


def _interrupter(analysis: Analysis, step: StepRun) -> str:
    """Who ended a step's mission, if anyone did. A command ends it before a tick, and a cancel within one."""
    if step.outcome == "interrupted":
        for tick in range(step.last_tick, min(step.last_tick + 2, len(analysis.t))):
            if analysis.word("command", tick) != "mission":
                return str(analysis.word("sender", tick))
    return ""


def speed_shares(analysis: Analysis, runs: list[TaskRun]) -> Iterator[tuple[str, Floats]]:
    """Yield the share of its task's `speed` that each tick uses, if any task has one."""
    if limited := [run for run in runs if run.task.speed < math.inf]:
        share = np.zeros(analysis.track.ticks)
        for run in limited:
            share[run.ticks] = rms_speed(analysis.config, analysis.numbers["sent"][run.ticks]) / run.task.speed
        yield "share.task.speed", np.nan_to_num(share).clip(max=9.99)


def _poses_in_frame(analysis: Analysis, run: TaskRun, source: str, ticks: NDArray[np.intp]) -> Floats:
    origins = _frame_origins(analysis, run.task.frame, source, run.ticks.start, ticks)
    return _relative_to(origins, analysis.numbers[source][ticks])


def _frame_origins(analysis: Analysis, frame: str, source: str, given: int, ticks: NDArray[np.intp]) -> Floats:
    """Return the origin of a task's frame at each tick, for a task that came at the tick `given`."""
    if frame in (ODOMETRY_FRAME, BASE_FRAME):
        origin = analysis.numbers[source][max(given - 1, 0)] if frame == BASE_FRAME else np.zeros(3)
        return np.tile(origin, (len(ticks), 1))
    known = analysis.track.true_frames if source == "truth" else analysis.track.frames
    if frame not in known:
        return np.full((len(ticks), 3), math.nan)
    changes = np.frombuffer(known[frame]).reshape(-1, 4)
    latest = np.searchsorted(changes[:, 0], ticks, side="right") - 1
    return np.where(latest[:, None] < 0, math.nan, changes[latest, 1:])


def _relative_to(origins: Floats, poses: Floats) -> Floats:
    """Return poses as seen from origins. Each is one x, y and yaw, or rows of them."""
    dx, dy, yaw = (poses - origins).T
    cos, sin = np.cos(origins.T[2]), np.sin(origins.T[2])
    return np.array([cos * dx + sin * dy, cos * dy - sin * dx, yaw]).T


def _only_repeats(run: TaskRun, before: TaskRun) -> bool:
    """Whether a task ended as soon as it came, with the goal of the one before it, as one that is resent does."""
    return run.end == run.ticks.start and math.dist(run.points[-1], before.points[-1]) <= run.task.path_tolerance


def distances(line: Floats, places: Floats) -> Floats:
    """Return the distance from each place to the nearest point of a polyline."""
    from scipy.spatial import KDTree  # slow to import, and most commands need none

    near = np.zeros((len(places), 1), int)
    if len(line) > 2:
        along = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
        cuts = np.union1d(along, np.arange(0.0, along[-1], max(_PIECE, along[-1] / _MOST_PIECES)))
        line = np.column_stack([np.interp(np.append(cuts, along[-1]), along, axis) for axis in line.T])
        near = KDTree((line[1:] + line[:-1]) / 2).query(places, list(range(1, min(_NEAREST + 1, len(line)))))[1]
    piece, offset = np.diff(line, axis=0)[near], places[:, None] - line[near]
    share = np.clip((offset * piece).sum(axis=2) / np.maximum((piece**2).sum(axis=2), 1e-18), 0.0, 1.0)
    nearest: Floats = np.linalg.norm(offset - share[..., None] * piece, axis=2).min(axis=1)
    return nearest
