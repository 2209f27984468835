"""Turns a `LaserScan` or a `PointCloud2` into points on the floor of the base frame, and the sector that it covers."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from sensor_msgs.msg import LaserScan, PointCloud2, PointField

from swerve_executive.model.errors import InputError
from swerve_executive.model.settings.obstacles import ObstacleSettings
from swerve_executive.ros.inputs.transform_tree import Matrix

Floats = NDArray[np.float64]
Sector = tuple[float, float]

MAX_CLOUD_POINTS = 100_000
"""The most points in a cloud. The node reads a cloud between two ticks, and a larger one would make them late."""
_CELL = 0.01  # m: of a cloud's points above one square of this size, one is kept
_BINS = 720  # the directions round the sensor among which a sector is found
_MAX_BEAM_GAP = 0.2  # rad: beams that are evenly spread, and at most this far apart, cover every direction
_MAX_RANGE = 1000.0  # m
_TYPES = {PointField.FLOAT32: "f4", PointField.FLOAT64: "f8"}


def scan_points(message: LaserScan, mount: Matrix) -> tuple[Floats, Sector]:
    """Read a scan as REP 117 says. `mount` is the transform from its frame into the base frame.

    A range of +inf is no return, and -inf is something nearer than `range_min`. NaN and other ranges outside the
    sensor's limits give no point. Raises `InputError`.
    """
    ranges = np.array(message.ranges, float)
    low, high = message.range_min, message.range_max
    if not (math.isfinite(message.angle_min + message.angle_increment + low) and low < high):
        raise InputError(f"its angles or its limits ({low:g} to {high:g} m) are not usable")
    ranges[ranges == -math.inf] = low
    if not (ranges >= low).any():
        raise InputError(f"none of its {len(ranges)} ranges is a measurement; the sensor may be covered")
    angles = message.angle_min + message.angle_increment * np.arange(len(ranges))
    beams = np.column_stack([np.cos(angles), np.sin(angles)]) @ mount[:2, :2].T
    hits = (ranges >= low) & (ranges <= min(high, _MAX_RANGE))
    return beams[hits] * ranges[hits, None] + mount[:2, 3], _sector(beams)


def cloud_points(message: PointCloud2, mount: Matrix, settings: ObstacleSettings) -> tuple[Floats, Sector]:
    """Keep a cloud's points between the heights of `settings`. Raises `InputError`.

    A cloud does not say where its sensor looks, so it covers the directions in which it has any point, the floor's too.
    """
    if (count := message.width * message.height) > MAX_CLOUD_POINTS:
        raise InputError(f"it has {count:,} points; decimate it to at most {MAX_CLOUD_POINTS:,}")
    given = np.array([_column(message, name) for name in "xyz"], float)
    given = given[:, abs(given).sum(0) < _MAX_RANGE]
    given = given[:, given.any(0)]  # some drivers write a missing point as the sensor's own position
    offsets = mount[:3, :3] @ given
    x, y, z = offsets + mount[:3, 3:]
    is_planar = not given[2].any()  # it is a laser scan, which sees no floor however low it is mounted
    kept = np.flatnonzero(((z >= settings.min_height) & (z <= settings.max_height)) | is_planar)
    cells = np.floor(x[kept] / _CELL) * 2**20 + np.floor(y[kept] / _CELL)
    kept = kept[np.unique(cells, return_index=True)[1]]
    return np.column_stack([x[kept], y[kept]]), _sector(offsets[:2].T)


def _column(message: PointCloud2, name: str) -> NDArray[np.floating]:
    if not message.width * message.height:
        return np.empty(0)
    field = next((field for field in message.fields if field.name == name), None)
    if field is None or field.datatype not in _TYPES:
        raise InputError(f"it has no floating-point field {name}")
    kind = np.dtype((">" if message.is_bigendian else "<") + _TYPES[field.datatype])
    strides = message.row_step, message.point_step
    needed = (message.height - 1) * message.row_step + message.width * message.point_step
    overlaps = message.height > 1 and message.row_step < message.width * message.point_step
    if overlaps or field.offset + kind.itemsize > message.point_step or len(message.data) < needed:
        raise InputError(f"its {len(message.data):,} bytes do not fit its width, height and steps")
    return np.ndarray((message.height, message.width), kind, message.data, field.offset, strides).ravel()


def _sector(directions: Floats) -> Sector:
    """All round, but for the widest gap between these directions."""
    if not len(directions):
        return 0.0, 0.0
    step = math.tau / _BINS
    bins = np.rint(np.arctan2(directions[:, 1], directions[:, 0]) / step).astype(int) % _BINS
    angles = step * np.flatnonzero(np.bincount(bins))
    gaps = np.diff(angles, append=angles[0] + math.tau)
    widest = int(gaps.argmax())
    if gaps[widest] <= min(_MAX_BEAM_GAP, float(np.median(gaps)) + 2.5 * step):
        return -math.pi, math.pi
    first = math.remainder(angles[widest] + gaps[widest], math.tau)
    return first, first + max(math.tau - float(gaps[widest]), 0.0)
