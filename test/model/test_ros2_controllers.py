"""The figures of ros2_controllers' own tests (release 4.34), on the layouts of docs/migrating.md."""

import math
import re
from pathlib import Path

import pytest

from swerve_executive import JointSample, Twist, load_config
from swerve_executive.kinematics import JointKinematics
from swerve_executive.model.config import build_config
from swerve_executive.model.odometry import Odometer
from swerve_executive.model.tree import TreeNode


def robot(kind, radius, wheelbase, track):
    """The steered modules, then the fixed ones; right before left."""
    pair, middle = [-track / 2, track / 2], [0.0]
    steered, fixed, driven = {
        "differential": ([], pair, "fixed"),
        "bicycle": (middle, middle, "fixed"),
        "tricycle": (middle, pair, "fixed"),
        "ackermann": (pair, pair, "fixed"),
        "front_drive": (middle, pair, "steered"),  # tricycle_controller
    }[kind]
    parameters = {"wheel.radius": radius, "wheel.max_speed": 5.0, "wheel.max_acceleration": 5.0, "modules": []}
    parameters |= {"steering.max_rate": 5.0, "joint_state_timeout": 2.0}
    for axle, x, ys in (("steered", wheelbase, steered), ("fixed", 0.0, fixed)):
        for y in ys:
            name = f"m{len(parameters['modules'])}"
            parameters["modules"].append(name)
            own = {"x": x, "y": y, "steering_joint": f"{name}_s" * (axle == "steered")}
            own["wheel_joint"] = f"{name}_w" * (axle == driven)
            parameters |= {f"module.{name}.{key}": value for key, value in own.items()}
    return build_config(parameters, TreeNode("none", ""))


def commands(config, twist):
    """The steering joints' angles and the wheel joints' velocities."""
    steering, wheels = JointKinematics(config).inverse(twist, [0.0] * len(config.modules))
    return (
        [angle for angle, module in zip(steering, config.modules) if module.steers],
        [velocity for velocity, module in zip(wheels, config.modules) if module.driven],
    )


def odometry(config, steering, wheels, seconds):
    odometer = Odometer(config)
    for step in range(11):
        t = 1 + seconds * step / 10
        result = odometer.update(t, JointSample(t, tuple(steering), None, tuple(wheels)))
    return result


@pytest.mark.parametrize("kind", ["differential", "bicycle", "tricycle", "ackermann", "front_drive"])
def test_straight_ahead_at_1_m_per_s_turns_wheels_of_1_m_at_1_rad_per_s(kind):
    steering, wheels = commands(robot(kind, 1.0, 0.4, 0.4), Twist(1.0))
    assert steering == pytest.approx([0.0] * len(steering))
    assert wheels == pytest.approx([1.0] * len(wheels))


def test_the_bicycles_tight_turn():
    steering, wheels = commands(robot("bicycle", 0.45, 3.24644, 0.0), Twist(0.1, 0.0, 0.2))
    assert [*steering, *wheels] == pytest.approx([1.4179821977774734, 0.1 / 0.45], abs=1e-9)


def test_the_tricycles_tight_turn_shares_their_speed_between_the_sides():
    steering, (right, left) = commands(robot("tricycle", 0.45, 3.24644, 1.212121), Twist(0.1, 0.0, 0.2))
    assert [*steering, (right + left) / 2] == pytest.approx([1.4179821977774734, 0.22222222222222224], abs=1e-9)
    assert right - left == pytest.approx(0.2 * 1.212121 / 0.45)


def test_the_cars_tight_turn_lies_either_side_of_their_angle():
    angles, wheels = commands(robot("ackermann", 0.45, 3.24644, 1.76868), Twist(0.1, 0.0, 0.2))
    cotangents = [1 / math.tan(angle) for angle in angles]
    assert math.atan(2 / sum(cotangents)) == pytest.approx(1.4179821977774734, abs=1e-9)
    assert cotangents[0] - cotangents[1] == pytest.approx(1.76868 / 3.24644)  # Ackermann's condition
    assert sum(wheels) / 2 == pytest.approx(0.22222222222222224, abs=1e-9)


@pytest.mark.parametrize("turn", [0.1, -0.1])
def test_a_cars_outer_wheel_is_faster_and_steers_less(turn):
    angles, wheels = commands(robot("ackermann", 1.0, 2.0, 1.0), Twist(1.0, 0.0, turn))
    outer, inner = (0, 1) if turn > 0 else (1, 0)
    assert wheels[outer] > wheels[inner] > 0
    assert angles[inner] / turn > angles[outer] / turn > 0


def test_the_front_drive_tricycle_spins_with_its_wheel_across():
    (angle,), (wheel,) = commands(robot("front_drive", 1.0, 0.4, 0.4), Twist(wz=0.5))
    assert (abs(angle), wheel * math.sin(angle)) == pytest.approx((math.pi / 2, 0.5 * 0.4))


def test_the_bicycles_odometry():
    result = odometry(robot("bicycle", 1.0, 1.0, 1.0), [0.1, 0.0], [0.0, 1.0], 0.1)
    assert [result.twist.vx, result.twist.wz, result.pose.x, result.pose.yaw] == pytest.approx(
        [1.0, 0.1, 0.1, 0.01], abs=1e-3
    )


@pytest.mark.parametrize("kind", ["tricycle", "ackermann"])
def test_the_odometry_of_a_turn_of_a_tenth_of_a_radian(kind):
    """Their sample has both sides alike, which no rolling robot has in a turn: here they differ as they must."""
    config = robot(kind, 1.0, 1.0, 1.0)
    joints = JointKinematics(config).inverse(Twist(1.002, 0.0, 1.002 * math.tan(0.1)), [0.0] * len(config.modules))
    result = odometry(config, *joints, 0.1)
    assert [result.twist.vx, result.twist.wz, result.pose.x, result.pose.yaw] == pytest.approx(
        [1.002, 0.1, 0.1, 0.01], abs=1e-3
    )


@pytest.mark.parametrize(("kind", "steered"), [("tricycle", 1), ("ackermann", 2)])
def test_where_wheels_and_steering_disagree_the_turn_lies_between_them(kind, steered):
    """Their very sample. They believe the steering alone, and get 0.1 rad/s; the wheels say 0."""
    result = odometry(robot(kind, 1.0, 1.0, 1.0), [0.1] * steered + [0.0, 0.0], [0.0] * steered + [1.0, 1.0], 0.1)
    assert result.pose.x == pytest.approx(0.1, abs=1e-3)
    assert 0.06 < result.twist.wz <= 0.101


def test_two_metres_a_second_for_half_a_second():
    pose = odometry(robot("ackermann", 1.0, 2.0, 1.0), [0.0] * 4, [0.0, 0.0, 2.0, 2.0], 0.5).pose
    assert (pose.x, pose.y) == pytest.approx((1.0, 0.0))


def test_the_pages_car_loads_and_steers_as_a_car(tmp_path):
    page = (Path(__file__).parents[2] / "docs/migrating.md").read_text(encoding="utf-8")
    (tmp_path / "car.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    angles, wheels = commands(load_config(tmp_path / "car.yaml"), Twist(1.0, 0.0, 0.5))
    assert [*angles, *wheels] == pytest.approx([math.atan(0.6 / 1.8), math.atan(0.6 / 2.2), 9.0, 11.0])
