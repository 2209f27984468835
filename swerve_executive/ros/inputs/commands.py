"""The one way by which the node's inputs give commands to the executive, and the rules between their senders.

The newest command wins, with two exceptions. `cmd_vel` outranks tasks and module commands while it is being published.
And a topic that is held (see `command_topic.py`) is ignored until its senders pause.

Only a sender's own zero twist or cancel is consent to drive on after a fault. So the node never sends either for
reasons of its own: it stops the robot with `halt`.
"""

from __future__ import annotations

import time
from collections.abc import Callable

from swerve_executive.executive.executive import Executive
from swerve_executive.model.commands import Command, Mission
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Twist
from swerve_executive.ros.common.process import Process
from swerve_executive.ros.inputs.command_topic import CommandTopic
from swerve_executive.ros.inputs.sender_memory import SenderMemory, memory_file
from swerve_executive.ros.inputs.sender_notes import SenderNotes

_WARNING_LIFE = 2.0  # s: long enough for diagnostics to show a single bad message
_TASK_PAUSE = 3.0  # s without a goal or a path, after which their sender counts as having stopped


class CommandInputs:
    """Passes commands on to the executive, unless the node blocks all motion."""

    def __init__(self, process: Process, executive: Executive, why_motion_is_blocked: Callable[[], str]) -> None:
        self._process, self._executive, self._why_motion_is_blocked = process, executive, why_motion_is_blocked
        self.last: Command | Mission | None = None
        """The last command that was passed on; None once it has been taken back."""
        self.last_time: float | None = None
        self.sequence = 0
        """Changes with each command that replaces a task which is still waiting to start."""
        self.has_task = False
        """Whether the last command was a task, be it waiting, running or ended."""
        self.task_waits_for_cmd_vel = False
        """Whether the last task came while `cmd_vel` was being published, and that has not fallen silent since."""
        self.memory = SenderMemory(memory_file(process.node.get_fully_qualified_name()))
        self.notes = SenderNotes(process, executive)
        self._warning = ("", 0.0)  # its text, and when it expires
        self._topics: list[CommandTopic] = []
        self._pauses: set[str] = set()
        self.cmd_vel = self.follow("cmd_vel")

    def follow(self, name: str, *, carries_tasks: bool = False, is_action: bool = False) -> CommandTopic:
        """Start following the senders of a topic of commands."""
        node, executive = self._process.node, self._executive

        def pause() -> float:
            return _TASK_PAUSE if carries_tasks else executive.config.command_timeout

        self._topics.append(CommandTopic(node, node.resolve_topic_name(name), self.memory, pause, is_action))
        return self._topics[-1]

    def give(self, command: Command | Mission, topic: str, since: float | None = None) -> None:
        """Replace the last command, and any task that waits.

        Args:
            command: the new command.
            topic: the topic or the service that it came from, for the recording.
            since: its time, if that is not now.
        """
        self.notes.note(topic)
        self.sequence += 1
        self.has_task, self.task_waits_for_cmd_vel = isinstance(command, GoTo | FollowPath | Mission), False
        self._pass_on(command, since)

    def give_twist(self, command: Command, since: float | None = None) -> None:
        """Like `give`, but a twist of the stream that a task is waiting out leaves that task waiting."""
        if self.task_waits_for_cmd_vel:
            self.notes.note("cmd_vel")
            self._pass_on(command, since)
        else:
            self.give(command, "cmd_vel", since)

    def expect_task(self) -> int:
        """Note that a task has come. It is to be given later, unless `sequence` changes from what this returns."""
        self.sequence += 1
        self.has_task, self.task_waits_for_cmd_vel = True, self.cmd_vel.streaming
        return self.sequence

    def halt(self, reason: str, topic: str = "", event: str = "") -> None:
        """Take back the last command, even while motion is blocked. A task that waits goes on waiting.

        Args:
            reason: what the diagnostics say until the next command.
            topic: the cause that the recording names, if that is not the node itself.
            event: a few words for the recording, such as "a cancel", in place of the reason.
        """
        stands = self.last not in (None, Twist())
        if stands or topic:
            self.notes.note(topic, event or reason)
        if stands:
            self.last = None
            self._executive.interrupt(reason)

    def end_task(self, reason: str, topic: str = "", event: str = "") -> None:
        """Like `halt`, but a task that waits ends too. Twists that it was waiting out go on."""
        if not self.task_waits_for_cmd_vel:
            self.halt(reason, topic, event)
        self._forget_task()

    def cancel(self) -> None:
        """Carry out a user's cancel. It ends every command, and lets tasks start again after a fault."""
        self.notes.note("~/cancel", "a cancel")
        if not isinstance(self.last, GoTo | FollowPath | Mission):
            self._executive.interrupt("the command was cancelled")
        self._executive.cancel()
        self.last = None
        self._forget_task()

    def refuse(self, topic: str, problem: str) -> None:
        """Stop the robot for a command that cannot be understood, and say why."""
        self.warn(problem)
        if self.last is None and self._executive.why_tasks_are_refused:  # a bad command is no silence
            self._executive.interrupt(f"a refused command: {problem}")
        elif self.last not in (None, Twist()):
            self.halt(f"a refused command: {problem}", topic)
        if topic != "cmd_vel" or not self.task_waits_for_cmd_vel:
            self._forget_task()

    def pause(self, cause: str, paused: bool, topic: str = "") -> None:
        """Start or end one cause's pause. The robot stands for as long as any cause pauses it."""
        if paused != (cause in self._pauses):
            self._pauses ^= {cause}
            self.notes.note(topic, cause if paused else f"the end of {cause}")
            (self._executive.pause if self._pauses else self._executive.resume)()

    def hold_active_topics(self, since: str) -> None:
        """Ignore each topic whose senders have not paused lately, until they do. `since` names the event."""
        for topic in self._topics:
            topic.hold_if_active(since)

    def release_holds(self) -> None:
        """Obey every topic again, because a sender has asked for a stop."""
        for topic in self._topics:
            topic.release()

    def advance(self, seconds: float) -> None:
        """Call it before each tick, with the time that the tick covers."""
        for topic in self._topics:
            topic.advance(seconds)
        self.task_waits_for_cmd_vel = self.task_waits_for_cmd_vel and self.cmd_vel.streaming

    def find_senders(self) -> None:
        for topic in self._topics:
            topic.find_senders()

    def why_ignored(self) -> str:
        """Return why commands that are coming now are ignored; "" if none is."""
        return "; ".join(topic.held for topic in self._topics if topic.held and topic.streaming)

    def warn(self, problem: str) -> None:
        """Show a problem with one message in the diagnostics, for a short while."""
        self._warning = (problem, time.monotonic() + _WARNING_LIFE)

    def warnings(self) -> list[str]:
        text, expiry = self._warning
        return [text if time.monotonic() < expiry else "", self.memory.problem]

    def _forget_task(self) -> None:
        self.sequence += 1
        self.has_task = self.task_waits_for_cmd_vel = False

    def _pass_on(self, command: Command | Mission, since: float | None) -> None:
        if not self._why_motion_is_blocked():
            self.last, self.last_time = command, self._process.now() if since is None else since
            self._executive.command(command, self.last_time)
