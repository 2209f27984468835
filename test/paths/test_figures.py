"""What the constants of motion/path/tuning.py buy, on the bundled robot with lagging joints."""

import pytest
from support.bench import stops
from support.trips import QUICK, assert_arrived, trip

from benchmarks.trips import eight, square
from swerve_executive import FollowPath, GoTo, Pose
from swerve_executive.simulation.plant import IDEAL

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("task", "changes", "seconds", "stray"),
    [
        pytest.param(GoTo(Pose(0.02, 0.02)), {}, 0.91, 0.001, id="a nudge"),
        pytest.param(GoTo(Pose(2.0, 0.0)), {}, 3.11, 0.001, id="straight ahead"),
        pytest.param(GoTo(Pose(0.7, 0.3, 2.5)), {}, 2.87, 0.005, id="a turn whose centre would cross a wheel"),
        pytest.param(GoTo(Pose(0.0, 2.0, 2.5)), stops(120), 3.81, 0.01, id="a turn that would meet an end stop"),
        pytest.param(FollowPath(eight()[:100]), {}, 7.18, 0.005, id="half a figure of eight"),
        pytest.param(FollowPath(square(1.0)[:3]), {}, 4.44, 0.011, id="a square corner"),
    ],
)
def test_time_and_error_are_no_worse(task, changes, seconds, stray):
    done = trip(**changes)
    took = done.finish(task)
    assert_arrived(done, task, 0.001)
    assert took <= 1.02 * seconds
    assert done.stray([task.pose] if isinstance(task, GoTo) else task.poses) <= stray


@pytest.mark.parametrize("pose", [Pose(0.9, 0.1, -2.9), Pose(0.7, -0.3, 1.9), Pose(0.9, 0.1, 2.8)])
def test_a_quick_robot_that_strays_halts_gently_and_needs_no_second_approach(pose):
    done = trip(**QUICK)
    done.finish(GoTo(pose))
    assert_arrived(done, GoTo(pose))


def test_wheels_that_have_yet_to_roll_are_not_taken_for_late():
    assert trip(joints=IDEAL, **QUICK).finish(GoTo(Pose(1.0, 1.0, 2.5))) <= 1.53
