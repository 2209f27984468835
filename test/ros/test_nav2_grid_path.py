"""What a grid planner's path becomes before it is driven."""

import math

import numpy as np
import pytest

from swerve_executive.files.config import find_config, load_config
from swerve_executive.model.tasks import FollowPath
from swerve_executive.model.values import Pose
from swerve_executive.ros.nav2.grid_path import CORRIDOR, drivable

SWERVE, FORKLIFT = (load_config(find_config(name)) for name in ("swerve", "forklift"))
X = np.arange(0.0, 6.0, 0.025)


def plan(points, yaw=0.0):
    return FollowPath([*(Pose(p.real, p.imag) for p in points[:-1]), Pose(points[-1].real, points[-1].imag, yaw)])


def points_of(path):
    return np.array([complex(pose.x, pose.y) for pose in path.poses])


@pytest.mark.parametrize("seed", range(20))
def test_the_line_keeps_to_its_corridor_and_ends_at_the_goal_whatever_the_corners(seed):
    random = np.random.default_rng(seed)
    step = random.choice([0.005, 0.025, 0.05, 0.1])
    headings = np.repeat(random.integers(-2, 3, 5).cumsum() * math.pi / 4, random.integers(0.2 / step, 2 / step, 5))
    points = np.append(0.0, (step * np.exp(1j * headings)).cumsum())
    line = drivable(FORKLIFT, plan(points, 0.5), Pose(0.02, -0.02, headings[0] + 0.4))
    assert abs(points_of(line)[:, None] - points).min(1).max() <= CORRIDOR + step / 2
    assert line.poses[-1] == Pose(points[-1].real, points[-1].imag, 0.5)
    assert points_of(line)[0] == pytest.approx(0.02 - 0.02j, abs=1e-3)


def test_a_forklift_starts_along_its_yaw_and_does_not_steer_for_a_planners_ripple():
    rippled = X + 0.03j * np.sin(X * math.tau / 0.8)  # its curvature reaches 1.9 / m
    edges = np.diff(points_of(drivable(FORKLIFT, plan(rippled), Pose(yaw=0.1))))
    assert np.angle(edges[0]) == pytest.approx(0.1, abs=0.01)
    assert abs(np.diff(np.angle(edges)) / abs(edges[1:])).max() < 0.4


def test_only_a_plan_with_the_same_route_and_goal_leaves_the_running_task_as_it_is():
    running, robot, rest = drivable(SWERVE, plan(X + 0j), Pose()), Pose(2.0), X[X >= 2.0]
    bulge = 1j * np.sin((rest - 2.0) * math.pi / (rest[-1] - 2.0))
    assert drivable(SWERVE, plan(rest + 0.1 * bulge), robot, running) is running
    for other in (plan(rest + 0.3 * bulge), plan(rest + 0j, yaw=0.1), plan(rest[:-2] + 0j)):
        assert drivable(SWERVE, other, robot, running).poses[-1] == other.poses[-1]
        assert drivable(SWERVE, other, robot, running) is not running


def test_waypoints_that_lie_far_apart_keep_their_corners_even_if_they_are_repeated():
    corners = np.repeat([0, 2, 2 + 2j], 3)
    assert list(points_of(drivable(SWERVE, plan(corners), Pose()))) == list(corners)
