"""The topics that tell the robot what to do, turned into the executive's commands."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from geometry_msgs import msg as geometry
from sensor_msgs.msg import JointState

from swerve_executive.executive.executive import Executive
from swerve_executive.model.commands import Align, Command, Drive, MoveModules
from swerve_executive.model.errors import suggest
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import ModuleState, Twist
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import NEWEST, RELIABLE, Process, seconds_of
from swerve_executive.ros.guard.handover import Handover
from swerve_executive.ros.inputs.senders import Senders

_COMPLAINT_LIFE = 2.0  # s: long enough for diagnostics to show a single bad message
_REPEATS = 2.0  # s for which a stamp may be repeated without a word: Kilted's velocity smoother does so for 1 s
_NAV2 = {"behavior_server", "collision_monitor", "controller_server", "docking_server", "following_server"}
_NAV2 |= {"velocity_smoother"}
_TYPES = {False: geometry.Twist, True: geometry.TwistStamped}


class CommandInputs:
    """Passes commands on, unless the node has an objection to any motion."""

    def __init__(
        self, process: Process, executive: Executive, frames: Frames, handover: Handover, objection: Callable[[], str]
    ) -> None:
        self._process, self._executive, self._frames = process, executive, frames
        self._handover, self._objection = handover, objection
        self.senders = Senders(process, executive)
        self.centre = (0.0, 0.0)
        self.last: Command | None = None
        self.heard: float | None = None
        """When the last command was passed on."""
        self.turn = 0
        """Changes with each command."""
        self.tasked = False
        """Whether the last one was a goal or a path."""
        self._twist_heard = -math.inf
        self._complaint = ("", 0.0)
        self._publisher_problems: list[str] = []
        self._stamp = (0.0, 0.0, 0.0)  # the last one, when it first came, and its age then
        node, self._stamped = process.node, executive.config.node.use_stamped_vel
        hear = self._receive_stamped if self._stamped else self._receive_twist
        self._topic = node.create_subscription(_TYPES[self._stamped], "cmd_vel", hear, NEWEST).topic_name
        node.create_subscription(geometry.Point, "~/centre_of_rotation", self._receive_centre, RELIABLE)
        node.create_subscription(geometry.Twist, "~/align", lambda m: self.give(Align(_twist(m)), "~/align"), RELIABLE)
        node.create_subscription(JointState, "~/module_commands", self._receive_modules, NEWEST)

    def give(self, command: Command, topic: str, since: float | None = None, event: str = "") -> None:
        """Pass on a command that came from this topic or service. `event` says, for the recording, what caused it."""
        self.senders.note(topic, event)
        self.turn, self.tasked = self.turn + 1, isinstance(command, GoTo | FollowPath)
        if not self._objection():
            self.last, self.heard = command, self._process.now() if since is None else since
            self._executive.command(command, self.heard)

    def expect_task(self) -> int:
        """A goal has come, and will be given unless `turn` changes from what this returns."""
        self.turn, self.tasked = self.turn + 1, True
        return self.turn

    def halt(self, event: str = "") -> None:
        """Take back the last command, whatever the objections. An `event` is recorded as the node's own doing."""
        if self.last not in (None, Twist()):
            if event:
                self.senders.note("", event)
            self.last = Twist()
            self._executive.command(self.last, self._process.now())

    def warn(self, problem: str) -> None:
        self._complaint = (problem, time.monotonic() + _COMPLAINT_LIFE)

    def warnings(self) -> list[str]:
        """What is wrong with the publishers, and with a recent message."""
        text, until = self._complaint
        return [*self._publisher_problems, text if time.monotonic() < until else ""]

    def check_publishers(self) -> None:
        """DDS drops messages of another type without a word, and mixes those of two senders."""
        ours, other = _TYPES[self._stamped].__name__, _TYPES[not self._stamped].__name__
        publishers = self._process.node.get_publishers_info_by_topic(self._topic)
        self._publisher_problems = [
            f"{self._topic} has a publisher of {other}, but this node takes {ours}; "
            f"set use_stamped_vel to {str(not self._stamped).lower()}, or change {name}"
            for name in {each.node_name for each in publishers if each.topic_type == f"geometry_msgs/msg/{other}"}
        ]
        names = sorted(each.node_name for each in publishers if each.topic_type == f"geometry_msgs/msg/{ours}")
        senders = [name for name in names if name not in _NAV2] + ["Nav2"] * bool(_NAV2.intersection(names))
        if len(senders) > 1:  # Nav2's servers take turns, so they count as one
            self._publisher_problems.append(
                f"{self._topic} has {len(senders)} publishers ({', '.join(senders)}), and the newest message wins; "
                "stop all but one, or put twist_mux between"
            )

    def _receive_twist(self, message: geometry.Twist, field_relative: bool = False, since: float | None = None) -> None:
        """Smoothers and joysticks send zeros all day. Those leave a task alone; a zero after silence is meant."""
        twist, before, self._twist_heard = _twist(message), self._twist_heard, self._process.now()
        if self.tasked and twist == Twist() and self._twist_heard - before <= self._executive.config.command_timeout:
            return
        command = Drive(twist, self.centre, field_relative) if field_relative or any(self.centre) else twist
        self.give(command, "cmd_vel", since)

    def _receive_stamped(self, message: geometry.TwistStamped) -> None:
        """A command whose stamp is repeated is no younger for that, whatever the sender's clock."""
        config, now = self._executive.config, self._process.now()
        stamp, frame = seconds_of(message.header.stamp, now), self._frames.bare(message.header.frame_id)
        if stamp != self._stamp[0] or now < self._stamp[1]:
            self._stamp = (stamp, now, now - stamp)
        _, since, age = self._stamp
        if age > config.command_timeout:
            self.warn(
                f"dropped a command stamped {now - stamp:.2f} s ago, beyond command_timeout; "
                "give its sender this node's clock and use_sim_time, or a zero stamp"
            )
        elif now - since > config.command_timeout:
            if now - since > _REPEATS:
                self.warn(f"dropped a command whose stamp has stood still for {now - since:.1f} s; check its sender")
        elif frame == config.node.odom_frame_id:
            self._receive_twist(message.twist, field_relative=True, since=since)
        elif frame in ("", config.node.base_frame_id, *config.node.body_frame_ids):
            self._receive_twist(message.twist, since=since)
        else:
            self._refuse(
                "cmd_vel",
                f"a command is in the frame {message.header.frame_id}; send it in {self._frames.base} or "
                f"{self._frames.odom}, or list its frame in body_frame_ids",
            )

    def _receive_centre(self, message: geometry.Point) -> None:
        self.centre = (message.x, message.y)

    def _receive_modules(self, message: JointState) -> None:
        config, sent = self._executive.config, self._handover.last
        names = [module.name for module in config.modules]
        unknown = [name for name in message.name if name not in names]
        speeds = message.velocity or [0.0] * len(message.name)
        if unknown:
            problem = f"a module command names {unknown[0]}, which is not a module; {suggest(unknown[0], names)}"
            self._refuse("~/module_commands", problem)
        elif not len(message.name) == len(message.position) == len(speeds):
            self._refuse(
                "~/module_commands",
                "a module command needs one position for each name, and one velocity or none at all",
            )
        elif sent is not None:
            states = {m.name: ModuleState(0.0, m.heading(held)) for m, held in zip(config.modules, sent.steering)}
            states.update(zip(message.name, map(ModuleState, speeds, message.position)))
            linear = config.node.module_profile == "linear"
            self.give(MoveModules(tuple(states.values()), "linear" if linear else "s_curve"), "~/module_commands")

    def _refuse(self, topic: str, problem: str) -> None:
        """A command that cannot be understood stops the robot."""
        self.warn(problem)
        self.give(Twist(), topic, event=f"a refused command: {problem}" if self.last != Twist() else "")


def _twist(message: geometry.Twist) -> Twist:
    return Twist(message.linear.x, message.linear.y, message.angular.z)
