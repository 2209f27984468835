"""Reads the drives in a recording that the node or a `Recorder` made."""

from __future__ import annotations

import collections
import dataclasses
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from swerve_executive.calibration.drive import Drive, Progress, Series, joints
from swerve_executive.files.recording.entries import Call, Header
from swerve_executive.files.recording.reader import Recording
from swerve_executive.files.text import blaming
from swerve_executive.model.attitude import roll_pitch_yaw
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.odometry.stamps import stamp_or_now
from swerve_executive.model.output import Phase

_Streams = dict[str, list[Sequence[float]]]


def read_recording(path: Path, config: Config, progress: Progress) -> list[Drive]:
    """A drive for each run that had joint states."""
    recording, names, done = Recording([path], _skimmed), [module.name for module in config.modules], 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        progress(min(done / max(recording.size, 1), 1.0))

    runs: dict[str, _Streams] = {}
    streams: _Streams = {}
    for entry in recording.entries(advance):
        if isinstance(entry, Header):
            if (theirs := [module.name for module in entry.config.modules]) != names:
                raise InputError(f"{path}: its modules are {', '.join(theirs)}; give --config the file of that robot")
            streams = runs.setdefault(entry.run, collections.defaultdict(list))
        elif entry.method == "tick":
            _add(streams, entry.arguments[0], len(names))
    moved = [streams for streams in runs.values() if len(streams["steering"]) > 1] or [streams]
    with blaming(path):
        drives = [
            _drive(f"{path}, run {number}" if len(moved) > 1 else str(path), streams, config)
            for number, streams in enumerate(moved, 1)
        ]
    return [dataclasses.replace(drives[0], notes=tuple(recording.notes)), *drives[1:]]


def _skimmed(line: bytes, _: Config) -> Call:
    """A call whose one argument is its entry as stored. Building every value would take longer than the whole fit."""
    entry = json.loads(line.decode())
    return Call(entry["call"], (entry,))


def _add(streams: _Streams, tick: dict[str, Any], count: int) -> None:
    """A recording keeps bad arguments as they were, so any of these may be anything."""
    now, sample, imu, output = (tick.get(key) for key in ("now", "joints", "imu", "output"))
    if not isinstance(now, float) or not isinstance(output, dict):
        return

    def add(key: str, stamp: object, values: object, length: int = count) -> None:
        whole = isinstance(values, list) and len(values) == length and set(map(type, values)) == {float}
        if whole and isinstance(values, list) and isinstance(stamp, float):
            streams[key].append((stamp_or_now(stamp, now), *values))

    if isinstance(sample, dict):
        add("steering", stamp := sample.get("stamp"), sample.get("steering_positions"))
        add("positions", stamp, sample.get("wheel_positions"))
        add("velocities", stamp, sample.get("wheel_velocities"))
        add("delay", stamp, [now], 1)
    if isinstance(imu, dict):
        add("gyro", imu.get("stamp"), [imu.get("yaw_rate")], 1)
        add("orientation", imu.get("stamp"), imu.get("orientation"), 4)
    if output.get("phase") not in (Phase.WAITING, Phase.DISABLED):
        add("steering_commands", now, output.get("steering_positions"))
        add("wheel_commands", now, output.get("wheel_velocities"))


def _drive(name: str, streams: _Streams, config: Config) -> Drive:
    steering, wheels = joints(config, streams["steering"], streams["positions"], streams["velocities"])
    delay = float(np.median([now - stamp for stamp, now in streams["delay"]]))
    commands = [Series.of("the commands", streams[key]) for key in ("steering_commands", "wheel_commands")]
    angles, speeds = (Series(one.t - delay, one.values) for one in commands)  # a lag lasts until we hear of the motion
    return Drive(name, steering, wheels, Series(), _gyro(streams), angles, speeds)


def _gyro(streams: _Streams) -> Series:
    if streams["gyro"]:
        return Series.of("the gyro", streams["gyro"])
    rows = [(t, (roll_pitch_yaw(orientation) or [math.nan] * 3)[2]) for t, *orientation in streams["orientation"]]
    yaws = Series.of("the gyro", rows)
    return Series(yaws.t, np.gradient(np.unwrap(yaws.values, axis=0), yaws.t, axis=0)) if len(yaws) > 1 else Series()
