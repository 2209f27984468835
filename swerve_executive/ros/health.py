"""What the node has to say of itself, in plain words."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.output import Output, Phase, State
from swerve_executive.ros.commands import Commands
from swerve_executive.ros.description import Description
from swerve_executive.ros.diagnostics import Finding
from swerve_executive.ros.handover import Handover
from swerve_executive.ros.sensors import Gyro, Joints


@dataclass(frozen=True)
class Health:
    executive: Executive
    handover: Handover
    commands: Commands
    joints: Joints
    gyro: Gyro
    description: Description

    def findings(self, now: float, output: Output | None, objection: str) -> list[Finding]:
        found = [self._inputs(now), self._outputs()]
        if output is not None:
            found = [self._motion(output, objection), *found, self._odometry(output)]
        if isinstance(self.executive, Recorder):
            folder = self.executive.config.node.record_folder
            found.append(Finding("recording", {"folder": folder}, warning=self.executive.problem))
        return found

    def _motion(self, output: Output, objection: str) -> Finding:
        halted = output.state in (State.FAULT, State.EMERGENCY_STOP)
        reason = objection or output.reason
        values = {
            "state": output.state,
            "phase": output.phase,
            "reason": reason,
            "limit": output.limit,
            "scrub (m/s)": output.scrub,
            "centre of rotation (m)": self.commands.centre,
        }
        if halted and output.phase == Phase.WAITING:
            return Finding("motion", values, error=f"{output.state.replace('_', ' ')}, and {reason}")
        if halted or self.description.mismatch:
            return Finding("motion", values, error=reason)
        if output.state == State.WAITING or self.handover.yielding:
            return Finding("motion", values, warning=reason)
        return Finding("motion", values, note=reason)

    def _inputs(self, now: float) -> Finding:
        times = {"command": self.commands.heard, "joint state": self.joints.sampled}
        times |= {"imu": self.gyro.sampled} if self.gyro.topic else {}
        values = {f"{name} age (s)": None if then is None else now - then for name, then in times.items()}
        missing = self.joints.missing(now, self.executive.config.joint_state_timeout)
        problems = [
            f"waiting for {', '.join(missing)} on {self.joints.topic}" if missing else "",
            f"waiting for the IMU on {self.gyro.topic}" if self.gyro.topic and self.gyro.sampled is None else "",
            self.commands.complaint(),
            self.description.warning,
        ]
        return Finding(
            "inputs",
            {**values, "robot_description": self.description.summary},
            note="waiting for a first command" if self.commands.heard is None else "",
            warning="; ".join(filter(None, problems)),
        )

    def _outputs(self) -> Finding:
        unheard = self.handover.outputs.unheard()
        warning = f"nothing listens to {', '.join(unheard)}; start the controllers" if unheard else ""
        if self.handover.guarded:
            return Finding("outputs", {"guard": "watching"}, warning=warning)
        note = "no guard is running: if this node is killed, the wheels keep turning"
        return Finding("outputs", {"guard": "absent"}, note=note, warning=warning)

    def _odometry(self, output: Output) -> Finding:
        excluded = ", ".join(output.odometry.excluded)
        warning = output.odometry.warning or (f"leaving out {excluded}" if excluded else "")
        return Finding("odometry", {"excluded": excluded}, warning=warning)
