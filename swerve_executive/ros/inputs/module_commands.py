"""The subscriptions to `~/align` and `~/module_commands`, which command the modules rather than the body."""

from __future__ import annotations

from geometry_msgs.msg import Twist
from sensor_msgs.msg import JointState

from swerve_executive.executive.executive import Executive
from swerve_executive.model.commands import Align, MoveModules
from swerve_executive.model.errors import suggest
from swerve_executive.model.values import ModuleState
from swerve_executive.ros.common.process import NEWEST, RELIABLE, Process
from swerve_executive.ros.guard.handover import Handover
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.twists import twist_of

_TOPIC = "~/module_commands"


class ModuleInputs:
    def __init__(self, process: Process, executive: Executive, commands: CommandInputs, handover: Handover) -> None:
        self._executive, self._commands, self._handover = executive, commands, handover
        self.topic = commands.follow(_TOPIC)
        self._align_topic = commands.follow("~/align")
        self._aligned_during_twists = False
        process.node.create_subscription(Twist, "~/align", self._receive_align, RELIABLE)
        process.node.create_subscription(JointState, _TOPIC, self._receive_modules, NEWEST)

    def poll(self) -> None:
        """Warn if an alignment was undone by twists that had been coming all along."""
        cmd_vel = self._commands.cmd_vel
        undone = not isinstance(self._commands.last, Align)
        if self._aligned_during_twists and undone and cmd_vel.streaming:
            self._commands.warn(f"a twist from {cmd_vel.sender_names} on {cmd_vel.name} replaced ~/align at once")
        self._aligned_during_twists &= cmd_vel.streaming and not undone

    def _receive_align(self, message: Twist) -> None:
        self._align_topic.note_message()
        if not self._align_topic.held:
            self._aligned_during_twists = self._commands.cmd_vel.streaming
            self._commands.give(Align(twist_of(message)), "~/align")

    def _receive_modules(self, message: JointState) -> None:
        commands, config, sent = self._commands, self._executive.config, self._handover.last
        self.topic.note_message()
        if self.topic.held:
            return
        names = [module.name for module in config.modules]
        unknown = [name for name in message.name if name not in names]
        speeds = message.velocity or [0.0] * len(message.name)
        if (cmd_vel := commands.cmd_vel).streaming:
            commands.warn(f"ignoring module commands while {cmd_vel.sender_names} publishes on {cmd_vel.name}")
        elif unknown:
            commands.refuse(
                _TOPIC, f"a module command names {unknown[0]}, which is not a module; {suggest(unknown[0], names)}"
            )
        elif not len(message.name) == len(message.position) == len(speeds):
            commands.refuse(
                _TOPIC, "a module command needs one position for each name, and one velocity or none at all"
            )
        elif sent is not None:
            states = {m.name: ModuleState(0.0, m.heading(held)) for m, held in zip(config.modules, sent.steering)}
            states.update(zip(message.name, map(ModuleState, speeds, message.position)))
            linear = config.node.module_profile == "linear"
            commands.give(MoveModules(tuple(states.values()), "linear" if linear else "s_curve"), _TOPIC)
