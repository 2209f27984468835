"""Builds the node's diagnostic statuses: why the robot does what it does, and what is wrong with the set-up."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.output import Output, Phase, State
from swerve_executive.ros.inputs.scans import ScanInputs
from swerve_executive.ros.inputs.services import Services
from swerve_executive.ros.inputs.signals import SignalInputs
from swerve_executive.ros.nav2.interfaces import Nav2Interfaces
from swerve_executive.ros.node.control_loop import ControlLoop
from swerve_executive.ros.outputs.diagnostics import Finding


@dataclass(frozen=True)
class Health:
    loop: ControlLoop
    services: Services
    signals: SignalInputs
    scans: ScanInputs
    nav2: Nav2Interfaces
    parameter_warnings: list[str]

    def findings(self, now: float) -> list[Finding]:
        output, executive = self.loop.permission.output, self.loop.executive
        found = [self._inputs(now), self._outputs()]
        if output is not None:
            advice = Finding("advice", {}, warning="; ".join([*output.advice, *self.parameter_warnings]))
            found = [self._motion(output), *found, self._odometry(output), advice]
        if isinstance(executive, Recorder):
            folder = executive.config.node.record_folder
            found.append(Finding("recording", {"folder": folder}, warning=executive.problem))
        return [*found, self.loop.timing.finding()]

    def _motion(self, output: Output) -> Finding:
        permission = self.loop.permission
        ignored = self.loop.commands.why_ignored()
        reason = permission.why_disabled() or permission.why_motion_is_blocked() or ignored
        reason = reason or self.loop.goals.why_waiting or output.reason
        if output.state == State.WAITING and (awaited := permission.controllers.awaited):
            reason = f"waiting for {awaited} to say which joints it has"
        if permission.halted:
            reason = output.reason
        if self.services.why_reset_is_refused:
            reason = f"emergency stop: {self.services.why_reset_is_refused}, and then call reset"
        values = {
            "state": output.state,
            "phase": output.phase,
            "task": output.task,
            "reason": reason,
            "limit": output.limit,
            "scrub (m/s)": output.scrub,
            "centre of rotation (m)": self.loop.twists.centre.point,
        }
        if permission.halted and output.phase == Phase.WAITING:
            return Finding("motion", values, error=f"{output.state.replace('_', ' ')}, and {reason}")
        if permission.halted or permission.miswired or self.services.why_reset_is_refused:
            return Finding("motion", values, error=reason)
        if output.state == State.WAITING or self.loop.handover.yielding or ignored:
            return Finding("motion", values, warning=reason)
        return Finding("motion", values, note=reason)

    def _inputs(self, now: float) -> Finding:
        commands, joints, imu = self.loop.commands, self.loop.joints, self.loop.imu
        description = self.loop.permission.description
        times = {"command": commands.last_time, "joint state": joints.sampled}
        times |= {"imu": imu.sampled} if imu.topic else {}
        values: dict[str, object] = {
            **{f"{name} age (s)": None if then is None else now - then for name, then in times.items()},
            **{f"signal {name}": value for name, value in self.signals.values.items()},
            "robot_description": description.summary,
        }
        problems = [
            joints.problem(now),
            f"waiting for the IMU on {imu.topic}" if imu.topic and imu.sampled is None else "",
            *self.signals.problems(),
            *self.scans.problems.values(),
            self.services.button.problem,
            *self.loop.twists.publisher_problems(),
            *commands.warnings(),
            self.loop.goals.problem,
            self.nav2.problem,
            description.warning,
        ]
        note = "waiting for a first command" if commands.last_time is None else ""
        return Finding("inputs", values, note=note, warning="; ".join(filter(None, problems)))

    def _outputs(self) -> Finding:
        handover, permission = self.loop.handover, self.loop.permission
        problems = [*([] if permission.why_disabled() else handover.outputs.advice()), *permission.controllers.warnings]
        wheels_run_on = self.loop.executive.config.node.wheel_output != "trajectory"
        if handover.guarded:
            note = "if this node and its guard both fail, the wheels keep their last command" if wheels_run_on else ""
        else:
            effect = "keep their last command" if wheels_run_on else "are stopped dead, with no ramp"
            note = f"no guard is running: if this node is killed, the wheels {effect}"
        return Finding(
            "outputs",
            {"guard": "watching" if handover.guarded else "absent", "controllers": permission.controllers.summary},
            note=note,
            warning="; ".join(filter(None, problems)),
        )

    def _odometry(self, output: Output) -> Finding:
        excluded = ", ".join(output.odometry.excluded)
        warning = output.odometry.warning or (f"leaving out {excluded}" if excluded else "")
        return Finding("odometry", {"excluded": excluded}, warning=warning)
