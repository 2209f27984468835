"""The node's control loop.

At each wake of the timer it gathers the inputs, runs the ticks that are due, and sends the last tick's output.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from swerve_executive.executive.executive import Executive
from swerve_executive.model.output import Output, Phase, State
from swerve_executive.model.values import JointSample, Pose
from swerve_executive.ros.common.process import Process
from swerve_executive.ros.guard.handover import Handover
from swerve_executive.ros.guard.stop_ramp import JointCommand
from swerve_executive.ros.inputs.commands import CommandInputs
from swerve_executive.ros.inputs.goals import GoalInputs
from swerve_executive.ros.inputs.sensors import ImuInput, JointStateInput
from swerve_executive.ros.inputs.twists import TwistInput
from swerve_executive.ros.node.permission import Permission
from swerve_executive.ros.node.timing import Timing
from swerve_executive.ros.outputs.progress import ProgressPublisher
from swerve_executive.ros.outputs.steering_servo import SteeringServo
from swerve_executive.ros.outputs.telemetry import Telemetry


@dataclass
class ControlLoop:
    process: Process
    executive: Executive
    permission: Permission
    handover: Handover
    commands: CommandInputs
    twists: TwistInput
    goals: GoalInputs
    joints: JointStateInput
    imu: ImuInput
    servo: SteeringServo
    telemetry: Telemetry
    progress: ProgressPublisher
    timing: Timing
    measured: JointSample | None = field(default=None, init=False)
    _restarted: bool = field(default=False, init=False)  # a simulation was reset, and no joint state has come since

    def wake(self) -> Output | None:
        """Return the last tick's output, or None if no tick was due."""
        now, last = self.process.now(), self.timing.last
        self.handover.note_awake()
        if self.process.simulated and last is not None and now < last:
            self.process.log.info("simulated time went back: starting afresh")
            self.joints.forget(last)
            self.goals.locator.forget_odometry()
            self._restarted = True
        times = self.timing.begin(now)
        if not times or self.handover.awaits(self.joints.stamp, now):
            return None
        joints = self._measure(now)
        self._prepare(now, len(times) / self.executive.config.rate)
        for earlier in times[:-1]:
            self.progress.publish_events(self.executive.tick(earlier, None))
        output = self.permission.output = self.executive.tick(now, joints, self.imu.take(now))
        self._send(output, now, len(times))
        self.progress.publish_events(output)
        if joints is not None and self._restarted:
            self.executive.set_pose(Pose())
            self._restarted = False
        elif joints is not None:
            self.telemetry.publish_odometry(output.odometry, joints.stamp)
            self.goals.locator.note_odometry(joints.stamp, output.odometry.pose)
        self.goals.after_tick(output)
        self.timing.end()
        return output

    def _measure(self, now: float) -> JointSample | None:
        if self.measured is None:  # even a command to stand still turns the modules, if their order is wrong
            self.permission.poll()
            if self.permission.controllers.awaited:
                return None
        joints = self.joints.take(now)
        if joints is not None:
            self.measured = joints
            self.servo.measure(joints)
        return joints

    def _prepare(self, now: float, seconds: float) -> None:
        """Settle which command stands for the ticks that are due, which cover so many seconds."""
        self.commands.advance(seconds)
        self.twists.centre.advance(seconds)
        if was_stopped := self.handover.must_rejoin(now, self.measured):
            self.commands.hold_active_topics("the robot was stopped without this node, or this node stalled")
        if was_stopped or self._restarted:
            self.executive.rejoin()
            self.servo.release()
        if why := self.permission.why_motion_is_blocked():
            self.commands.halt(f"a block on motion: {why}")
        self.goals.before_tick(now)

    def _send(self, output: Output, now: float, ticks: int) -> None:
        phase = output.phase
        if phase == Phase.DISABLED:
            self.handover.release()
            self.servo.release()
        elif phase != Phase.WAITING and self.handover.send(self._command(output, ticks)):
            self.telemetry.publish_twist(output.twist, now)
        elif not self.permission.halted:
            phase = Phase.WAITING
        self.handover.ask_guard(emergency=output.state == State.EMERGENCY_STOP)
        self.telemetry.publish_phase(phase)

    def _command(self, output: Output, ticks: int) -> JointCommand:
        steering, wheels = output.steering_positions, output.wheel_velocities
        positions = (self.measured and self.measured.wheel_positions) or [0.0] * len(wheels)
        rates: list[float] = []
        if self.executive.config.node.steering_interface == "velocity":
            halted = self.permission.halted  # an encoder may be what has failed: then its loop must not stay closed
            standing = halted and not any(wheels)
            rates = self.servo.halt(ticks) if standing else self.servo.follow(steering, ticks, correct=not halted)
        return JointCommand(steering, wheels, positions, output.twist, output.state == State.EMERGENCY_STOP, rates)
