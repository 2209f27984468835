"""Real Nav2, started by our launch files, drives a simulated robot across its depot map. Each test takes minutes."""

import cmath
import contextlib
import math
import os

import pytest

pytest.importorskip("nav2_common", reason="no registry has Nav2: only a ROS distribution")
pytest.importorskip("ros2launch", reason="no registry has ros2launch: only a ROS distribution")

from std_srvs.srv import Trigger

from benchmarks.nav2.tour import started
from swerve_executive.model.values import Pose

pytestmark = pytest.mark.slow
WAYS = ("controller", "follow_path")
FAR = Pose(4.0, 13.0, math.pi / 2)


@pytest.fixture
def start(rig, workspace):
    """Starts the stack for a robot and a way, and gives its tour. The rig restores the environment."""
    os.environ.update(workspace.environment)
    with contextlib.ExitStack() as stack:
        node = rig.other_node("depot")
        yield lambda base, way: stack.enter_context(started(node, base, way, rig.folder))


def run(robot, seconds):
    """Returns the metres that the robot has moved."""
    place = robot.plant.pose
    for _ in range(round(seconds * robot.config.rate)):
        robot.tick()
    return math.hypot(robot.plant.pose.x - place.x, robot.plant.pose.y - place.y)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("base", ["swerve", "forklift"])
def test_ten_goals_with_a_box_a_cancel_and_a_dock(start, base, way):
    legs = {leg.name: leg for leg in start(base, way).legs()}
    assert min(leg.clearance for leg in legs.values()) > 0.08, legs
    assert legs.pop("cancelled").status == "cancelled" and legs["dock"].miss < 0.005
    assert [leg.status for leg in legs.values()] == ["succeeded"] * 11
    assert max(leg.miss for leg in legs.values()) < (0.005 if way == "follow_path" else 0.35)


@pytest.mark.parametrize("way", WAYS)
def test_nav2_does_not_drive_on_after_an_emergency_stop_and_its_reset(rig, start, way):
    tour = start("swerve", way)
    stop, reset = (rig.node.create_client(Trigger, f"/swerve_executive/{name}") for name in ("emergency_stop", "reset"))
    rig.wait(lambda: stop.service_is_ready() and reset.service_is_ready(), "the services")

    def stop_and_reset(_):
        stop.call_async(Trigger.Request())
        assert run(tour.robot, 1.5) > 0.01
        answer = reset.call_async(Trigger.Request())
        rig.wait(answer.done, "the reset")
        assert answer.result().success and run(tour.robot, 15.0) < 0.001

    assert tour.drive("stopped", FAR, stop_and_reset).status.startswith("aborted")
    assert tour.drive("again", FAR).status == "succeeded"


def test_a_forklift_backs_away_from_a_box_that_leaves_it_no_room_to_turn(start):
    tour = start("forklift", "follow_path")

    def drop_box(_):
        run(tour.robot, 1.5)
        pose = tour.robot.plant.pose
        tour.add_box(complex(pose.x, pose.y) + cmath.rect(2.7, pose.yaw))

    leg = tour.drive("blocked", FAR, drop_box)
    assert leg.status == "succeeded" and leg.recoveries > 0 and leg.clearance > 0.08, leg
