"""`GoTo` and its options, and goals that move."""

import math
from random import Random

import numpy as np
import pytest
from support.trips import assert_arrived, assert_there, trip

from swerve_executive import GoTo, Pose, Task, Twist
from swerve_executive.model.imperfections import Imperfections
from swerve_executive.simulation.plant import IDEAL

DOCK = GoTo(Pose(1.2, 0.3, 0.3))


@pytest.mark.slow
@pytest.mark.parametrize("pose", [Pose(0.01, -0.005), Pose(-0.4, 0.3, 0.1), Pose(0, 0, -2), Pose(0.3, 0.1, 2)])
def test_it_arrives_along_the_straight_line(pose):
    done = trip()
    done.finish(GoTo(pose))
    assert_arrived(done, GoTo(pose), 0.001)
    assert done.stray([pose]) < 0.012  # rolling while steering may take 60% of the tolerance


def test_it_turns_the_short_way_round():
    done = trip()
    done.finish(GoTo(Pose(0, 0, 3 * math.tau - 0.5)))
    assert done.pose.yaw == pytest.approx(-0.5, abs=0.004)


def test_at_the_goal_already_nothing_moves():
    done = trip()
    done.finish(GoTo(Pose(0.001, 0, 0.002)))
    assert (done.output.task, done.moved) == (Task.DONE, False)


def test_a_wide_tolerance_spares_the_trip_and_a_fine_one_is_met():
    done = trip()
    done.finish(GoTo(Pose(0.03, 0, 0.05), position_tolerance=0.05, yaw_tolerance=0.1))
    assert (done.output.task, done.moved) == (Task.DONE, False)
    done, task = trip(joints=IDEAL), GoTo(Pose(0.2, 0.1, 0.3), position_tolerance=2e-4, yaw_tolerance=4e-4)
    done.finish(task)
    assert_arrived(done, task, 2e-4)


@pytest.mark.parametrize("pose", [Pose(0.3, 0.1), Pose(0, 0, 0.8)])
def test_speed_bounds_a_slide_and_a_turn(pose):
    done = trip()
    done.finish(GoTo(pose, speed=0.25))
    assert max(done.runner.metrics.size(tick.sent) for tick in done.ticks) == pytest.approx(0.25, rel=0.02)


@pytest.mark.slow
def test_facing_the_way_of_travel_it_drives_forward():
    done, task = trip(), GoTo(Pose(0, 0.6, 1.0), face_travel=True)
    done.finish(task)
    assert_arrived(done, task)
    on_the_way = [tick.pose.yaw for tick in done.ticks if 0.05 < tick.pose.y < 0.55]
    assert on_the_way == pytest.approx([math.pi / 2] * len(on_the_way), abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    "joints",
    [
        pytest.param(Imperfections(delay=0.02, wheel_lag=0.25), id="soft wheels"),
        pytest.param(Imperfections(delay=0.15, wheel_lag=0.05), id="a slow bus"),
        pytest.param(Imperfections(delay=0.02, wheel_lag=0.03, report_period=0.1), id="sparse reports"),
    ],
)
def test_late_wheels_do_not_overshoot_on_their_first_trip(joints):
    done, task = trip(joints=joints), GoTo(Pose(0.8, 0))
    done.finish(task)
    assert_arrived(done, task)
    assert max(tick.pose.x for tick in done.ticks) < 0.801


@pytest.mark.slow
def test_wheels_that_turn_a_little_slowly_get_there():
    done, task = trip(), GoTo(Pose(1.0, 0))
    step = done.runner.rig.plant.step
    done.runner.rig.plant.step = lambda steering, wheels: step(steering, [0.95 * wheel for wheel in wheels])
    done.finish(task)
    assert_arrived(done, task)


def speeds_up_once(done):
    speeds = np.array([math.hypot(tick.sent.vx, tick.sent.vy) for tick in done.ticks])
    return abs(np.diff(speeds)).sum() < 2.02 * speeds.max()


@pytest.mark.slow
@pytest.mark.parametrize(("noise", "offset"), [(0.01, 0.0), (0.03, 0.0), (0.0, 0.05)])
def test_a_goal_that_moves_costs_no_jolt_and_little_time(noise, offset):
    still, done, rng, goal = trip(), trip(), Random(1), DOCK.pose
    still.finish(DOCK)
    for sighting in range(10):
        x, y, yaw = (rng.gauss(0, noise * (1 - sighting / 10)) for _ in range(3))
        done.runner.tick(GoTo(Pose(goal.x + x, goal.y + y + offset, goal.yaw + yaw)))
        done.runner.hold(None, 0.09)
    done.finish(DOCK)
    assert done.runner.t < still.runner.t + 0.4
    assert_arrived(done, DOCK, 0.002 + noise / 15)  # the sightings are averaged
    assert speeds_up_once(done)


@pytest.mark.slow
def test_a_goal_ahead_takes_over_from_a_twist_without_a_stop():
    done = trip()
    done.runner.hold(Twist(0.5, 0.1, 0.0), 0.8)
    done.finish(DOCK)
    assert_arrived(done, DOCK)
    assert (done.halts, speeds_up_once(done)) == (0, True)


@pytest.mark.slow
@pytest.mark.parametrize("pose", [Pose(-0.1, 0), Pose(0.45, 0)], ids=["behind", "too near to stop for"])
def test_any_other_waits_for_a_stop_and_says_so(pose):
    done = trip()
    done.runner.hold(Twist(1.0, 0.0, 0.0), 0.9)
    done.runner.tick(GoTo(pose))
    assert "stopping first" in done.output.reason
    done.finish()
    assert_there(done, GoTo(pose))
