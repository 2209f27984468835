"""The node's services, and the two topics that do the same as a service.

Each call takes effect, or its reply has `success` false and says why.
"""

from __future__ import annotations

from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.srv import SetMap
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger

from swerve_executive import behaviours
from swerve_executive.executive.executive import Executive
from swerve_executive.model.attitude import roll_pitch_yaw
from swerve_executive.model.commands import Park
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import State
from swerve_executive.model.values import Pose
from swerve_executive.ros.common.frames import Frames
from swerve_executive.ros.common.process import RELIABLE, Process
from swerve_executive.ros.inputs.adaptive_subscription import AdaptiveSubscription
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.goals import GoalInputs
from swerve_executive.ros.inputs.module_commands import ModuleInputs
from swerve_executive.ros.inputs.twists import TwistInput
from swerve_executive.ros.node.permission import Permission


class Services:
    def __init__(
        self,
        process: Process,
        executive: Executive,
        frames: Frames,
        commands: CommandInputs,
        twists: TwistInput,
        modules: ModuleInputs,
        goals: GoalInputs,
        permission: Permission,
    ) -> None:
        self._log, self._executive, self._frames, self._permission = process.log, executive, frames, permission
        self._commands, self._twists, self._modules, self._goals = commands, twists, modules, goals
        self._pressed = False
        node = process.node
        self.button = AdaptiveSubscription(node, "~/emergency_stop", [Bool], self._receive_button)
        node.create_service(Trigger, "~/emergency_stop", self._emergency_stop)
        node.create_service(Trigger, "~/reset", self._reset)
        node.create_service(SetBool, "~/enable", self._enable)
        node.create_service(Trigger, "~/cancel", self._cancel)
        node.create_service(Trigger, "~/pause", self._pause)
        node.create_service(Trigger, "~/resume", self._resume)
        node.create_service(Trigger, "~/park", self._park)
        # The one service with a pose in it that Humble, Jazzy and Kilted all have; its map is not read.
        node.create_service(SetMap, "~/set_odometry", self._set_odometry)
        node.create_subscription(PoseWithCovarianceStamped, "~/set_odometry", self._set_pose, RELIABLE)

    @property
    def why_reset_is_refused(self) -> str:
        """Why an emergency stop cannot be reset; "" if it can."""
        return f"{self.button.topic} is true; publish false on it first" if self._pressed else ""

    def _receive_button(self, pressed: bool) -> None:
        if pressed and not self._pressed:
            self._executive.emergency_stop()
        self._pressed = pressed

    def _emergency_stop(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        output = self._permission.output
        self._executive.emergency_stop()
        if output is not None and output.state is State.DISABLED:
            return _refused("the node is disabled and commands no joint, so it stops nothing; it will need ~/reset")
        return _done("stopping, until ~/reset is called")

    def _reset(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        if self.why_reset_is_refused:
            return _refused(self.why_reset_is_refused)
        self._executive.reset()
        return _done("after a stop, it drives once the command has been zero or silent")

    def _enable(self, request: SetBool.Request, _: SetBool.Response) -> SetBool.Response:
        self._permission.want(request.data)
        if not request.data:
            return SetBool.Response(success=True, message="braking; it has let go once ~/phase is disabled")
        if obstacle := self._permission.why_disabled():
            return SetBool.Response(success=False, message=obstacle)
        return SetBool.Response(success=True, message="starting from the measured joints; a fault still needs ~/reset")

    def _cancel(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        held = self._hold_streams("~/cancel")
        if not (held or self._commands.has_task or self._executive.why_tasks_are_refused):
            return _refused("there is nothing to cancel: no goal, path or mission, and no twists that ask for motion")
        self._commands.cancel()
        return _done(f"stopping{held}")

    def _pause(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        self._commands.pause("a pause", True, "~/pause")
        return _done("stopping, until ~/resume is called")

    def _resume(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        self._commands.pause("a pause", False, "~/resume")
        obstacle = self._permission.why_commands_are_ignored()
        return _done(f"no longer paused, but: {obstacle}" if obstacle else "going on with the command that stands")

    def _park(self, _: Trigger.Request, __: Trigger.Response) -> Trigger.Response:
        if reason := self._permission.why_commands_are_ignored():
            return _refused(reason)
        if not any(isinstance(node, behaviours.Park) for node in self._executive.root.iterate()):
            return _refused("the tree has no phase for parking; add Park to it")
        held = self._hold_streams("~/park")
        self._commands.give(Park(), "~/park")
        return _done(f"parking, until the next command that asks for motion{held}")

    def _hold_streams(self, service: str) -> str:
        """Keep senders that are asking for motion from undoing a service. Return what to add to its reply."""
        topics = [self._commands.cmd_vel] * self._twists.asks_for_motion
        topics += [self._modules.topic] * self._modules.topic.streaming
        for topic in topics:
            topic.hold(service)
        return "".join(f"; {topic.held}" for topic in topics)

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
        self._goals.locator.forget_odometry()
        return True


def _done(message: str) -> Trigger.Response:
    return Trigger.Response(success=True, message=message)


def _refused(message: str) -> Trigger.Response:
    return Trigger.Response(success=False, message=message)
