"""One random robot on random joints, through a few random acts: the unit of the soak test and the property tests.

An episode fails on a broken limit, scrub, an output that is not finite, an exception, a fault on healthy
joints, motion while halted, or a stall: a command that is held, and in reach, and not reached.
"""

from __future__ import annotations

import dataclasses
import itertools
import math
from random import Random

from benchmarks.random_robots import random_joints, random_robot, random_stream, random_twist
from swerve_executive import Align, Drive, Executive, JointSample, ModuleState, MoveModules, Park, Phase, Twist
from swerve_executive.files.conditions import Conditions
from swerve_executive.motion.profiles import move_duration
from swerve_executive.motion.ramp import ramp_ticks
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.vector import ZERO, length, minus, scaled, unit
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.tick import Tick

MAX_SCRUB = 0.005  # m/s
ACTS = 10


class NoisyPlant(JointPlant):
    """Its encoders jitter."""

    rng, noise = Random(0), 0.0

    def sample(self, now: float) -> JointSample | None:
        true = super().sample(now)
        if true is None or not self.noise:
            return true
        steering = [position + self.rng.gauss(0, self.noise / 20) for position in true.steering_positions]
        wheels = [velocity + self.rng.gauss(0, self.noise) for velocity in true.wheel_velocities or ()]
        return JointSample(now, steering, true.wheel_positions, wheels or None)


class Episode:
    """One robot through a few random acts. Every check is an assertion."""

    def __init__(self, seed: int) -> None:
        self.rng = rng = Random(seed)
        config, self.joints = random_joints(rng, random_robot(rng))
        self.config, self.lateness = config, rng.choice([0.0, 0.0, 0.02, 0.3])
        """The share of the ticks that come late."""
        self.chassis, self.executive = RobotModel(config), self.make_executive()
        starts = {module.steering_joint: rng.uniform(-2, 2) for module in config.modules}
        steering = [starts[m.steering_joint] * min(1, m.steering.max_angle / 2.01) * m.steers for m in config.modules]
        self.plant = NoisyPlant(config, self.joints, steering)
        self.runner = Runner(self.executive, self.plant, [self._check, self._run_late])
        self.healthy, self.may_scrub, self.still = True, False, 0
        self.last = self.runner.tick()
        self.plant.rng, self.plant.noise = rng, rng.choice([0.0, 0.0, 0.004 / config.modules[0].wheel.radius])

    def make_executive(self) -> Executive:
        return Executive(self.config)

    def play(self, acts: int = ACTS) -> None:
        choices = [self.reach] * 5 + [self.stream] * 3 + [self.storm] * 2 + [self.other_command, self.trouble]
        choices.append(self.let_go)
        for _ in range(acts):
            self.rng.choice(choices)()
        self.stop()
        assert not self.runner.limits.broken, f"broke {self.runner.limits.broken}"

    def reach(self) -> None:
        twist, chassis = random_twist(self.rng, self.config), self.chassis
        asked = chassis.drivable(chassis.vector(twist))
        asked = (
            scaled(asked, 1 / max(1.0, chassis.speed_usage(asked))) if length(asked) > self.config.deadband else ZERO
        )
        for _ in range(self._patience(twist)):
            output = self.runner.tick(twist).output
            miss = length(minus(chassis.vector(output.twist), asked))
            if miss <= 0.005 or ("nearest twist" in output.reason and miss < 0.004 + 0.036 * length(asked)):
                self.runner.hold(twist, self.rng.choice([0.0, 0.3]))
                return
            if (
                "tighter than" in output.reason
                and length(minus(*map(chassis.vector, (output.twist, output.goal)))) < 0.005
            ):
                return
            if "cannot reach" in output.reason and output.phase is Phase.IDLE:
                assert any(
                    axis.max_heading - axis.min_heading < math.pi for axis in chassis.modules if not axis.fixed
                ), output.reason
                return
        raise AssertionError(f"stalled {miss:.4f} m/s from {twist}: {output.phase}, {output.reason}")

    def stream(self) -> None:
        for twist in itertools.islice(random_stream(self.rng, self.config), self.rng.randrange(10, 80)):
            self.runner.tick(twist)
            for _ in range(round(self.config.rate / 20) - 1):
                self.runner.tick()

    def storm(self) -> None:
        for _ in range(8):
            twist = random_twist(self.rng, self.config) if self.rng.random() < 0.85 else Twist()
            self.runner.hold(twist, self.rng.uniform(0.0, 0.5))

    def other_command(self) -> None:
        rng, twist, modules = self.rng, random_twist(self.rng, self.config), self.config.modules
        angles = {module.steering_joint: module.heading(rng.uniform(-0.7, 0.7) * module.steers) for module in modules}
        top = float(all(module.driven for module in modules))  # with free wheels, the body's limits are approximate
        states = [ModuleState(rng.uniform(-top, top), angles[module.steering_joint]) for module in modules]
        centre = rng.uniform(-1, 1), rng.uniform(-1, 1)
        moves = MoveModules(states, rng.choice(["linear", "s_curve"]))
        command = rng.choice([Park(), Align(twist), Drive(twist, centre), Drive(twist, field_relative=True), moves])
        self.may_scrub = self.may_scrub or command is moves
        self.runner.hold(command, rng.uniform(0.1, 3.0))

    def trouble(self) -> None:
        rng, runner, twist = self.rng, self.runner, random_twist(self.rng, self.config)
        shift = runner.rig.conditions.clock_shift
        faults = [{"jammed": frozenset({0})}, {"power": False}, {"joint_states": False}, {}, {}, {}]
        fault = rng.choice([*faults, {"clock_shift": shift + rng.choice([-50.0, 3.0])}])
        self.healthy, runner.rig.conditions = False, dataclasses.replace(runner.rig.conditions, **fault)
        if not fault and rng.random() < 0.4:
            self.executive.emergency_stop()
        runner.hold(twist if fault else rng.choice([twist, None, Twist(math.nan)]), rng.uniform(0.1, 2.5))
        runner.rig.conditions = Conditions(clock_shift=runner.rig.conditions.clock_shift)
        self.stop()
        runner.hold(Twist(), 0.6 + self._settling)
        self.executive.reset()
        assert runner.hold(Twist(), 0.4).output.phase is Phase.IDLE, self.last.output.reason
        self.healthy = True

    def let_go(self) -> None:
        """Disabled, under a command that goes on; pushed and steered by hand; and enabled again."""
        rng, runner, twist = self.rng, self.runner, random_twist(self.rng, self.config)
        runner.call("disable")
        assert any(runner.tick(twist).output.phase is Phase.DISABLED for _ in range(self._patience(Twist())))
        runner.hold(twist, self._settling)
        before, modules = runner.rig.conditions, enumerate(self.config.modules)
        by_hand = {i: rng.uniform(-0.39, 0.39) for i, module in modules if module.steers}
        runner.rig.conditions = dataclasses.replace(before, pushed=Twist(rng.uniform(-1, 1)), steered_by_hand=by_hand)
        runner.hold(twist, rng.uniform(0.1, 0.5))
        runner.rig.conditions = dataclasses.replace(before, steered_by_hand=by_hand)
        runner.hold(twist, 0.3 + self._settling)
        runner.rig.conditions = before
        runner.call("enable")
        assert not any(any(runner.tick().output.wheel_velocities) for _ in range(round(0.3 * self.config.rate)))

    def stop(self) -> None:
        for _ in range(self._patience(Twist())):
            if not any(self.runner.tick(Twist()).output.wheel_velocities):
                return
        raise AssertionError(f"never stopped: {self.last.output.reason}")

    @property
    def _settling(self) -> float:
        """s for the real joints to get where they were sent."""
        return self.joints.delay + 5 * max(self.joints.steering_lag or 0.0, self.joints.wheel_lag or 0.0)

    def _run_late(self, tick: Tick) -> None:
        """The joints go on under their last commands, for up to 0.1 s, while the clock runs."""
        rig, rate = self.runner.rig, self.config.rate
        if self.rng.random() < self.lateness and not self.joints.report_period:
            missed = self.rng.randint(1, max(1, round(rate * (0.1 if self.lateness < 0.1 else 0.01))))
            for _ in range(missed):
                rig.step(None)
            rig.conditions = dataclasses.replace(rig.conditions, clock_shift=rig.conditions.clock_shift + missed / rate)

    def _patience(self, goal: Twist) -> int:
        """Three times the ticks to stop, swing half a turn and speed up; and three seconds; more on joints that lag."""
        chassis, ticks = self.chassis, 0.0
        for twist in map(chassis.vector, (self.last.output.twist, goal)):
            ticks += ramp_ticks(chassis, unit(twist), 0.0, length(twist)) if length(twist) > 1e-6 else 0.0
        ticks += max(move_duration(math.pi, *axis.steering_limits) for axis in chassis.modules)
        return round(3 * ticks + (3 + 5 * self._settling) * chassis.rate)

    def _check(self, tick: Tick) -> None:
        output, rolls = tick.output, any(tick.output.wheel_velocities)
        assert math.isfinite(sum(output.steering_positions) + sum(output.wheel_velocities) + output.odometry.pose.x)
        self.may_scrub = self.may_scrub and (rolls or isinstance(tick.command, MoveModules))
        assert tick.scrub <= MAX_SCRUB or self.may_scrub, f"scrub of {tick.scrub:.4f} m/s in {output.phase}"
        assert output.phase is not Phase.FAULT or not self.healthy, f"a false fault: {output.reason}"
        halted = output.phase in (Phase.FAULT, Phase.EMERGENCY_STOP)
        assert not (halted and rolls and self.still > 2), f"moved in {output.phase}"
        self.still, self.last = self.still + 1 if halted and not rolls else 0, tick
