"""Decides whether the node may command the joints, and whether it passes commands on to the executive.

It combines `~/enable`, the lifecycle, the checks of the controllers and of the URDF, and the handover to the guard.
"""

from __future__ import annotations

from swerve_executive.executive.executive import Executive
from swerve_executive.model.output import Output, State
from swerve_executive.ros.common.process import Process
from swerve_executive.ros.guard.handover import Handover
from swerve_executive.ros.node.controller_check import ControllerChecks
from swerve_executive.ros.node.description_check import DescriptionCheck


class Permission:
    """The executive is enabled while the user, the lifecycle and the controllers' wiring all allow it."""

    def __init__(self, process: Process, executive: Executive, handover: Handover) -> None:
        self._process, self._executive, self._handover = process, executive, handover
        config = executive.config
        self.description = DescriptionCheck(process, config)
        self.controllers = ControllerChecks(process.node, config, handover.outputs.topics)
        self.output: Output | None = None
        """The output of the last tick."""
        self._wanted, self._active, self._enabled = config.node.start_enabled, not config.node.managed, True
        self._apply()

    @property
    def halted(self) -> bool:
        """Whether the robot is in a fault or an emergency stop."""
        return self.output is not None and self.output.state in (State.FAULT, State.EMERGENCY_STOP)

    @property
    def miswired(self) -> bool:
        return bool(self.description.mismatch or self.controllers.mismatch)

    def want(self, enabled: bool) -> None:
        """Note what the user has asked for with `~/enable`."""
        self._wanted = enabled
        self._apply()

    def activate(self, active: bool) -> None:
        self._active = active
        self._apply()

    def poll(self) -> None:
        self.controllers.poll()
        self._apply()

    def why_disabled(self) -> str:
        if self.controllers.mismatch:
            return self.controllers.mismatch
        if not self._active:
            return "disabled, because this managed node is not active; configure and activate it"
        return "" if self._wanted else "disabled; call ~/enable with true"

    def why_motion_is_blocked(self) -> str:
        """Return why the node passes no command on to the executive; "" if it does."""
        if self.halted:  # it cannot move, and would take our silence for the planner's consent to go on
            return ""
        if self._process.ending:
            return "the node is ending"
        if self._handover.yielding:
            return "the joints were left without this node: waiting until no guard is braking them"
        return self.description.why_motion_is_blocked()

    def why_commands_are_ignored(self) -> str:
        """Return why a command would have no effect; "" if it would have one."""
        if not self._enabled:
            return self.why_disabled()
        if self.output is None or self.output.state == State.WAITING:
            return "waiting for joint states"
        return self.output.reason if self.halted else self.why_motion_is_blocked()

    def _apply(self) -> None:
        enabled = not self.why_disabled()
        if enabled != self._enabled:
            self._enabled = enabled
            (self._executive.enable if enabled else self._executive.disable)()
