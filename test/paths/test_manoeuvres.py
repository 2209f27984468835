"""Robots with a fixed axle reach any pose within the room that `path_tolerance` grants."""

import math
import re
from collections import Counter

import pytest
from support.rooms import MARGIN, Room, guarded, wall_at
from support.trips import assert_arrived, ended, trip, until

from swerve_executive import FollowPath, GoTo, Pose, Task, load_mission
from swerve_executive.motion.path.manoeuvres import ManoeuvreSearch
from swerve_executive.motion.path.timing import TravelTime
from swerve_executive.simulation.plant import IDEAL

SIDESTEP, U_TURN = Pose(0.0, 1.0, 0.0), Pose(0.0, 0.0, math.pi)


def goal(pose, room=3.0, **options):
    return GoTo(pose, path_tolerance=room, position_tolerance=0.01, yaw_tolerance=0.02, **options)


@pytest.mark.parametrize(
    ("name", "pose", "seconds"),
    [
        ("car", SIDESTEP, 6.6),
        ("car", U_TURN, 8.7),
        ("car", Pose(-0.13, 0.25, -1.1), 7.6),
        ("car", Pose(-0.52, 0.14, -0.44), 6.0),
        ("car", Pose(0.0, 0.05, 0.0), 4.5),
        ("forklift", SIDESTEP, 7.3),
        ("forklift", U_TURN, 5.6),
    ],
)
def test_it_reaches_the_goal_at_the_first_attempt(name, pose, seconds):
    done = trip(name)
    assert done.finish(goal(pose)) < seconds
    assert_arrived(done, goal(pose), 0.01)


def test_a_car_drives_to_a_far_goal_without_a_detour():
    done, task = trip("car", IDEAL), goal(Pose(-12.0, 9.0, 1.0))
    assert done.finish(task) < 11.5
    assert_arrived(done, task, 0.02)  # the odometry drifts by 0.01 m on the way


@pytest.mark.parametrize(
    ("name", "pose", "least_seconds"),
    [("car", SIDESTEP, 4.99), ("car", U_TURN, 6.45), ("forklift", SIDESTEP, 5.63), ("forklift", U_TURN, 4.32)],
)
def test_it_takes_at_most_30_percent_longer_than_the_optimum(name, pose, least_seconds):
    done = trip(name, IDEAL)
    assert done.finish(goal(pose)) <= 1.3 * least_seconds
    assert_arrived(done, goal(pose), 0.01)


@pytest.mark.parametrize(("name", "room"), [("car", 0.02), ("forklift", 3.0)])
def test_each_tick_of_the_search_does_one_piece_of_the_work(name, room, monkeypatch):
    done, pieces = trip(name, rate=100.0), Counter()

    def count(owner, method, size=lambda *_: 1.0):
        def counted(*arguments):
            pieces[len(done.ticks)] += size(*arguments)
            return original(*arguments)

        original = getattr(owner, method)
        monkeypatch.setattr(owner, method, counted)

    count(TravelTime, "step")
    count(ManoeuvreSearch, "_improved", lambda search, model, guesses, weight: len(guesses) / 32)
    count(ManoeuvreSearch, "take_best")
    done.runner.tick(goal(SIDESTEP, room))
    until(done, lambda: ended(done)() or any(done.output.wheel_velocities))
    assert len(pieces) > 10
    assert max(pieces.values()) == 1


def test_the_room_that_a_refusal_asks_for_is_enough_and_is_kept_to():
    refused, done = trip("car"), trip("car")
    refused.finish(GoTo(SIDESTEP))
    assert (refused.output.task, refused.moved) == (Task.FAILED, False)
    room = float(re.search(r"a path_tolerance of ([\d.]+) m gives it room", refused.output.reason)[1])
    done.finish(goal(SIDESTEP, room))
    assert_arrived(done, goal(SIDESTEP), 0.01)
    assert done.stray([Pose(0, 0), SIDESTEP]) <= room


def test_more_room_is_never_slower():
    seconds = [trip("forklift").finish(goal(SIDESTEP, room)) for room in (0.02, 0.15, 0.5, 3.0)]
    assert all(more < 1.05 * less for less, more in zip(seconds, seconds[1:]))


def test_a_wide_tolerance_does_not_slow_a_forklift_on_a_path():
    poses = [Pose(0, 0, math.pi / 2), Pose(0, 1, math.pi / 2), Pose(0, 1, 0)]
    narrow, wide = (trip("forklift").finish(FollowPath(poses, path_tolerance=room)) for room in (0.02, 0.5))
    assert wide < 1.05 * narrow


@pytest.mark.parametrize("name", ["car", "forklift", "swerve"])
def test_a_goal_can_forbid_reversing(name):
    done, task = trip(name), goal(Pose(-1.0, 1.0, 2.0), 4.0, may_reverse=False)
    done.finish(task)
    assert_arrived(done, task, 0.01)
    assert min(tick.twist.vx for tick in done.ticks) > -0.02


def test_a_manoeuvre_goes_on_after_a_pause_and_under_a_repeated_goal():
    done = trip("car")
    until(done, lambda: done.runner.t > 2.0, lambda: goal(SIDESTEP))
    done.runner.call("pause")
    until(done, lambda: done.runner.t > 4.0, lambda: goal(SIDESTEP))
    done.runner.call("resume")
    until(done, ended(done), lambda: goal(SIDESTEP))
    assert_arrived(done, goal(SIDESTEP), 0.01)


@pytest.mark.parametrize("wall", [1.2, -1.2])
def test_it_manoeuvres_on_the_side_where_nothing_is_seen(wall):
    room = Room(wall_at(wall), config=guarded("car"))
    room.hold(None, 0.3)
    room.finish(goal(SIDESTEP))
    assert room.last.task is Task.DONE, room.last.reason
    assert room.gaps().min() >= MARGIN


def test_a_forklift_takes_a_slower_way_where_the_quickest_would_swing_into_a_wall():
    room = Room([(complex(-5, -0.45), complex(5, -0.45))], config=guarded("forklift"))
    room.hold(None, 0.3)
    room.finish(goal(Pose(3.0, 1.0, 0.0)), seconds=15)
    assert room.last.task is Task.DONE, room.last.reason
    assert room.gaps().min() >= MARGIN


def test_it_does_not_set_off_if_every_manoeuvre_would_hit_something():
    room = Room(wall_at(0.8) + wall_at(-0.8), config=guarded("car"))
    room.hold(None, 0.3)
    room.finish(goal(SIDESTEP))
    assert (room.last.task, room.pose.x) == (Task.FAILED, 0.0)
    assert room.last.reason.endswith("every manoeuvre that was found would hit an obstacle")


def test_a_mission_file_can_forbid_reversing(tmp_path):
    file, done = tmp_path / "u_turn.yaml", trip("car")
    file.write_text("format: 1\nmission:\n  GoTo: {x: 0, y: 3, yaw: 3.14, path_tolerance: 3, may_reverse: no}\n")
    done.finish(load_mission(file))
    assert done.output.task is Task.DONE, done.output.reason
    assert min(tick.twist.vx for tick in done.ticks) > -0.02


def test_a_refusal_names_may_reverse_where_no_forward_manoeuvre_is_found():
    done = trip("car")
    done.finish(goal(Pose(0.0, 3.0, 0.0), 10.0, may_reverse=False))
    assert (done.output.task, done.moved) == ("failed", False) and "may_reverse" in done.output.reason
