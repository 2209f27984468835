"""One tick: checks, odometry, the state machine, the tree, the limiter."""

from __future__ import annotations

from typing import Any

from py_trees.behaviour import Behaviour

from swerve_executive.executive.behaviours.base import Leaf
from swerve_executive.executive.explain import explain
from swerve_executive.executive.inputs import LARGEST, checked_command, checked_imu, checked_joints, number
from swerve_executive.executive.joints import joint_commands, measured_motion, unknown_motion
from swerve_executive.executive.memory import freeze, thaw
from swerve_executive.executive.orders import Course, Orders
from swerve_executive.executive.situation import Brake, Decision, Situation
from swerve_executive.executive.supervisor import Hold, Supervisor
from swerve_executive.executive.tracking import Tracking
from swerve_executive.executive.tree import build_tree
from swerve_executive.executive.watch import Watch
from swerve_executive.model.commands import Align, Command, Drive, MoveModules, Park
from swerve_executive.model.config import Config, schema
from swerve_executive.model.errors import InputError
from swerve_executive.model.odometry import Odometer
from swerve_executive.model.output import Output, Phase, State
from swerve_executive.model.values import ImuSample, JointSample, ModuleState, Odometry, Pose, Twist
from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.limiter import Limiter, Motion
from swerve_executive.motion.navigator import Navigator, Plan
from swerve_executive.motion.ramp import Alignment
from swerve_executive.motion.reach import Reach
from swerve_executive.motion.route import Route
from swerve_executive.motion.routing import Routing
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.stall import Stall
from swerve_executive.motion.trend import Predictor, Trend

_REMEMBERED = (
    *(State, Phase, Hold, Watch, Tracking, Course, Trend, Predictor, Motion, Setpoint, Alignment, Plan, Goal, Route),
    *(Reach, Routing, Stall),
    *(Twist, Drive, Align, Park, MoveModules, ModuleState, JointSample),
)


class Executive:
    """Turns commands and measured joints into joint commands and odometry. It reads no clock and does no I/O."""

    def __init__(self, config: Config) -> None:
        self._supervisor, self._watch, self._odometer = Supervisor(), Watch(), Odometer(config)
        self._chassis, self._emergency_chassis = Chassis(config), Chassis(config, emergency=True)
        self._orders = Orders(config, self._chassis)
        self._limiter = Limiter(self._chassis, unknown_motion(config))
        self._situation = Situation(config, Navigator(self._limiter), Tracking())
        self._started = False
        self._root = build_tree(config.tree)
        self._visited: list[Behaviour] = []
        for node in self._root.iterate():
            if isinstance(node, Leaf):
                node.situation = self._situation

    @property
    def config(self) -> Config:
        return self._situation.config

    @property
    def root(self) -> Behaviour:
        """The py_trees tree, to look at."""
        return self._root

    @property
    def visited(self) -> list[Behaviour]:
        """The behaviours that the last tick ran."""
        return self._visited

    def command(self, command: Command, now: float) -> None:
        """Replace the standing command. A bad one stops the robot, and `reason` says why."""
        try:
            if not abs(now := number(now)) < LARGEST:
                raise InputError(f"the command's time is {now:g}")
            self._watch.hear(checked_command(command, self.config.modules), now)
        except InputError as error:
            self._watch.refuse(str(error))
        else:
            self._note_consent()

    def tick(self, now: float, joints: JointSample | None, imu: ImuSample | None = None) -> Output:
        """Advance the motion by 1/`rate`. `joints` and `imu` are None where no new sample came."""
        watch, supervisor, situation, limiter = self._watch, self._supervisor, self._situation, self._limiter
        now = watch.advance(number(now), self.config)
        sample = None if joints is None else self._take(joints, now)
        odometry = self._odometer.update(now, sample, None if imu is None else checked_imu(imu))
        joints_lost = watch.joints_lost(self.config)
        if supervisor.halted and isinstance(watch.command, Align | Park):
            watch.drop("waiting for a command")
        supervisor.update(
            started=self._started,
            joints_lost=joints_lost,
            commanded=watch.command is not None,
            wants_motion=supervisor.halted and self._wants_motion(),
            at_rest=limiter.standing,
        )
        self._use(self._emergency_chassis if supervisor.state is State.EMERGENCY_STOP else self._chassis)
        phase, request, said = self._decide(odometry, joints_lost)
        earlier = limiter.motion.before
        situation.carry_out(request)
        situation.last_phase = phase
        situation.tracking.remember(limiter.motion.now, self.config)
        reason, limit = explain(situation, earlier, phase, said)
        return self._output(phase, reason, limit, odometry)

    def emergency_stop(self) -> None:
        """Brake, and stay at rest until `reset` and a zero command."""
        self._supervisor.emergency_stop()

    def reset(self) -> None:
        """Clear a fault or an emergency stop. The robot moves again once the command has been zero or silent."""
        self._supervisor.reset()
        self._note_consent()

    def rejoin(self) -> None:
        """Something else has moved the joints: forget the command, and start from the next joint state."""
        self._started, self._watch = False, Watch()
        self._limiter.motion = unknown_motion(self.config)
        self._supervisor.rejoin()

    def set_pose(self, pose: Pose) -> None:
        """Put the odometry here."""
        self._odometer.set_pose(pose)

    def reconfigure(self, config: Config) -> None:
        """Change limits and timeouts on the move. Raises `InputError` if anything else differs."""
        old = self.config
        for name, declared in schema([m.name for m in old.modules], [s.name for s in old.suspensions]).items():
            if not declared.live and old.parameters.get(name, declared.default) != config.parameters.get(
                name, declared.default
            ):
                raise InputError(f"{name} cannot change while the robot runs; change the file and start again")
        odometer = Odometer(config)
        odometer.state, self._odometer = self._odometer.state, odometer
        self._chassis, self._emergency_chassis = Chassis(config), Chassis(config, emergency=True)
        self._situation.config = self._orders.config = config
        self._orders.chassis = self._chassis

    def snapshot(self) -> Any:
        """The whole state as plain data, for a recording. Its shape may change between releases."""
        situation, supervisor, orders = self._situation, self._supervisor, self._orders
        motion = (self._started, self._limiter.motion, situation.navigator.plan, orders.trend, orders.course)
        guards = (supervisor.state, supervisor.hold, self._watch, situation.tracking, situation.last_phase)
        return freeze((motion, guards, self._odometer.state))

    def restore(self, data: Any) -> None:
        """Go on from a snapshot of this release."""
        situation, orders = self._situation, self._orders
        motion, guards, self._odometer.state = thaw(data, (*_REMEMBERED, type(self._odometer.state)))
        self._started, self._limiter.motion, situation.navigator.plan, orders.trend, orders.course = motion
        state, hold, self._watch, situation.tracking, situation.last_phase = guards
        self._supervisor = Supervisor(state)
        self._supervisor.hold = hold

    def _take(self, joints: JointSample, now: float) -> JointSample | None:
        """Check a joint state, and compare it with the commands. None if it counts as not received."""
        config, situation = self.config, self._situation
        try:
            sample = checked_joints(joints, config.modules, len(config.suspensions))
        except InputError as error:
            self._watch.joint_flaw = str(error)
            return None
        if not self._watch.accept_joints(sample.stamp, config):
            return None
        if not self._started:
            self._started, situation.tracking, situation.navigator.plan = True, Tracking(), Plan()
            self._limiter.motion = measured_motion(config, self._chassis, sample)
            situation.tracking.remember(self._limiter.motion.now, config)
        trouble = situation.tracking.measure(sample, now, config)
        if self._supervisor.halted:
            situation.tracking.stuck = {}
        elif trouble:
            self._supervisor.fail(trouble)
        return sample

    def _decide(self, odometry: Odometry, joints_lost: str) -> Decision:
        """Tick the tree. Unless the state machine allows motion, it has no goal, and its choice is overruled."""
        situation, supervisor, watch = self._situation, self._supervisor, self._watch
        active = supervisor.state is State.ACTIVE
        situation.order = self._orders.interpret(watch.command if active else None, self._limiter.motion.now, odometry)
        situation.navigator.update(situation.order.goal)
        situation.decision = None
        self._visited = list(self._root.tick())
        if not self._started:
            return Decision(Phase.WAITING, Brake(), joints_lost)
        if supervisor.halted:
            return Decision(Phase(supervisor.state.value), Brake(), supervisor.reason(joints_lost))
        if watch.command is not None and situation.decision:
            return situation.decision
        reason = watch.no_command if watch.command is None else "the tree chose no phase for this command"
        return Decision(Phase.IDLE if situation.at_rest else Phase.STOP, Brake(), reason)

    def _wants_motion(self) -> bool:
        return self._watch.refused or self._orders.wants_motion(self._watch.command)

    def _note_consent(self) -> None:
        """A zero command counts even where another replaces it before the next tick."""
        hold = self._supervisor.hold
        if self._supervisor.halted and not hold.latched and not self._watch.joints_lost(self.config):
            hold.consented = hold.consented or not self._wants_motion()

    def _use(self, chassis: Chassis) -> None:
        if self._limiter.chassis is not chassis:
            self._limiter.use(chassis)

    def _output(self, phase: Phase, reason: str, limit: str, odometry: Odometry) -> Output:
        chassis, motion = self._chassis, self._limiter.motion
        now = motion.now
        steering, wheels = joint_commands(self.config, motion)
        twist, aim = chassis.twist(now.twist), self._situation.navigator.plan.goal.twist
        goal = twist if aim == now.twist else chassis.twist(aim)
        scrub = 0.0 if self._limiter.tied else chassis.fit(now.headings, now.speeds)[1]
        return Output(steering, wheels, phase, reason, odometry, self._supervisor.state, twist, goal, limit, scrub)
