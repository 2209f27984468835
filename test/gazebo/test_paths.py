"""Poses and paths on real physics, judged by where the bundled robot really is."""

import pytest
from support.plant_robots import bundled as robot
from support.trips import assert_arrived

from benchmarks.trips import Trip, eight
from swerve_executive import FollowPath, GoTo, Pose
from swerve_executive.files.bundled import bundled
from swerve_executive.files.urdf import read_urdf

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


@pytest.mark.parametrize("name", ["car", "forklift"])
def test_a_robot_with_a_fixed_axle_parks_a_metre_to_its_left_and_no_wheel_slips(start, name):
    config = robot(name)
    done = Trip(config, start(config, read_urdf(bundled("urdf") / f"{name}.urdf.xacro")))
    task = GoTo(Pose(0.0, 1.0, 0.0), path_tolerance=3.0, position_tolerance=0.01, yaw_tolerance=0.02)
    assert done.finish(task) < 8.0
    figures = done.runner.summary()
    assert (done.output.task, figures["limit_violations"]) == ("done", 0)
    assert done.miss(task.pose) == (pytest.approx(0.0, abs=0.02), pytest.approx(0.0, abs=0.02))
    assert figures["wheel_slip"] == pytest.approx({module.name: 0.0 for module in config.modules}, abs=0.01)
