"""The calibration drive, as its twists add up."""

import math

import pytest
from support.cli import refusal

from benchmarks.calibration.drives import bundled
from swerve_executive import Pose, Twist
from swerve_executive.calibration.pattern import RATE, TOP_SPEED, pattern
from swerve_executive.kinematics import JointKinematics
from swerve_executive.simulation.rigid import travel


@pytest.mark.parametrize("robot", ["swerve", "differential", "forklift", "car", "rover", "four_wheel_steering"])
@pytest.mark.parametrize("space", [1.0, 3.0])
def test_it_is_slow_keeps_to_its_space_and_ends_where_it_began(robot, space):
    config, poses = bundled(robot), [Pose()]
    twists, kinematics = pattern(config, space), JointKinematics(config)
    for twist in twists:
        poses.append(travel(poses[-1], twist, 1 / RATE))
    assert 0.4 * space < max(math.hypot(pose.x, pose.y) for pose in poses) < 0.5 * space
    assert math.hypot(poses[-1].x, poses[-1].y, poses[-1].yaw) < 1e-6 and twists[-1] == Twist()
    assert max(pose.yaw for pose in poses) > 0.3 and min(pose.yaw for pose in poses) < -0.3
    for twist in twists[::20]:
        speeds = kinematics.inverse(twist, [0.0] * len(config.modules))[1]
        assert max(abs(speed) * module.wheel.radius for speed, module in zip(speeds, config.modules)) <= TOP_SPEED


@pytest.mark.parametrize("space", ["0", "nan", "200"])
def test_a_space_that_is_no_room_is_refused(space):
    assert "0.2 to 100 m" in refusal("calibration-drive", "--config", "swerve", "--print", "--space", space)
