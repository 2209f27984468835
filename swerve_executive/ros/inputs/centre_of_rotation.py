"""The point that `~/centre_of_rotation` sets, kept to the one stream of twists that it was set for.

ROS does not say which publisher a message came from. So the centre applies only while `cmd_vel` has a single publisher,
which is not Nav2, and it lapses as soon as that publisher falls silent.
"""

from __future__ import annotations

from collections.abc import Callable

from swerve_executive.ros.inputs.command_topic import CommandTopic

ORIGIN = (0.0, 0.0)
_START_TIME = 5.0  # s for which a new centre waits for its first twist


class CentreOfRotation:
    def __init__(self, cmd_vel: CommandTopic, warn: Callable[[str], None]) -> None:
        self._cmd_vel, self._warn = cmd_vel, warn
        self.point = ORIGIN
        """x and y in the base frame, in m."""
        self._time_to_start = 0.0
        self._owner = ""  # the identifier of the publisher whose twists it has been applied to
        self._lapsed = False

    def set(self, x: float, y: float) -> None:
        self.point, self._time_to_start, self._owner, self._lapsed = (x, y), _START_TIME, "", False

    def advance(self, seconds: float) -> None:
        """Call it with the time that each tick covers."""
        self._time_to_start -= seconds
        if self.point != ORIGIN and self._time_to_start <= 0 and not self._cmd_vel.streaming:
            self.point, self._lapsed = ORIGIN, True

    def for_next_twist(self) -> tuple[float, float]:
        """Return the centre of the twist that has just come."""
        topic = self._cmd_vel
        if self._lapsed:
            self._lapsed = False
            self._warn(
                f"the centre of rotation lapsed when {topic.name} fell silent; send it again if it still applies"
            )
        if self.point == ORIGIN:
            return ORIGIN
        topic.find_senders()
        sender = topic.senders[0] if len(topic.senders) == 1 else None
        if sender is None or sender.is_nav2 or self._owner not in ("", sender.identifier):
            self.point = ORIGIN
            self._warn(
                f"dropped the centre of rotation, which may not be meant for {topic.sender_names}; "
                f"it needs {topic.name} to have one publisher, other than Nav2"
            )
        else:
            self._owner, self._time_to_start = sender.identifier, 0.0
        return self.point
