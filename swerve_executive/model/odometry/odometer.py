"""`Odometer`, which runs one tick of odometry: it checks the stamps, and then uses the encoders, slip and the IMU."""

from __future__ import annotations

import math
from collections.abc import Container, Sequence

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.kinematics.rolling import Fit
from swerve_executive.model.odometry import drift
from swerve_executive.model.odometry.clean_step import CleanSteps, is_plain_swerve
from swerve_executive.model.odometry.debt import repay
from swerve_executive.model.odometry.encoders import Encoders, Steps
from swerve_executive.model.odometry.imu import Imu
from swerve_executive.model.odometry.pose import move, spread
from swerve_executive.model.odometry.slip import Slip
from swerve_executive.model.odometry.stamps import Stamps
from swerve_executive.model.odometry.state import OdometerState, Readings
from swerve_executive.model.suspension_ground import Ground
from swerve_executive.model.values import ImuSample, JointSample, Odometry, Pose, Twist

NOTICE_TIME = 1.0  # s for which a warning outlasts its cause, so that slow diagnostics see it
GAP_ERROR = 0.25  # the share of a step that may be wrong, where joint states were lost during it
LARGEST = 1e12  # no real reading, in rad or rad/s, and no real pose, in m, is this large


class Odometer:
    """Integrates measured joints along arcs. It never raises on a bad sample, and its pose is always finite."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.state = OdometerState()
        self._stamps, self._encoders = Stamps(config), Encoders(config)
        self._slip, self._imu = Slip(config), Imu(config)
        self._clean_steps = CleanSteps(config) if is_plain_swerve(config) else None
        self._ground = Ground(config) if config.suspensions else None
        self._settings, self._count = config.odometry, len(config.modules)
        self._free = {index for index, module in enumerate(config.modules) if not module.driven}

    @property
    def advice(self) -> tuple[str, ...]:
        """What has been wrong for a while, and what to do about it."""
        return (self.state.advice,) if self.state.advice else ()

    def set_pose(self, pose: Pose) -> None:
        """Say where the base is, for certain. Roll and pitch stay, as only gravity tells them."""
        if (place := _readings((pose.x, pose.y, pose.yaw, pose.z), 4)) is None:
            raise InputError(f"the pose ({pose.x}, {pose.y}, {pose.yaw}, {pose.z}) is not usable; give finite numbers")
        state = self.state
        state.pose = (place[0], place[1], place[2], place[3], state.pose[4], state.pose[5])
        state.covariance, state.owed = (0.0,) * 9, ()
        state.unexplained, state.allowance, state.imu_joined = (), 0.0, False

    def update(self, now: float, joints: JointSample | None, imu: ImuSample | None = None) -> Odometry:
        """Call once a tick, with None for whatever has not come since the last."""
        return self.update_checked(now, joints and self._checked(joints), imu)

    def update_checked(self, now: float, joints: JointSample | None, imu: ImuSample | None) -> Odometry:
        """`update`, for a sample in which each array is None, or a tuple with a finite float for each module."""
        state = self.state
        state.ticks += 1
        if imu is not None:
            self._imu.receive(state, now, imu)
        if state.imu_stamp is not None and not self._imu.live(state):
            state.notify("the IMU is silent, so the turn comes from the wheels")
        if not (joints is not None and self._use(now, joints)) and self._stamps.silent(state):
            state.twist, state.twist_window = (0.0, 0.0, 0.0), 0.0
            state.notify("no new joint state has come, so the pose stands still")
        (x, y, yaw, z, roll, pitch), (vx, vy, wz) = state.pose, state.twist
        pose, twist, covariance = Pose(x, y, yaw, z, roll, pitch), Twist(vx, vy, wz), tuple(state.covariance)
        if state.notices:
            return Odometry(pose, twist, covariance, *self._troubles())
        return Odometry(pose, twist, covariance)

    def _checked(self, joints: JointSample) -> JointSample:
        wheels = [
            _readings(each, self._count, self._free) for each in (joints.wheel_positions, joints.wheel_velocities)
        ]
        steering = _readings(joints.steering_positions, self._count) or ()
        return JointSample(joints.stamp, steering, wheels[0], wheels[1], joints.suspension_positions)

    def _use(self, now: float, joints: JointSample) -> bool:
        """Take a step, unless the sample is bad or holds no news."""
        state, source = self.state, self._settings.source
        if self._free:
            joints = self._checked(joints)
        steering = joints.steering_positions
        positions = None if source == "velocity" else joints.wheel_positions
        velocities = None if source == "position" else joints.wheel_velocities
        if not (steering and (positions or velocities)):
            if steering and source != "auto":
                state.notify(f"the joint states have no wheel {source}; set odometry.source to auto")
            return False
        interval = self._stamps.interval(state, now, joints.stamp, (steering, positions, velocities))
        if interval is None:
            return False
        dt, longest = interval
        clean = self._clean_steps
        fit: Fit
        twist: tuple[complex, float] | None
        if (
            clean
            and positions
            and velocities
            and (step := clean.read(state, steering, positions, velocities, dt, longest))
        ):
            linear, turn, distance, misfit, twist = step
            fit, variance = clean.fit, self._slip.variance(state, misfit, 0, distance)
        else:
            steps = self._encoders.read(state, steering, positions, velocities, dt, longest)
            if self._ground:
                self._level(self._ground, joints, steps, longest)
            fit, linear, turn, distance, variance = self._slip.agree(state, steps, dt)
            twist = None if steps.velocities is None else fit.solve(steps.velocities)
        if longest > self.config.joint_state_timeout:
            dt, variance = longest, variance + self._count * (GAP_ERROR * distance) ** 2
        self._measure_twist(fit, twist, linear, turn, dt)
        self._move(fit, linear, turn, distance, variance, interval[0])
        return True

    def _level(self, ground: Ground, joints: JointSample, steps: Steps, dt: float) -> None:
        """Take the suspension's part out of the wheels' steps."""
        state = self.state
        if (readings := _readings(joints.suspension_positions, len(self.config.suspensions))) is None:
            state.notify("the joint states lack the suspension's joints, so they are taken to stand still")
        attitude = state.imu_attitude if self._imu.live(state) else None
        state.stance, rise = ground.level(
            state.stance, readings, attitude, state.twist, dt, steps.directions, steps.vectors, steps.velocities
        )
        state.pose = (*state.pose[:3], state.pose[3] + rise, *state.pose[4:])

    def _move(self, fit: Fit, linear: complex, turn: float, distance: float, variance: float, dt: float) -> None:
        state, attitude, turn_variance = self.state, None, variance / fit.spread
        if state.owed:
            linear, turn = repay(state, linear, turn, dt)
        if state.imu_stamp is not None:
            attitude = state.imu_attitude if state.imu_fresh else None
            if attitude and not state.imu_joined:
                state.pose = (*state.pose[:4], attitude[0], attitude[1])
            wheels, turn = turn, self._imu.turn(state, turn, distance, dt)
            linear -= 1j * (turn - wheels) * fit.centre
            if self._imu.live(state):
                turn_variance = self._weigh_gyro(turn, wheels, fit, distance, dt)
        step = move(state, linear, turn, attitude)
        spread(state, step, fit.centre, variance / fit.support, turn_variance)

    def _weigh_gyro(self, turn: float, wheels: float, fit: Fit, distance: float, dt: float) -> float:
        """Hold the gyro's turn against the wheels', and return its variance."""
        state, settings = self.state, self._settings
        if self._imu.biased(state):
            drift.rest(state, dt)
            return 0.0
        if state.settling:
            drift.compare(state, settings, turn, wheels, settings.wheel_noise**2 * distance / fit.spread, distance, dt)
        return settings.gyro_noise**2 * dt

    def _measure_twist(
        self, fit: Fit, twist: tuple[complex, float] | None, linear: complex, turn: float, dt: float
    ) -> None:
        """Take the `twist` that the velocities give, or else divide the recent steps by their time."""
        state = self.state
        if twist is not None:
            velocity, wz = twist
        elif seconds := state.twist_window + dt:
            vx, vy, wz = state.twist
            velocity = (complex(vx, vy) * state.twist_window + linear) / seconds
            wz = (wz * state.twist_window + turn) / seconds
        else:
            return
        if state.imu_stamp is not None and self._imu.live(state) and not self._imu.biased(state):
            velocity, wz = velocity - 1j * (state.imu_rate - wz) * fit.centre, state.imu_rate
        state.twist = (velocity.real, velocity.imag, wz)
        if state.twist_window != self._settings.twist_smoothing:
            state.twist_window = min(state.twist_window + dt, self._settings.twist_smoothing)

    def _troubles(self) -> tuple[tuple[str, ...], str]:
        """The modules that are left out, in their order, and the warning."""
        state = self.state
        since = state.ticks - NOTICE_TIME * self.config.rate
        state.notices = tuple(notice for notice in state.notices if notice[2] >= since)
        named = {name for _, name, _ in state.notices}
        excluded = tuple(module.name for module in self.config.modules if module.name in named)
        return excluded, ". ".join(text for text, _, _ in state.notices)


def _readings(values: Sequence[float] | None, count: int, ignored: Container[int] = ()) -> Readings | None:
    """The values as floats, with 0 at the `ignored` indices; None unless there are `count` of them, all finite."""
    if values is None:
        return None
    if ignored:
        values = [0.0 if index in ignored else value for index, value in enumerate(values)]
    readings = tuple(map(float, values))
    return readings if len(readings) == count and math.hypot(*readings) < LARGEST else None
