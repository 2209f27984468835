"""One tick: checks, odometry, the state machine, the tree, the safety filter, the joints."""

from __future__ import annotations

import dataclasses
from numbers import Real
from typing import Any

from py_trees.behaviour import Behaviour

from swerve_executive.executive.explain import explain
from swerve_executive.executive.inputs import (
    LARGEST,
    check_type,
    checked_command,
    checked_imu,
    checked_joints,
    checked_signal,
    number,
)
from swerve_executive.executive.joints.feedback import Feedback
from swerve_executive.executive.joints.stage import JointStage
from swerve_executive.executive.joints.takeover import unknown_motion
from swerve_executive.executive.memory import REMEMBERED, freeze, thaw
from swerve_executive.executive.situation import Decision, Sense
from swerve_executive.executive.supervisor import Supervisor
from swerve_executive.executive.tree.build import build_tree, outline
from swerve_executive.executive.tree.decider import Decider
from swerve_executive.executive.tree_state import places_in
from swerve_executive.executive.view import Asked
from swerve_executive.executive.watch import LASTING, Watch
from swerve_executive.model.commands import Command
from swerve_executive.model.config import Config, schema
from swerve_executive.model.errors import InputError
from swerve_executive.model.odometry import Odometer
from swerve_executive.model.output import Output, Phase, State, Task
from swerve_executive.model.values import ImuSample, JointSample, Odometry, Pose, Twist
from swerve_executive.motion.chassis.chassis import Chassis
from swerve_executive.motion.chassis.requests import Brake
from swerve_executive.motion.chassis.state import Motion
from swerve_executive.motion.safety.filter import SafetyFilter


class Executive:
    """Turns commands and measured joints into joint commands and odometry. It reads no clock and does no I/O."""

    def __init__(self, config: Config, tree: Behaviour | None = None) -> None:
        """`tree` is a py_trees tree, in place of the config's. Raises `InputError`."""
        check_type(config, Config, "the config", "load_config")
        if tree is not None:
            check_type(tree, Behaviour, "the tree", "py_trees")
            config = dataclasses.replace(config, tree=outline(tree))
        self._config, self._decider = config, Decider(config, tree or build_tree(config.tree))
        self._supervisor, self._watch, self._odometer = Supervisor(), Watch(), Odometer(config)
        self._filter = SafetyFilter(config, unknown_motion(config, Chassis(config)))
        self._feedback, self._stage = Feedback(), JointStage(config, self._filter.motion.now)
        self._signals: dict[str, bool | float] = {}
        self._signal_ticks: dict[str, int] = {}
        self._count, self._phase = 0, Phase.WAITING
        self.places = places_in(self.root)

    @property
    def config(self) -> Config:
        return self._config

    @property
    def root(self) -> Behaviour:
        """The py_trees tree, to look at."""
        return self._decider.root

    @property
    def visited(self) -> list[Behaviour]:
        """The behaviours that the last tick ran."""
        return self._decider.visited

    @property
    def asked(self) -> Asked | None:
        """What a user's behaviour requested or raised in the last tick, for a recording."""
        return self._decider.asked

    def command(self, command: Command, now: float) -> None:
        """Replace the standing command. A bad one stops the robot, and `reason` says why."""
        try:
            if not abs(now := number(now)) < LARGEST:
                raise InputError(f"the command's time is {now:g}")
            self._watch.hear(checked_command(command, self._config.modules), now)
        except InputError as error:
            self._watch.refuse(str(error))
            self._decider.situation.errand.hear(command, str(error))
        else:
            self._decider.situation.errand.hear(self._watch.command)
            self._note_consent()

    def signal(self, name: str, value: bool | float, now: float) -> None:
        """Tell the tree something, such as that a bumper is pressed. It stands until the next of that name."""
        value = checked_signal(name, value)
        self._signals, self._signal_ticks = {**self._signals, name: value}, {**self._signal_ticks, name: self._count}

    def tick(self, now: float, joints: JointSample | None, imu: ImuSample | None = None) -> Output:
        """Advance the motion by 1/`rate`. `joints` and `imu` are None where no new sample came."""
        config, supervisor, safety = self._config, self._supervisor, self._filter
        now, self._count = self._watch.advance(number(now), config), self._count + 1
        sample = self._take(joints, now)
        odometry = self._odometer.update(now, sample, None if imu is None else checked_imu(imu))
        joints_lost = self._watch.joints_lost(config)
        self._supervise(joints_lost)
        decision = self._decide(now, odometry, sample is not None, joints_lost)
        self._phase = phase = decision.phase
        if phase is Phase.WAITING or phase is Phase.DISABLED:
            return self._without_control(decision, odometry)
        earlier, tracking, state = safety.motion.before, self._feedback.tracking, supervisor.state
        safety.step(decision.request, odometry, state is State.EMERGENCY_STOP)
        chassis, motion = safety.chassis, safety.motion
        steering, wheels = self._stage.commands(motion, self._odometer.state.stance)
        tracking.remember(motion.now, self._stage.sent, config)
        reason, limit = explain(config, chassis, earlier, motion, tracking, decision)
        twist = chassis.twist(motion.now.twist)
        goal = twist if decision.goal == motion.now.twist else chassis.twist(decision.goal)
        scrub = 0.0 if motion.tied else chassis.fit(motion.now.headings, motion.now.speeds)[1]
        return Output(steering, wheels, phase, reason, odometry, state, twist, goal, limit, scrub, *self._standing())

    def emergency_stop(self) -> None:
        """Brake, and stay at rest until `reset` and a zero command."""
        self._supervisor.emergency_stop()

    def reset(self) -> None:
        """Clear a fault or an emergency stop. The robot moves again once the command has been zero or silent."""
        self._supervisor.reset()
        self._note_consent()

    def disable(self) -> None:
        """Brake, and then let go: something else may move the joints. A fault or an emergency stop outlasts this."""
        self._supervisor.enabled = False

    def enable(self) -> None:
        """Start again from the measured joints, with no command standing."""
        if not self._supervisor.enabled:
            self._watch.drop("waiting for a command")
            self._supervisor.enable()

    def rejoin(self) -> None:
        """Something else has moved the joints: forget the command, and start from the next joint state."""
        self._watch = Watch(refused=self._wants_motion())
        self._feedback = Feedback(tracking=self._feedback.tracking)
        self._filter.motion = unknown_motion(self._config, self._filter.chassis)
        self._supervisor.rejoin()

    def set_pose(self, pose: Pose) -> None:
        """Put the odometry here."""
        if not all(isinstance(getattr(pose, key, None), Real) for key in ("x", "y", "yaw", "z")):
            raise InputError(f"the pose is {pose!r:.60}; give a Pose of numbers")
        self._odometer.set_pose(pose)

    def reconfigure(self, config: Config) -> None:
        """Change limits and timeouts on the move. Raises `InputError` if anything else differs."""
        check_type(config, Config, "the config", "with_parameters")
        old = self._config
        for name, declared in schema([m.name for m in old.modules], [s.name for s in old.suspensions]).items():
            before, after = (each.parameters.get(name, declared.default) for each in (old, config))
            if before != after and not declared.live:
                raise InputError(f"{name} cannot change while the robot runs; change the file and start again")
        self._config = config = config if config.tree == old.tree else dataclasses.replace(config, tree=old.tree)
        odometer = Odometer(config)
        odometer.state, self._odometer = self._odometer.state, odometer
        for part in (self._filter, self._decider, self._stage):
            part.configure(config)
        self._feedback.tracking.reconfigured(old, config)

    def snapshot(self) -> Any:
        """The whole state as plain data, for a recording. Its shape may change between releases."""
        return freeze(tuple(getattr(owner, name) for owner, name in self._remembered()))

    def restore(self, data: Any) -> None:
        """Go on from a snapshot of this release."""
        values = thaw(data, (*REMEMBERED, type(self._odometer.state)))
        for (owner, name), value in list(zip(self._remembered(), values, strict=True)):
            setattr(owner, name, value)

    def _remembered(self) -> list[tuple[object, str]]:
        decider = self._decider
        names: dict[object, str] = {
            self: "_watch _feedback _signals _signal_ticks _count _phase",
            self._supervisor: "state hold enabled",
            self._filter: "motion",
            self._stage: "model",
            self._odometer: "state",
            decider.situation.errand: "journey last_tick",
            **dict.fromkeys((decider.situation, decider.pilot_situation), "plan"),
            **dict.fromkeys((decider.orders, decider.pilot_orders), "trend course"),
        }
        return [(owner, name) for owner, listed in names.items() for name in listed.split()]

    def _take(self, joints: JointSample | None, now: float) -> JointSample | None:
        """Check a joint state, and compare it with the plan. None if it counts as not received."""
        config, feedback, supervisor = self._config, self._feedback, self._supervisor
        if (joints := self._stage.completed(joints, now)) is None:
            return None
        try:
            sample = checked_joints(joints, config.modules, len(config.suspensions))
        except InputError as error:
            self._watch.joint_flaw = str(error)
            return None
        if not self._watch.accept_joints(sample.stamp, config):
            return None
        feedback.hear(sample)
        if supervisor.state is State.DISABLED:
            return sample
        if not feedback.started or feedback.tentative:
            self._start_from(feedback.start(config, self._filter.chassis))
        if feedback.started:
            trouble = feedback.tracking.measure(sample, now, config)
            if trouble and not supervisor.halted:
                supervisor.fail(trouble)
        return sample

    def _start_from(self, motion: Motion | None) -> None:
        if motion:
            self._filter.motion = motion
            self._stage.restart(motion.now)

    def _supervise(self, joints_lost: str) -> None:
        supervisor, feedback, motion = self._supervisor, self._feedback, self._filter.motion
        halted, at_rest = supervisor.halted, motion.standing
        if (halted or not supervisor.enabled) and isinstance(self._watch.command, LASTING):
            self._watch.drop("waiting for a command")
        if halted and at_rest and feedback.started and not joints_lost:
            at_rest = self._rejoin_steering()
        supervisor.update(
            started=feedback.started,
            joints_lost=joints_lost,
            commanded=self._watch.command is not None and supervisor.enabled,
            wants_motion=halted and self._wants_motion(),
            at_rest=at_rest and (supervisor.enabled or not motion.steering),
        )
        if supervisor.state is State.DISABLED:
            feedback.started = False
        elif halted and not supervisor.halted:
            feedback.tracking.stuck = {}
        if feedback.blind:
            feedback.blind -= 1

    def _rejoin_steering(self) -> bool:
        """Go on from steering that was moved while the robot was halted. False while that is not yet confirmed."""
        config, feedback, hold = self._config, self._feedback, self._supervisor.hold
        if hold.latched and not (hold.emergency and feedback.tracking.jammed):
            return True
        self._start_from(feedback.moved_by_hand(config, self._filter.chassis, self._filter.motion.now.headings))
        tolerance = config.tracking.steering_tolerance
        return not self._supervisor.enabled or not feedback.astray(self._filter.motion.now.headings, tolerance)

    def _decide(self, now: float, odometry: Odometry, fresh: bool, joints_lost: str) -> Decision:
        """Tick the tree. Unless the state machine allows motion, it has no goal, and its choice is overruled."""
        supervisor, feedback, decider, motion = self._supervisor, self._feedback, self._decider, self._filter.motion
        obeyed = supervisor.state is State.ACTIVE and supervisor.enabled and feedback.started
        command, tracking = self._watch.command if obeyed else None, feedback.tracking
        sense = Sense(
            *(now, self._count, supervisor.state, odometry, motion, tracking.headings or motion.now.headings, fresh),
            *(not feedback.blind, tracking.pace, self._phase, self._signals, self._signal_ticks),
        )
        decision = decider.decide(sense, command)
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
        reason = self._watch.no_command if command is None else "the tree chose no phase for this command"
        phase = Phase.IDLE if motion.at_rest(self._filter.chassis) else Phase.STOP
        return Decision(phase, Brake(), reason if supervisor.enabled else "braking, to let go")

    def _without_control(self, decision: Decision, odometry: Odometry) -> Output:
        """Outputs that are not to be sent. They show the joints as they are, so far as that can be believed."""
        supervisor, sample, twist, (phase, _, reason, *_) = self._supervisor, self._feedback.sample, Twist(), decision
        still = (0.0,) * len(self._config.modules)
        if phase is Phase.DISABLED and sample:
            steering, wheels = tuple(sample.steering_positions), tuple(sample.wheel_velocities or still)
            twist = odometry.twist
        else:
            steering, wheels = self._stage.commands(self._filter.motion)
            wheels = still if supervisor.halted or not self._feedback.doubt or self._watch.joint_ticks else wheels
        state = supervisor.state
        return Output(steering, wheels, phase, reason, odometry, state, twist, Twist(), "", 0.0, *self._standing())

    def _standing(self) -> tuple[Task, tuple[str, ...]]:
        """How the task stands, and the advice."""
        errand = self._decider.situation.errand
        if errand.status is Task.RUNNING and self._watch.command is None:
            errand.end(Task.FAILED, self._watch.no_command)
        advice = self._feedback.tracking.advice + self._odometer.advice
        return errand.status, (*advice, steep) if (steep := self._decider.situation.too_steep) else advice

    def _wants_motion(self) -> bool:
        return self._watch.refused or self._decider.orders.wants_motion(self._watch.command)

    def _note_consent(self) -> None:
        """A zero command counts even where another replaces it before the next tick."""
        hold = self._supervisor.hold
        if self._supervisor.halted and not hold.latched and not self._watch.joints_lost(self._config):
            hold.consented = hold.consented or not self._wants_motion()
