"""The subscriptions to `cmd_vel` and `~/centre_of_rotation`.

Any twist ends a running task, even a zero or one that is dropped: its sender may be a collision monitor.
"""

from __future__ import annotations

from geometry_msgs import msg as geometry

from swerve_executive.executive.executive import Executive
from swerve_executive.model.commands import Drive, Park
from swerve_executive.model.output import Task
from swerve_executive.model.values import Twist
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import NEWEST, RELIABLE, Process, seconds_of
from swerve_executive.ros.inputs.centre_of_rotation import ORIGIN, CentreOfRotation
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.node.permission import Permission

_REPEAT_TIME = 2.0  # s for which a stamp may be repeated without a warning: Kilted's velocity smoother does so for 1 s
_ZERO = Twist()
_TYPES = {False: geometry.Twist, True: geometry.TwistStamped}


class TwistInput:
    def __init__(
        self, process: Process, executive: Executive, frames: Frames, commands: CommandInputs, permission: Permission
    ) -> None:
        self._process, self._executive, self._frames = process, executive, frames
        self._commands, self._permission, self._topic = commands, permission, commands.cmd_vel
        self.centre = CentreOfRotation(self._topic, commands.warn)
        self._asked_for_motion = False
        self._stamp = (0.0, 0.0, 0.0)  # the last stamp, when it first came, and its age then
        node, self._stamped = process.node, executive.config.node.use_stamped_vel
        receive = self._receive_stamped if self._stamped else self._receive_twist
        node.create_subscription(_TYPES[self._stamped], "cmd_vel", receive, NEWEST)
        node.create_subscription(geometry.Point, "~/centre_of_rotation", self._receive_centre, RELIABLE)

    @property
    def asks_for_motion(self) -> bool:
        """Whether twists are still coming, and the last was not zero."""
        return self._topic.streaming and self._asked_for_motion

    def publisher_problems(self) -> list[str]:
        """Name publishers of the other type, whose messages DDS drops in silence, and publishers that compete."""
        topic, ours, other = self._topic, _TYPES[self._stamped].__name__, _TYPES[not self._stamped].__name__
        problems = [
            f"{topic.name} has a publisher of {other}, but this node takes {ours}; "
            f"set use_stamped_vel to {str(not self._stamped).lower()}, or change {name}"
            for name in sorted({each.node_name for each in topic.senders if each.message_type.endswith(f"/{other}")})
        ]
        senders = [each for each in topic.senders if each.message_type.endswith(f"/{ours}")]
        names = sorted(each.node_name for each in senders if not each.is_nav2)
        names += ["Nav2"] * any(each.is_nav2 for each in senders)  # Nav2's servers take turns, so they count as one
        if len(names) > 1:
            problems.append(
                f"{topic.name} has {len(names)} publishers ({', '.join(names)}), and the newest message wins; "
                "stop all but one, or put twist_mux between"
            )
        return problems

    def _receive_centre(self, message: geometry.Point) -> None:
        self.centre.set(message.x, message.y)

    def _receive_twist(self, message: geometry.Twist) -> None:
        self._note(twist := twist_of(message))
        self._obey(twist)

    def _receive_stamped(self, message: geometry.TwistStamped) -> None:
        """A command whose stamp is repeated is as old as its first copy, whatever the sender's clock says."""
        self._note(twist := twist_of(message.twist))
        config, now = self._executive.config, self._process.now()
        stamp, frame = seconds_of(message.header.stamp, now), self._frames.bare(message.header.frame_id)
        if stamp != self._stamp[0] or now < self._stamp[1]:
            self._stamp = (stamp, now, now - stamp)
        _, since, age = self._stamp
        if age > config.command_timeout:
            self._commands.warn(
                f"dropped a command stamped {now - stamp:.2f} s ago, beyond command_timeout; "
                "give its sender this node's clock and use_sim_time, or a zero stamp"
            )
        elif now - since > config.command_timeout:
            if now - since > _REPEAT_TIME:
                self._commands.warn(
                    f"dropped a command whose stamp has stood still for {now - since:.1f} s; check its sender"
                )
        elif frame == config.node.odom_frame_id:
            self._obey(twist, field_relative=True, since=since)
        elif frame in ("", config.node.base_frame_id, *config.node.body_frame_ids):
            self._obey(twist, since=since)
        else:
            self._commands.refuse(
                "cmd_vel",
                f"a command is in the frame {message.header.frame_id}; send it in {self._frames.base} or "
                f"{self._frames.odom}, or list its frame in body_frame_ids",
            )

    def _note(self, twist: Twist) -> None:
        """Note a twist, whether or not it will be obeyed, and end the task that it outranks."""
        commands, output = self._commands, self._permission.output
        self._topic.note_message()
        self._asked_for_motion = twist != _ZERO
        if commands.has_task and not commands.task_waits_for_cmd_vel:
            reason = f"a twist from {self._topic.sender_names} on {self._topic.name} ended the task"
            if output is not None and output.task is Task.RUNNING:
                commands.warn(reason)
            commands.end_task(reason, "cmd_vel")

    def _obey(self, twist: Twist, *, field_relative: bool = False, since: float | None = None) -> None:
        commands = self._commands
        if twist == _ZERO:
            commands.release_holds()
            if isinstance(commands.last, Park):  # a parked robot is at rest already, and joysticks send zeros all day
                return
        if not self._topic.held:
            centre = self.centre.for_next_twist()
            plain = centre == ORIGIN and not field_relative
            commands.give_twist(twist if plain else Drive(twist, centre, field_relative), since)


def twist_of(message: geometry.Twist) -> Twist:
    """Return the planar part of a twist message."""
    return Twist(message.linear.x, message.linear.y, message.angular.z)
