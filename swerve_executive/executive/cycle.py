"""One tick: checks, odometry, the state machine, the tree, the safety filter, the joints."""

from __future__ import annotations

from dataclasses import dataclass

from py_trees.behaviour import Behaviour

from swerve_executive.executive.context import Decision, SpeedLimit
from swerve_executive.executive.explain import explain
from swerve_executive.executive.inputs import (
    checked_imu,
    checked_joints,
    number,
)
from swerve_executive.executive.joints.feedback import JointFeedback
from swerve_executive.executive.joints.power import slowed_to
from swerve_executive.executive.joints.stage import JointStage
from swerve_executive.executive.joints.takeover import unknown_motion
from swerve_executive.executive.limit_change import LimitChange
from swerve_executive.executive.obstacles.monitor import ObstacleMonitor
from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.signals import Signals
from swerve_executive.executive.supervisor import Supervisor
from swerve_executive.executive.tasks import rules
from swerve_executive.executive.tasks.outcome import progress_of
from swerve_executive.executive.tree.decider import Decider
from swerve_executive.executive.watch import LASTING, Watchdog
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.odometry import Odometer
from swerve_executive.model.output import Output, Phase, Progress, State, Task
from swerve_executive.model.values import ImuSample, JointSample, Odometry, Pose, Twist
from swerve_executive.motion.requests import Brake
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.safety.filter import SafetyFilter
from swerve_executive.motion.state import Motion

_UNSENT = (Phase.WAITING, Phase.DISABLED)
_ACTIVE, _DISABLED, _EMERGENCY_STOP = State.ACTIVE, State.DISABLED, State.EMERGENCY_STOP  # slow to look up in each tick


@dataclass
class Restraints:
    """What a program has asked for beside its command. Each stands until it is lifted."""

    paused: bool = False
    speed_limit: SpeedLimit = SpeedLimit()


class Cycle:
    """The parts of an executive, and the order in which a tick passes through them."""

    def __init__(self, config: Config, tree: Behaviour) -> None:
        self.config, self.decider = config, Decider(config, tree)
        self.supervisor, self.watch, self.odometer = Supervisor(), Watchdog(), Odometer(config)
        self.filter = SafetyFilter(config, unknown_motion(config, RobotModel(config)))
        self.feedback, self.stage = JointFeedback(), JointStage(config, self.filter.motion.now)
        self.signals, self.obstacles = Signals(), ObstacleMonitor(config)
        self.count, self.phase = 0, Phase.WAITING
        self.restraints, self.tasks = Restraints(), self.decider.context.tasks
        self.missions = self.decider.missions
        self.limit_change = LimitChange(config, self.tasks, (self.filter, self.decider.context, self.stage))

    @property
    def pose(self) -> Pose:
        return Pose(*self.odometer.state.pose)

    def tick(self, now: float, joints: JointSample | None, imu: ImuSample | None = None) -> Output:
        config, supervisor, safety = self.config, self.supervisor, self.filter
        now, self.count = self.watch.advance(number(now), config), self.count + 1
        self.signals.advance(now, config.rate, config.command_timeout)
        started = self.feedback.started
        sample = self._take(joints, now)
        odometry = self.odometer.update_checked(now, sample, None if imu is None else checked_imu(imu))
        joints_lost = self.watch.joints_lost(config)
        if self.feedback.blind_ticks:
            self.feedback.blind_ticks -= 1
        if not supervisor.stays_active(joints_lost, self.watch.command is not None):
            self._supervise(joints_lost)
        state = self._robot_state(now, odometry, sample is not None)
        rules.before_tree(self.missions, self.tasks, state, supervisor, self.watch, started)
        decision = rules.after_tree(self.decider.context, self._decide(state, joints_lost))
        self.phase = phase = decision.phase
        if phase in _UNSENT:
            return self._without_control(decision, odometry)
        earlier, tracking = safety.motion.before, self.feedback.tracking
        emergency, around = supervisor.state is _EMERGENCY_STOP, self.obstacles.surroundings
        obstruction = safety.step(decision.request, odometry, emergency, around)
        robot, motion = safety.robot, safety.motion
        setpoint = motion.now
        steering, wheels = self.stage.commands(motion, self.odometer.state.stance)
        tracking.remember(setpoint, self.stage.planned, self.stage.sent)
        reason, limit = explain(config, robot, earlier, motion, tracking, decision)
        if around and (restriction := self.obstacles.after_filter(motion, obstruction, decision, self.decider.context)):
            reason, limit = restriction
            self.phase = phase = Phase.IDLE if motion.is_stationary and not motion.is_steering else phase
        twist = goal = robot.twist(setpoint.twist)
        if decision.goal != setpoint.twist:
            goal = robot.twist(decision.goal)
        scrub = 0.0 if motion.is_coordinated else robot.fit(setpoint.headings, setpoint.module_speeds)[1]
        mode, (task, advice, progress, events) = supervisor.state, self._standing()
        return Output(
            steering, wheels, phase, reason, odometry, mode, twist, goal, limit, scrub, task, advice, progress, events
        )

    def _take(self, joints: JointSample | None, now: float) -> JointSample | None:
        """Check a joint state, and compare it with the plan. None if it counts as not received."""
        config, feedback, supervisor = self.config, self.feedback, self.supervisor
        if (joints := self.stage.completed(joints, now)) is None:
            return None
        try:
            sample = checked_joints(joints, config.modules, len(config.suspensions))
        except InputError as error:
            self.watch.joint_state_problem = str(error)
            return None
        if not self.watch.accept_joints(sample.stamp, config):
            return None
        feedback.receive(sample)
        if supervisor.state is _DISABLED:
            return sample
        if not feedback.started or feedback.tentative:
            self._start_from(feedback.start(config, self.filter.robot))
        if feedback.started:
            trouble = feedback.tracking.measure(sample, now, config, self.filter.robot)
            if trouble and not supervisor.halted:
                supervisor.fail(trouble)
            if (share := feedback.tracking.power.speed_share) < 1.0:  # the motors have lost power
                self._start_from(slowed_to(self.filter.robot, self.filter.motion, share))
        return sample

    def _start_from(self, motion: Motion | None) -> None:
        if motion:
            self.filter.motion = motion
            self.stage.restart(motion.now)

    def _supervise(self, joints_lost: str) -> None:
        supervisor, feedback, motion = self.supervisor, self.feedback, self.filter.motion
        halted, at_rest = supervisor.halted, motion.is_stationary
        if (halted or not supervisor.enabled) and isinstance(self.watch.command, LASTING):
            self.watch.drop("waiting for a command")
        if halted and at_rest and feedback.started:
            at_rest = not motion.is_steering and self._rejoin_steering(bool(joints_lost))
        supervisor.update(
            started=feedback.started,
            joints_lost=joints_lost,
            commanded=self.watch.command is not None and supervisor.enabled,
            wants_motion=halted and self.wants_motion(),
            at_rest=at_rest and (supervisor.enabled or not motion.is_steering),
        )
        if supervisor.state is State.DISABLED:
            feedback.started = False
        elif halted and not supervisor.halted:
            feedback.tracking.stuck = {}

    def _rejoin_steering(self, joints_lost: bool) -> bool:
        """Go on from steering that was moved while the robot was halted. False while that is not yet confirmed."""
        config, feedback, hold = self.config, self.feedback, self.supervisor.hold
        planned, tolerance = self.filter.motion.now.headings, config.tracking.steering_tolerance
        hold.settled = hold.settled or not feedback.is_off_plan(planned, tolerance)
        if joints_lost or (hold.latched and not (hold.emergency and feedback.tracking.jammed)):
            return True
        if hold.settled or feedback.tracking.jammed:
            self._start_from(feedback.motion_after_manual_steering(config, self.filter.robot, planned))
        return not self.supervisor.enabled or not feedback.is_off_plan(self.filter.motion.now.headings, tolerance)

    def _robot_state(self, now: float, odometry: Odometry, has_new_joint_state: bool) -> RobotState:
        tracking = self.feedback.tracking
        is_on_job = self.tasks.state.run or self.tasks.state.previous or self.missions.state
        return RobotState(
            now,
            self.count,
            self.supervisor.state,
            odometry,
            self.filter.motion,
            has_new_joint_state,
            tracking.lag.for_paths(tracking.planned, self.config.rate) if is_on_job else tracking.lag.estimate,
            self.phase,
            self.signals,
            self.feedback,
            self.stage,
            tracking.speed_scale,
            tracking.lag.excess,
        )

    def _decide(self, state: RobotState, joints_lost: str) -> Decision:
        """Tick the tree. Unless the state machine allows motion, it has no goal, and its choice is overruled."""
        supervisor, feedback, decider, motion = self.supervisor, self.feedback, self.decider, self.filter.motion
        obeyed = supervisor.state is _ACTIVE and supervisor.enabled and feedback.started
        command = self.watch.command if obeyed and not self.restraints.paused else None
        limit = self.restraints.speed_limit
        if self.config.obstacles.sources:
            progress, pose_time = decider.context.memory.progress, self.watch.joint_time
            limit = min(limit, self.obstacles.before_tree(state, pose_time, feedback.tracking, self.tasks, progress))
        if self.limit_change.is_waiting:
            limit = min(limit, self.limit_change.advance(motion))
        decider.context.interpreter.velocities.receive(self.watch.command)
        decision = decider.decide(state, command, limit)
        if decider.asked and decider.asked.raised:
            supervisor.fail(decider.asked.reason)
        elif command is not None and decision:
            return decision
        if supervisor.state is State.DISABLED:
            return Decision(Phase.DISABLED, Brake(), "disabled: something else may move the joints; call enable")
        if not feedback.started:
            return Decision(Phase.WAITING, Brake(), joints_lost or feedback.doubt or "waiting for joint states")
        if supervisor.halted:
            return Decision(Phase(supervisor.state.value), Brake(), supervisor.reason(joints_lost))
        reason = self.watch.no_command if command is None else "the tree chose no phase for this command"
        if self.task_status is Task.FAILED:
            reason = (self.missions.state or self.tasks.state).reason or reason
        reason = "paused; call resume" if self.restraints.paused else reason
        phase = Phase.IDLE if motion.at_rest(self.filter.robot) else Phase.STOP
        return Decision(phase, Brake(), reason if supervisor.enabled else "braking, to let go")

    def _without_control(self, decision: Decision, odometry: Odometry) -> Output:
        """Outputs that are not to be sent. They show the joints as they are, so far as that can be believed."""
        supervisor, sample, twist = self.supervisor, self.feedback.sample, Twist()
        phase, reason = decision.phase, decision.reason
        still = (0.0,) * len(self.config.modules)
        if phase is Phase.DISABLED and sample:
            steering, wheels = tuple(sample.steering_positions), tuple(sample.wheel_velocities or still)
            twist = odometry.twist
        else:
            steering, wheels = self.stage.commands(self.filter.motion)
            wheels = still if supervisor.halted or not self.feedback.doubt or self.watch.joint_ticks else wheels
        state = supervisor.state
        return Output(steering, wheels, phase, reason, odometry, state, twist, Twist(), "", 0.0, *self._standing())

    @property
    def task_status(self) -> Task:
        return self.missions.state.status if self.missions.state else self.tasks.state.status

    def may_repeat(self, output: Output, now: float) -> bool:
        """Whether a tick at `now` is too early for a step, and the last step's output is still true."""
        is_early = self.watch.time is not None and self.watch.timing.is_early(now - self.watch.time, self.config)
        return is_early and (output.state, output.task) == (self.supervisor.state, self.task_status)

    def _standing(self) -> tuple[Task, tuple[str, ...], Progress | None, tuple[str, ...]]:
        """How the task or the mission stands, the advice, the progress, and the mission's events."""
        context = self.decider.context
        advice = self.feedback.tracking.lag.advice + self.odometer.advice + self.watch.timing.advice
        if context.slope_warning:
            advice += (context.slope_warning,)
        if not (self.tasks.state.run or self.missions.state):
            context.memory.progress = None
            return self.tasks.state.status, advice, None, ()
        orders = self.missions.orders
        context.memory.progress = self.missions.progress(
            progress_of(self.tasks, context.state, context.speed_limit.speed)
        )
        return self.task_status, advice, context.memory.progress, tuple(orders.events) if orders else ()

    def reconfigure(self, config: Config) -> None:
        """Raises `InputError` for a load that the robot cannot carry."""
        old = self.config
        self.supervisor.check_load(old, config)
        self.config, odometer = config, Odometer(config)
        odometer.state, self.odometer = self.odometer.state, odometer
        self.obstacles.configure(config)
        self.limit_change.ask_for(config, self.filter.motion)
        self.feedback.tracking.lag.reconfigure(old, config)

    def wants_motion(self) -> bool:
        return self.watch.refused or self.decider.context.interpreter.velocities.wants_motion(self.watch.command)

    def note_consent(self) -> None:
        """A zero command counts even where another replaces it before the next tick."""
        hold = self.supervisor.hold
        if self.supervisor.halted and not hold.latched and not self.watch.joints_lost(self.config):
            hold.consented = hold.consented or not self.wants_motion()
