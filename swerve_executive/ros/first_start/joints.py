"""Commands single joints straight through their controllers, for `first-start`, while the node is disabled."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping
from typing import Any

from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.values import Twist
from swerve_executive.ros.common.process import NEWEST, RELIABLE
from swerve_executive.ros.first_start.link import PATIENCE, Link
from swerve_executive.ros.guard.stop_ramp import JointCommand
from swerve_executive.ros.outputs.joint_commands import Channel, channels

Values = Mapping[str, float]
_SILENCE = 1.0  # s without commands that show the joints to be free; and without a joint's state, that it is lost
_DISCOVERY = 6.5  # s in which a node may not have been discovered yet: Fast DDS repeats its announcements every 3 s


class Joints:
    """Its methods raise `InputError` where the robot cannot be reached."""

    def __init__(self, link: Link, config: Config) -> None:
        self._link, self._config = link, config
        self._needed = [m.steering_joint for m in config.modules if m.steers and m.steering.feedback]
        self._needed += [m.wheel_joint for m in config.modules if m.driven and m.wheel.feedback]
        self._positions: dict[str, float] = {}
        self._velocities: dict[str, float] = {}
        self._heard: dict[str, float] = {}
        self._sent: dict[str, float] = {}
        self._publishers: list[tuple[Channel, Any]] = []
        quality = QoSProfile(depth=len(self._needed) + 4, reliability=ReliabilityPolicy.BEST_EFFORT)
        self._topic = link.node.create_subscription(JointState, "joint_states", self._receive, quality).topic_name
        self._enable = link.node.create_client(SetBool, f"{link.executive}/enable")
        self._has_disabled_node = False
        link.stop = self._stop

    def take_over(self) -> bool:
        """Make the node let go, if one runs, and return whether one does. Nothing moves."""
        link, node, ours = self._link, self._link.node, channels(self._config)
        self._await_states(PATIENCE)
        if not link.spin(PATIENCE, lambda: all(node.count_subscribers(channel.topic) for channel in ours)):
            topics = " and ".join(node.resolve_topic_name(c.topic) for c in ours if not node.count_subscribers(c.topic))
            raise InputError(f"nothing listens to {topics}; start the controllers, or the fake robot")
        link.spin(_DISCOVERY, self._enable.service_is_ready)
        last, end = [time.monotonic() + _SILENCE], time.monotonic() + PATIENCE
        ears = [
            node.create_subscription(c.message_type, c.topic, lambda _: last.append(time.monotonic()), NEWEST)
            for c in ours
        ]
        while time.monotonic() < max(last) + _SILENCE:
            self._disable_node()
            if time.monotonic() > end:
                raise InputError(f"something else commands {ours[-1].topic}; end it, or name the executive with --node")
            link.spin(0.1)
        for ear in ears:
            node.destroy_subscription(ear)
        self._publishers = [(c, node.create_publisher(c.message_type, c.topic, RELIABLE)) for c in ours]
        link.spin(PATIENCE, lambda: all(publisher.get_subscription_count() for _, publisher in self._publishers))
        return self._has_disabled_node

    def _disable_node(self) -> None:
        """Ask the node to let go, as soon as it is discovered. Otherwise its commands would mix with ours."""
        if not self._has_disabled_node and self._enable.service_is_ready():
            answer = self._enable.call_async(SetBool.Request(data=False))
            self._has_disabled_node = self._link.spin(PATIENCE, answer.done)

    def positions(self) -> Values:
        """As they are now, for the joints that report one."""
        self._link.spin(0.1)  # what came while a person was thinking is stale
        self._await_states(PATIENCE)
        return dict(self._positions)

    def play(self, commands: Callable[[float], Values], seconds: float) -> list[tuple[float, Values, Values, Values]]:
        """Send commands, given by the seconds since the start. For each tick: that time, them, positions, velocities.

        A controller gets a message only if the commands name one of its joints.
        """
        self._disable_node()
        self.positions()
        frames: list[tuple[float, Values, Values, Values]] = []
        began, period = time.monotonic(), 1 / self._config.rate
        while not frames or frames[-1][0] < seconds:
            t = time.monotonic() - began
            self._send(sent := commands(t))
            frames.append((t, sent, dict(self._positions), dict(self._velocities)))
            self._link.spin(period - (time.monotonic() - began) % period)
            if self._silent(time.monotonic() - _SILENCE):
                self._stop()
                self._await_states(0.0)
        return frames

    def _await_states(self, seconds: float) -> None:
        since = time.monotonic() - (0.0 if seconds else _SILENCE)
        if not self._link.spin(seconds, lambda: not self._silent(since)):
            joint, others = self._silent(since)[0], [name for name in self._heard if name not in self._needed]
            way_out = suggest(joint, others) if others and joint not in self._heard else "check that its driver runs"
            raise InputError(f"{self._topic} has no state of {', '.join(self._silent(since))}; {way_out}")

    def _silent(self, since: float) -> list[str]:
        return [name for name in self._needed if self._heard.get(name, -math.inf) < since]

    def _receive(self, message: JointState) -> None:
        for known, values in ((self._positions, message.position), (self._velocities, message.velocity)):
            for name, value in zip(message.name, values):
                if math.isfinite(value):
                    known[name], self._heard[name] = value, time.monotonic()

    def _send(self, commands: Values) -> None:
        self._sent.update(commands)
        modules, by_velocity = self._config.modules, self._config.node.steering_interface == "velocity"
        steering = [commands.get(module.steering_joint, 0.0) for module in modules]
        command = JointCommand(
            [self._positions.get(module.steering_joint, 0.0) for module in modules] if by_velocity else steering,
            [commands.get(module.wheel_joint, 0.0) for module in modules],
            [self._positions.get(module.wheel_joint, 0.0) for module in modules],
            Twist(),
            steering_rates=steering if by_velocity else (),
        )
        for channel, publisher in self._publishers:
            if channel.joints.keys() & commands.keys():
                publisher.publish(channel.serialise(command))

    def _stop(self) -> None:
        """Zero for every speed that was sent. A position stays where it was last sent."""
        speeds = [
            joint for channel, _ in self._publishers if channel.interface == "velocity" for joint in channel.joints
        ]
        self._send({joint: 0.0 for joint in speeds if joint in self._sent})
