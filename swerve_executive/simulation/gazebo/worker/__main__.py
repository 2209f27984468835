"""Runs Gazebo for `GazeboPlant`, one tick at a time.

Its argument is a JSON file that describes the run.

It writes the state as one line of JSON, reads one line of joint commands, advances by one tick, and so on until its
input closes.
"""

from __future__ import annotations

import ctypes
import fcntl
import json
import os
import socket
import struct
import sys
import traceback
from pathlib import Path
from typing import Any, TextIO

from .contacts import Contacts
from .robot import Robot

_CLONE_NEWNET, _CLONE_NEWUSER, _SIOCSIFFLAGS = 0x40000000, 0x10000000, 0x8914
_UP_RUNNING_MULTICAST = 0x1041


def leave_the_network() -> None:
    """Move to a network namespace that has only loopback, where the system allows it. GZ_IP covers the rest."""
    unshare = getattr(ctypes.CDLL(None), "unshare", None)
    if unshare and (unshare(_CLONE_NEWNET) == 0 or unshare(_CLONE_NEWUSER | _CLONE_NEWNET) == 0):
        with socket.socket() as handle:
            fcntl.ioctl(handle, _SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", _UP_RUNNING_MULTICAST))


def serve(setup: dict[str, Any], ecm: Any, replies: TextIO) -> Any:
    """A generator that does what is due before a physics step, and yields for that step to be taken."""
    robot, step, steps = Robot(setup, ecm), setup["step"], setup["steps_per_tick"]
    contacts = Contacts(setup["contact_topics"]) if setup["contact_topics"] else None
    last = [setup["angles"], [0.0] * len(robot.motors)]
    for _ in range(round(setup["settling_time"] / step)):
        robot.drive(ecm, last[0], last[1], step)
        now = yield
    while True:
        loads = contacts.mean_loads(now, steps) if contacts else []
        print(json.dumps(robot.state(ecm) | {"loads": loads}), file=replies, flush=True)
        if not (line := sys.stdin.readline()):
            return
        command = json.loads(line)
        for done in range(1, steps + 1):
            angles, rates = ([a + (b - a) * done / steps for a, b in zip(*ends)] for ends in zip(last, command))
            robot.drive(ecm, angles, rates, step)
            now = yield
            robot.add_slip(ecm, step)
        last = command


def main() -> None:
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # Gazebo's own messages go to the log
    setup = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    leave_the_network()
    import gz.math7  # noqa: F401 (gz.sim8 needs its types registered first)
    from gz.sim8 import TestFixture

    server: Any = None

    def before_step(info: Any, ecm: Any) -> None:
        nonlocal server
        try:
            if server:
                server.send(info.sim_time.total_seconds())
            else:
                next(server := serve(setup, ecm, replies))
        except (StopIteration, BrokenPipeError):
            os._exit(0)
        except Exception:  # one that left this callback would abort the process
            traceback.print_exc()
            os._exit(1)

    fixture = TestFixture(setup["world"])
    fixture.on_pre_update(before_step)
    fixture.finalize()
    fixture.server().run(True, 0, False)


if __name__ == "__main__":
    main()
