"""What the standing command asks of this robot, as a goal for the phases."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.velocities import VELOCITIES, VelocityReference
from swerve_executive.model.commands import JOBS, Align, Command, MoveModules, Park
from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.joints import JointKinematics
from swerve_executive.model.values import Twist
from swerve_executive.motion.alignment import align_for
from swerve_executive.motion.end_stops import EndStopFilter
from swerve_executive.motion.goal import Goal, headings_for, snap_to_pivot
from swerve_executive.motion.profiles import clamp
from swerve_executive.motion.requests import JointMove
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.safety.joint_move import JointSpace
from swerve_executive.motion.setpoint import Alignment, Setpoint
from swerve_executive.motion.vector import ZERO, Vector, unit


@dataclass(slots=True)
class Reference:
    goal: Goal = field(default_factory=Goal)
    note: str = ""
    """How this differs from the command."""
    asked: Vector = ZERO
    """The command's twist within the speed limits, before any filtering."""
    stand: Alignment | None = None
    """Where to point the wheels at rest."""
    park: bool = False
    modules: JointMove | None = None
    is_task: bool = False
    """Whether the command is one that the phases for tasks run."""


_TASK = Reference(is_task=True)


class CommandInterpreter:
    def __init__(self, config: Config) -> None:
        self.velocities = VelocityReference(config)
        self._kinematics = None if all(module.driven for module in config.modules) else JointKinematics(config)
        """Only a robot with free wheels needs them."""

    @property
    def robot(self) -> RobotModel:
        return self.velocities.robot

    def interpret(self, command: Command | None, state: RobotState, filtered: bool = True) -> Reference:
        """Called once a tick. Unless `filtered`, the filters for streams are left to the twist of `override`."""
        if self.velocities.robot.observers:
            self.velocities.robot.observe(state.odometry)
        if isinstance(command, VELOCITIES):
            goal, note, asked = self.velocities.goal(command, state, filtered)
            return Reference(goal, note, asked)
        if filtered:
            self.velocities.reset()
        now = state.motion.now
        if isinstance(command, JOBS):
            return _TASK
        if isinstance(command, MoveModules):
            return self._modules(command, now)
        if isinstance(command, Park):
            return Reference(stand=self._crossed(now), park=True)
        return self._aligned(command.twist, now) if isinstance(command, Align) else Reference()

    def override(self, twist: Twist, state: RobotState) -> Reference:
        """The reference for a twist that a behaviour puts in the command's place."""
        goal, note, asked = self.velocities.follow(self.velocities.fitted(twist), state)
        return Reference(goal, note, asked)

    def _aligned(self, twist: Twist, now: Setpoint) -> Reference:
        robot = self.robot
        vector = self.velocities.fitted(twist).twist
        if vector == ZERO:
            return Reference()
        reach = EndStopFilter()
        vector = reach.apply(robot, replace(now, direction=None), snap_to_pivot(robot, Goal(vector))).twist
        if reach.unreachable_modules:
            return Reference(note=unreachable(robot, reach.unreachable_modules))
        return Reference(stand=align_for(robot, unit(vector), now.headings))

    def _crossed(self, now: Setpoint) -> Alignment:
        """Each wheel points at the centroid, or as nearly as its end stops allow."""
        headings = []
        for axis, heading in zip(self.robot.modules, now.headings):
            inside = clamp(heading, axis.min_heading, axis.max_heading)
            ways = headings_for(axis, axis.arm * 1j, inside) or headings_for(axis, axis.arm * 1j, inside, math.pi / 2)
            headings.append(
                clamp(ways[0], axis.min_heading, axis.max_heading) if axis.arm and ways and not axis.fixed else inside
            )
        return Alignment(tuple(headings))

    def _modules(self, command: MoveModules, now: Setpoint) -> Reference:
        """Each module takes its angle as it is, by the shorter way: for calibration, a flip would mislead."""
        robot, headings = self.robot, []
        for name, axis, state, heading in zip(robot.names, robot.modules, command.states, now.headings):
            nearest = heading + math.remainder(state.angle - heading, math.tau)
            ways = [
                h
                for h in (nearest, nearest - math.tau, nearest + math.tau)
                if axis.min_heading - 1e-9 <= h <= axis.max_heading + 1e-9
            ]
            if axis.fixed and abs(nearest - heading) <= 2e-3:
                ways = [heading]
            if not ways:
                return Reference(note=f"{name} cannot steer to {math.degrees(state.angle):.0f}°")
            target = clamp(ways[0], axis.min_heading, axis.max_heading)
            headings.append(target if abs(target - heading) > 1e-12 else heading)
        speeds = self._with_free_wheels([state.speed for state in command.states], headings)
        load = max(1.0, JointSpace(robot).speed_usage(speeds + headings))
        note = f"the module command is scaled to {1 / load:.0%} by the speed limits" if load > 1.001 else ""
        glide = JointMove(tuple(headings), tuple(speed / load for speed in speeds), command.profile == "s_curve")
        return Reference(modules=glide, note=note)

    def _with_free_wheels(self, speeds: list[float], headings: list[float]) -> list[float]:
        """A wheel that has no motor rolls as the others make it, whatever it is told."""
        if self._kinematics is None:
            return speeds
        robot, readings = self.robot, self.robot.joint_maps
        positions = [(heading - zero) * sign for heading, (zero, sign, _) in zip(headings, readings)]
        rates = [speed / radius if radius else 0.0 for speed, (_, _, radius) in zip(speeds, readings)]
        rolled = robot.speed_ratios(robot.vector(self._kinematics.forward(positions, rates)), headings)
        return [speed if radius else free for speed, free, (_, _, radius) in zip(speeds, rolled, readings)]


def unreachable(robot: RobotModel, modules: tuple[int, ...]) -> str:
    names = ", ".join(robot.names[index] for index in modules)
    why = f"{names} cannot reach the heading that this command needs: it is past the end stops"
    return f"the robot cannot turn on the spot: {why}" if robot.axle_spin else why
