"""The node's services."""

from __future__ import annotations

from collections.abc import Callable

from nav_msgs.srv import SetMap
from std_srvs.srv import Trigger

from swerve_executive.executive.executive import Executive
from swerve_executive.model.attitude import roll_pitch_yaw
from swerve_executive.model.commands import Park
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import Pose
from swerve_executive.ros.commands import Commands
from swerve_executive.ros.frames import Frames
from swerve_executive.ros.process import Process


class Services:
    def __init__(
        self, process: Process, executive: Executive, frames: Frames, commands: Commands, deaf: Callable[[], str]
    ) -> None:
        """`deaf` says why the robot takes no command now; "" if it does."""
        self._log, self._executive, self._frames = process.log, executive, frames
        self._commands, self._deaf = commands, deaf
        process.node.create_service(Trigger, "~/emergency_stop", self._emergency_stop)
        process.node.create_service(Trigger, "~/reset", self._reset)
        process.node.create_service(Trigger, "~/park", self._park)
        # The one service with a pose in it that Humble, Jazzy and Kilted all have; its map is not read.
        process.node.create_service(SetMap, "~/set_odometry", self._set_odometry)

    def _emergency_stop(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        self._executive.emergency_stop()
        return Trigger.Response(success=True, message="stopping, until ~/reset is called")

    def _reset(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        self._executive.reset()
        return Trigger.Response(
            success=True, message="after a stop, it drives once the command has been zero or silent"
        )

    def _park(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        if reason := self._deaf():
            return Trigger.Response(success=False, message=reason)
        self._commands.give(Park())
        return Trigger.Response(success=True, message="parking, until the next command")

    def _set_odometry(self, request: SetMap.Request, _: SetMap.Response) -> SetMap.Response:
        frame, pose = request.initial_pose.header.frame_id, request.initial_pose.pose.pose
        attitude = roll_pitch_yaw([getattr(pose.orientation, axis) for axis in "xyzw"])
        try:
            if self._frames.bare(frame) not in ("", self._executive.config.node.odom_frame_id):
                raise InputError(f"the pose is in the frame {frame}; give it in {self._frames.odom}")
            if attitude is None:
                raise InputError("the orientation is no rotation; give a unit quaternion")
            self._executive.set_pose(Pose(pose.position.x, pose.position.y, attitude[2], pose.position.z))
        except InputError as error:
            self._log.error(f"set_odometry: {error}")
            return SetMap.Response(success=False)
        return SetMap.Response(success=True)
