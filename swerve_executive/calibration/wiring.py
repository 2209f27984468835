"""Recognise faults of wiring in recorded drives: a dead encoder, or a wrong sign. No calibration can correct these."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence

import numpy as np

from swerve_executive.calibration.checks import MAX_UNEXPLAINED, unexplained
from swerve_executive.calibration.drive import Array, Drive, Series
from swerve_executive.calibration.fit.problem import Problem
from swerve_executive.calibration.fit.track import Track, relative_motions
from swerve_executive.calibration.fit.wheel_odometry import OdometryPath
from swerve_executive.model.settings.robot import Module

_CLEARLY_BETTER = 0.4  # the right sign leaves less than this share of what the file's sign leaves unexplained
_CONSTANT, _VARYING = 0.02, 0.2  # rad: a reading whose range is below the first is constant, above the second it varies
_SLIPPING = 0.1  # the share of the distance by which a wheel must seem to slip, if its encoder is dead
_MIN_DISTANCE = 0.5  # m that the robot must drive while a reading is constant
_STEADY_HEADING = 0.9  # the mean resultant length of a module's doubled headings, above which they hardly vary


def dead_encoder(problem: Problem) -> str:
    """Describe a joint that should move but reads a constant up to the end of a drive, or return "".

    A joint should move if its commands do, or if the other joints of its kind do while its wheel disagrees with theirs.
    """
    for track, odometry, _ in problem.each_track(np.zeros(problem.size)):
        drive, travel = track.drive, track.travel
        wheel_commands = drive.wheel_commands.integral() if len(drive.wheel_commands) else Series()
        for column, module in enumerate(problem.modules):
            for joint, readings, commands in (
                (module.steering_joint, drive.steering, drive.steering_commands),
                (module.wheel_joint, drive.wheels, wheel_commands),
            ):
                start = _constant_since(readings.t, readings.values[:, column])
                if not joint or np.ptp(travel.distance[travel.t >= start]) < _MIN_DISTANCE:
                    continue
                always = start == readings.t[0]
                if (
                    _varies(commands.values[commands.t >= start, column : column + 1])
                    or (_varies(readings.values[readings.t >= start]) and _slips(odometry, column, start))
                    or (always and readings is drive.steering and _truly_steers(track, module))
                ):
                    since = "" if always else f" from {start - readings.t[0]:.0f} s on"
                    return (
                        f"{drive.name}: {joint}, of the module {module.name}, reads a constant{since} although it "
                        "should move; check its encoder and its motor with swerve-executive first-start"
                    )
    return ""


def wrong_sign(modules: Sequence[Module], drives: Sequence[Drive]) -> str:
    """Name each parameter whose other sign explains the drives far better, or return ""."""

    def misfit(trial: Sequence[Module]) -> float:
        problem = Problem(trial, drives)
        return unexplained(problem, np.zeros(problem.size), problem.complete) if problem.complete.any() else math.inf

    misfits = {name: misfit(flipped) for name, flipped in _with_one_sign_flipped(modules)}
    enough = min(_CLEARLY_BETTER * misfit(modules), 2 * MAX_UNEXPLAINED)
    return " or ".join(name for name in misfits if misfits[name] < enough)


def _constant_since(t: Array, readings: Array) -> float:
    """Return the time from which the readings stay at their last value."""
    changed = np.flatnonzero(np.abs(readings - readings[-1]) > _CONSTANT)
    return float(t[changed[-1] + 1 if len(changed) else 0])


def _varies(values: Array) -> bool:
    return len(values) > 0 and bool(np.ptp(values, axis=0).max() > _VARYING)


def _slips(odometry: OdometryPath, column: int, start: float) -> bool:
    """Whether this module's wheel disagrees with the others from `start` on."""
    blocks = odometry.t[:-1] >= start
    return bool(np.abs(odometry.slips()[column, blocks]).sum() > _SLIPPING * odometry.distances()[blocks].sum())


def _truly_steers(track: Track, module: Module) -> bool:
    """Whether the true poses show this module travelling in several directions. A tricycle has no other witness."""
    if track.gyro or not track.dense:
        return False
    ends = np.unique(np.r_[0.0, np.cumsum(track.distance)] // _MIN_DISTANCE, return_index=True)[1]
    step, turn = relative_motions(track.position[ends], track.yaw[ends])
    along_arc = step * np.exp(-0.5j * turn) / np.sinc(np.clip(turn, -3, 3) / math.tau)
    doubled = (along_arc + 1j * turn * complex(module.x, module.y)) ** 2  # forwards and backwards count as the same
    return len(doubled) >= 4 and bool(abs(doubled.sum()) < _STEADY_HEADING * np.abs(doubled).sum())


def _with_one_sign_flipped(modules: Sequence[Module]) -> Iterator[tuple[str, list[Module]]]:
    """Yield each sign's parameter name, and the modules with that sign flipped."""
    for module in modules:
        if module.driven:
            flipped = dataclasses.replace(module, wheel_sign=-module.wheel_sign)
            yield f"module.{module.name}.wheel_sign", [flipped if m is module else m for m in modules]
        if joint := module.steering_joint:
            yield (
                f"module.{module.name}.steering_sign",
                [
                    dataclasses.replace(m, steering_sign=-m.steering_sign) if m.steering_joint == joint else m
                    for m in modules
                ],
            )
