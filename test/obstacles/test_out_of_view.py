"""A point that the robot's motion takes out of the sensors' view still stops the robot."""

import math

import numpy as np
import pytest
from support.cli import cli
from support.recordings import Driver
from support.rooms import FRONT, MARGIN, SIDE, Room, guarded

from swerve_executive import Pose, Twist
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.files.world import Lidar, box_walls

FORWARD_LIDAR = Lidar((-math.pi / 2, math.pi / 2), 360)
LEFT, BESIDE = Twist(0.0, 0.15, 0.0), complex(0.7, SIDE + 0.2)


def past_a_box(**changes):
    """The robot has driven past a box, which now stands 0.1 m beside its rear half."""
    room = Room(lidar=FORWARD_LIDAR, **changes)
    room.put_box(BESIDE, 0.2)
    room.hold(Twist(0.5, 0.0, 0.0), 2.0)
    room.hold(Twist(), 0.7)
    assert room.pose.x > BESIDE.real + 0.15
    return room


def beside_a_pole(executive, pole_at):
    """Drive ahead with a lidar on the front edge, and then to the left. Returns the metres driven to the left."""
    driver = Driver(executive)
    for scan in range(45):
        pose = driver.outputs[-1].odometry.pose if driver.outputs else Pose(0.0, 0.0)
        points = np.atleast_1d(pole_at(scan)) - complex(pose.x, pose.y)
        points = points[points.real >= FRONT]
        executive.see("scan", np.column_stack([points.real, points.imag]), scan / 10, sector=(-1.57, 1.57))
        driver.hold(Twist(0.3, 0.0, 0.0) if scan < 20 else LEFT, 0.1)
    return pose.y


@pytest.mark.parametrize("twist", [LEFT, Twist(0.0, 0.0, -0.3)], ids=["sideways", "turning"])
def test_it_does_not_creep_into_what_it_has_passed(twist):
    room = past_a_box()
    room.executive.set_pose(Pose(5.0, -2.0, 1.0))
    room.hold(twist, 3.0)
    assert MARGIN - 0.01 <= room.gaps().min() <= MARGIN + 0.03
    assert "saw at" in room.last.reason and "obstacles.memory_distance" in room.last.reason


def test_it_does_not_back_into_what_it_has_turned_away_from():
    room = Room(box_walls(0.85j, 0.4, 0.2), lidar=Lidar((-1.9, 1.9), 360), obstacles__blind_speed=0.6)
    room.hold(Twist(0.0, 0.0, -0.8), 2.0)
    room.hold(Twist(-0.3, 0.0, 0.0), 3.0)
    assert MARGIN - 0.01 <= room.gaps().min() <= MARGIN + 0.03


def test_a_point_is_forgotten_once_its_place_is_seen_to_be_free():
    room = past_a_box(obstacles__blind_speed=0.6)
    room.change(boxes=())
    room.hold(Twist(-0.6, 0.0, 0.0), 2.0)
    room.hold(Twist(0.5, 0.0, 0.0), 2.2)
    room.hold(LEFT, 2.5)
    assert room.pose.y > 0.2


def test_a_point_is_forgotten_after_the_memory_distance():
    room = past_a_box(obstacles__memory_distance=0.1)
    room.hold(LEFT, 2.5)
    assert room.pose.y > 0.2


@pytest.mark.parametrize(
    ("sector", "twist", "place"),
    [(0.6, Twist(0.5, 0.0, 0.0), 0.9 + 0j), (2.36, Twist(0.0, 0.5, 0.0), 0.7j)],
    ids=["narrow", "wide"],
)
def test_it_drives_on_when_what_it_stopped_for_has_gone(sector, twist, place):
    room = Room(lidar=Lidar((-sector, sector), 360))
    room.put_box(place, 0.3)
    room.hold(twist, 2.0)
    assert room.last.reason.startswith("stopped for an obstacle")
    room.change(boxes=())
    room.hold(twist, 1.5)
    assert math.hypot(room.pose.x, room.pose.y) > 0.5


def test_what_walks_away_from_a_standing_robot_leaves_nothing_behind():
    room = Room(lidar=FORWARD_LIDAR)
    room.put_box(complex(0.2, SIDE + 0.2), 0.2)
    room.hold(None, 0.5)
    room.change(boxes=())
    room.hold(LEFT, 2.5)
    assert room.pose.y > 0.2


@pytest.mark.parametrize(
    ("pole_at", "stops"),
    [
        (lambda scan: BESIDE - 0.1j, True),
        (lambda scan: BESIDE - 0.1j if scan == 8 else 9 + 0j, False),
        (lambda scan: BESIDE + (np.linspace(-0.1, 1, 50) + 1j * np.linspace(-0.1, 1, 50)[:, None]).ravel(), True),
    ],
    ids=["thin pole", "speckle", "dense cloud"],
)
def test_a_lidar_on_the_front_edge_does_not_cover_the_robots_sides(pole_at, stops, tmp_path):
    with Recorder(guarded(), tmp_path, max_megabytes=0.2) as recorder:
        left = beside_a_pole(recorder, pole_at)
    assert (left < 0.1 - MARGIN + 0.01) == stops
    assert "bit for bit" in cli("replay", parts_in(tmp_path)[-1]).out
