"""What the standing command asks of this robot, as a goal for the phases."""

from __future__ import annotations

import math
from cmath import phase, rect
from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.model.commands import Align, Command, Drive, MoveModules, Park
from swerve_executive.model.config import Config
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Odometry, Twist
from swerve_executive.motion.chassis.chassis import Chassis
from swerve_executive.motion.chassis.requests import Glide
from swerve_executive.motion.core.profile import clamp
from swerve_executive.motion.core.setpoint import Alignment, Setpoint
from swerve_executive.motion.core.vector import ZERO, Vector, length, minus, scaled, unit
from swerve_executive.motion.limits import in_words
from swerve_executive.motion.reference.goal import Goal, snap_to_pivot, solutions
from swerve_executive.motion.reference.reach import Reach
from swerve_executive.motion.reference.trend import Trend
from swerve_executive.motion.routes.staging import align_for
from swerve_executive.motion.safety.glide import JointSpace

COURSE_GAIN = 2.0
"""1/s: how fast a field-relative command wins back its straight line."""
COURSE_LIMIT = 0.2
"""rad: the most that this turns the command; and a change of course that starts a new line."""


class Order(NamedTuple):
    goal: Goal = Goal()
    stand: Alignment | None = None
    """Where to point the wheels at rest."""
    park: bool = False
    modules: Glide | None = None
    note: str = ""
    """How this differs from the command."""
    asked: Vector = ZERO
    """The command's twist within the speed limits, before any filtering."""
    task: GoTo | FollowPath | None = None


class Fitted(NamedTuple):
    """A command within the speed limits."""

    twist: Vector
    note: str = ""
    load: float = 0.0
    faint: bool = False
    """Not zero, but within the deadband."""


@dataclass
class Course:
    """The straight line that a field-relative command is to hold."""

    bearing: float = 0.0
    drift: float = 0.0
    """m to the left of it."""


class Orders:
    def __init__(self, config: Config) -> None:
        self.config, self.chassis = config, Chassis(config)
        self.trend, self.course = Trend(), Course()
        self._last: tuple[Command | None, Chassis, object, Fitted] = None, self.chassis, None, Fitted(ZERO)

    def wants_motion(self, command: Command | None) -> bool:
        if isinstance(command, Twist | Drive):
            return self._fitted(command).twist != ZERO
        return command is not None

    def interpret(self, command: Command | None, now: Setpoint, odometry: Odometry) -> Order:
        """Called once a tick."""
        self.chassis.observe(odometry)
        if isinstance(command, Drive) and command.field_relative:
            self.trend = Trend()
            return self._field_relative(command, odometry)
        self.course.drift = 0.0
        if isinstance(command, Twist | Drive):
            return self._in_base_frame(command, now)
        self.trend = Trend()
        if isinstance(command, GoTo | FollowPath):
            return Order(task=command)
        if isinstance(command, MoveModules):
            return self._modules(command, now)
        if isinstance(command, Park):
            return Order(stand=self._crossed(now), park=True)
        return self._aligned(command.twist, now) if isinstance(command, Align) else Order()

    def _in_base_frame(self, command: Twist | Drive, now: Setpoint) -> Order:
        chassis = self.chassis
        grade = chassis.forces and chassis.forces.envelope.grade
        if command is not self._last[0] or chassis is not self._last[1] or grade != self._last[2]:
            self._last = command, chassis, grade, self._fitted(command)
        twist, note, load, faint = self._last[3]
        goal = self.trend.update(chassis, twist)
        if faint and self.trend.just_came(chassis) and now.direction and now.size:
            # A stream that only brushes zero keeps creeping, which spares it a start from rest.
            return Order(Goal(scaled(now.direction, math.copysign(self.config.deadband, now.size)), ZERO, False))
        may_exceed = load + length(minus(goal.twist, twist)) * chassis.most_load > 1.0
        if may_exceed and not goal.held and (load := chassis.load(goal.twist)) > 1.0:
            goal = Goal(scaled(goal.twist, 1 / load), ZERO, False)
        return Order(goal, note=note, asked=twist)

    def _fitted(self, command: Twist | Drive, turn: complex = 1.0) -> Fitted:
        """The twist within the speed limits, with its translation turned by `turn`."""
        chassis, note = self.chassis, ""
        twist, centre = (command.twist, complex(*command.centre)) if isinstance(command, Drive) else (command, 0j)
        velocity = complex(twist.vx, twist.vy) * turn + 1j * twist.wz * (chassis.centroid - centre)
        vector = velocity, twist.wz * chassis.radius
        if chassis.axle_spin:
            vector = chassis.drivable(vector)
            if (
                min(abs(velocity - vector[0]), abs(velocity.imag - twist.wz * chassis.centroid.real))
                > self.config.deadband
            ):
                note = "vy is ignored: fixed wheels cannot move sideways"
        if length(vector) <= self.config.deadband:
            faint = vector != ZERO
            return Fitted(ZERO, note or "the command counts as zero: it is within deadband" * faint, faint=faint)
        load, limit = chassis.tightest(vector)
        if load > 1.0:
            vector = scaled(vector, 1 / load)
            note = note or (f"the command is scaled to {1 / load:.0%} by {in_words(limit)}" if load > 1.001 else "")
        return Fitted(vector, note, min(load, 1.0))

    def _field_relative(self, command: Drive, odometry: Odometry) -> Order:
        course, dt, measured = self.course, 1 / self.config.rate, odometry.twist
        asked, yaw = complex(command.twist.vx, command.twist.vy), odometry.pose.yaw
        back = 0.0
        if asked and not self.chassis.axle_spin:
            if abs(math.remainder(phase(asked) - course.bearing, math.tau)) > COURSE_LIMIT:
                course.bearing, course.drift = phase(asked), 0.0
            centre = complex(measured.vx, measured.vy) + 1j * measured.wz * complex(*command.centre)
            driven = centre * rect(1.0, yaw - phase(asked))
            if abs(driven.imag) < 2 * COURSE_LIMIT * driven.real:
                bound = COURSE_LIMIT * abs(asked) / COURSE_GAIN
                course.drift = clamp(course.drift + driven.imag * dt, -bound, bound)
            back = clamp(COURSE_GAIN * course.drift / abs(asked), -COURSE_LIMIT, COURSE_LIMIT)
        twist, note, *_ = self._fitted(command, rect(1.0, -yaw - measured.wz * dt - back))
        if twist == ZERO or abs(measured.wz * asked) < 1e-6 and not back:
            return Order(Goal(twist), note=note, asked=twist)
        earlier = self._fitted(command, rect(1.0, -yaw - back)).twist
        return Order(Goal(twist, minus(twist, earlier), held=False), note=note, asked=twist)

    def _aligned(self, twist: Twist, now: Setpoint) -> Order:
        chassis = self.chassis
        vector = self._fitted(twist).twist
        if vector == ZERO:
            return Order()
        reach = Reach()
        vector = reach.serve(chassis, now._replace(direction=None), snap_to_pivot(chassis, Goal(vector))).twist
        if reach.out_of_reach:
            return Order(note=unreachable(chassis, reach.out_of_reach))
        return Order(stand=align_for(chassis, unit(vector), now.headings))

    def _crossed(self, now: Setpoint) -> Alignment:
        """Each wheel points at the centroid, or as nearly as its end stops allow."""
        headings = []
        for axis, heading in zip(self.chassis.axes, now.headings):
            inside = clamp(heading, axis.low, axis.high)
            ways = solutions(axis, axis.arm * 1j, inside) or solutions(axis, axis.arm * 1j, inside, math.pi / 2)
            headings.append(clamp(ways[0], axis.low, axis.high) if axis.arm and ways and not axis.fixed else inside)
        return Alignment(tuple(headings))

    def _modules(self, command: MoveModules, now: Setpoint) -> Order:
        """Each module takes its angle as it is, by the shorter way: for calibration, a flip would mislead."""
        chassis, headings = self.chassis, []
        for name, axis, state, heading in zip(chassis.names, chassis.axes, command.states, now.headings):
            nearest = heading + math.remainder(state.angle - heading, math.tau)
            ways = [
                h for h in (nearest, nearest - math.tau, nearest + math.tau) if axis.low - 1e-9 <= h <= axis.high + 1e-9
            ]
            if axis.fixed and abs(nearest - heading) <= 2e-3:
                ways = [heading]
            if not ways:
                return Order(note=f"{name} cannot steer to {math.degrees(state.angle):.0f}°")
            target = clamp(ways[0], axis.low, axis.high)
            headings.append(target if abs(target - heading) > 1e-12 else heading)
        speeds = [state.speed for state in command.states]
        load = max(1.0, JointSpace(chassis).load(speeds + headings))
        note = f"the module command is scaled to {1 / load:.0%} by the speed limits" if load > 1.001 else ""
        glide = Glide(tuple(headings), tuple(speed / load for speed in speeds), command.profile == "s_curve")
        return Order(modules=glide, note=note)


def unreachable(chassis: Chassis, modules: tuple[int, ...]) -> str:
    names = ", ".join(chassis.names[index] for index in modules)
    why = f"{names} cannot reach the heading that this command needs: it is past the end stops"
    return f"the robot cannot turn on the spot: {why}" if chassis.axle_spin else why
