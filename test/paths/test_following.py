"""`FollowPath`: corners, end stops, new paths on the move, and disturbances."""

import dataclasses
import math
from random import Random

import pytest
from support.bench import stops
from support.forces import Watched
from support.trips import assert_arrived, assert_there, reasons, trip

from benchmarks.trips import eight, slalom, square, traced
from swerve_executive import FollowPath, Pose, Task, Twist
from swerve_executive.simulation.plant import IDEAL
from swerve_executive.testing import Imperfections

pytestmark = pytest.mark.slow

CORNER, REACH = square(0.8)[:3], 0.37


def followed(poses, done=None, **options):
    done, task = done or trip(), FollowPath(poses, **options)
    seconds = done.finish(task)
    assert_arrived(done, task)
    return done, seconds


def test_yaw_goes_the_short_way_round_from_each_pose_to_the_next():
    poses = [Pose(0, 0, 0), Pose(1.25, 0, 2.0), Pose(2.5, 0, 4.0)]
    done, _ = followed([*poses[:2], Pose(2.5, 0, 4.0 - math.tau)])
    assert done.pose.yaw == pytest.approx(4.0, abs=0.004)
    assert done.stray(poses, REACH) < 0.02


def test_a_wider_tolerance_buys_a_quicker_corner():
    (tight, slow), (wide, quick) = (followed(CORNER, path_tolerance=size) for size in (0.005, 0.2))
    assert tight.stray(CORNER) < 0.005 < wide.stray(CORNER) < 0.2
    assert quick < 0.85 * slow


def test_the_modules_flip_at_the_start_so_that_no_end_stop_halts_them():
    """The way of travel turns from 70° to 205°. With end stops at ±120°, only from -110° is that one sweep."""
    turn, first = math.radians(135), math.radians(70)
    poses = traced(lambda s: -0.6j * math.e ** (1j * (first + turn * s)), 40, False)
    done, _ = followed(poses, trip(**stops(120)))
    assert done.halts == 0


def test_a_whole_circle_between_end_stops_halts_no_more_than_it_must():
    poses = traced(lambda s: 0.4 * math.e ** (1j * math.tau * s), 60, False)
    done, _ = followed(poses, trip(**stops(120)))
    assert done.halts == 1
    assert done.stray(poses, REACH) < 0.02


def test_a_path_that_doubles_back_is_driven_both_ways():
    done, _ = followed([Pose(0, 0), Pose(0.4, 0), Pose(0.4, 0), Pose(0, 0)])
    assert max(tick.pose.x for tick in done.ticks) == pytest.approx(0.4, abs=0.005)


def test_facing_the_way_of_travel_ignores_every_yaw_but_the_last():
    ahead = slalom(1.5, 30, ahead=True)
    done, _ = followed([Pose(pose.x, pose.y, 2.0) for pose in ahead[:-1]] + ahead[-1:], face_travel=True)
    assert done.stray(ahead, REACH) < 0.02


@pytest.mark.parametrize(("count", "noise", "facing"), [(40, 0.002, True), (2000, 0.001, False)])
def test_jitter_in_the_poses_costs_no_halt_and_little_time(count, noise, facing):
    clean, rng = slalom(2.0, count, facing), Random(0)
    noisy = [Pose(pose.x + rng.gauss(0, noise), pose.y + rng.gauss(0, noise), pose.yaw) for pose in clean]
    (_, least), (done, seconds) = followed(clean), followed(noisy, face_travel=facing)
    assert (done.halts, seconds < 1.35 * least, done.stray(clean) < 0.02) == (0, True, True)


def test_from_beside_the_path_it_goes_to_the_first_pose():
    poses = [Pose(0, 0.2), Pose(0.4, 0.2)]
    done, _ = followed(poses)
    assert done.stray(poses) < 0.02


def test_a_planner_may_send_the_rest_of_its_path_again_and_again():
    poses = slalom(3.0, 60)
    _, seconds = followed(poses)
    done = trip()
    while done.pose.x < 2.5:
        done.runner.tick(FollowPath([pose for pose in poses if pose.x >= done.pose.x - 0.2]))
        done.runner.hold(None, 0.5)
    done.finish()
    assert done.runner.t < seconds + 0.3
    assert_arrived(done, FollowPath(poses))
    assert (done.halts, done.stray(poses, REACH) < 0.02) == (0, True)


@pytest.mark.parametrize(("jump", "stops_for_it"), [(0.015, False), (0.2, True)])
def test_it_comes_back_to_the_path_when_the_odometry_is_moved(jump, stops_for_it):
    done, task = trip(), FollowPath([Pose(0.1 * i, 0) for i in range(21)])
    done.runner.tick(task)
    done.runner.hold(None, 1.0)
    done.runner.call("set_pose", dataclasses.replace(done.output.odometry.pose, y=jump))
    done.finish()
    assert done.output.task is Task.DONE
    assert (done.pose.x, done.pose.y) == pytest.approx((2.0, -jump), abs=0.003)
    assert min(tick.sent.vx for tick in done.ticks) > -0.05
    assert any("off its path" in reason for reason in reasons(done)) == stops_for_it


def test_limits_may_be_lowered_on_the_way():
    done, task = trip(), FollowPath(poses := slalom(3.0, 60))
    done.runner.tick(task)
    done.runner.hold(None, 1.5)
    done.runner.call("reconfigure", done.config.with_parameters({"body.max_linear_speed": 0.5}))
    done.finish()
    assert_there(done, task)
    assert max(math.hypot(tick.sent.vx, tick.sent.vy) for tick in done.ticks[280:]) < 0.501
    assert done.stray(poses, REACH) < 0.02


def test_joints_whose_lag_is_told_keep_to_the_path():
    done, _ = followed(poses := slalom(3.0, 60), trip(joints=IDEAL, steering__lag=0.15, wheel__lag=0.1))
    assert done.stray(poses, REACH) < 0.01


def test_wheels_whose_lag_is_not_told_slow_it_in_turns_so_that_it_keeps_to_the_path():
    done, task = trip(joints=Imperfections(wheel_lag=0.3)), FollowPath(eight()[:80])
    done.finish(task)
    assert done.output.task is Task.DONE
    assert done.stray(task.poses) < 0.01
    assert done.runner.rig.plant.slip < 0.03 * done.runner.metrics.distance


def test_before_a_task_steers_it_waits_until_wheels_that_lag_have_stopped():
    done = trip(joints=Imperfections(wheel_lag=0.3))
    done.runner.hold(Twist(1.0), 2.0)
    done.finish(FollowPath([Pose(done.pose.x, 0.5)]))
    assert abs(next(tick for tick in done.ticks if tick.output.steering_positions[0]).twist.vx) < 0.05


def test_tipping_and_grip_slow_it_and_cost_no_accuracy():
    poses = slalom(3.0, 60, ahead=True)
    _, free = followed(poses)
    done = trip(body__mass=200.0, body__centre_of_mass=[0.05, 0.0, 1.6], floor__friction=0.1)
    done.runner.observers.append(watched := Watched(done.config))
    _, loaded = followed(poses, done)
    tipping, grip = (shares.max() for shares in watched.shares())
    assert 0.8 < max(tipping, grip) < 1.01
    assert loaded > 1.1 * free
    assert done.stray(poses, REACH) < 0.01
