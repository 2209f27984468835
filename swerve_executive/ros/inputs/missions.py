"""Loads the missions that the parameter `missions` lists, and starts one when its name comes on `~/mission`.

Every file is read when the node starts. A message only picks one of them, and never names a file.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from pathlib import Path

from rclpy.qos import QoSProfile
from std_msgs.msg import String

from swerve_executive.executive.executive import check_mission
from swerve_executive.executive.missions.steps import Do
from swerve_executive.executive.phases.base import Leaf
from swerve_executive.files.missions import load_mission, mission_path
from swerve_executive.files.text import blaming
from swerve_executive.model.commands import Mission
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.ros.common.process import Process
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.goals import GoalInputs
from swerve_executive.ros.inputs.task_request import Failure, Refusal, TaskRequest, read_now


class MissionInputs:
    def __init__(
        self, process: Process, commands: CommandInputs, goals: GoalInputs, missions: dict[str, Mission]
    ) -> None:
        self._goals, self._missions = goals, missions
        self._topic = commands.follow("~/mission", carries_tasks=True)
        process.node.create_subscription(String, "~/mission", self._receive, QoSProfile(depth=1))

    def named(self, name: str) -> Mission:
        """Raises `Refusal` for a name that is not listed."""
        if (name := name.strip()) not in self._missions:
            hint = suggest(name[:100], self._missions) if self._missions else "list it in the parameter missions"
            raise Refusal(Failure.UNKNOWN_MISSION, f"{name!r:.100} is not one of this node's missions; {hint}")
        return self._missions[name]

    def _receive(self, message: String) -> None:
        self._goals.submit(TaskRequest(self._topic, read_now(lambda: self.named(message.data))))


def load_missions(
    config: Config, folder_of: Callable[[str], Path | None], signals: Collection[str]
) -> dict[str, Mission]:
    """Read and check the listed missions. `folder_of` says what a file's name is relative to. Raises `InputError`."""
    missions: dict[str, Mission] = {}
    for entry in config.node.missions:
        name, _, file = (part.strip() for part in entry.partition("="))
        name, file = (name, file) if file else (Path(name).stem, name)
        with blaming("missions"):
            if not name or name in missions:
                raise InputError(f"it has {entry!r}; give each mission once, as FILE or as NAME=FILE")
            path = mission_path(file, folder_of(file))
            missions[name] = load_mission(path, config)
            with blaming(path):
                _check(load_mission(path, config), config, signals)
    return missions


def _check(mission: Mission, config: Config, signals: Collection[str]) -> None:
    """Find now what would otherwise leave the robot standing half way. The mission serves no executive afterwards."""
    for step in mission.tree.iterate():
        options = step.options if isinstance(step, Leaf) else {}
        if (signal := options.get("until" if isinstance(step, Do) else "signal")) and signal not in signals:
            raise InputError(f"the step {step.name!r} needs the signal {signal}; add that to signal_topics")
    check_mission(config, mission)
