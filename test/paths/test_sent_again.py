"""A task that comes again goes on from where the robot is: progress is never lost, and never skipped."""

import math
from random import Random

import pytest
from pytest import approx
from support.trips import arcs, assert_there, driven, ended, moved, trip, until

from swerve_executive import FollowPath, GoTo, Pose, Task, Twist

pytestmark = pytest.mark.slow

BEND = arcs((0.5, 0), (2.4, 1.6))
LAP = arcs((math.tau * 0.5, math.tau))
THERE_AND_BACK = arcs((1.0, 0), (-1.0, 0))


def swerve():
    return trip(rate=50.0)


def test_a_long_route_that_comes_again_shifted_by_two_centimetres_goes_on():
    route = [Pose(x / 10, 0) for x in range(100)] + [Pose(10, y / 10) for y in range(100)]
    route += [Pose(10 - x / 10, 10) for x in range(101)]
    done = trip(rate=20.0)
    done.runner.tick(FollowPath(route))
    until(done, lambda: done.pose.y > 5)
    done.finish(task := FollowPath(moved(route, 0.02)))
    assert_there(done, task)
    assert driven(done) == approx(30, abs=0.1)


@pytest.mark.parametrize("name", ["car", "forklift"])
@pytest.mark.parametrize("way", ["the rest", "the next metres", "each pose three times"])
def test_a_fixed_axle_drives_a_bend_however_it_is_sent(name, way):
    def path():
        nearest = min(range(len(BEND)), key=lambda i: math.hypot(BEND[i].x - done.pose.x, BEND[i].y - done.pose.y))
        poses = {"the rest": BEND[nearest:], "the next metres": BEND[nearest : nearest + 40]}
        return FollowPath(poses.get(way) or [pose for pose in BEND for _ in range(3)], position_tolerance=0.01)

    done = trip(name)
    until(done, ended(done), path)
    assert_there(done, FollowPath(BEND), 0.01)
    assert (done.halts, done.stray(BEND) < 0.02) == (0, True)


def test_a_seam_that_steps_backward_causes_no_stop():
    done = swerve()
    done.finish(task := FollowPath([Pose(x / 20 if x != 41 else 1.97, 0) for x in range(81)]))
    assert_there(done, task)
    assert (done.halts, min(tick.sent.vx for tick in done.ticks)) == (0, 0)


@pytest.mark.parametrize(("poses", "length"), [(LAP, math.pi), (THERE_AND_BACK, 2.0)], ids=["lap", "there and back"])
def test_a_path_that_ends_at_its_start_is_driven_whole_and_once(poses, length):
    done, rng = swerve(), Random(0)
    until(done, ended(done), nudged := lambda: FollowPath(moved(poses, rng.gauss(0, 0.002), rng.gauss(0, 0.002))))
    until(done, lambda end=done.runner.t + 2: done.runner.t > end, nudged)
    assert (done.output.task, driven(done)) == (Task.DONE, approx(length, abs=0.05))
    assert "this lap has been driven" in done.output.reason


@pytest.mark.parametrize("pause", ["cancel", "silence"])
def test_the_same_lap_is_driven_again_after_a_cancel_or_a_silence(pause):
    done, lap = swerve(), FollowPath([Pose(0.2, 0), Pose(0, 0)])
    done.finish(lap)
    done.runner.call("cancel") if pause == "cancel" else done.runner.hold(None, 3.0)
    done.finish(lap)
    assert (done.output.task, driven(done)) == (Task.DONE, approx(0.8, abs=0.02))


@pytest.mark.parametrize(("reach", "shift", "metres"), [(0.5, 0.0, 1.0), (0.5, 0.01, 1.0), (0.55, 0.0, 2.1)])
def test_a_lap_that_was_stopped_at_its_end_is_finished_but_one_that_is_only_like_it_is_driven(reach, shift, metres):
    done = swerve()
    done.runner.tick(FollowPath(arcs((0.5, 0), (-0.5, 0))))
    until(done, lambda: driven(done) > 0.98)
    done.runner.call("emergency_stop")
    done.runner.hold(None, 1.0)
    done.runner.call("reset")
    done.runner.hold(None, 3.0)
    done.finish(task := FollowPath(moved(arcs((reach, 0), (-reach, 0)), y=shift)))
    assert_there(done, task)
    assert driven(done) == approx(metres, abs=0.04)


def test_a_path_that_is_done_is_not_driven_again_but_its_extension_is():
    done, line = swerve(), arcs((1.0, 0))
    done.finish(FollowPath(line[:11]))
    done.runner.hold(None, 4.0)
    assert done.finish(FollowPath(line[:11])) < 0.05
    done.finish(task := FollowPath(line))
    assert_there(done, task)
    assert driven(done) == approx(1.0, abs=0.01)


@pytest.mark.parametrize("distance", [0.7, 1.3])
def test_after_a_cancel_the_robot_goes_on_in_the_direction_that_it_had(distance):
    done = swerve()
    done.runner.tick(FollowPath(THERE_AND_BACK))
    until(done, lambda: driven(done) > distance)
    done.runner.call("cancel")
    assert done.runner.hold(None, 1.5).output.task is Task.NONE
    done.finish(FollowPath(THERE_AND_BACK))
    assert (done.output.task, driven(done)) == (Task.DONE, approx(2.0, abs=0.03))


def test_a_robot_that_was_driven_aside_returns_to_where_it_left_its_path():
    done, line = swerve(), arcs((3.0, 0))
    done.runner.tick(FollowPath(line))
    until(done, lambda: done.pose.x > 1.2)
    done.runner.hold(Twist(0, 0.5), 2.5)
    done.finish(FollowPath(line))
    assert (done.output.task, min(tick.pose.x for tick in done.ticks[150:]) > 1.1) == (Task.DONE, True)


def test_waypoints_that_are_far_apart_are_each_visited():
    done = swerve()
    done.finish(FollowPath([Pose(0.5, 0), Pose(-0.5, 0)]))
    assert max(tick.pose.x for tick in done.ticks) == approx(0.5, abs=0.005)


@pytest.mark.parametrize("name", ["swerve", "car", "forklift"])
def test_a_robot_a_little_beside_its_path_merges_while_it_drives_on(name):
    done = trip(name, rate=50.0)
    done.finish(task := FollowPath(arcs((4.0, 0), start=(-0.1, 0.05, 0.0))))
    assert_there(done, task)
    assert (done.halts, max(abs(tick.pose.yaw) for tick in done.ticks) < 0.15) == (0, True)


@pytest.mark.parametrize("name", ["swerve", "car"])
def test_a_noisy_goal_is_reached_once_and_followed_when_it_really_moves(name):
    def sighting(x):
        return lambda: GoTo(Pose(*(value + rng.gauss(0, 0.003) for value in (x, 0.0, 0.0))))

    done, rng = trip(name, rate=50.0), Random(4)
    until(done, ended(done), sighting(1.0), 0.1)
    arrived = done.pose
    until(done, lambda end=done.runner.t + 4: done.runner.t > end, sighting(1.0), 0.1)
    assert (done.output.task, done.halts, done.pose.x) == (Task.DONE, 0, approx(arrived.x, abs=1e-4))
    assert done.miss(Pose(1.0, 0))[0] < 0.006
    until(done, lambda: done.pose.x > 1.19, sighting(1.2), 0.1)


def test_small_deliberate_moves_are_not_taken_for_noise():
    done = swerve()
    for x in (0.01, 0.0, 0.012, 0.004, 0.015, 0.002):
        done.finish(task := GoTo(Pose(x, 0)))
        assert_there(done, task)


@pytest.mark.parametrize("consent", ["cancel", "zero twist", "silence"])
def test_a_sender_that_repeats_its_goal_does_not_restart_the_robot(consent):
    done, goal = swerve(), GoTo(Pose(5, 0))
    done.runner.tick(goal)
    done.runner.hold(None, 0.5)
    done.runner.call("emergency_stop")
    until(done, lambda: done.runner.t > 2.0, lambda: goal, 2.0)
    done.runner.call("reset")
    stood = done.pose.x
    until(done, lambda: done.runner.t > 8.0, lambda: goal, 2.0)
    assert (done.output.task, done.pose.x) == (Task.FAILED, approx(stood))
    assert "kept coming after an emergency stop" in done.output.reason
    {"cancel": lambda: done.runner.call("cancel"), "zero twist": lambda: done.runner.tick(Twist())}.get(
        consent, lambda: done.runner.hold(None, 3.0)
    )()
    until(done, lambda: done.pose.x > stood + 0.01, lambda: goal, patience=0.5)
