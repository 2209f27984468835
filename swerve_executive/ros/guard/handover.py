"""The node's side of the handover of the joints between the node and the guard, and the topics between the two.

The node tells the guard its parameters and topics once, and repeats each joint command to it as a heartbeat. When the
heartbeats cease, the guard brakes from the last one, and announces that in each tick. The guard always finishes a stop.
Until it has, the node sends nothing but a request for an emergency stop.

A heartbeat starts with a number that changes each time that the node has given way to the guard. By that number the
guard recognises a command that the node began to send before it hung.
"""

from __future__ import annotations

import functools
import json
import time
from collections.abc import Callable

from std_msgs.msg import Bool, Empty, Float64MultiArray, String

from swerve_executive.files.ros2_control import guard_timeout
from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample
from swerve_executive.ros.common.message_template import NUMBER, MessageTemplate
from swerve_executive.ros.common.pacer import Pacer
from swerve_executive.ros.common.process import LATCHED, NEWEST, Process, Silence
from swerve_executive.ros.guard.stop_ramp import JointCommand, StopRamp
from swerve_executive.ros.outputs.joint_commands import JointCommandPublishers

SETUP, HEARTBEAT, BRAKING = "swerve_guard/setup", "swerve_guard/heartbeat", "swerve_guard/braking"
BRAKE = "swerve_guard/brake"
FORMAT = 2
_STANDING = 0.01  # m/s: wheels that are slower at the start are not being braked by a guard
_FRESH = 0.05  # s for which a node that has hung waits for a joint state from after the hang


class Handover:
    """The node's only way to the joints."""

    def __init__(self, process: Process, config: Config) -> None:
        self._process, self._timeout = process, guard_timeout(config)
        self.outputs = JointCommandPublishers(process.node, config)
        self.last: JointCommand | None = None
        """What the controllers hold, if it came from us."""
        self.yielding = False
        """Whether the guard has the joints, or may have."""
        self._unsure = True  # whether a guard that we have not heard yet may be braking for an earlier node
        self._guard_silence = Silence(1 / config.rate)
        self._awake: float | None = None
        self._woke: float | None = None  # when a hang that no guard saw ended, until the joints have been looked at
        self._backlog_ends = 0.0  # on the steady clock: until then, messages from within that hang may still come
        self._released = False
        self._turn = time.time()
        self._still = True
        self._beat = b""  # the last heartbeat
        self._heartbeat = process.node.create_publisher(Float64MultiArray, HEARTBEAT, NEWEST)
        self._brake = process.node.create_publisher(Bool, BRAKE, NEWEST)
        self._setup = process.node.create_publisher(String, SETUP, LATCHED)
        process.node.create_subscription(Empty, BRAKING, lambda _: self._yield(), NEWEST)
        self.reconfigure(config)

    @property
    def guarded(self) -> bool:
        return bool(self._heartbeat.get_subscription_count())

    @property
    def at_rest(self) -> bool:
        """Whether no command of ours, or of the guard's, keeps a joint turning."""
        return not self.yielding and (self.last is None or self._still)

    def reconfigure(self, config: Config) -> None:
        self._config = config
        setup = {
            "format": FORMAT,
            "use_sim_time": self._process.simulated,
            "parameters": dict(config.parameters),
            "topics": self.outputs.topics,
        }
        self._setup.publish(String(data=json.dumps(setup)))

    def note_awake(self) -> None:
        """Call it often on the wall's clock: a long gap was a hang, and the guard has seen it too."""
        before, self._awake = self._awake, time.monotonic()
        if before is not None and self._awake - before > self._timeout and self.last is not None:
            self._process.log.warning(f"this node hung for {self._awake - before:.2f} s")
            if self.guarded:
                self._yield()
            else:
                self._woke, self._backlog_ends = self._process.now(), self._awake + _FRESH

    def awaits(self, stamp: Callable[[float], float], now: float) -> bool:
        """Whether it must see a newer joint state before the next tick. `stamp(now)` is the newest one's."""
        if self._woke is None:
            return False
        if self._process.simulated and time.monotonic() < self._backlog_ends:
            self._woke = now  # /clock has queued up with the joint states, so it does not tell yet which ones are old
            return True
        return stamp(now) < self._woke <= now < self._woke + _FRESH

    def must_rejoin(self, now: float, measured: JointSample | None) -> bool:
        """Whether this tick must start from the measured joints, because they have not had our last command."""
        if self._unsure and measured is not None and measured.wheel_velocities is not None:
            wheels = zip(self._config.modules, measured.wheel_velocities)
            self._unsure = any(abs(rate) * module.wheel.radius > _STANDING for module, rate in wheels)
        was_yielding, woke, self._woke = self.yielding, self._woke, None
        self.yielding = was_yielding and self._guard_silence.seconds(now) < self._timeout
        return was_yielding or (woke is not None and not self._still_obeyed(measured))

    def ask_guard(self, *, emergency: bool) -> None:
        """While the guard has the joints, have it brake at once, and as hard as we would."""
        if self.yielding:
            self._brake.publish(Bool(data=emergency))

    def release(self) -> None:
        """Call it each tick in which the joints are another's. The guard keeps hearing that they stand."""
        if self.last is not None:
            if self.last.rolls:
                self._publish(self.last.scaled(0.0))
            self.last, self._released = None, True
        if self._released:
            self._heartbeat.publish(self._beat)

    def send(self, command: JointCommand) -> bool:
        """Send it, unless the guard may have the joints."""
        self.note_awake()
        if self._unsure and command.rolls:
            self._yield()
        self._unsure = False
        if not self.yielding:
            self._publish(command)
        return not self.yielding

    def ramp_down(self) -> None:
        """Bring the wheels to zero without the executive or the executor, on the wall's clock."""
        self.note_awake()
        if self.last is not None and self.last.rolls:
            ramp, pacer = StopRamp(self._config, self.last), Pacer(self._config.rate)
            while self.last is None or self.last.rolls:
                time.sleep(1 / self._config.rate)
                self.note_awake()
                if self.yielding and self.guarded:
                    return
                if ticks := 1 if self._process.simulated else pacer.ticks(time.monotonic()):
                    self._publish(ramp.advance(ticks))

    def _still_obeyed(self, measured: JointSample | None) -> bool:
        """A controller's own timeout may have stopped the wheels during a hang, and steering by velocity runs on."""
        last, rules = self.last, self._config.tracking
        if last is None or measured is None or measured.wheel_velocities is None or any(last.steering_rates):
            return False
        return all(
            abs(real - sent) <= max(abs(sent) / 2, rules.wheel_tolerance / module.wheel.radius)
            for module, real, sent in zip(self._config.modules, measured.wheel_velocities, last.wheels)
            if module.wheel.feedback
        )

    def _publish(self, command: JointCommand) -> None:
        self.outputs.send(command)
        self._still = not command.rolls and (self.last is None or command.steering == self.last.steering)
        self.last, self._released = command, False
        numbers = [self._turn, *command.flat()]
        self._beat = _heartbeat_template(len(numbers)).fill(*numbers)
        self._heartbeat.publish(self._beat)

    def _yield(self) -> None:
        self.yielding, self.last, self._released, self._turn = True, None, False, time.time()
        self._guard_silence.restart(self._process.now())


@functools.cache
def _heartbeat_template(length: int) -> MessageTemplate:
    return MessageTemplate(Float64MultiArray(data=[NUMBER] * length))
