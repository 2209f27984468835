"""Offers Nav2's actions and obeys its speed limit where `nav2_msgs` is installed. Elsewhere it does nothing."""

from __future__ import annotations

import importlib.util
from typing import TYPE_CHECKING

from swerve_executive.executive.executive import Executive
from swerve_executive.model.output import Output
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import Process
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.goals import GoalInputs
from swerve_executive.ros.inputs.missions import MissionInputs

if TYPE_CHECKING:
    from swerve_executive.ros.nav2.actions import Actions
    from swerve_executive.ros.nav2.speed_limit import SpeedLimitInput


class Nav2Interfaces:
    def __init__(
        self,
        process: Process,
        executive: Executive,
        frames: Frames,
        commands: CommandInputs,
        goals: GoalInputs,
        missions: MissionInputs,
    ) -> None:
        self.actions: Actions | None = None
        self._speed_limit: SpeedLimitInput | None = None
        if importlib.util.find_spec("nav2_msgs") is None:
            process.log.info("for Nav2's actions and speed_limit, run `sudo apt install ros-$ROS_DISTRO-nav2-msgs`")
            return
        from swerve_executive.ros.nav2 import actions, speed_limit

        self._speed_limit = speed_limit.SpeedLimitInput(process, executive, commands)
        self.actions = actions.Actions(process, executive, commands, goals, missions, frames.odom)

    @property
    def problem(self) -> str:
        return self._speed_limit.problem if self._speed_limit else ""

    def before_tick(self) -> None:
        if self.actions:
            self.actions.before_tick()

    def after_tick(self) -> None:
        if self.actions:
            self.actions.after_tick()

    def publish_feedback(self, output: Output) -> None:
        if self.actions:
            self.actions.publish_feedback(output)

    def close(self) -> None:
        if self.actions:
            self.actions.close()
