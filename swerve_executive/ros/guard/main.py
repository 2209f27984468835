"""The `guard` executable: it stops the wheels when the node is killed or hangs.

It has no parameters. It learns the robot, the topics and the clock from the node, so the two cannot disagree.
"""

from __future__ import annotations

import json
import signal
import time
from typing import Any

from std_msgs.msg import Bool, Empty, Float64MultiArray, String

from swerve_executive.files.ros2_control import guard_timeout
from swerve_executive.model.config import Config, build_config
from swerve_executive.model.tree import TreeNode
from swerve_executive.ros.common.pacer import Pacer
from swerve_executive.ros.common.process import LATCHED, NEWEST, Process, Silence, run
from swerve_executive.ros.guard.handover import BRAKE, BRAKING, FORMAT, HEARTBEAT, SETUP
from swerve_executive.ros.guard.stop_ramp import JointCommand, StopRamp
from swerve_executive.ros.outputs.joint_commands import JointCommandPublishers, channels

_NO_TREE = TreeNode("none", "the guard needs no tree")


class JointGuard:
    """The watch over one set of joints."""

    def __init__(self, process: Process, config: Config, topics: list[str]) -> None:
        self.config, self._process = config, process
        self.outputs = JointCommandPublishers(process.node, config, topics)
        self.last: JointCommand | None = None
        self.ramp: StopRamp | None = None
        self._connected = False  # to the clock, the node and the controllers: DDS takes seconds
        self._turn: float | None = None
        self._ended_turn: float | None = None
        self._silence = Silence(1 / config.rate)
        self._pacer = Pacer(config.rate)
        self._braking = process.node.create_publisher(Empty, BRAKING, NEWEST)
        self._timer = process.every(1 / config.rate, self._tick, simulated=process.simulated)

    def receive(self, heartbeat: Float64MultiArray) -> None:
        command = JointCommand.from_flat(heartbeat.data[1:], len(self.config.modules))
        if command is None or self.ramp is not None:
            return
        if heartbeat.data[0] == self._ended_turn and self.last is not None:
            self._send(self.last)  # the node woke, and finished sending a command from before its hang
        else:
            self._turn, self.last = heartbeat.data[0], command
            self._silence.restart(self._process.now())

    def brake(self, emergency: bool) -> None:
        """Start a stop, or turn the one in progress into an emergency stop."""
        last = self.last
        if last is not None and last.rolls and (self.ramp is None or emergency > last.emergency):
            self.last = last._replace(emergency=emergency or last.emergency)
            if self.ramp is None:
                self._pacer = Pacer(self.config.rate)
            self.ramp, self._ended_turn = StopRamp(self.config, self.last), self._turn
            cause = "emergency stop" if emergency else "the node fell silent while the robot moved"
            self._process.log.error(f"{cause}; stopping in {self.ramp.duration:.2f} s")

    def close(self) -> None:
        self._process.node.destroy_timer(self._timer)
        self._process.node.destroy_publisher(self._braking)
        self.outputs.close()

    def _tick(self) -> None:
        if not self._connected and self.last is not None and not self.outputs.topics_without_subscriber():
            self._connected = True
            self._process.log.info(f"guarding {', '.join(self.outputs.topics)}")
        if self.last is None or not self.last.rolls:
            return
        now = self._process.now()
        if self.ramp is None and self._silence.seconds(now) >= guard_timeout(self.config):
            self.brake(emergency=False)
        if self.ramp is None or not (ticks := self._pacer.ticks(now if self._process.simulated else time.monotonic())):
            return
        self.last = self.ramp.advance(ticks)
        self._send(self.last)
        if not self.last.rolls:
            self.ramp = None
            self._process.log.info("the wheels are at zero")

    def _send(self, command: JointCommand) -> None:
        self._braking.publish(Empty())
        self.outputs.send(command)


class Guard:
    """Follows whichever node is there, and outlives it."""

    def __init__(self, process: Process) -> None:
        self._process = process
        self._watch: JointGuard | None = None
        self._setup: str | None = None  # one that is not in force yet
        self._wiring: Any = None
        process.node.create_subscription(String, SETUP, self._receive_setup, LATCHED)
        process.node.create_subscription(Float64MultiArray, HEARTBEAT, self._receive_heartbeat, NEWEST)
        process.node.create_subscription(Bool, BRAKE, self._receive_brake, NEWEST)

    def run(self) -> int:
        self._process.start()
        while not self._process.ending:
            self._process.spin(lambda: self._process.ending or self._may_set_up())
            if self._may_set_up():
                self._set_up()
        if self._watch is not None:
            self._see_it_stop(self._watch)
            self._watch.close()
        return 0

    def _see_it_stop(self, watch: JointGuard) -> None:
        """Ctrl-C reaches the node and the guard together: stay for as long as the node may need to brake."""
        if watch.last is not None and watch.last.rolls:
            end = time.monotonic() + 2 * StopRamp(watch.config, watch.last).duration + guard_timeout(watch.config) + 2
            self._process.spin(lambda: watch.last is None or not watch.last.rolls or time.monotonic() > end)
        for command in watch.ramp or ():  # simulated time stands still
            time.sleep(1 / watch.config.rate)
            watch.outputs.send(command)

    def _receive_setup(self, message: String) -> None:
        self._setup = message.data

    def _receive_heartbeat(self, message: Float64MultiArray) -> None:
        if self._watch is not None:
            self._watch.receive(message)

    def _receive_brake(self, message: Bool) -> None:
        if self._watch is not None:
            self._watch.brake(message.data)

    def _may_set_up(self) -> bool:
        return self._setup is not None and (self._watch is None or self._watch.ramp is None)

    def _set_up(self) -> None:
        text, self._setup = self._setup or "", None
        try:
            setup = json.loads(text)
            if setup["format"] != FORMAT:
                raise ValueError(f"its format is {setup['format']}")
            config = build_config(setup["parameters"], _NO_TREE)
            simulated, topics = bool(setup["use_sim_time"]), list(setup["topics"])
            wiring = (simulated, config.rate, list(zip(topics, channels(config), strict=True)))
        except (ValueError, KeyError, TypeError) as error:
            self._process.log.error(f"cannot use {SETUP}: {error}; run the node and the guard from one installation")
            return
        if self._watch is not None and wiring == self._wiring:
            self._watch.config = config
            return
        if self._watch is not None:
            self._watch.close()
        self._process.use_sim_time(simulated)
        self._watch, self._wiring = JointGuard(self._process, config, topics), wiring
        self._process.log.info(f"waiting for the node's commands, and for listeners on {', '.join(topics)}")


def main() -> int:
    signal.signal(signal.SIGTSTP, signal.SIG_IGN)  # Ctrl-Z reaches the node and the guard together
    return run("swerve_guard", Guard)
