"""The drives in one of our own recordings."""

from __future__ import annotations

import collections
import math
from collections.abc import Sequence
from pathlib import Path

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
from swerve_executive.model.values import ImuSample, JointSample

_Streams = dict[str, list[Sequence[float]]]


def read_recording(path: Path, config: Config, progress: Progress) -> list[Drive]:
    """A drive for each run that had joint states."""
    recording, names, done = Recording([path]), [module.name for module in config.modules], 0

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
            _add(streams, entry, len(names))
    moved = [streams for streams in runs.values() if len(streams["steering"]) > 1] or [streams]
    with blaming(path):
        return [
            _drive(f"{path}, run {number}" if len(moved) > 1 else str(path), streams, config)
            for number, streams in enumerate(moved, 1)
        ]


def _add(streams: _Streams, call: Call, count: int) -> None:
    """A recording keeps bad arguments as they were, so any of these may be anything."""
    now, sample, imu = call.arguments[:3]
    if not isinstance(now, float) or call.output is None:
        return

    def add(key: str, stamp: object, values: object, length: int = count) -> None:
        whole = isinstance(values, tuple) and len(values) == length and set(map(type, values)) == {float}
        if whole and isinstance(values, tuple) and isinstance(stamp, float):
            streams[key].append((stamp_or_now(stamp, now), *values))

    if isinstance(sample, JointSample):
        add("steering", sample.stamp, sample.steering_positions)
        add("positions", sample.stamp, sample.wheel_positions)
        add("velocities", sample.stamp, sample.wheel_velocities)
        add("delay", sample.stamp, (now,), 1)
    if isinstance(imu, ImuSample):
        add("gyro", imu.stamp, (imu.yaw_rate,), 1)
        add("orientation", imu.stamp, imu.orientation, 4)
    if call.output.phase not in (Phase.WAITING, Phase.DISABLED):
        streams["steering_commands"].append((now, *call.output.steering_positions))
        streams["wheel_commands"].append((now, *call.output.wheel_velocities))


def _drive(name: str, streams: _Streams, config: Config) -> Drive:
    steering, wheels = joints(config, streams["steering"], streams["positions"], streams["velocities"])
    delay = float(np.median([now - stamp for stamp, now in streams["delay"]]))
    commands = [Series.of("the commands", streams[key]) for key in ("steering_commands", "wheel_commands")]
    seen = [Series(series.t - delay, series.values) for series in commands]  # a lag counts until we hear of the motion
    return Drive(name, steering, wheels, Series(), _gyro(streams), *seen)


def _gyro(streams: _Streams) -> Series:
    if streams["gyro"]:
        return Series.of("the gyro", streams["gyro"])
    rows = [(t, (roll_pitch_yaw(orientation) or [math.nan] * 3)[2]) for t, *orientation in streams["orientation"]]
    yaws = Series.of("the gyro", rows)
    return Series(yaws.t, np.gradient(np.unwrap(yaws.values, axis=0), yaws.t, axis=0)) if len(yaws) > 1 else Series()
