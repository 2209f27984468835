"""Tipping and grip as limits. The tall robot unloads a wheel at g × 0.3 m/s² along x, and at g × 0.22 along y."""

import math
import random

import pytest
from pytest import approx
from support.forces import G, Watched
from support.loaded_robots import LIVELY, TALL
from support.plant_robots import bundled, swerve

from swerve_executive import Executive, FollowPath, GoTo, ImuSample, InputError, Pose, Twist
from swerve_executive.files.conditions import Conditions
from swerve_executive.model.attitude import quaternion
from swerve_executive.motion.robot import RobotModel
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.runner import Runner

ICE = {"floor.friction": 0.15}
BRISK = LIVELY | {"body.max_linear_acceleration": 4.0, "body.max_linear_jerk": 30.0}
TURN, KEPT = Twist(2.0, 0.0, 2.0), 1.001


def drive(changes, slope=0.0, robot=None):
    config = robot or swerve(BRISK | changes)
    runner = Runner(Executive(config), JointPlant(config), [watched := Watched(config)])
    runner.rig.conditions = Conditions(imu=bool(slope), slope=slope)
    return runner, watched


def emergency_stop(runner):
    """Its mean deceleration along x."""
    speed = runner.tick().output.twist.vx
    runner.call("emergency_stop")
    ticks = next(tick for tick in range(1, 10_000) if not any(runner.tick().output.wheel_velocities))
    return abs(speed) * runner.config.rate / ticks


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "most", "limit", "word"),
    [
        (TALL, 0.9 * 0.3 * G, "body.centre_of_mass", "tipping"),
        (TALL | {"body.load_margin": 0.5}, 0.5 * 0.3 * G, "body.centre_of_mass", "tipping"),
        (ICE, 0.9 * 0.15 * G, "floor.friction", "grip"),
        (TALL | ICE | {"floor.grip_margin": 0.4}, 0.6 * 0.15 * G, "floor.friction", "grip"),
    ],
)
def test_it_starts_and_stops_as_hard_as_the_limit_allows_and_names_it(changes, most, limit, word):
    runner, _ = drive(changes)
    before, after = runner.hold(Twist(2.0), 0.3).output, runner.tick(Twist(2.0)).output
    assert (after.twist.vx - before.twist.vx) * 100 == approx(most)
    assert after.limit == limit and f"at the {word} limit ({limit})" in after.reason
    runner.hold(Twist(2.0), 2.0)
    assert emergency_stop(runner) == approx(most, rel=0.02)


@pytest.mark.parametrize(("changes", "most", "word"), [(TALL, 0.22 * G, "tipping"), (ICE, 0.15 * G, "grip")])
def test_a_turn_keeps_its_radius_and_a_tenth_of_the_limit_to_stop_with(changes, most, word):
    runner, watched = drive(changes)
    output = runner.hold(TURN, 2.5).output
    assert (output.twist.vx, output.twist.wz) == approx([math.sqrt(0.9 * 0.9 * most)] * 2, rel=1e-3)
    assert f"% by the {word} limit" in output.reason
    stop = len(watched.ticks)
    emergency_stop(runner)
    shares = sum(watched.shares(stop + 1))
    assert shares[:-1].min() > 0.97 and max(watched.worst()) < KEPT


def test_only_the_driven_wheel_s_grip_stops_a_forklift():
    """It bears a third of the weight, less what braking moves forward: a = μ (g / 3 − a × 0.6 / 0.9)."""
    runner, _ = drive({}, robot=bundled("forklift", ICE | {"body.centre_of_mass": [-0.3, 0.0, 0.6]}))
    before, after = runner.hold(Twist(-1.0), 0.5).output, runner.tick(Twist(-1.0)).output
    assert (before.twist.vx - after.twist.vx) * 50 == approx(0.135 * G / 3 / (1 + 0.135 * 0.6 / 0.9), rel=0.025)
    assert after.reason.endswith("(floor.friction) on drive")


@pytest.mark.parametrize(("speed", "left"), [(1.0, 0.1), (-1.0, -0.1)], ids=["uphill", "downhill"])
def test_the_imu_s_slope_adds_to_the_braking_or_takes_from_it(speed, left):
    runner, _ = drive(TALL, slope=0.1)
    runner.hold(Twist(speed), 1.2)
    assert emergency_stop(runner) == approx(G * (0.3 * (math.cos(0.1) - 0.1) + math.sin(left)), rel=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("changes", [TALL, ICE])
def test_circling_on_a_slope_holds_one_speed_that_suits_every_heading(changes):
    runner, watched = drive(changes, slope=0.06)
    runner.hold(TURN, 2.0)
    speeds = [runner.tick(TURN).output.twist.vx for _ in range(750)]
    assert max(speeds) == approx(min(speeds)) and 0.8 < max(watched.worst(200)) < 0.96
    assert max(watched.worst()) < 1.01


def test_a_noisy_imu_leaves_a_turn_all_but_steady():
    runner, watched = drive(TALL)
    noise = random.Random(1).gauss
    runner.rig.imu = lambda now: ImuSample(now, runner.rig.plant.twist.wz, tilted(noise(0, 0.003), noise(0, 0.003)))

    def tilted(roll, pitch):
        return quaternion(roll, pitch, runner.rig.plant.pose.yaw)

    runner.hold(TURN, 2.0)
    speeds = [runner.tick(TURN).output.twist.vx for _ in range(200)]
    assert 0.93 * 1.322 < min(speeds) <= max(speeds) < 1.02 * 1.322
    assert max(watched.worst()) < 1.05


ARC = FollowPath([Pose(math.sin(a / 5), 1 - math.cos(a / 5), a / 5) for a in range(16)])


@pytest.mark.slow
@pytest.mark.parametrize("task", [GoTo(Pose(2.0, 1.0, 1.5)), ARC], ids=["pose", "path"])
@pytest.mark.parametrize(("changes", "slope"), [(TALL, 0.0), (ICE, 0.0), (TALL, 0.08)])
def test_a_task_is_planned_within_the_limits_and_uses_them(task, changes, slope):
    runner, watched = drive(changes, slope)
    runner.tick(task)
    while runner.tick().output.task == "running":
        assert runner.t < 8.0
    assert runner.summary()["task"] == "done"
    assert 0.7 < max(watched.worst()) < KEPT
    assert not any("off its path" in tick.output.reason for tick in watched.ticks)


@pytest.mark.slow
def test_a_lift_that_rises_in_a_turn_slows_it_and_keeps_the_margin():
    runner, watched = drive(TALL | {"body.centre_of_mass": [0.0, 0.0, 0.5]})
    runner.hold(TURN, 1.5)
    for height in range(51, 151, 2):
        runner.call("reconfigure", runner.config.with_parameters({"body.centre_of_mass": [0.0, 0.0, height / 100]}))
        start = len(watched.ticks)
        output = runner.hold(TURN, 0.1).output
        assert watched.worst(start, runner.config)[0] < 1.05
    assert output.twist.vx == approx(math.sqrt(0.81 * 0.22 * G / 1.49), rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("command", [TURN, Twist(2.0, 0.5, 2.0), Twist()])
def test_a_floor_that_turns_to_ice_in_a_turn_is_obeyed_within_seconds(command):
    runner, watched = drive({"floor.friction": 0.8})
    runner.hold(TURN, 1.5)
    runner.call("reconfigure", runner.config.with_parameters(ICE))
    runner.hold(command, 3.0)
    assert watched.worst(-100 + len(watched.ticks), runner.config)[1] < KEPT
    assert runner.limits.broken == {}


def test_a_pallet_that_would_tip_it_at_rest_is_refused_and_stops_the_robot():
    runner, _ = drive(TALL | {"payload.mass": 200.0, "payload.centre_of_mass": [0.6, 0, 1], "payload.carried": False})
    with pytest.raises(InputError, match="payload.centre_of_mass .* lifts rear_.* even at rest"):
        runner.call("reconfigure", runner.config.with_parameters({"payload.carried": True}))
    assert runner.hold(Twist(1.0), 1.0).output.twist.vx == 0.0


@pytest.mark.parametrize(
    ("changes", "words"),
    [(TALL, "the tipping limit (body.centre_of_mass) on front_"), (ICE, "the grip limit (floor.friction)")],
)
def test_a_slope_that_is_unsafe_at_rest_is_reported_and_may_be_left_at_a_creep(changes, words):
    runner, _ = drive(changes, slope=0.3)
    trouble = f"the slope of 17° is too steep for {words}"
    assert trouble in runner.hold(None, 0.1).output.advice[0]
    output = runner.hold(Twist(-1.0), 1.0).output
    assert output.twist.vx == approx(-0.1) and trouble in output.reason
    runner.tick(GoTo(Pose(1.0)))
    output = runner.hold(None, 1.5).output
    assert (output.task, output.twist) == ("failed", Twist()) and trouble in output.reason


def test_it_drives_straight_up_a_slope_but_does_not_turn_across_it():
    runner, watched = drive(TALL, slope=0.2)
    assert runner.hold(Twist(1.0), 2.0).output.twist.vx == approx(1.0)
    output = runner.hold(Twist(wz=2.0), 5.0).output
    assert output.twist == Twist() and "this turn would make it worse" in output.reason
    assert watched.worst()[0] < 1.01
    assert runner.hold(Twist(wz=-2.0), 0.6).output.twist.wz < -0.2


def test_an_imu_that_is_upside_down_is_reported():
    runner, _ = drive(TALL)
    runner.rig.imu = lambda now: ImuSample(now, 0.0, (1.0, 0.0, 0.0, 0.0))
    assert "the slope of 180° is too steep" in runner.hold(Twist(1.0), 0.5).output.reason


def test_a_robot_that_sets_neither_has_no_such_limit_and_one_that_never_binds_changes_nothing():
    assert RobotModel(swerve({"body.mass": 50.0})).forces is None
    runs = []
    for changes in ({}, {"body.centre_of_mass": [0.0, 0.0, 0.1], "floor.friction": 1.0}):
        runner, watched = drive({}, robot=swerve(changes))
        for twist in (Twist(1.0, 0.0, 1.0), Twist(-0.5, 0.5), Twist(wz=2.0), Twist()):
            runner.hold(twist, 1.0)
        runs.append([tick.output for tick in watched.ticks])
    assert runs[0] == runs[1]


@pytest.mark.slow
def test_a_load_that_rises_on_a_path_slows_it_at_once_and_it_still_arrives():
    runner, watched = drive({})
    runner.tick(ARC)
    runner.hold(None, 1.2)
    runner.call("reconfigure", runner.config.with_parameters({"body.centre_of_mass": [0.0, 0.0, 2.5]}))
    while runner.tick().output.task == "running":
        assert runner.t < 20.0
    assert runner.summary()["task"] == "done"
    assert watched.worst(120, runner.config)[0] > 1.2 and watched.worst(220, runner.config)[0] < KEPT
