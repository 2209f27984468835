"""WPILib and PathPlannerLib's setpoint generator, behind the interface that `Runner` drives.

Both serve four modules that steer without end, and know three limits: steering rate, wheel speed and acceleration.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from pathplannerlib.config import ModuleConfig, RobotConfig
from pathplannerlib.util import DriveFeedforwards
from pathplannerlib.util.swerve import SwerveSetpoint, SwerveSetpointGenerator
from wpimath.geometry import Rotation2d, Translation2d
from wpimath.kinematics import ChassisSpeeds, SwerveDrive4Kinematics, SwerveModuleState
from wpimath.system.plant import DCMotor

from swerve_executive import Config, ImuSample, JointSample, Odometry, Phase, State, Task, Twist
from swerve_executive.motion.profiles import clamp


class Commands(NamedTuple):
    """The part of an `Output` that the runner reads."""

    steering_positions: list[float]
    wheel_velocities: list[float]
    phase: Phase = Phase.DRIVE
    state: State = State.ACTIVE
    odometry: Odometry = Odometry()
    task: Task = Task.NONE
    advice: tuple[str, ...] = ()
    twist: Twist = Twist()
    events: tuple[str, ...] = ()


class _Peer:
    """Starts at rest with its wheels straight, and has no odometry and no timeout."""

    def __init__(self, config: Config) -> None:
        self.config, self._wheel, self._dt = config, config.modules[0].wheel, 1 / config.rate
        self._steering_rate = config.modules[0].steering.max_rate
        self._places = [Translation2d(module.x, module.y) for module in config.modules]
        self._goal, self._angles = ChassisSpeeds(), [0.0] * 4

    def command(self, twist: Twist, now: float) -> None:
        self._goal = ChassisSpeeds(twist.vx, twist.vy, twist.wz)

    def _turn(self, index: int, state: SwerveModuleState) -> float:
        return math.remainder(state.angle.radians() - self._angles[index], math.tau)


class WPILib(_Peer):
    """The recipe in WPILib's documentation, with each joint then held to its own limit."""

    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self._kinematics, self._speeds = SwerveDrive4Kinematics(*self._places), [0.0] * 4

    def tick(self, now: float, joints: JointSample, imu: ImuSample | None = None) -> Commands:
        turn, gain = self._steering_rate * self._dt, self._wheel.max_acceleration * self._dt
        wanted = self._kinematics.toSwerveModuleStates(self._goal)
        for i, state in enumerate(self._kinematics.desaturateWheelSpeeds(wanted, self._wheel.max_speed)):
            measured = Rotation2d(joints.steering_positions[i])
            state.optimize(measured)
            state.cosineScale(measured)
            self._angles[i] += clamp(self._turn(i, state), -turn, turn)
            self._speeds[i] += clamp(state.speed - self._speeds[i], -gain, gain)
        return Commands(list(self._angles), [speed / self._wheel.radius for speed in self._speeds])


class PathPlanner(_Peer):
    """It takes motors, not an acceleration: so each has a current limit whose force gives that acceleration."""

    def __init__(self, config: Config) -> None:
        super().__init__(config)
        wheel, mass, amperes = self._wheel, 40.0, 1e4
        motor = DCMotor(12.0, amperes, amperes, 0.0, 20 * wheel.max_speed / wheel.radius, 1)  # 1 N m for each ampere
        torque = mass * wheel.max_acceleration / 4 * wheel.radius
        module = ModuleConfig(wheel.radius, wheel.max_speed, 1.2, motor, torque, 1)
        module.torqueLoss = 0.0
        inertia = mass * sum(place.norm() ** 2 for place in self._places) / 4
        self._generator = SwerveSetpointGenerator(RobotConfig(mass, inertia, module, self._places), self._steering_rate)
        self._last = SwerveSetpoint(
            ChassisSpeeds(), [SwerveModuleState() for _ in range(4)], DriveFeedforwards.zeros(4)
        )

    def tick(self, now: float, joints: JointSample, imu: ImuSample | None = None) -> Commands:
        self._last = self._generator.generateSetpoint(self._last, self._goal, self._dt, 12.0)
        states = self._last.module_states
        self._angles = [angle + self._turn(i, state) for i, (angle, state) in enumerate(zip(self._angles, states))]
        return Commands(self._angles, [state.speed / self._wheel.radius for state in states])
