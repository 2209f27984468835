"""Robots with fixed wheels or little steering drive what they can, and refuse the rest before they move."""

import math
import re
from random import Random

import pytest
from support.bench import Bench
from support.recordings import robot
from support.trips import assert_arrived, trip

from benchmarks.random_robots import random_robot
from benchmarks.trips import Trip, eight, slalom, square, traced
from swerve_executive import FollowPath, GoTo, Pose, Task

SPINNERS = ["forklift", "rover", "differential", "four_wheel_steering"]


def bend(radius):
    return traced(lambda s: radius * math.e ** (1j * s), 21, True)


BEND = bend(2.0)
LOCK = 0.65 / math.tan(0.6109) + 0.25  # m: the car's tightest turn


@pytest.mark.slow
@pytest.mark.parametrize("name", SPINNERS)
@pytest.mark.parametrize("task", [GoTo(Pose(0.4, 0.4, 1.0)), FollowPath(slalom(3.0, 60, True))], ids=["goal", "path"])
def test_those_that_turn_on_the_spot_reach_any_pose_and_follow_a_curve(name, task):
    done = trip(name)
    done.finish(task)
    assert_arrived(done, task, 0.003)
    assert done.stray([task.pose] if isinstance(task, GoTo) else task.poses) < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("name", ["forklift", "rover"])
def test_they_keep_to_a_curve_at_their_limit_of_angular_speed(name):
    done, task = trip(name), FollowPath(eight()[:100])
    done.finish(task)
    assert_arrived(done, task, 0.003)
    assert done.stray(task.poses) < 0.02
    assert max(abs(tick.sent.wz) for tick in done.ticks) > 0.95 * done.config.body.max_angular_speed


@pytest.mark.slow
@pytest.mark.parametrize(
    "task",
    [
        GoTo(Pose(-1.0, 0.005)),
        GoTo(Pose(3.0, 0.6), path_tolerance=0.2),
        FollowPath(BEND),
        FollowPath([Pose(-pose.x, -pose.y, pose.yaw) for pose in BEND]),
        FollowPath([*BEND[:11], *BEND[9::-1]]),
        FollowPath(bend(1.025 * LOCK)),
    ],
    ids=["back", "along an S", "a bend", "a bend in reverse", "there and back", "near its lock"],
)
def test_a_car_drives_what_its_lock_allows(task):
    done = trip("car")
    done.finish(task)
    assert_arrived(done, task, 0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["car", "forklift"])
def test_poses_far_apart_on_a_curve_are_no_corners(name):
    sparse, dense, task = trip(name), trip(name), FollowPath(BEND[::4])
    assert sparse.finish(task) < 1.15 * dense.finish(FollowPath(BEND))
    assert_arrived(sparse, task, 0.01)
    assert sparse.stray(task.poses) < 0.02


@pytest.mark.parametrize(
    ("name", "task", "words"),
    [
        ("car", GoTo(Pose(0, 0, 1)), r"the way to the goal needs a turn on the spot at \(0.00, 0.00\)"),
        ("car", GoTo(Pose(3.0, 0.6)), r"cannot steer that far; a path_tolerance of 0.0\d m gives it room"),
        ("car", FollowPath(square(1.0), face_travel=True), r"pose \d of the path, at \(0.99, 0.00\), needs a turn on"),
        ("car", FollowPath(bend(0.985 * LOCK)), r"radius 1.16 m, and front_left cannot steer that far"),
        ("car", FollowPath(bend(1.003 * LOCK)), r"radius 1.18 m, and front_left would have no steering left"),
        ("car", FollowPath([Pose(2 * p.x, 2 * p.y) for p in slalom(6.0)]), r"pose \d+ .* does not face along it"),
        ("four_wheel_steering", FollowPath(eight()), r"pose 2\d of .* radius 0.\d+ m, and front_right cannot steer"),
    ],
)
def test_the_rest_fails_before_it_moves_and_names_the_place(name, task, words):
    done = trip(name)
    done.finish(task)
    assert (done.output.task, done.moved) == (Task.FAILED, False)
    assert re.search(words, done.output.reason), done.output.reason


def test_trouble_at_the_far_end_of_a_long_path_is_found_first():
    done = trip("car")
    done.finish(FollowPath([*(Pose(i / 100, 0) for i in range(3000)), Pose(30, 1)], face_travel=True))
    assert (done.output.task, done.moved) == (Task.FAILED, False)
    assert "at (29.9" in done.output.reason


def test_a_car_that_is_put_far_off_its_path_stops_and_says_so():
    done = trip("car")
    done.runner.tick(FollowPath([Pose(i / 10, 0) for i in range(40)]))
    done.runner.hold(None, 0.8)
    done.runner.call("set_pose", Pose(done.pose.x, 0.5))
    assert done.finish() < 2.5
    assert (done.output.task, any(done.output.wheel_velocities)) == (Task.FAILED, False)
    assert "cannot get back to its path" in done.output.reason


def test_a_sidestep_of_millimetres_waits_for_the_steering_in_its_corners():
    """Its corners are a millimetre wide. A robot that sped up before its modules had come round drove 55 mm away."""
    bench = Bench(config=random_robot(Random(2041)))
    bench.runner.tick(GoTo(Pose(0.0, 0.004, 0.0)))
    ticks = bench.hold(None, 4)
    assert bench.last.task == Task.DONE
    assert max(math.hypot(tick.pose.x, tick.pose.y) for tick in ticks) < 0.01


SPIN_HEADINGS = {"rover": math.atan2(0.35, 0.25), "four_wheel_steering": math.atan2(0.5, 0.4), "forklift": math.pi / 2}


def short_of_a_spin(name, short):
    stop = SPIN_HEADINGS[name] - short
    return Trip(robot(name, steering__min_angle=-stop, steering__max_angle=stop))


@pytest.mark.parametrize("short", [0.005, 0.015])
@pytest.mark.parametrize("name", SPIN_HEADINGS)
def test_end_stops_that_are_just_short_of_a_turn_on_the_spot_refuse_one(name, short):
    refused = short_of_a_spin(name, short)
    refused.finish(GoTo(Pose(0, 0, 1.0)), patience=2.0)
    assert (refused.output.task, refused.moved) == (Task.FAILED, False)
    assert "needs a turn on the spot" in refused.output.reason


@pytest.mark.parametrize(("name", "short", "room"), [("forklift", math.pi / 2 - 1.57, 0.02), ("rover", 0.015, 1.0)])
def test_such_a_robot_turns_if_its_end_stops_are_only_rounded_or_if_it_has_room(name, short, room):
    done = short_of_a_spin(name, short)
    done.finish(GoTo(Pose(0, 0, 1.0), position_tolerance=0.01, yaw_tolerance=0.02, path_tolerance=room), patience=10.0)
    assert done.output.task is Task.DONE
