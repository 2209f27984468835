"""The `serial_board` executable: joint commands to a board on a serial port, and its readings to `joint_states`."""

from __future__ import annotations

import contextlib
import functools
import sys
import time
from array import array
from typing import Any

from sensor_msgs.msg import JointState
from std_msgs.msg import Float32MultiArray

from swerve_executive.files.config import find_config, load_config
from swerve_executive.ros.board.port import Port, PortLostError
from swerve_executive.ros.board.protocol import Reading, command_line
from swerve_executive.ros.board.relay import Relay
from swerve_executive.ros.board.settings import board_joints, board_settings
from swerve_executive.ros.common.process import RELIABLE, Process, run, stamp_of
from swerve_executive.ros.outputs.diagnostics import Diagnostics, Finding
from swerve_executive.ros.outputs.joint_commands import Channel, channels


class SerialBoard:
    def __init__(self, process: Process) -> None:
        self._process, node = process, process.node
        # rclpy has no public way to see the parameters that nobody declares, and a misspelt key must not be ignored.
        given = {name: p.value for name, p in node._parameter_overrides.items() if not node.has_parameter(name)}
        self._settings = settings = board_settings(given)
        config = load_config(find_config(settings.params_file))
        self._period = 1 / config.rate
        self._relay = Relay(config, *board_joints(config, settings), self._note)
        self._states = node.create_publisher(JointState, "joint_states", RELIABLE)
        self._currents = node.create_publisher(Float32MultiArray, "motor_currents", RELIABLE)
        self._diagnostics = Diagnostics(process)
        for channel in channels(config):
            hear = functools.partial(self._receive, channel)
            node.create_subscription(channel.message_type, channel.topic, hear, RELIABLE)
        self._lost = ""
        self._port = Port(settings)
        self._ready_at = time.monotonic() + settings.reset_time
        process.log.info(f"opened {settings.port}, for {' '.join(self._relay.joints)}")
        process.every(self._period, self._tick)

    def run(self) -> int:
        try:
            self._process.start()
            self._process.spin(lambda: self._process.ending or bool(self._lost))
        finally:
            with contextlib.suppress(PortLostError):
                for velocities in self._relay.stop_commands() if self._now() >= 0 else ():
                    self._port.write(command_line(velocities))
                    time.sleep(self._period)
            self._port.close()
        return 1 if self._lost else 0

    def _now(self) -> float:
        return time.monotonic() - self._ready_at

    def _receive(self, channel: Channel, message: Any) -> None:
        self._relay.command(channel.read(message), self._now())

    def _note(self, comment: str) -> None:
        self._process.log.info(f"the board says: {comment}", throttle_duration_sec=1.0)

    def _tick(self) -> None:
        now, relay = self._now(), self._relay
        try:
            data = self._port.read()
            if now >= 0:  # a bootloader's bytes are no readings, and it may take ours for a new program
                if reading := relay.receive(data, now):
                    self._publish(reading)
                self._port.write(command_line([0.0] * len(relay.joints) if self._lost else relay.velocities(now)))
        except PortLostError as error:
            self._lost = self._lost or str(error)
        values = {"port": self._settings.port, "garbled lines": relay.garbled}
        finding = Finding("board", values, warning=relay.warning(now), error=self._lost or relay.error)
        self._diagnostics.report([finding])

    def _publish(self, reading: Reading) -> None:
        message = JointState(name=self._relay.joints, position=reading.positions, velocity=reading.velocities)
        message.header.stamp = stamp_of(self._process.now())
        self._states.publish(message)
        self._currents.publish(Float32MultiArray(data=array("f", reading.currents)))


def main() -> int:
    return run("serial_board", SerialBoard)


if __name__ == "__main__":
    sys.exit(main())
