"""What the standing command asks of this robot, as a goal for the phases."""

from __future__ import annotations

import math
from typing import NamedTuple

from swerve_executive.executive.sense import Sense
from swerve_executive.executive.velocities import Velocities
from swerve_executive.model.commands import Align, Command, Drive, MoveModules, Park
from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.joints import JointKinematics
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import Twist
from swerve_executive.motion.chassis.chassis import Chassis
from swerve_executive.motion.chassis.requests import Glide
from swerve_executive.motion.core.profile import clamp
from swerve_executive.motion.core.setpoint import Alignment, Setpoint
from swerve_executive.motion.core.vector import ZERO, Vector, unit
from swerve_executive.motion.reference.goal import Goal, snap_to_pivot, solutions
from swerve_executive.motion.reference.reach import Reach
from swerve_executive.motion.routes.staging import align_for
from swerve_executive.motion.safety.glide import JointSpace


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


class Orders:
    def __init__(self, config: Config) -> None:
        self.velocities = Velocities(config)
        self._kinematics = None if all(module.driven for module in config.modules) else JointKinematics(config)
        """Only a robot with free wheels needs them."""

    @property
    def chassis(self) -> Chassis:
        return self.velocities.chassis

    def interpret(self, command: Command | None, sense: Sense) -> Order:
        """Called once a tick."""
        self.chassis.observe(sense.odometry)
        if isinstance(command, Twist | Drive):
            goal, note, asked = self.velocities.goal(command, sense)
            return Order(goal, note=note, asked=asked)
        self.velocities.forget()
        now = sense.motion.now
        if isinstance(command, GoTo | FollowPath):
            return Order(task=command)
        if isinstance(command, MoveModules):
            return self._modules(command, now)
        if isinstance(command, Park):
            return Order(stand=self._crossed(now), park=True)
        return self._aligned(command.twist, now) if isinstance(command, Align) else Order()

    def _aligned(self, twist: Twist, now: Setpoint) -> Order:
        chassis = self.chassis
        vector = self.velocities.fitted(twist).twist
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
        speeds = self._with_free_wheels([state.speed for state in command.states], headings)
        load = max(1.0, JointSpace(chassis).load(speeds + headings))
        note = f"the module command is scaled to {1 / load:.0%} by the speed limits" if load > 1.001 else ""
        glide = Glide(tuple(headings), tuple(speed / load for speed in speeds), command.profile == "s_curve")
        return Order(modules=glide, note=note)

    def _with_free_wheels(self, speeds: list[float], headings: list[float]) -> list[float]:
        """A wheel that has no motor rolls as the others make it, whatever it is told."""
        if self._kinematics is None:
            return speeds
        chassis, readings = self.chassis, self.chassis.readings
        positions = [(heading - zero) * sign for heading, (zero, sign, _) in zip(headings, readings)]
        rates = [speed / radius if radius else 0.0 for speed, (_, _, radius) in zip(speeds, readings)]
        rolled = chassis.gains(chassis.vector(self._kinematics.forward(positions, rates)), headings)
        return [speed if radius else free for speed, free, (_, _, radius) in zip(speeds, rolled, readings)]


def unreachable(chassis: Chassis, modules: tuple[int, ...]) -> str:
    names = ", ".join(chassis.names[index] for index in modules)
    why = f"{names} cannot reach the heading that this command needs: it is past the end stops"
    return f"the robot cannot turn on the spot: {why}" if chassis.axle_spin else why
