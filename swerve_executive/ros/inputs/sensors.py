"""The subscriptions to `joint_states` and the IMU, whose messages are gathered into one sample a tick."""

from __future__ import annotations

import math
from collections.abc import Sequence

from rclpy.exceptions import InvalidTopicNameException
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import Imu, JointState

from swerve_executive.model.attitude import imu_sample
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import ImuSample, JointSample
from swerve_executive.ros.common.process import NEWEST, Process, seconds_of

_CLOCK_SKEW = 0.5  # s by which a simulator's stamps may lead or trail the last /clock that we heard


class JointStateInput:
    """Joints may come in any order, from any number of publishers. A sample is due once each has been renewed.

    A driver that hangs and repeats itself renews nothing. That shows in a stamp that a joint has had before or, with
    any stamp, in a message that is the same as the last although it says that a wheel turns. Joints that have no
    feedback are not waited for, and read 0.
    """

    def __init__(self, process: Process, config: Config) -> None:
        self._process, self._timeout = process, config.joint_state_timeout
        self._steering = [m.steering_joint if m.steering.feedback else "" for m in config.modules]
        self._wheels = [m.wheel_joint if m.wheel.feedback else "" for m in config.modules]
        self._suspensions = [suspension.joint for suspension in config.suspensions]
        self._needed = set(filter(None, self._steering + self._wheels))
        self._is_wheel = dict.fromkeys(filter(None, self._steering + self._suspensions), False)
        self._is_wheel |= dict.fromkeys(filter(None, self._wheels), True)
        self._positions, self._velocities = {"": 0.0}, {"": 0.0}  # "" is a joint that is absent, or says nothing
        self._heard: dict[str, float] = {}
        self._stamps: dict[str, float] = {}
        self._repeated: dict[str, tuple[float, str]] = {}  # when each joint was last repeated, and how that showed
        self._counting: set[str] = set()  # the joints whose position has been seen to change
        self._least_rates = _least_rates(config)
        self._due = set(self._needed)
        self._before_reset = 0.0
        self.sampled: float | None = None
        """When the last whole sample was taken."""
        quality = QoSProfile(depth=len(self._is_wheel) + 4, reliability=ReliabilityPolicy.BEST_EFFORT)
        self.topic = process.node.create_subscription(JointState, "joint_states", self._receive, quality).topic_name

    def stamp(self, now: float) -> float:
        """The wheels' newest, as the odometry wants it; but a sample with a stale part is as old as that part."""
        oldest = min([self._stamps.get(name, -math.inf) for name in self._needed], default=now)
        if now - oldest > self._timeout:
            return oldest
        return max([self._stamps[name] for name in self._wheels if name], default=oldest)

    def take(self, now: float) -> JointSample | None:
        if self._due:
            return None
        self._due, self.sampled = set(self._needed), now
        return JointSample(
            self.stamp(now),
            tuple([self._positions[name] for name in self._steering]),
            _if_finite([self._positions[name] for name in self._wheels]),
            _if_finite([self._velocities[name] for name in self._wheels]),
            _if_finite([self._positions.get(name, math.nan) for name in hung]) if (hung := self._suspensions) else None,
        )

    def problem(self, now: float) -> str:
        """Names the joints that have had no usable value for `joint_state_timeout`."""
        missing = [name for name in self._is_wheel if now - self._heard.get(name, -math.inf) > self._timeout]
        repeats = [self._repeated[name] for name in missing if name in self._repeated]
        why = next(
            (f": they come {how}; check their driver" for when, how in repeats if now - when < self._timeout), ""
        )
        return f"waiting for {', '.join(missing)} on {self.topic}{why}" if missing else ""

    def reconfigure(self, config: Config) -> None:
        self._timeout, self._least_rates = config.joint_state_timeout, _least_rates(config)

    def forget(self, before_reset: float) -> None:
        """The simulation was reset at this time; its last messages may still be on their way."""
        self._due, self._before_reset, self.sampled = set(self._needed), before_reset, None
        self._heard, self._stamps, self._repeated, self._counting = {}, {}, {}, set()

    def _receive(self, message: JointState) -> None:
        now = self._process.now()
        given = seconds_of(message.header.stamp, 0.0)
        stamp = given or now
        if now + _CLOCK_SKEW < stamp < self._before_reset + _CLOCK_SKEW:
            return
        readings = self._readings(message)
        frozen = self._is_frozen(readings)
        for name, (position, velocity) in readings.items():
            if given and given == self._stamps.get(name):
                self._repeated[name] = (now, "with a stamp that does not advance")
            elif frozen:
                self._repeated[name] = (now, "with the same positions again and again, though the wheels turn")
            elif math.isfinite(position) or math.isfinite(velocity):
                if name not in self._counting and abs(position - self._positions.get(name, position)) > 0.0:
                    self._counting.add(name)
                self._positions[name], self._velocities[name] = position, velocity
                self._heard[name], self._stamps[name] = now, stamp
                self._due.discard(name)

    def _readings(self, message: JointState) -> dict[str, tuple[float, float]]:
        """Return the position and the velocity of each of our joints in a message, with NaN for what is absent."""
        positions, velocities = message.position, message.velocity
        return {
            name: (
                positions[index] if index < len(positions) else math.nan,
                velocities[index] if self._is_wheel[name] and index < len(velocities) else math.nan,
            )
            for index, name in enumerate(message.name)
            if name in self._is_wheel
        }

    def _is_frozen(self, readings: dict[str, tuple[float, float]]) -> bool:
        """Return whether nothing has changed, although a wheel whose encoder counts is said to turn."""
        turning = False
        for name, (position, velocity) in readings.items():
            if name not in self._positions:
                return False
            if abs(position - self._positions[name]) > 0.0 or abs(velocity - self._velocities[name]) > 0.0:
                return False
            counts = name in self._counting and math.isfinite(position)
            turning |= counts and abs(velocity) > self._least_rates.get(name, math.inf)
        return turning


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


def _if_finite(values: Sequence[float]) -> tuple[float, ...] | None:
    return tuple(values) if all(map(math.isfinite, values)) else None


def _least_rates(config: Config) -> dict[str, float]:
    """Return, for each wheel joint, the rad/s below which a coarse encoder may show no change for a while."""
    return {m.wheel_joint: config.tracking.wheel_tolerance / m.wheel.radius for m in config.modules if m.driven}
