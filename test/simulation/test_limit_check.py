"""The limit check finds each broken limit, and nothing else. Its inputs are ramps of known slope."""

import math

import numpy as np
import pytest
from pytest import approx
from support.plant_robots import swerve

from swerve_executive.model.config import build_config
from swerve_executive.model.values import Twist
from swerve_executive.simulation.limits import LimitCheck

T = np.arange(1, 101) / 100
LOOSE = {"steering.max_rate": 1e6, "wheel.max_speed": 1e6, "wheel.max_acceleration": 1e6, "wheel.radius": 0.1}
UP_AND_DOWN = np.r_[0.5 * T, np.maximum(0, 0.5 - 2 * T)]  # up at 0.5 a second, and down at 2


def judged(limits, steering=0.0, wheel=0.0, vx=0.0, vy=0.0, wz=0.0, emergency=False):
    robot = swerve()
    geometry = {key: value for key, value in robot.parameters.items() if key.startswith("module")}
    check = LimitCheck(build_config(geometry | LOOSE | limits, robot.tree), [0.0] * 4)
    for angle, rate, *twist, hard in zip(*np.broadcast_arrays(steering, wheel, vx, vy, wz, emergency)):
        check.add([0, 0, angle, 0], [0, rate, 0, 0], Twist(*twist), hard)
    return check


@pytest.mark.parametrize(
    ("limits", "name", "allowed"),
    [
        ({"body.centre_of_mass": [0.0, 0.0, 1.0]}, "body.centre_of_mass", 0.9 * 0.3 * 9.80665),
        ({"floor.friction": 0.15}, "floor.friction", 0.9 * 0.15 * 9.80665),
    ],
)
def test_it_counts_tipping_and_grip(limits, name, allowed):
    assert judged(limits, vx=allowed * T).broken == {}
    check = judged(limits, vx=1.2 * allowed * T)
    assert (check.count, check.broken) == (100, {name: approx(1.2)})


@pytest.mark.parametrize(
    ("name", "reached", "motion"),
    [
        ("steering.max_rate", 2.0, {"steering": -2 * T}),
        ("steering.max_acceleration", 4.0, {"steering": 2 * T**2}),
        ("wheel.max_speed", 1.0, {"wheel": 10 * T}),
        ("wheel.max_acceleration", 2.0, {"wheel": 10 * UP_AND_DOWN}),
        ("body.max_linear_speed", 0.5, {"vx": 0.3 * T, "vy": 0.4 * T}),
        ("body.max_linear_acceleration", 0.5, {"vx": 0.3 * T, "vy": 0.4 * T}),
        ("body.max_linear_deceleration", 2.0, {"vy": UP_AND_DOWN}),
        ("body.max_linear_jerk", 2.0, {"vx": T**2}),
        ("body.max_angular_speed", 1.0, {"wz": -T}),
        ("body.max_angular_acceleration", 1.0, {"wz": -T}),
        ("body.max_angular_deceleration", 2.0, {"wz": -UP_AND_DOWN}),
        ("body.max_angular_jerk", 2.0, {"wz": T**2}),
        ("body.max_centripetal_acceleration", 2.0, {"vx": T, "wz": -2 * T}),
    ],
)
def test_a_limit_may_be_reached_but_not_passed(name, reached, motion):
    assert judged({name: reached}, **motion).broken == {}
    assert judged({name: reached / 1.25}, **motion).broken == approx({name: 1.25})


@pytest.mark.parametrize(("name", "sign"), [("steering.max_angle", 1), ("steering.min_angle", -1)])
def test_end_stops(name, sign):
    assert judged({name: sign}, steering=sign * T).count == 0
    assert judged({name: sign * 0.9}, steering=sign * T).count == 10


def test_a_reversal_brakes_at_the_deceleration_and_speeds_up_at_the_acceleration():
    limits = {"body.max_linear_acceleration": 0.5, "body.max_linear_deceleration": 2.0}
    assert judged(limits, vx=np.r_[UP_AND_DOWN[:125], -0.5 * T]).count == 0
    assert judged(limits, vx=np.r_[0.5 * T, 0.5 - 2 * T]).broken["body.max_linear_acceleration"] == approx(4.0)


def test_only_an_emergency_stop_may_brake_harder_and_ignore_jerk():
    limits = {"body.max_linear_acceleration": 1, "body.max_linear_jerk": 5, "body.emergency_linear_deceleration": 2}
    speed = np.r_[0.5 * T**2, np.maximum(0, 0.5 - 2 * T)]
    assert judged(limits, vx=speed, emergency=np.arange(200) >= 100).count == 0
    assert set(judged(limits, vx=speed).broken) == {"body.max_linear_deceleration", "body.max_linear_jerk"}


def test_a_command_that_is_not_finite_breaks_a_limit():
    assert judged({}, wheel=[0.0, math.nan]).count == 1


def test_each_tick_is_counted_once_across_blocks():
    assert judged({"steering.max_rate": 1.0}, steering=np.arange(1, 5001) / 50).count == 5000


@pytest.mark.parametrize("broken", [set(), {"body.max_linear_speed"}])
def test_a_speed_limit_that_is_lowered_during_a_ramp_allows_for_the_jerk_limit(broken):
    """At 0.5 m/s and 1 m/s², a jerk of 5 m/s³ levels off at 0.6 m/s. A later rise past the new limit is a fault."""
    limits = {"body.max_linear_jerk": 5.0}
    acceleration = np.r_[np.linspace(0.05, 1, 20), np.ones(40), np.linspace(0.95, -1, 40), np.linspace(-0.95, 0, 20)]
    if broken:
        acceleration = np.r_[acceleration, np.linspace(0.05, 1, 20), np.ones(20)]
    speeds = np.cumsum(acceleration) / 100
    check = judged(limits, vx=speeds[:60])
    check.reconfigure(check._config.with_parameters({"body.max_linear_speed": 0.55}))
    for speed in speeds[60:]:
        check.add([0] * 4, [0] * 4, Twist(speed))
    assert speeds[:100].max() == approx(0.6, abs=0.01)
    assert set(check.broken) == broken
