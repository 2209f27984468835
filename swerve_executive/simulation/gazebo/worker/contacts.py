"""The forces that Gazebo's contact sensors report.

Gazebo's Python can neither read them from the simulation nor subscribe without further packages. So this subscribes
through gz-transport's C interface, and picks the few numbers that it needs out of the protobuf messages.
"""

from __future__ import annotations

import ctypes
import queue
import struct
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

_Callback = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_size_t, ctypes.c_char_p, ctypes.c_size_t)
_CLOCK = "/world/floor/clock"
_PATIENCE = 60.0  # s
# The numbers of fields in gz-msgs10.
_SIM, _SECONDS, _NANOSECONDS = 4, 1, 2
_CONTACT, _NORMAL, _WRENCH, _ON_FIRST_BODY, _FORCE, _XYZ = 2, 5, 7, 6, 2, (2, 3, 4)


class Contacts:
    """Messages come in the order that they were sent, and each step opens with the clock's."""

    def __init__(self, topics: Sequence[str]) -> None:
        self._count = len(topics)
        self._messages: queue.SimpleQueue[tuple[int, bytes]] = queue.SimpleQueue()
        self._callback = _Callback(lambda data, size, _, i: self._messages.put((i, ctypes.string_at(data, size))))
        library = ctypes.CDLL("libgz-transport13.so.13")
        library.gzTransportNodeCreate.restype = ctypes.c_void_p
        node = ctypes.c_void_p(library.gzTransportNodeCreate(None))
        for index, topic in enumerate([*topics, _CLOCK]):
            if library.gzTransportSubscribe(node, topic.encode(), self._callback, ctypes.c_size_t(index)):
                raise LookupError(f"cannot subscribe to {topic}")

    def mean_loads(self, now: float, steps: int) -> list[float]:
        """Each tyre's force along its contacts' normals (N), over the last steps before the one that opens `now`."""
        by_step: list[list[tuple[int, bytes]]] = [[]]
        while True:
            index, message = self._messages.get(timeout=_PATIENCE)
            if index < self._count:
                by_step[-1].append((index, message))
            elif _seconds(_fields(message)[_SIM][0]) > now - 2e-6:
                break
            else:
                by_step.append([])
        loads = [0.0] * self._count
        for index, message in sum(by_step[-steps:], []):
            loads[index] += _load(message) / steps
        return loads


def _seconds(time: bytes) -> float:
    fields = _fields(time)
    return float(sum(fields[_SECONDS]) + sum(fields[_NANOSECONDS]) * 1e-9)


def _load(contacts: bytes) -> float:
    load = 0.0
    for contact in map(_fields, _fields(contacts)[_CONTACT]):
        for normal, wrench in zip(contact[_NORMAL], contact[_WRENCH]):
            along, force = _fields(normal), _fields(_fields(_fields(wrench)[_ON_FIRST_BODY][0])[_FORCE][0])
            load += abs(sum(sum(along[axis]) * sum(force[axis]) for axis in _XYZ))
    return load


def _fields(message: bytes) -> defaultdict[int, list[Any]]:
    """A message's integers, doubles and inner messages, by their field's number. A zero is absent."""
    fields: defaultdict[int, list[Any]] = defaultdict(list)
    at = 0
    while at < len(message):
        number, kind = divmod(message[at], 8)
        if kind == 1:
            fields[number].append(struct.unpack_from("<d", message, at + 1)[0])
            at += 9
            continue
        value = shift = 0
        while not shift or message[at] & 0x80:
            at += 1
            value, shift = value | (message[at] & 0x7F) << shift, shift + 7
        at += 1
        fields[number].append(message[at : at + value] if kind == 2 else value)
        at += value if kind == 2 else 0
    return fields
