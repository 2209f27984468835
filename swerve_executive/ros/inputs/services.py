"""The node's services, and the topics that do the same."""

from __future__ import annotations

from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.srv import SetMap
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger

from swerve_executive.executive.executive import Executive
from swerve_executive.model.attitude import roll_pitch_yaw
from swerve_executive.model.commands import Park
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import Pose
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import RELIABLE, Process
from swerve_executive.ros.inputs.adaptive_subscription import AdaptiveSubscription
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.goals import GoalInputs
from swerve_executive.ros.node.permission import Permission


class Services:
    def __init__(
        self,
        process: Process,
        executive: Executive,
        frames: Frames,
        commands: CommandInputs,
        goals: GoalInputs,
        permission: Permission,
    ) -> None:
        self._log, self._executive, self._frames = process.log, executive, frames
        self._commands, self._goals, self._permission = commands, goals, permission
        self._pressed = False
        node = process.node
        self.button = AdaptiveSubscription(node, "~/emergency_stop", [Bool], self._receive_button)
        node.create_service(Trigger, "~/emergency_stop", self._emergency_stop)
        node.create_service(Trigger, "~/reset", self._reset)
        node.create_service(SetBool, "~/enable", self._enable)
        node.create_service(Trigger, "~/park", self._park)
        # The one service with a pose in it that Humble, Jazzy and Kilted all have; its map is not read.
        node.create_service(SetMap, "~/set_odometry", self._set_odometry)
        node.create_subscription(PoseWithCovarianceStamped, "~/set_odometry", self._set_pose, RELIABLE)

    @property
    def held(self) -> str:
        """Why an emergency stop cannot be reset; "" if it can."""
        return f"{self.button.topic} is true; publish false on it first" if self._pressed else ""

    def _receive_button(self, pressed: bool) -> None:
        if pressed and not self._pressed:
            self._executive.emergency_stop()
        self._pressed = pressed

    def _emergency_stop(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        self._executive.emergency_stop()
        return Trigger.Response(success=True, message="stopping, until ~/reset is called")

    def _reset(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        if self.held:
            return Trigger.Response(success=False, message=self.held)
        self._executive.reset()
        return Trigger.Response(
            success=True, message="after a stop, it drives once the command has been zero or silent"
        )

    def _enable(self, request: SetBool.Request, _: SetBool.Response) -> SetBool.Response:
        self._permission.want(request.data)
        if not request.data:
            return SetBool.Response(success=True, message="braking; it has let go once ~/phase is disabled")
        if obstacle := self._permission.why_disabled():
            return SetBool.Response(success=False, message=obstacle)
        return SetBool.Response(success=True, message="starting from the measured joints")

    def _park(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        if reason := self._permission.why_commands_are_ignored():
            return Trigger.Response(success=False, message=reason)
        self._commands.give(Park(), "~/park")
        return Trigger.Response(success=True, message="parking, until the next command")

    def _set_odometry(self, request: SetMap.Request, _: SetMap.Response) -> SetMap.Response:
        return SetMap.Response(success=self._set_pose(request.initial_pose))

    def _set_pose(self, message: PoseWithCovarianceStamped) -> bool:
        frame, pose = message.header.frame_id, message.pose.pose
        attitude = roll_pitch_yaw([getattr(pose.orientation, axis) for axis in "xyzw"])
        try:
            if self._frames.bare(frame) not in ("", self._executive.config.node.odom_frame_id):
                raise InputError(f"the pose is in the frame {frame}; give it in {self._frames.odom}")
            if attitude is None:
                raise InputError("the orientation is no rotation; give a unit quaternion")
            self._executive.set_pose(Pose(pose.position.x, pose.position.y, attitude[2], pose.position.z))
        except InputError as error:
            self._commands.warn(f"set_odometry: {error}")
            self._log.error(f"set_odometry: {error}")
            return False
        self._goals.forget()
        return True
