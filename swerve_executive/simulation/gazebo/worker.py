"""The program that holds Gazebo. It runs in Gazebo's own Python, so it imports nothing of ours.

Its argument is a JSON file that describes the run. It writes the state as one line of JSON, reads one line of joint
commands, advances by one tick, and so on until its input closes.
"""

from __future__ import annotations

import ctypes
import fcntl
import json
import math
import os
import socket
import struct
import sys
import traceback
from pathlib import Path
from typing import Any, TextIO

_CLONE_NEWNET, _CLONE_NEWUSER, _SIOCSIFFLAGS = 0x40000000, 0x10000000, 0x8914
_UP_RUNNING_MULTICAST = 0x1041


def leave_the_network() -> None:
    """Move to a network namespace that has only loopback, where the system allows it. GZ_IP covers the rest."""
    unshare = getattr(ctypes.CDLL(None), "unshare", None)
    if unshare and (unshare(_CLONE_NEWNET) == 0 or unshare(_CLONE_NEWUSER | _CLONE_NEWNET) == 0):
        with socket.socket() as handle:
            fcntl.ioctl(handle, _SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", _UP_RUNNING_MULTICAST))


class Robot:
    """The model in Gazebo: its servos, and its true state. `ecm` is Gazebo's store of entities."""

    def __init__(self, setup: dict[str, Any], ecm: Any) -> None:
        from gz.math7 import Vector3d
        from gz.sim8 import Joint, Link, Model, World, world_entity

        model = Model(World(world_entity(ecm)).model_by_name(ecm, "robot"))
        self.body = Link(model.link_by_name(ecm, setup["body"]))
        self.steering = [Joint(model.joint_by_name(ecm, name)) for name in setup["steering"]]
        self.wheels = [Joint(model.joint_by_name(ecm, wheel["joint"])) for wheel in setup["wheels"]]
        self.tyres = [
            (Link(model.link_by_name(ecm, wheel["link"])), Vector3d(*wheel["centre"]), wheel["radius"])
            for wheel in setup["wheels"]
        ]
        links, joints = [self.body, *(link for link, _, _ in self.tyres)], self.steering + self.wheels
        if not all(part.valid(ecm) for part in links + joints):
            raise LookupError("the model that Gazebo made lacks a joint or a link of the drive")
        for link in links:
            link.enable_velocity_checks(ecm, True)
        for joint in joints:
            joint.enable_position_check(ecm, True)
            joint.enable_velocity_check(ecm, True)
        for joint, angle in zip(self.steering, setup["angles"]):
            joint.reset_position(ecm, [angle])
        self.top_speeds = setup["top_speeds"]
        self.slip = [0.0] * len(self.wheels)

    def drive(self, ecm: Any, angles: list[float], rates: list[float], step: float) -> None:
        """Have the servos reach these angles and wheel rates in one step, as far as their torque and speed allow.

        The speed is limited here: a joint that touches a limit of Gazebo's own runs on at that speed, out of control.
        """
        turns = [(angle - (joint.position(ecm) or [angle])[0]) / step for joint, angle in zip(self.steering, angles)]
        for joint, rate, top in zip(self.steering + self.wheels, turns + rates, self.top_speeds):
            joint.set_velocity(ecm, [min(max(rate, -top), top)])

    def add_slip(self, ecm: Any, step: float) -> None:
        """Add how far each tyre's lowest point, whose velocity is v + ω × (0, 0, −r), slid in the last step."""
        for i, (link, centre, radius) in enumerate(self.tyres):
            v, w = link.world_linear_velocity(ecm, centre), link.world_angular_velocity(ecm)
            self.slip[i] += math.hypot(v.x() - w.y() * radius, v.y() + w.x() * radius) * step

    def state(self, ecm: Any) -> dict[str, list[float]]:
        pose, velocity = self.body.world_pose(ecm), self.body.world_linear_velocity(ecm)
        return {
            "steering_positions": [joint.position(ecm)[0] for joint in self.steering],
            "steering_velocities": [joint.velocity(ecm)[0] for joint in self.steering],
            "wheel_positions": [joint.position(ecm)[0] for joint in self.wheels],
            "wheel_velocities": [joint.velocity(ecm)[0] for joint in self.wheels],
            "pose": [pose.x(), pose.y(), pose.yaw()],
            "velocity": [velocity.x(), velocity.y(), self.body.world_angular_velocity(ecm).z()],
            "slip": self.slip,
        }


def serve(setup: dict[str, Any], ecm: Any, replies: TextIO) -> Any:
    """A generator that does what is due before a physics step, and yields for that step to be taken."""
    robot, step, steps = Robot(setup, ecm), setup["step"], setup["steps_per_tick"]
    last = [setup["angles"], [0.0] * len(robot.wheels)]
    for _ in range(round(setup["settling_time"] / step)):
        robot.drive(ecm, last[0], last[1], step)
        yield
    while True:
        print(json.dumps(robot.state(ecm)), file=replies, flush=True)
        if not (line := sys.stdin.readline()):
            return
        command = json.loads(line)
        for done in range(1, steps + 1):
            angles, rates = ([a + (b - a) * done / steps for a, b in zip(*ends)] for ends in zip(last, command))
            robot.drive(ecm, angles, rates, step)
            yield
            robot.add_slip(ecm, step)
        last = command


def main() -> None:
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # Gazebo's own messages go to the log
    setup = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    leave_the_network()
    import gz.math7  # noqa: F401 (gz.sim8 needs its types registered first)
    from gz.sim8 import TestFixture

    server = None

    def before_step(_info: Any, ecm: Any) -> None:
        nonlocal server
        try:
            server = server or serve(setup, ecm, replies)
            next(server)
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
