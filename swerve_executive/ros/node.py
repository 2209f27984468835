"""The node: a thin shell that feeds the executive, and sends on what it gives."""

from __future__ import annotations

import time
import traceback
from pathlib import Path

from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output, Phase, State
from swerve_executive.model.values import JointSample, Pose
from swerve_executive.ros.commands import Commands
from swerve_executive.ros.description import Description
from swerve_executive.ros.diagnostics import Diagnostics
from swerve_executive.ros.frames import Frames
from swerve_executive.ros.handover import Handover
from swerve_executive.ros.health import Health
from swerve_executive.ros.markers import Markers
from swerve_executive.ros.parameters import Parameters, read_config
from swerve_executive.ros.process import Process
from swerve_executive.ros.ramp import JointCommand, Ramp
from swerve_executive.ros.sensors import Gyro, Joints
from swerve_executive.ros.services import Services
from swerve_executive.ros.telemetry import Telemetry
from swerve_executive.ros.timing import Timing
from swerve_executive.ros.viewer import Viewer

_REPORT_PERIOD = 0.1  # s; below guard_timeout, or a paused simulation would pass for a hang


class ExecutiveNode:
    def __init__(self, process: Process) -> None:
        self._process = process
        config = read_config(process.node)
        frames = Frames.of(config.node, process.node.get_namespace())
        self._output: Output | None = None
        self._measured: JointSample | None = None
        self._restarted = False  # whether a simulation was reset, and no joint state has come since
        self._handover = Handover(process, config)
        self._joints, self._gyro = Joints(process, config), Gyro(process, config)
        self._description = Description(process, config)
        self._executive = executive = self._make_executive(config)
        self._commands = Commands(process, executive, frames, self._handover, self._objection)
        self._telemetry = Telemetry(process, config.node, frames)
        self._markers = Markers(process, config, frames.base)
        self._timing = Timing(config.rate, process.simulated)
        self._health = Health(executive, self._handover, self._commands, self._joints, self._gyro, self._description)
        self._diagnostics = Diagnostics(process)
        self._viewer = Viewer(process, executive)
        Services(process, executive, frames, self._commands, self._deaf)
        Parameters(process.node, config, self._reconfigure)

    def run(self) -> int:
        process, config = self._process, self._executive.config
        self._telemetry.publish_phase(Phase.WAITING)
        process.every(1 / config.rate, self._tick, simulated=process.simulated)
        process.every(min(_REPORT_PERIOD, config.node.guard_timeout / 2), self._report)
        process.every(1.0, self._commands.check_publishers)
        process.start(*self._viewer.nodes, events=config.node.use_events_executor)
        process.log.info(
            f"{len(config.modules)} modules at {config.rate:g} Hz, to {', '.join(self._handover.outputs.topics)}"
        )
        failed = False
        for stage in (self._drive, self._brake, self._handover.ramp_down):
            try:
                stage()
            except Exception:
                process.log.fatal(f"stopping the robot, because of a fault in this node\n{traceback.format_exc()}")
                failed = True
            process.ending = True
        self._handover.outputs.close()
        if isinstance(self._executive, Recorder):
            self._executive.close()
        return int(failed)

    def _tick(self) -> None:
        began, now, executive = time.monotonic(), self._process.now(), self._executive
        self._handover.note_awake()
        if self._process.simulated and self._timing.last is not None and now < self._timing.last:
            self._process.log.info("simulated time went back: starting afresh")
            self._joints.forget(self._timing.last)
            self._restarted = True
        joints = self._joints.take(now)
        if self._handover.must_rejoin(now) or self._restarted:
            executive.rejoin()
            if self._halted:
                self._commands.repeat()
        if self._objection():
            self._commands.halt()
        output = self._output = executive.tick(now, joints, self._gyro.take(now))
        self._measured = joints or self._measured
        sent = output.phase != Phase.WAITING and self._send(output, now)
        self._telemetry.publish_phase(output.phase if sent or self._halted else Phase.WAITING)
        if joints is not None and self._restarted:
            executive.set_pose(Pose())
            self._restarted = False
        elif joints is not None:
            self._telemetry.publish_odometry(output.odometry, joints.stamp)
        self._viewer.show(self._commands.last, output)
        self._timing.add(now, began)

    def _send(self, output: Output, now: float) -> bool:
        positions = (self._measured and self._measured.wheel_positions) or [0.0] * len(output.wheel_velocities)
        emergency = output.state == State.EMERGENCY_STOP
        command = JointCommand(output.steering_positions, output.wheel_velocities, positions, output.twist, emergency)
        sent = self._handover.send(command)
        if sent:
            self._telemetry.publish_twist(output.twist, now)
        return sent

    def _report(self) -> None:
        self._handover.note_awake()
        findings = self._health.findings(self._process.now(), self._output, self._objection())
        self._diagnostics.report([*findings, self._timing.finding()])
        self._markers.publish(self._handover.last, self._measured)

    @property
    def _halted(self) -> bool:
        return self._output is not None and self._output.state in (State.FAULT, State.EMERGENCY_STOP)

    def _objection(self) -> str:
        """Why this shell passes no command on; "" if it does."""
        if self._halted:  # it cannot move, and would take our silence for the planner's consent to go on
            return ""
        if self._process.ending:
            return "the node is ending"
        if self._handover.yielding:
            return "the joints were left without this node: waiting until no guard is braking them"
        return self._description.objection()

    def _deaf(self) -> str:
        output = self._output
        if output is None or output.state == State.WAITING:
            return "waiting for joint states"
        return output.reason if self._halted else self._objection()

    def _drive(self) -> None:
        self._process.spin(lambda: self._process.ending)

    def _brake(self) -> None:
        """Let the executive stop the robot, for as long as that can take and the clock runs."""
        config, handover, timing = self._executive.config, self._handover, self._timing
        seconds = 2.0 + (2 * Ramp(config, handover.last).duration if handover.last else 0.0)
        end = timing.ticks + seconds * config.rate
        self._process.spin(lambda: handover.at_rest or timing.stalled or timing.ticks > end)

    def _reconfigure(self, config: Config) -> None:
        self._executive.reconfigure(config)
        self._handover.reconfigure(config)

    def _make_executive(self, config: Config) -> Executive:
        if not config.node.record_folder:
            return Executive(config)
        try:
            return Recorder(config, Path(config.node.record_folder).expanduser(), config.node.record_max_megabytes)
        except InputError as error:
            raise InputError(f"record_folder: {error}") from None
