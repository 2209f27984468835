"""Tasks in a named frame, speeds for each pose, and `Output.progress`."""

import dataclasses
import math
from random import Random

import pytest
from pytest import approx
from support.trips import QUICK, arcs, assert_there, driven, ended, reasons, trip, until

from benchmarks.trips import square
from swerve_executive import FollowPath, GoTo, InputError, Pose, Task
from swerve_executive.simulation.plant import LAGGING

pytestmark = pytest.mark.slow

LINE = arcs((3.0, 0))


def set_map(done, origin):
    done.runner.call("set_frame", "map", origin, done.runner.now)


def test_a_task_waits_for_its_frame_and_is_then_driven_in_it():
    done = trip(rate=50.0)
    done.runner.tick(GoTo(Pose(0.5, 0), frame="map"))
    assert "waiting for the frame map" in done.runner.hold(None, 0.5).output.reason and not done.moved
    set_map(done, Pose(0.2, 0, math.pi / 2))
    done.finish()
    assert_there(done, GoTo(Pose(0.2, 0.5, math.pi / 2)))


@pytest.mark.parametrize("name", ["swerve", "forklift"])
def test_a_path_follows_its_frame_through_noise_drift_and_a_small_jump(name):
    def localise():
        set_map(done, Pose(rng.gauss(0, 0.004), rng.gauss(0, 0.004) + 0.005 * done.pose.x + 0.06 * (done.pose.x > 0.6)))

    done, rng = trip(name, rate=50.0), Random(2)
    done.runner.tick(FollowPath(arcs((4.0, 0)), frame="map"))
    until(done, ended(done), localise, 0.1)
    assert (done.output.task, done.halts, done.runner.limits.broken) == (Task.DONE, 0, {})
    assert done.miss(Pose(4.0, 0.08))[0] < 0.01


def test_a_large_jump_of_the_frame_stops_the_robot_and_a_repeating_sender_does_not_restart_it():
    done, task = trip(rate=50.0), FollowPath(LINE, frame="map")
    set_map(done, Pose())
    until(done, lambda: done.pose.x > 0.5, lambda: task)
    set_map(done, Pose(0, 0.8))
    assert "a jump of the frame map, by 0.80 m" in done.runner.tick().output.reason
    until(done, lambda: done.runner.t > 5, lambda: task)
    assert (done.output.task, done.pose.x < 1.5, done.pose.y) == (Task.FAILED, True, approx(0, abs=0.005))


@pytest.mark.parametrize(
    ("name", "origin"), [("odom", Pose()), ("map", Pose(math.nan)), ("map", (0, 0, 0)), (3, Pose())]
)
def test_a_bad_frame_is_refused(name, origin):
    with pytest.raises(InputError, match="frame's name|the origin of map"):
        trip().executive.set_frame(name, origin, 0.0)


def test_a_correction_of_the_pose_by_a_whole_turn_changes_nothing():
    done, task = trip(rate=50.0), FollowPath(arcs((2.0, 1.0)))
    done.runner.tick(task)
    pose = done.runner.hold(None, 1.0).output.odometry.pose
    done.runner.call("set_pose", dataclasses.replace(pose, yaw=pose.yaw - math.tau))
    done.finish()
    assert (done.output.task, done.halts, done.pose.yaw) == (Task.DONE, 0, approx(1.0, abs=0.02))


def test_the_speed_of_a_pose_is_braked_for_in_advance():
    done = trip(rate=50.0)
    done.finish(task := FollowPath(LINE, speeds=[0.25 if 1.5 <= pose.x <= 2.0 else 5.0 for pose in LINE]))
    assert_there(done, task)
    inside = [tick for tick in done.ticks if 1.51 <= tick.pose.x <= 1.9]
    assert [tick.twist.vx for tick in inside] == approx([0.25] * len(inside), abs=0.015)
    assert (max(tick.twist.vx for tick in done.ticks) > 1.0, inside[-1].output.limit) == (True, "task.speeds")


@pytest.mark.parametrize("start", [0.6, 4.0])
@pytest.mark.parametrize("wheel_lag", [0.0, 0.1, 0.2])
def test_a_quick_robot_keeps_a_slow_zone_though_the_lag_of_its_wheels_is_not_configured(wheel_lag, start):
    done, line = trip(joints=dataclasses.replace(LAGGING, wheel_lag=wheel_lag), **QUICK), arcs((start + 2.5, 0))
    done.finish(FollowPath(line, speeds=[0.3 if start - 0.01 < pose.x < start + 0.51 else 5.0 for pose in line]))
    places = [tick.pose.x for tick in done.ticks]
    speeds = {x: (next_x - x) * done.config.rate for x, next_x in zip(places, places[1:])}
    inside = [speed for x, speed in speeds.items() if start <= x <= start + 0.5]
    assert inside == approx([0.3] * len(inside), rel=0.04)
    assert (done.output.task, done.runner.limits.broken, max(speeds.values()) > 1.5) == (Task.DONE, {}, True)


@pytest.mark.parametrize(
    ("speeds", "words"), [([1.0], "61 poses and 1 speeds"), ([0.0] * 61, "the speed of pose 0"), (3, "a int")]
)
def test_bad_speeds_fail_the_task(speeds, words):
    done = trip()
    done.finish(FollowPath(LINE, speeds=speeds))
    assert (done.output.task, done.moved, words in done.output.reason) == (Task.FAILED, False, True)


@pytest.mark.parametrize(
    ("name", "task"),
    [
        ("swerve", FollowPath(square(1.0))),
        ("swerve", GoTo(Pose(1.0, 1.0, 2.0))),
        ("forklift", GoTo(Pose(0.0, 1.0, 0.0))),
        ("car", FollowPath(arcs((3.0, 0), (3.0, 1.5), (-2.0, 0)))),
    ],
)
def test_progress_tells_the_time_and_the_distance_that_are_left(name, task):
    done = trip(name, rate=50.0)
    seconds, total = done.finish(task), driven(done)
    running = [tick for tick in done.ticks if tick.output.progress]
    assert done.output.progress is None and running[0].output.progress.distance_left == approx(total, rel=0.05)
    for tick in running[15::10]:
        assert tick.t + tick.output.progress.time_left == approx(seconds, rel=0.1)
    assert running[-1].output.progress.distance_left == approx(0, abs=0.005)
    indices = [tick.output.progress.pose_index for tick in running]
    assert indices == sorted(indices) and indices[-1] >= len(getattr(task, "poses", ())) - 2


def test_the_pose_index_counts_in_the_path_as_it_last_came():
    done = trip(rate=50.0)
    done.runner.tick(FollowPath(LINE))
    until(done, lambda: done.pose.x > 1.02)
    assert done.runner.tick(FollowPath(LINE[18:])).output.progress.pose_index == 2
    assert not any("stopping first" in reason for reason in reasons(done))
