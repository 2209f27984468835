"""Serialises a message once, and fills in its numbers for each tick.

rclpy converts every field of a message from Python each time that it publishes it. A publisher also takes a message
that is serialised already, which costs much less.
"""

from __future__ import annotations

import re
import struct
from typing import Any

from builtin_interfaces.msg import Time
from rclpy.serialization import serialize_message

from swerve_executive.ros.common.process import split_seconds

_STAMP = struct.Struct("=II")
# Neither placeholder is valid UTF-8, so no name in a message can be taken for one.
_NUMBER_BYTES, _STAMP_BYTES = bytes.fromhex("71fff1a2b3c4d56e"), bytes.fromhex("72fff22324c5d62f")
_FORMATS = {_NUMBER_BYTES: "d", _STAMP_BYTES: "8s"}
_PLACEHOLDER = re.compile(b"(%b)" % b"|".join(map(re.escape, _FORMATS)))

NUMBER: float = struct.unpack("=d", _NUMBER_BYTES)[0]
"""The placeholder for a float64 that `MessageTemplate.fill` gives."""
STAMP = Time(**dict(zip(("sec", "nanosec"), _STAMP.unpack(_STAMP_BYTES))))
"""The placeholder for a stamp that `MessageTemplate.fill` gives."""


class MessageTemplate:
    """A message of which only the fields that hold `NUMBER` or `STAMP` change."""

    def __init__(self, message: Any) -> None:
        self._parts: list[Any] = _PLACEHOLDER.split(serialize_message(message))  # every second one is a placeholder
        self._pack = struct.Struct("=" + "".join(_FORMATS.get(part, f"{len(part)}s") for part in self._parts)).pack

    def fill(self, *values: float | bytes) -> bytes:
        """Return the serialised message, with one value for each placeholder, in the order of the message's fields.

        The value of a stamp comes from `serialise_stamp`.
        """
        self._parts[1::2] = values
        return self._pack(*self._parts)


def serialise_stamp(seconds: float) -> bytes:
    sec, nanosec = split_seconds(seconds)
    return _STAMP.pack(sec % 2**32, nanosec)  # seconds that do not fit an int32 wrap round, as they do in C
