"""The `fake_robot` executable: imperfect joints in place of hardware.

It stands in for the controllers too: trajectory commands time out, and others stand for ever. `params_file` is the
robot's parameter file. Its other parameters are the fields of `Imperfections` and of `Miswiring`.
"""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Sequence
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from swerve_executive.files.bundled import bundled
from swerve_executive.files.config import load_config
from swerve_executive.files.ros2_control import stop_timeout
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.imperfections import IMPERFECTIONS
from swerve_executive.model.parameter import Parameter, parameters_of
from swerve_executive.ros.common.process import RELIABLE, Process, run, stamp_of
from swerve_executive.ros.fake_robot.miswiring import Miswiring
from swerve_executive.ros.node.parameters import given_parameters
from swerve_executive.ros.outputs.joint_commands import Channel, channels
from swerve_executive.simulation.plant import PRESETS, JointPlant, preset

_JUMP = 1.0  # s: a longer gap is the clock's, and no time to catch up on
_PARAMETERS = {
    "params_file": Parameter(str, str(bundled("config") / "swerve.yaml"), "The robot's parameter file."),
    "plant": Parameter(str, "lagging", "The joints, but for the imperfections given.", choices=tuple(PRESETS)),
    "start_steering": Parameter(float, (), "Where the steering joints start, one for each module.", is_list=True),
    **IMPERFECTIONS,
    **parameters_of(Miswiring),
}


class FakeRobot:
    def __init__(self, process: Process) -> None:
        self._process, node = process, process.node
        given = _declare(node)
        values = {name: declared.default for name, declared in _PARAMETERS.items()} | given
        self._config = config = load_config(values["params_file"])
        flaws = {name: given[name] for name in IMPERFECTIONS if name in given}
        joints = dataclasses.replace(preset(values["plant"], config), **flaws)
        self._plant = JointPlant(config, joints, values["start_steering"] or None)
        self._steering = {m.steering_joint: index for index, m in enumerate(config.modules) if m.steers}
        self._wheels = {m.wheel_joint: index for index, m in enumerate(config.modules) if m.driven}
        self._wiring = Miswiring(**{name: values[name] for name in parameters_of(Miswiring)})
        self._wiring.check([*self._wheels, *self._steering])
        self._period, self._time = 1 / config.rate, -math.inf
        self._commands: dict[str, float] = {}
        self._expiries: dict[str, float] = {}  # when the speed command of each joint times out
        self._goals = list(self._plant.steering)
        self._states = node.create_publisher(JointState, "joint_states", RELIABLE)
        self._truth = node.create_publisher(JointState, "~/true_joint_states", RELIABLE)
        for channel in channels(config):
            hear = functools.partial(self._receive, channel)
            node.create_subscription(channel.message_type, channel.topic, hear, RELIABLE)
        process.every(self._period, self._wake, simulated=process.simulated)

    def run(self) -> int:
        self._process.start()
        self._process.spin(lambda: self._process.ending)
        return 0

    def _receive(self, channel: Channel, message: Any) -> None:
        commands = {joint: value for joint, value in channel.read(message).items() if math.isfinite(value)}
        self._commands.update(wired := self._wiring.motors(commands))
        if channel.message_type is JointTrajectory and channel.interface == "velocity":
            self._expiries.update(dict.fromkeys(wired, self._process.now() + stop_timeout(self._config)))

    def _wake(self) -> None:
        now, sample = self._process.now(), None
        if abs(now - self._time) > _JUMP:
            self._time = now - self._period
        for _ in range(round((now - self._time) / self._period)):  # real wheels roll on while a timer is late
            self._time += self._period
            self._step()
            sample = self._plant.sample(self._time) or sample
        if sample is not None:
            positions = self._named(sample.wheel_positions, sample.steering_positions)
            velocities = self._named(sample.wheel_velocities, None)
            self._publish(self._states, sample.stamp, self._wiring, positions, velocities)
        if self._truth.get_subscription_count():
            truth = self._plant.truth(self._time)
            positions = self._named(truth.wheel_positions, truth.steering_positions)
            self._publish(self._truth, self._time, Miswiring(), positions, self._named(truth.wheel_velocities, None))

    def _step(self) -> None:
        self._commands.update({joint: 0.0 for joint, expiry in self._expiries.items() if self._time > expiry})
        by_velocity = self._config.node.steering_interface == "velocity"
        for index, module in enumerate(self._config.modules):
            if (command := self._commands.get(module.steering_joint)) is not None:
                goal = self._goals[index] + command * self._period if by_velocity else command
                self._goals[index] = min(max(goal, module.steering.min_angle), module.steering.max_angle)
        self._plant.step(self._goals, [self._commands.get(m.wheel_joint, 0.0) for m in self._config.modules])

    def _named(self, wheels: Sequence[float] | None, steering: Sequence[float] | None) -> dict[str, float]:
        sides = ((self._wheels, wheels), (self._steering, steering))
        return {
            name: values[index] if values else math.nan for joints, values in sides for name, index in joints.items()
        }

    def _publish(
        self, publisher: Any, stamp: float, wiring: Miswiring, positions: dict[str, float], velocities: dict[str, float]
    ) -> None:
        """A joint that has no feedback is left out, and suspension joints stand at 0."""
        names = [name for name in positions if math.isfinite(positions[name]) or math.isfinite(velocities[name])]
        resting = list({suspension.joint: None for suspension in self._config.suspensions})
        message = JointState(
            name=names + resting,
            position=[wiring.reading(name, positions) for name in names] + [0.0] * len(resting),
            velocity=[wiring.reading(name, velocities) for name in names] + [0.0] * len(resting),
        )
        message.header.stamp = stamp_of(stamp)
        publisher.publish(message)


def _declare(node: Node) -> dict[str, Any]:
    """The parameters that were given, checked."""
    given = {name: value for name, value in given_parameters(node).items() if not node.has_parameter(name)}
    for name in given.keys() - _PARAMETERS.keys():
        raise InputError(f"{name} is not a parameter of the fake robot; {suggest(name, _PARAMETERS)}")
    for name in given:
        node.declare_parameter(name, given[name], ParameterDescriptor(read_only=True), ignore_override=True)
    return {name: _PARAMETERS[name].check(name, value) for name, value in given.items()}


def main() -> int:
    return run("fake_robot", FakeRobot)
