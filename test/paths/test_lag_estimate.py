"""Paths on joints whose lags are not configured, so that the tracker has only the executive's estimate of them."""

import math

import pytest
from pytest import approx
from support.recordings import robot
from support.trips import arcs, assert_arrived, trip

from benchmarks.trips import Trip
from swerve_executive import FollowPath, GoTo, Pose, Task, Twist
from swerve_executive.testing import LAGGING, Imperfections, JointPlant

QUICK = {
    "rate": 50.0,
    "steering.max_rate": 20.0,
    "steering.max_acceleration": math.inf,
    "wheel.max_speed": 4.0,
    "wheel.max_acceleration": 8.0,
    **{
        f"body.max_{axis}_{order}": math.inf
        for axis in ("linear", "angular")
        for order in ("speed", "acceleration", "jerk")
    },
}
SOFT_STEERING = Imperfections(delay=0.02, steering_lag=0.15, wheel_lag=0.03)
SOFT_WHEELS = Imperfections(delay=0.04, steering_lag=0.04, wheel_lag=0.12)
LOOPS = arcs((1.0, 0.0), (1.3, math.tau), (0.6, 0.0), (0.9, -math.tau), (1.0, 0.0), spacing=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("joints", "faces_ahead"),
    [
        (LAGGING, True),
        (LAGGING, False),
        (SOFT_WHEELS, True),
        (SOFT_WHEELS, False),
        (SOFT_STEERING, True),
        (SOFT_STEERING, False),
    ],
)
def test_a_quick_robot_keeps_the_path_tolerance_in_tight_loops(joints, faces_ahead):
    poses = LOOPS if faces_ahead else [Pose(pose.x, pose.y, 0.0) for pose in LOOPS]
    done = trip(joints=joints, **QUICK)
    done.finish(FollowPath(poses, path_tolerance=0.02))
    assert done.output.task is Task.DONE and done.stray(poses) < 0.02


@pytest.mark.slow
def test_late_steering_slows_the_robot_steadily_in_a_tight_bend():
    done = trip(joints=SOFT_STEERING, **QUICK)
    done.finish(FollowPath([Pose(pose.x, pose.y, 0.0) for pose in arcs((0.2, 0.0), (1.3, math.tau), spacing=0.02)]))
    count = len(done.ticks)
    speeds = [math.hypot(tick.sent.vx, tick.sent.vy) for tick in done.ticks[count // 2 : 4 * count // 5]]
    assert max(speeds) < 1.5 * min(speeds)


@pytest.mark.parametrize(
    "joints", [Imperfections(), LAGGING, Imperfections(delay=0.1, steering_lag=0.05, wheel_lag=0.15)]
)
def test_a_task_starts_with_the_lag_that_was_measured_under_twists(joints):
    done = trip(joints=joints)
    for twist in (Twist(0.5), Twist(0.4, 0.3), Twist()):
        done.runner.hold(twist, 0.8)
    done.runner.tick(GoTo(Pose()))
    lag = done.runner.executive._cycle.tasks.state.lag
    assert lag.wheels == approx(joints.delay + (joints.wheel_lag or 0.0), abs=0.015)
    assert lag.steering == approx(joints.delay + (joints.steering_lag or 0.0), abs=0.015)


@pytest.mark.slow
def test_a_quick_robot_with_much_room_still_arrives_the_first_time():
    task = FollowPath([Pose(), Pose(0.7, 0.0), Pose(1.05, 0.6)], path_tolerance=0.1)
    done = trip(**{**QUICK, "rate": 100.0, "steering.max_rate": 10.0})
    done.finish(task)
    assert_arrived(done, task)


def test_wheels_that_are_geared_to_their_steering_are_measured_while_they_steer():
    done, task = trip(joints=Imperfections(), **{"wheel.coupling_ratio": 0.6}), GoTo(Pose(0.04, 0.02, 0.1))
    done.finish(task)
    assert_arrived(done, task)


def test_a_dead_time_beyond_what_the_fit_can_measure_is_not_advised_as_lag():
    config = robot(rate=50.0)
    done = Trip(config, JointPlant(config, Imperfections(delay=0.5)))
    done.finish(GoTo(Pose(1.0)))
    (advice,) = done.output.advice
    assert "set tracking.delay to" in advice and float(advice.split()[-1]) == approx(0.6, abs=0.08)


@pytest.mark.slow
def test_a_quick_robot_makes_a_tiny_first_turn_in_one_approach():
    config = robot(**QUICK).with_parameters({"rate": 100.0, "steering.max_rate": 10.0})
    for steering in range(-30, 31):
        done = Trip(config, JointPlant(config, LAGGING, [steering / 20] * 4))
        done.finish(GoTo(Pose(0.0, 0.0, 0.02)))
        assert done.output.task is Task.DONE
        assert not any("outside the tolerances" in tick.output.reason for tick in done.ticks), steering


def test_steering_that_lags_at_the_start_of_a_long_run_does_not_soften_the_braking_at_its_end():
    config = robot(**QUICK).with_parameters({"rate": 100.0, "steering.max_rate": 10.0})
    aligned, askew = (Trip(config, JointPlant(config, LAGGING, [steering] * 4)) for steering in (0.0, 1.4))
    assert askew.finish(GoTo(Pose(4.0))) < aligned.finish(GoTo(Pose(4.0))) + 0.35
