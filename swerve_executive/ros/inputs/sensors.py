"""The subscriptions to `joint_states` and the IMU, whose messages are gathered into one sample a tick."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, repeat
from operator import attrgetter

from rclpy.exceptions import InvalidTopicNameException
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import Imu, JointState

from swerve_executive.model.attitude import imu_sample
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import ImuSample, JointSample
from swerve_executive.ros.common.process import NEWEST, Process, seconds_of

_CLOCK_SKEW = 0.5  # s by which a simulator's stamps may lead or trail the last /clock that we heard
_NEVER = (-math.inf, "")
_NANS = repeat(math.nan)
_POSITION, _VELOCITY, _STAMP, _IS_NEW = map(attrgetter, ("position", "velocity", "stamp", "is_new"))


@dataclass(eq=False, slots=True)
class _Joint:
    """The last usable state of one joint."""

    is_wheel: bool
    position: float = math.nan
    velocity: float = math.nan
    stamp: float = -math.inf
    received: float = -math.inf
    is_new: bool = False
    """Whether it has come since the last sample was taken."""
    counts: bool = False
    """Whether its position has been seen to change."""
    least_rate: float = math.inf
    """The rad/s below which a wheel's coarse encoder may show no change for a while."""
    repeated: tuple[float, str] = _NEVER
    """When its driver last repeated itself, and how that showed."""


_Readings = dict[_Joint, tuple[float, float]]


class JointStateInput:
    """Joints may come in any order, from any number of publishers. A sample is due once each has been renewed.

    A driver that hangs and repeats itself renews nothing. That shows in a stamp that a joint has had before or, with
    any stamp, in a message that is the same as the last although it says that a wheel turns. Joints that have no
    feedback are not waited for, and read 0.
    """

    def __init__(self, process: Process, config: Config) -> None:
        self._process = process
        steering = [m.steering_joint if m.steering.feedback else "" for m in config.modules]
        wheels = [m.wheel_joint if m.wheel.feedback else "" for m in config.modules]
        suspensions = [suspension.joint for suspension in config.suspensions]
        self._joints = {name: _Joint(name in wheels) for name in steering + suspensions + wheels if name}
        absent = _Joint(False, 0.0, 0.0)
        self._steering, self._wheels, self._suspensions = (
            [self._joints.get(name, absent) for name in names] for names in (steering, wheels, suspensions)
        )
        self._needed = [joint for joint in self._steering + self._wheels if joint is not absent]
        self._measured_wheels = [joint for joint in self._wheels if joint is not absent]
        self._before_reset = 0.0
        self.sampled: float | None = None
        """When the last whole sample was taken."""
        self.reconfigure(config)
        quality = QoSProfile(depth=len(self._joints) + 4, reliability=ReliabilityPolicy.BEST_EFFORT)
        self.topic = process.node.create_subscription(JointState, "joint_states", self._receive, quality).topic_name

    def stamp(self, now: float) -> float:
        """The wheels' newest, as the odometry wants it; but a sample with a stale part is as old as that part."""
        oldest = min(map(_STAMP, self._needed), default=now)
        return oldest if now - oldest > self._timeout else max(map(_STAMP, self._measured_wheels), default=oldest)

    def take(self, now: float) -> JointSample | None:
        if not all(map(_IS_NEW, self._needed)):
            return None
        for joint in self._needed:
            joint.is_new = False
        self.sampled = now
        return JointSample(
            self.stamp(now),
            tuple(map(_POSITION, self._steering)),
            _if_finite(map(_POSITION, self._wheels)),
            _if_finite(map(_VELOCITY, self._wheels)),
            _if_finite(map(_POSITION, self._suspensions)) if self._suspensions else None,
        )

    def problem(self, now: float) -> str:
        """Names the joints that have had no usable value for `joint_state_timeout`."""
        missing = {name: joint for name, joint in self._joints.items() if now - joint.received > self._timeout}
        if not missing:
            return ""
        repeats = (joint.repeated for joint in missing.values())
        why = next(
            (f": they come {how}; check their driver" for when, how in repeats if now - when < self._timeout), ""
        )
        return f"waiting for {', '.join(missing)} on {self.topic}{why}"

    def reconfigure(self, config: Config) -> None:
        self._timeout = config.joint_state_timeout
        for module, joint in zip(config.modules, self._wheels):
            if module.driven:
                joint.least_rate = config.tracking.wheel_tolerance / module.wheel.radius

    def forget(self, before_reset: float) -> None:
        """The simulation was reset at this time; its last messages may still be on their way."""
        self._before_reset, self.sampled = before_reset, None
        for joint in self._joints.values():
            joint.stamp = joint.received = -math.inf
            joint.is_new, joint.counts, joint.repeated = False, False, _NEVER

    def _receive(self, message: JointState) -> None:
        now = self._process.now()
        given = seconds_of(message.header.stamp, 0.0)
        stamp = given or now
        if now + _CLOCK_SKEW < stamp < self._before_reset + _CLOCK_SKEW:
            return
        readings = self._readings(message)
        frozen = _is_frozen(readings)
        for joint, (position, velocity) in readings.items():
            if given and given == joint.stamp:
                joint.repeated = (now, "with a stamp that does not advance")
            elif frozen:
                joint.repeated = (now, "with the same positions again and again, though the wheels turn")
            elif math.isfinite(position) or math.isfinite(velocity):
                joint.counts = joint.counts or abs(position - joint.position) > 0.0
                joint.position, joint.velocity = position, velocity
                joint.received, joint.stamp, joint.is_new = now, stamp, True

    def _readings(self, message: JointState) -> _Readings:
        """Return the position and the velocity of each of our joints in a message, with NaN for what is absent."""
        joints = map(self._joints.get, message.name)
        return {
            joint: (position, velocity if joint.is_wheel else math.nan)
            for joint, position, velocity in zip(joints, chain(message.position, _NANS), chain(message.velocity, _NANS))
            if joint
        }


class ImuInput:
    """The IMU, if `imu_topic` names one."""

    def __init__(self, process: Process, config: Config) -> None:
        self._process, self._settings = process, config.node
        self._message: Imu | None = None
        self._stamp = 0.0
        self.sampled: float | None = None
        self.topic = config.node.imu_topic
        if self.topic:
            try:
                process.node.create_subscription(Imu, self.topic, self._receive, NEWEST)
            except InvalidTopicNameException:
                raise InputError(f"imu_topic is {self.topic!r}; give a topic's name, such as imu/data") from None

    def take(self, now: float) -> ImuSample | None:
        message, self._message = self._message, None
        if message is None:
            return None
        self.sampled = now
        rate, attitude = message.angular_velocity, message.orientation
        has_rate = message.angular_velocity_covariance[0] != -1  # sensor_msgs/Imu marks an absent field so
        has_attitude = self._settings.use_imu_attitude and message.orientation_covariance[0] != -1
        return imu_sample(
            seconds_of(message.header.stamp, now),
            (rate.x, rate.y, rate.z) if has_rate else None,
            (attitude.x, attitude.y, attitude.z, attitude.w) if has_attitude else None,
            self._settings.imu_rpy,
        )

    def _receive(self, message: Imu) -> None:
        before, self._stamp = self._stamp, seconds_of(message.header.stamp, 0.0)
        if not before or self._stamp != before:
            self._message = message


def _is_frozen(readings: _Readings) -> bool:
    """Return whether nothing has changed, although a wheel whose encoder counts is said to turn."""
    turning = False
    for joint, (position, velocity) in readings.items():
        if abs(position - joint.position) > 0.0 or abs(velocity - joint.velocity) > 0.0 or joint.stamp == -math.inf:
            return False
        turning |= joint.counts and math.isfinite(position) and abs(velocity) > joint.least_rate
    return turning


def _if_finite(values: Iterable[float]) -> tuple[float, ...] | None:
    numbers = tuple(values)
    return numbers if all(map(math.isfinite, numbers)) else None
