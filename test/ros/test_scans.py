"""The node stops for what a LaserScan or a PointCloud2 shows, wherever its sensor is mounted."""

import math

import numpy as np
import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import TransformStamped
from sensor_msgs.msg import LaserScan, PointCloud2, PointField
from support.rooms import FRONT, GUARDED, MARGIN
from support.ros import LATCHED
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import Marker

from swerve_executive import InputError, Twist
from swerve_executive.model.settings.obstacles import ObstacleSettings
from swerve_executive.ros.common.process import stamp_of
from swerve_executive.ros.inputs.scan_points import cloud_points, scan_points
from swerve_executive.ros.inputs.transform_tree import matrix

WALL = 1.2
UPSIDE_DOWN = matrix(0.4, 0.0, 0.2, math.pi, 0.0, 0.0)
CAMERA = matrix(0.4, 0.0, 0.5, -math.pi / 2, 0.0, -math.pi / 2)  # an optical frame: z looks forward, and y down


def laser(ranges, first=-1.0, last=1.0):
    step = (last - first) / max(len(ranges) - 1, 1)
    return LaserScan(
        angle_min=first, angle_increment=step, range_min=0.05, range_max=8.0, ranges=list(map(float, ranges))
    )


def cloud(rows, kind="<f4"):
    """With a field before x, as drivers have."""
    data, size = np.column_stack([np.ones(len(rows)), rows]).astype(kind), np.dtype(kind).itemsize
    datatype = PointField.FLOAT32 if size == 4 else PointField.FLOAT64
    fields = [PointField(name=name, offset=size * i, datatype=datatype, count=1) for i, name in enumerate("ixyz")]
    steps = {"point_step": 4 * size, "row_step": 4 * size * len(rows)}
    return PointCloud2(
        height=1, width=len(rows), fields=fields, is_bigendian=kind[0] == ">", data=data.tobytes(), **steps
    )


def wall_in_a_scan(distance):
    return laser((distance - 0.4) / np.cos(np.linspace(-1, 1, 200)))


def wall_and_floor_in_a_cloud(distance):
    across = np.linspace(-1, 1, 100)
    wall, floor = [(x, 0.0, distance - 0.4) for x in across], [(x, 0.5, 0.3) for x in across]
    return cloud(wall + floor)


@pytest.mark.parametrize(
    ("seen", "height", "quaternion"),
    [(wall_in_a_scan, 0.2, (1.0, 0.0, 0.0, 0.0)), (wall_and_floor_in_a_cloud, 0.5, (-0.5, 0.5, -0.5, 0.5))],
    ids=["scan", "cloud"],
)
def test_the_node_waits_for_the_mount_stops_at_the_wall_and_draws_its_stop(local, seen, height, quaternion):
    local.start(GUARDED)
    markers, rig = [], local.node("rig")
    rig.create_subscription(Marker, "/swerve_executive/stopping_path", markers.append, 10)
    publisher = rig.create_publisher(type(seen(1.0)), "/scan", 1)
    local.wait(publisher.get_subscription_count, "a subscriber to the points", lambda: local.run(0.04))

    def drive(seconds):
        for _ in range(round(seconds / 0.08)):
            message = seen(WALL - local.plant.pose.x)
            message.header.frame_id, message.header.stamp = "sensor", stamp_of(local.t + 0.04)
            publisher.publish(message)
            local.run(0.08, Twist(1.0, 0.0, 0.0))

    drive(0.4)
    assert local.plant.pose.x == 0.0 and "first points from scan" in local.status("motion").values["reason"]
    assert "/tf does not tie sensor to base_link" in local.status("inputs").warning

    mount = TransformStamped(child_frame_id="sensor")
    mount.header.frame_id, (shift, turn) = "base_link", (mount.transform.translation, mount.transform.rotation)
    shift.x, shift.z, (turn.x, turn.y, turn.z, turn.w) = 0.4, height, quaternion
    rig.create_publisher(TFMessage, "/tf_static", LATCHED).publish(TFMessage(transforms=[mount]))
    local.wait(lambda: local.plant.pose.x > 0.0, "the robot to set off", lambda: drive(0.08))
    drive(2.4)
    assert local.plant.pose.x == pytest.approx(WALL - FRONT - MARGIN - 0.015, abs=0.015)
    assert local.output.limit == "obstacles.margin" and markers[-1].color.r > markers[-1].color.g
    reaches = [max(point.x for point in marker.points) for marker in markers]
    assert max(reaches) > FRONT + 0.25 and reaches[-1] == pytest.approx(FRONT)


def test_a_scan_is_read_as_rep_117_says():
    points, _ = scan_points(laser([math.inf, -math.inf, math.nan, 0.0, 9.0, 2.0], 0.0, 0.0), np.eye(4))
    assert points == pytest.approx(np.array([[0.05, 0.0], [2.0, 0.0]]))
    assert len(scan_points(laser([math.inf] * 3), np.eye(4))[0]) == 0
    for ranges in ([math.nan] * 3, [0.0] * 3, []):
        with pytest.raises(InputError, match="is a measurement"):
            scan_points(laser(ranges), np.eye(4))


@pytest.mark.parametrize(
    ("message", "mount", "sector"),
    [
        (laser([1.0] * 100, 0.0, 1.0), UPSIDE_DOWN, (-1.0, 0.0)),
        (laser([1.0] * 100, 1.0, -1.0), matrix(0, 0, 0, 0, 0, 3.0), (2.0, 4.0)),
        (laser([1.0] * 72, 0.0, math.tau * 71 / 72), np.eye(4), (-math.pi, math.pi)),
    ],
)
def test_a_scan_covers_the_directions_of_its_beams_in_the_base_frame(message, mount, sector):
    assert scan_points(message, mount)[1] == pytest.approx(sector, abs=0.01)


@pytest.mark.parametrize("kind", ["<f4", ">f8"])
def test_a_cloud_keeps_one_point_of_a_post_and_none_of_the_floor_or_the_ceiling(kind):
    post = [(0.005, y, 1.005) for y in (-0.2, 0.0, 0.2)]
    rows = [*post, (1.0, 0.5, 1.0), (-1.0, -2.0, 1.0), (math.nan,) * 3, (0.0,) * 3]
    points, sector = cloud_points(cloud(rows, kind), CAMERA, ObstacleSettings())
    assert points == pytest.approx(np.array([[1.405, -0.005]])) and sector == pytest.approx((-0.785, 0.785), abs=0.01)


def test_a_flat_cloud_counts_however_low_it_is_and_an_empty_one_covers_nothing():
    assert len(cloud_points(cloud([(1.0, 0.0, 0.0), (1.0, 1.0, 0.0)]), np.eye(4), ObstacleSettings())[0]) == 2
    assert cloud_points(PointCloud2(), np.eye(4), ObstacleSettings())[1] == (0.0, 0.0)


@pytest.mark.parametrize(
    ("changes", "said"),
    [({"width": 640, "height": 480}, "at most 100,000"), ({"width": 3}, "do not fit"), ({"fields": []}, "no floating")],
)
def test_a_bad_cloud_is_refused(changes, said):
    message = cloud([(1.0, 0.0, 1.0)] * 2)
    for name, value in changes.items():
        setattr(message, name, value)
    with pytest.raises(InputError, match=said):
        cloud_points(message, np.eye(4), ObstacleSettings())
