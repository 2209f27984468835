"""The `fake_robot` executable: joints that follow their commands with a lag, in place of hardware.

Like a forward controller, it holds the last command for ever. Its one parameter, `params_file`, is the robot's.
"""

from __future__ import annotations

import functools
import math
import sys
from typing import Any

from sensor_msgs.msg import JointState

from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import load_config
from swerve_executive.ros.outputs import Channel, channels
from swerve_executive.ros.process import RELIABLE, Process, run, stamp_of
from swerve_executive.simulation.plant import LAGGING, JointPlant

_JUMP = 1.0  # s: a longer gap is the clock's, and no time to catch up on


class FakeRobot:
    def __init__(self, process: Process) -> None:
        self._process, node = process, process.node
        config = load_config(node.declare_parameter("params_file", str(bundled("config") / "swerve.yaml")).value)
        self._modules, self._plant = config.modules, JointPlant(config, LAGGING)
        self._period, self._time = 1 / config.rate, -math.inf
        self._commands: dict[str, float] = {}
        self._steering = {m.steering_joint: index for index, m in enumerate(config.modules) if m.steers}
        self._states = node.create_publisher(JointState, "joint_states", RELIABLE)
        for channel in channels(config):
            node.create_subscription(
                channel.message_type, channel.topic, functools.partial(self._hear, channel), RELIABLE
            )
        process.every(self._period, self._step, simulated=process.simulated)

    def run(self) -> int:
        self._process.start()
        self._process.spin(lambda: self._process.ending)
        return 0

    def _hear(self, channel: Channel, message: Any) -> None:
        self._commands.update({joint: value for joint, value in channel.read(message).items() if math.isfinite(value)})

    def _step(self) -> None:
        now = self._process.now()
        if abs(now - self._time) > _JUMP:
            self._time = now - self._period
        for _ in range(round((now - self._time) / self._period)):  # real wheels roll on while a timer is late
            self._time += self._period
            self._plant.step(
                [self._commands.get(module.steering_joint, 0.0) for module in self._modules],
                [self._commands.get(module.wheel_joint, 0.0) for module in self._modules],
            )
        sample = self._plant.sample(self._time)
        message = JointState(
            name=[*(module.wheel_joint for module in self._modules), *self._steering],
            position=[
                *(sample.wheel_positions or ()),
                *(sample.steering_positions[i] for i in self._steering.values()),
            ],
            velocity=[*(sample.wheel_velocities or ()), *[math.nan] * len(self._steering)],
        )
        message.header.stamp = stamp_of(sample.stamp)
        self._states.publish(message)


def main() -> int:
    return run("fake_robot", FakeRobot)


if __name__ == "__main__":
    sys.exit(main())
