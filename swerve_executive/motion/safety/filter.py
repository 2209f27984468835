"""The safety filter, the only code that makes setpoints.

It keeps every limit, whatever is requested in whatever order.
"""

from __future__ import annotations

import cmath
import functools
import math
from dataclasses import replace

from swerve_executive.model.config import Config
from swerve_executive.model.values import Odometry
from swerve_executive.motion import tuning
from swerve_executive.motion.charts import chart_at, rigid_setpoint, setpoint_for
from swerve_executive.motion.obstacles.limit import ObstacleLimit, Obstruction
from swerve_executive.motion.obstacles.surroundings import Surroundings
from swerve_executive.motion.profiles import braking_velocity, clamp
from swerve_executive.motion.ramp import is_at_speed, is_valid_alignment, ramp, ramp_limits
from swerve_executive.motion.requests import JointMove, JumpTo, Launch, Ramp, Request, Roll, Steer, StepTo
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.safety.backup import CheckedStep, follow_backup
from swerve_executive.motion.safety.joint_move import JointSpace, joint_move_step
from swerve_executive.motion.safety.roll import roll, with_backup
from swerve_executive.motion.setpoint import Alignment, Setpoint
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import Vector, dot, length, minus, plus, scaled, unit


class SafetyFilter:
    """Turns one request a tick into the next setpoint.

    It shares nothing mutable with its callers: its robot models are its own, and `motion` is an immutable value.
    """

    def __init__(self, config: Config, motion: Motion) -> None:
        self.motion, self._obstacles = motion, ObstacleLimit()
        self.configure(config)

    def configure(self, config: Config) -> None:
        """Keep these limits from the next step on."""
        self._ordinary, self._emergency = RobotModel(config), RobotModel(config, emergency=True)
        self.robot = self._ordinary

    def step(
        self, request: Request, odometry: Odometry, emergency: bool = False, around: Surroundings | None = None
    ) -> Obstruction | None:
        """Advance `motion` by one tick. Returns what in the surroundings held the step back, if anything did."""
        self.robot = self._emergency if emergency else self._ordinary
        if self.robot.observers:
            self.robot.observe(odometry)
        start, found = self.motion, None
        if around:
            serve = functools.partial(self._serve, start)
            self.motion, found = self._obstacles.keep_clear(self.robot, start, request, serve, around)
        else:
            self._serve(start, request)
        return found

    def _serve(self, start: Motion, request: Request) -> Motion:
        """Take the step from `start` that a request leads to within the robot's own limits."""
        self.motion = start
        if type(request) is Roll and math.isfinite(sum(request.rates, request.cross_weight + request.direction_weight)):
            self._roll(request)
        elif type(request) is Ramp and math.isfinite(request.speed):
            self._ramp(request.speed)
        elif type(request) is JumpTo and cmath.isfinite(request.twist[0] + request.twist[1]):
            self._jump_to(request.twist)
        elif type(request) is StepTo and cmath.isfinite(request.speed + request.direction[0] + request.direction[1]):
            self._step_to(request.speed, request.direction)
        elif type(request) is Steer and self._is_valid(request.alignment.headings):
            self._steer(request.alignment)
        elif type(request) is Launch and self._is_valid(request.alignment.headings) and math.isfinite(request.speed):
            self._launch(request.alignment, request.speed)
        elif type(request) is JointMove and self._is_valid(request.headings) and self._is_valid(request.speeds):
            self._move_joints(request)
        else:
            self._brake()
        return self.motion

    def _is_valid(self, values: tuple[float, ...]) -> bool:
        """Return whether there is one finite value for each module."""
        return len(values) == len(self.robot.modules) and math.isfinite(sum(values))

    def _brake(self) -> None:
        motion, robot = self.motion, self.robot
        at_rest = motion.at_rest(robot)
        if motion.now.direction is None and not at_rest:
            self._move_joints(JointMove(motion.stopping_headings(robot), (0.0,) * len(robot.modules)))
        elif at_rest and (motion.is_steering or not motion.is_coordinated):
            self._align(Alignment(motion.stopping_headings(robot)), 0.0)
        else:
            self._ramp(0.0)

    def _steer(self, alignment: Alignment) -> None:
        robot = self.robot
        if not self.motion.at_rest(robot):
            return self._brake()
        if not is_valid_alignment(robot, alignment):
            alignment = Alignment(
                tuple(clamp(h, a.min_heading, a.max_heading) for a, h in zip(robot.modules, alignment.headings))
            )
        return self._align(alignment, 0.0)

    def _launch(self, alignment: Alignment, speed: float) -> None:
        ready = self.motion.can_launch(self.robot, alignment)
        return self._align(alignment, speed) if ready else self._steer(alignment)

    def _ramp(self, speed: float) -> None:
        motion, robot = self.motion, self.robot
        now, alignment = motion.now, motion.alignment
        if now.direction is None:
            return self._brake()
        if alignment is not None:
            return self._launch(alignment, speed) if motion.at_rest(robot) else self._align(alignment, speed)
        if not robot.is_first_order and motion.is_steering:
            return self._ramp_while_steering(now.direction, speed)
        return self._hold(speed)

    def _ramp_while_steering(self, direction: Vector, speed: float) -> None:
        """Bring the steering to rest while ramping toward a speed.

        Under a low jerk limit, the quickest way to stop turning can be to accelerate along the present direction.
        So a step that commits the robot to a higher speed is not taken, and the backup ends the turn instead.
        """
        robot, before, now = self.robot, self.motion.before, self.motion.now
        ratios = robot.speed_ratios(direction, now.headings)
        max_acceleration, max_jerk = ramp_limits(robot, direction, ratios, now.speed, speed)
        acceleration = min(max_acceleration, braking_velocity(abs(speed - now.speed), tuning.BRAKING * max_jerk))
        nominal = Roll((math.copysign(acceleration, speed - now.speed), 0.0, 0.0), direction_weight=tuning.FIRM)
        step = roll(chart_at(robot, direction), before, now, nominal)
        if step and step.setpoint.headings != now.headings:
            step = self._without_steering(direction, ratios, step.setpoint.speed) or step
        allowed = max(abs(speed), abs(now.speed), _settled_speed(robot, before, now))
        self._take(step if step and _settled_speed(robot, now, step.setpoint) <= allowed + 1e-9 else None)

    def _without_steering(self, direction: Vector, ratios: list[float], speed: float) -> CheckedStep | None:
        """Return the step to a speed with the steering held, if that is safe.

        The nearest step to a request may go on steering a little for ever, because that leaves room for slightly more
        acceleration. Only held steering leads on to a ramp, which alone may use all of an offset wheel's acceleration.
        """
        robot, before, now = self.robot, self.motion.before, self.motion.now
        speeds = tuple([speed * ratio for ratio in ratios])
        held = robot.next_setpoint(now, scaled(direction, speed), now.headings, speeds, speed, direction)
        return with_backup(robot, now, held, usage) if (usage := robot.check(before, now, held)) else None

    def _roll(self, nominal: Roll) -> None:
        before, now = self.motion.before, self.motion.now
        if now.direction is None or self.motion.alignment is not None:
            return self._brake()
        return self._take(roll(chart_at(self.robot, now.direction), before, now, nominal))

    def _step_to(self, speed: float, direction: Vector) -> None:
        """Take the step to a twist as it is, if that is safe, or else the nearest step that is."""
        robot, before, now = self.robot, self.motion.before, self.motion.now
        if now.direction is None or not self.motion.is_coordinated:
            return self._ramp(speed)
        if robot.forces:
            speed = robot.forces.sustainable_speed(speed, direction)
        asked = rigid_setpoint(robot, now, speed, drivable := unit(robot.drivable(direction)))
        usage = robot.check(before, now, asked) if dot(drivable, now.direction) > 0.0 else None
        step = with_backup(robot, now, asked, usage) if usage else None
        return self._take(step or self._step_toward(speed, direction, lacks_backup=usage is not None))

    def _jump_to(self, twist: Vector) -> None:
        """Take exactly this twist. A first-order robot needs no backup, because it can hold any twist at once."""
        robot, before, now = self.robot, self.motion.before, self.motion.now
        if now.direction is None or self.motion.alignment is not None:
            return self._brake()
        asked = setpoint_for(robot, now, twist)
        if robot.is_first_order and (usage := robot.check(before, now, asked)):
            self.motion = Motion(now, asked, None, (asked,), 0, usage)
            return None
        return self._step_to(asked.speed, asked.direction or now.direction)

    def _step_toward(self, speed: float, direction: Vector, lacks_backup: bool) -> CheckedStep | None:
        """Favour a twist's direction over its speed, unless that loses over half of the braking asked.

        `lacks_backup` says that the step to the twist keeps this tick's limits, but has no backup.
        """
        before, now = self.motion.before, self.motion.now
        assert now.direction is not None
        chart = chart_at(self.robot, now.direction)
        _, tilt, heading = chart.coordinates(now)
        heading_rate = chart.pole_turn(direction, heading)
        tilt_rate = math.remainder(chart.tilt(direction, heading + heading_rate) - tilt, math.tau)

        def toward(acceleration: float, direction_weight: float) -> CheckedStep | None:
            return roll(
                chart, before, now, Roll((acceleration, tilt_rate, heading_rate), direction_weight=direction_weight)
            )

        requested, last_acceleration, sign = speed - now.speed, now.speed - before.speed, math.copysign(1.0, speed)
        step = None if lacks_backup else toward(requested, tuning.FIRM)
        if not step:
            jerk = min(
                ramp_limits(self.robot, now.direction, self.robot.speed_ratios(now.direction, now.headings), speed, 0.0)
            )
            step = toward(last_acceleration - sign * tuning.CAUTION * jerk, tuning.FIRM)
        if (
            not step
            or sign * (step.setpoint.speed - speed) > max(sign * (last_acceleration - requested) / 2, 0.0) + 1e-9
        ):
            step = toward(requested, 1 / tuning.FIRM) or step
        return step

    def _move_joints(self, goal: JointMove) -> None:
        """Move in joint space. Any other motion is stopped first."""
        motion, robot = self.motion, self.robot
        if motion.now.direction is None and motion.alignment is None:
            return self._take(joint_move_step(JointSpace(robot), motion.before, motion.now, goal))
        if motion.at_rest(robot):
            return self._align(Alignment(motion.stopping_headings(robot)), 0.0)
        return self._brake()

    def _hold(self, speed: float) -> None:
        """Ramp toward a speed with the steering held."""
        before, now, alignment = self.motion.before, self.motion.now, self.motion.alignment
        if is_at_speed(self.robot, before, now, speed):
            self.motion = Motion(now, now, alignment)
            return
        if before.headings != now.headings:
            before = replace(before, headings=now.headings)
        after = ramp(self.robot, before, now, Alignment(now.headings, now.direction), speed)
        self.motion = Motion(now, after, alignment)

    def _align(self, alignment: Alignment, speed: float) -> None:
        """Steer each module toward an alignment, and ramp toward a speed."""
        before, now = self.motion.before, self.motion.now
        if self.motion.at_rest(self.robot):
            before, now = replace(before, speed=0.0), replace(now, speed=0.0, direction=alignment.direction)
        after = ramp(self.robot, before, now, alignment, speed)
        self.motion = Motion(now, after, None if after.headings == now.headings == alignment.headings else alignment)

    def _take(self, step: CheckedStep | None) -> None:
        """Take a checked step. Without one, follow the last step's backup, or else stop accelerating."""
        now, alignment = self.motion.now, self.motion.alignment
        if step := step or follow_backup(self.robot, self.motion):
            self.motion = Motion(now, step.setpoint, alignment, step.backup, step.easing_ticks, step.usage)
        elif now.direction is None:
            self.motion = Motion(now, now, alignment)
        else:
            self._hold(now.speed)


def _settled_speed(robot: RobotModel, now: Setpoint, after: Setpoint) -> float:
    """Return the speed that is reached if, after this step, the acceleration ends as soon as the jerk limits allow."""
    ticks = robot.settling_ticks(now, after)[0]
    return length(plus(after.twist, minus(after.twist, now.twist), max(ticks - 1, 0.0) / 2))
