"""`ExecutiveNode`, which connects the executive to the node's inputs and outputs, and runs them.

The work of each tick is in `control_loop.py`. However the node ends, it brakes the robot first.
"""

from __future__ import annotations

import traceback

from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Phase
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import Process
from swerve_executive.ros.guard.handover import Handover
from swerve_executive.ros.guard.stop_ramp import StopRamp
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.goals import GoalInputs
from swerve_executive.ros.inputs.missions import MissionInputs, load_missions
from swerve_executive.ros.inputs.module_commands import ModuleInputs
from swerve_executive.ros.inputs.scans import ScanInputs
from swerve_executive.ros.inputs.sensors import ImuInput, JointStateInput
from swerve_executive.ros.inputs.services import Services
from swerve_executive.ros.inputs.signals import SignalInputs
from swerve_executive.ros.inputs.twists import TwistInput
from swerve_executive.ros.nav2.interfaces import Nav2Interfaces
from swerve_executive.ros.node.control_loop import ControlLoop
from swerve_executive.ros.node.health import Health
from swerve_executive.ros.node.lifecycle import Lifecycle
from swerve_executive.ros.node.parameters import Parameters, folder_of, read_config
from swerve_executive.ros.node.permission import Permission
from swerve_executive.ros.node.timing import Timing
from swerve_executive.ros.outputs.diagnostics import Diagnostics
from swerve_executive.ros.outputs.markers import Markers
from swerve_executive.ros.outputs.progress import ProgressPublisher
from swerve_executive.ros.outputs.steering_servo import SteeringServo
from swerve_executive.ros.outputs.stop_marker import StopMarker
from swerve_executive.ros.outputs.telemetry import Telemetry
from swerve_executive.ros.outputs.viewer import Viewer

_REPORT_PERIOD = 0.1  # s; below guard_timeout, or a paused simulation would pass for a hang
_GRAPH_PERIOD = 1.0  # s between searches for the publishers of commands


class ExecutiveNode:
    def __init__(self, process: Process) -> None:
        self._process = process
        config = read_config(process.node)
        frames = Frames.of(config.node, process.node.get_namespace())
        self._handover = handover = Handover(process, config)
        self._executive = executive = _make_executive(config)
        self._permission = permission = Permission(process, executive, handover)
        self._commands = commands = CommandInputs(process, executive, permission.why_motion_is_blocked)
        twists = TwistInput(process, executive, frames, commands, permission)
        self._modules = modules = ModuleInputs(process, executive, commands, handover)
        self._signals = SignalInputs(process, executive)
        goals = GoalInputs(process, executive, frames, commands, permission)
        missions = MissionInputs(process, commands, goals, load_missions(config, folder_of, self._signals.names))
        self._services = Services(process, executive, frames, commands, twists, modules, goals, permission)
        self._loop = ControlLoop(
            *(process, executive, permission, handover, commands, twists, goals),
            JointStateInput(process, config),
            ImuInput(process, config),
            SteeringServo(config),
            Telemetry(process, config.node, frames),
            ProgressPublisher(process),
            Timing(config.rate, process.simulated),
        )
        self._scans = ScanInputs(process, executive, frames, goals.transforms)
        self._stop_marker = StopMarker(process, executive, frames.base)
        self._markers = Markers(process, config, frames.base)
        self._parameters = parameters = Parameters(process.node, executive, self._reconfigure)
        self._nav2 = Nav2Interfaces(process, executive, frames, commands, goals, missions)
        self._health = Health(self._loop, self._services, self._signals, self._scans, self._nav2, parameters.warnings)
        self._diagnostics = Diagnostics(process)
        self._viewer = Viewer(process, executive)
        self._lifecycle = Lifecycle(process, permission.activate) if config.node.managed else None

    def run(self) -> int:
        process, config = self._process, self._executive.config
        self._loop.telemetry.publish_phase(Phase.WAITING)
        process.every(1 / config.rate, self._wake, simulated=process.simulated)
        process.every(min(_REPORT_PERIOD, config.node.guard_timeout / 2), self._report)
        process.every(_GRAPH_PERIOD, self._commands.find_senders)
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
        if self._lifecycle is not None:
            self._lifecycle.bond.hold(False)
        self._nav2.close()
        self._handover.outputs.close()
        self._commands.memory.close()
        if isinstance(self._executive, Recorder):
            self._executive.close()
        return int(failed)

    def _wake(self) -> None:
        self._nav2.before_tick()
        if (output := self._loop.wake()) is not None:
            self._nav2.after_tick()
            self._parameters.show_changes()
            self._viewer.show(self._commands.last, output)

    def _report(self) -> None:
        self._handover.note_awake()
        for watcher in (
            self._services.button,
            self._signals,
            self._scans,
            self._modules,
            self._permission,
            self._loop.goals,
        ):
            watcher.poll()
        self._diagnostics.report(self._health.findings(self._process.now()))
        if (output := self._permission.output) is not None:
            self._loop.progress.publish_progress(output, self._loop.goals.why_waiting)
            self._nav2.publish_feedback(output)
            self._markers.publish(self._handover.last, self._loop.measured, output.odometry.twist)
            self._stop_marker.publish(output)

    def _drive(self) -> None:
        self._process.spin(lambda: self._process.ending)

    def _brake(self) -> None:
        """Let the executive stop the robot, for as long as that can take and the clock runs."""
        config, handover, timing = self._executive.config, self._handover, self._loop.timing
        seconds = 2.0 + (2 * StopRamp(config, handover.last).duration if handover.last else 0.0)
        end = timing.ticks + seconds * config.rate
        self._process.spin(lambda: handover.at_rest or timing.stalled or timing.ticks > end)

    def _reconfigure(self, config: Config) -> None:
        self._executive.reconfigure(config)
        self._handover.reconfigure(config)
        self._loop.joints.reconfigure(config)
        self._loop.servo.config = config


def _make_executive(config: Config) -> Executive:
    if not config.node.record_folder:
        return Executive(config)
    try:
        return Recorder(config, config.node.record_folder, config.node.record_max_megabytes)
    except InputError as error:
        raise InputError(f"record_folder: {error}") from None
