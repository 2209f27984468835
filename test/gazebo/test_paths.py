"""Poses and paths on real physics, judged by where the bundled robot really is."""

import pytest
from support.trips import assert_arrived

from benchmarks.trips import Trip, eight
from swerve_executive import FollowPath, GoTo, Pose

REACH = 0.37  # m that a radian counts as


def test_it_follows_the_figure_of_eight_within_2_cm(start, config, urdf, record_property):
    done, task = Trip(config, start(config, urdf)), FollowPath(eight())
    done.finish(task)
    record_property("stray", stray := done.stray(task.poses, REACH))
    print(stray, done.miss(task.poses[-1]), done.runner.t)
    assert stray < 0.02
    assert_arrived(done, task, 0.02)


@pytest.mark.parametrize("dock", [Pose(1.0, 0.4, 0.5), Pose(-0.05, 0.03, -0.1)])
def test_it_docks_within_5_mm(start, config, urdf, dock):
    done = Trip(config, start(config, urdf))
    done.finish(GoTo(dock))
    print(done.miss(dock), done.runner.t)
    assert_arrived(done, GoTo(dock), 0.005)
