"""A task sets off before the modules have finished steering, as far as its `path_tolerance` allows."""

import dataclasses
import math

import pytest
from support.bench import Bench, stops
from support.recordings import robot
from support.rooms import FRONT, MARGIN, Room, wall_at
from support.trips import assert_arrived, trip, until

from benchmarks.trips import Trip
from swerve_executive import FollowPath, GoTo, Pose, Task
from swerve_executive.files.trees import load_tree
from swerve_executive.simulation.plant import LAGGING, JointPlant

ASIDE = GoTo(Pose(0.15, 0.5))
HEADING = math.atan2(0.5, 0.15)


def standing_trip(**changes):
    config = dataclasses.replace(robot(**changes), tree=load_tree("stop_to_steer"))
    return Trip(config, JointPlant(config, LAGGING))


def steering_left_at_start(ticks):
    first = next(tick.output for tick in ticks if any(tick.output.wheel_velocities))
    return abs(first.steering_positions[0] - HEADING)


@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({}, id="plain"),
        pytest.param(stops(100), id="end stops", marks=pytest.mark.slow),
        pytest.param({"module.front_left.wheel_offset": 0.04}, id="an offset wheel", marks=pytest.mark.slow),
    ],
)
def test_it_saves_time_within_the_tolerance(changes):
    rolling, standing = trip(rate=50.0, **changes), standing_trip(rate=50.0, **changes)
    assert rolling.finish(ASIDE) < standing.finish(ASIDE) - 0.2
    assert_arrived(rolling, ASIDE)
    assert rolling.stray([ASIDE.pose]) < 0.012


def test_the_stop_to_steer_tree_stands_to_steer():
    done = standing_trip(rate=50.0)
    done.finish(ASIDE)
    assert steering_left_at_start(done.ticks) < 0.01


@pytest.mark.slow
def test_it_sets_off_early_after_a_stop_at_a_sharp_corner():
    poses = [Pose(), Pose(0.5, 0.0), Pose(0.2, 0.5)]
    rolling, standing = trip(rate=50.0), standing_trip(rate=50.0)
    assert rolling.finish(FollowPath(poses)) < standing.finish(FollowPath(poses)) - 0.2
    assert rolling.halts == 1 and rolling.stray(poses) < 0.01


@pytest.mark.slow
def test_more_room_is_never_slower():
    times = [trip(rate=50.0).finish(dataclasses.replace(ASIDE, path_tolerance=room)) for room in (0.004, 0.02, 1.0)]
    assert times == sorted(times, reverse=True)


@pytest.mark.slow
def test_quick_steering_does_not_outrun_the_jerk_of_the_body():
    done = trip(**{"steering.max_rate": 7.0, "steering.max_acceleration": math.inf, "body.max_linear_jerk": 8.0})
    done.finish(GoTo(Pose(0.6, 0.8)))
    assert_arrived(done, GoTo(Pose(0.6, 0.8)))
    assert done.stray([Pose(0.6, 0.8)]) < 0.012


@pytest.mark.slow
@pytest.mark.parametrize("seconds", [0.1, 0.26, 0.34, 0.44])
def test_a_pause_at_any_moment_of_it_keeps_the_tolerance(seconds):
    done = trip(rate=50.0)
    done.runner.tick(ASIDE)
    done.runner.hold(None, seconds)
    done.runner.call("pause")
    done.runner.hold(None, 0.6)
    assert not any(done.output.wheel_velocities)
    done.runner.call("resume")
    done.finish()
    assert_arrived(done, ASIDE)
    assert done.stray([ASIDE.pose]) < 0.015


def test_a_jammed_module_keeps_the_wheels_from_starting():
    done = trip(rate=50.0)
    done.runner.rig.conditions = dataclasses.replace(done.runner.rig.conditions, jammed=(0,))
    done.runner.tick(GoTo(Pose(1.0, 0.3)))
    until(done, lambda: done.output.task is Task.FAILED)
    assert not any(any(tick.output.wheel_velocities) for tick in done.ticks)


@pytest.mark.slow
def test_beside_a_wall_it_stands_to_steer():
    room = Room(wall_at(FRONT + MARGIN + 0.003))
    room.finish(GoTo(Pose(0.0, 0.4)))
    assert room.last.task is Task.DONE and room.gaps().min() > MARGIN


@pytest.mark.parametrize("seconds", [0.1, 0.3])
def test_a_steering_rate_that_is_lowered_as_it_sets_off_keeps_the_tolerance(seconds):
    bench = Bench.of("swerve")
    bench.runner.tick(GoTo(Pose(0.0, 1.0, 0.0)))
    bench.hold(None, seconds)
    slower = bench.config.with_parameters({"steering.max_rate": 1.0})
    bench.runner.call("reconfigure", slower)
    ticks = bench.hold(None, 4.5)
    assert bench.last.task is Task.DONE and max(abs(tick.pose.x) for tick in ticks) < 0.02
    assert bench.executive.limits_in_force == slower
