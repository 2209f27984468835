"""Poses and paths on real physics, judged by where the bundled robot really is."""

import pytest
from support.trips import assert_arrived

from benchmarks.trips import Trip, eight
from swerve_executive import FollowPath, GoTo, Pose

REACH = 0.37  # m that a radian counts as


def test_it_follows_the_figure_of_eight_within_2_cm(start, config, urdf):
    done, task = Trip(config, start(config, urdf)), FollowPath(eight())
    done.finish(task)
    assert done.stray(task.poses, REACH) < 0.02
    assert_arrived(done, task, 0.005)


@pytest.mark.parametrize("dock", [Pose(1.0, 0.4, 0.5), Pose(-0.05, 0.03, -0.1)])
def test_it_docks_within_5_mm(start, config, urdf, dock):
    done = Trip(config, start(config, urdf))
    done.finish(GoTo(dock))
    assert_arrived(done, GoTo(dock), 0.005)
