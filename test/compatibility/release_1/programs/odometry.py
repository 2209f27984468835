# The examples of docs/odometry.md in release 1.
# ruff: noqa: E402, I001
from math import cos, radians, sin

from swerve_executive import Executive, ImuSample, JointSample, load_config

config = load_config("config/swerve.yaml")


def roll(seconds, reads=(1.0, 1.0, 1.0, 1.0), imu=lambda now: None):
    executive = Executive(config)
    velocities = [share / module.wheel.radius for share, module in zip(reads, config.modules)]
    for tick in range(round(seconds * config.rate) + 1):
        now = tick / config.rate
        joints = JointSample(now, [0.0] * 4, [velocity * now for velocity in velocities], velocities)
        output = executive.tick(now, joints, imu(now))
    return output.odometry


assert round(roll(10).pose.x, 6) == 10.0

odometry = roll(10, reads=(1.3, 1.0, 1.0, 1.0))
assert odometry.excluded == ("front_left",)
assert abs(odometry.pose.x - 10.0) < 0.001 and abs(odometry.pose.y) < 0.001

odometry = roll(4, imu=lambda now: ImuSample(now, yaw_rate=0.1) if now <= 2.0 else None)
assert round(odometry.pose.yaw, 6) == 0.2
assert "the IMU is silent" in odometry.warning

half = radians(-10) / 2
pose = roll(10, imu=lambda now: ImuSample(now, orientation=(0.0, sin(half), 0.0, cos(half)))).pose
assert (round(pose.x, 2), round(pose.z, 2)) == (9.85, 1.74)

assert round(roll(4).covariance[0] / roll(1).covariance[0], 6) == 4.0
assert roll(4, reads=(1.3, 1.3, 1.0, 1.0)).covariance[0] > 10 * roll(4).covariance[0]
