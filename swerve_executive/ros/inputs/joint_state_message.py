"""Reads a serialised `sensor_msgs/JointState`, in a fraction of the time that rclpy takes to make a message of it.

ROS serialises messages as plain CDR. After four bytes that give the byte order, the fields follow one another, and each
number is aligned to its own size. A string or a sequence starts with its length, as a uint32.
"""

from __future__ import annotations

import struct
from typing import NamedTuple

_BYTE_ORDERS = {b"\0\0": ">", b"\0\1": "<"}


class JointStateFields(NamedTuple):
    stamp: float
    """In seconds; 0 for none."""
    names: list[str]
    positions: tuple[float, ...]
    velocities: tuple[float, ...]


def read_joint_state(data: bytes) -> JointStateFields | None:
    """Return None if the data is not a joint state."""
    try:
        order, body = _BYTE_ORDERS[data[:2]], data[4:]
        sec, nanosec, frame_length = struct.unpack_from(f"{order}iII", body)
        names, offset = _read_strings(order, body, 12 + frame_length)
        positions, offset = _read_floats(order, body, offset)
        velocities, offset = _read_floats(order, body, offset)
    except (KeyError, struct.error):
        return None
    return JointStateFields(sec + nanosec * 1e-9, names, positions, velocities)


def _read_strings(order: str, body: bytes, offset: int) -> tuple[list[str], int]:
    """Return the sequence of strings at an offset, and the offset of its end."""
    strings = []
    count, offset = _read_length(order, body, offset)
    for _ in range(count):
        length, offset = _read_length(order, body, offset)
        strings.append(body[offset : offset + length - 1].decode(errors="replace"))  # the length counts a final zero
        offset += length
    return strings, offset


def _read_floats(order: str, body: bytes, offset: int) -> tuple[tuple[float, ...], int]:
    """Return the sequence of float64 at an offset, and the offset of its end."""
    count, offset = _read_length(order, body, offset)
    if count:
        offset += -offset % 8
    return struct.unpack_from(f"{order}{count}d", body, offset), offset + 8 * count


def _read_length(order: str, body: bytes, offset: int) -> tuple[int, int]:
    offset += -offset % 4
    return struct.unpack_from(order + "I", body, offset)[0], offset + 4
