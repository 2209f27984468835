"""`run` on ROS 2 bags, which the rosbags library writes here."""

import math

import numpy as np
import pytest
from pytest import approx
from support.cli import cli, refusal, written

rosbag2 = pytest.importorskip("rosbags.rosbag2")
typesys = pytest.importorskip("rosbags.typesys")

STORE = typesys.get_typestore(typesys.Stores.ROS2_HUMBLE)
EPOCH = 1_766_000_000 * 10**9
CORNERS = ("front_left", "front_right", "rear_left", "rear_right")
STEERING, WHEELS = ([f"{corner}_{joint}" for corner in CORNERS] for joint in ("steering", "wheel"))
FIGHTING = np.array([0.6, 0.6, 0.4, 0.4]) / 0.075  # rad/s: each wheel is 0.1 m/s from the body's 0.5


def make(kind, *values):
    package, name = kind.split("/")
    return STORE.types[f"{package}/msg/{name}"](*values)


def header(t, frame=""):
    return make("std_msgs/Header", make("builtin_interfaces/Time", *divmod(EPOCH + round(t * 1e9), 10**9)), frame)


def twists(topic="/cmd_vel", vx=0.5, wz=0.0, frame=None):
    """2 s at 20 Hz; stamped if there is a frame."""
    twist = make("geometry_msgs/Twist", *(make("geometry_msgs/Vector3", *v) for v in ((vx, 0, 0), (0, 0, wz))))
    for t in np.arange(40) / 20:
        yield t, topic, twist if frame is None else make("geometry_msgs/TwistStamped", header(t, frame), twist)


def joints(names, position, velocity=(), topic="/joint_states"):
    """2 s at 50 Hz."""
    for t in np.arange(101) / 50:
        arrays = (np.array(values, float) for values in (position(t), velocity, ()))
        yield t, topic, make("sensor_msgs/JointState", header(t), names, *arrays)


def bag(path, *streams, storage="MCAP", compressed=False):
    writer = rosbag2.Writer(path, version=8, storage_plugin=rosbag2.StoragePlugin[storage])
    if compressed:
        writer.set_compression(rosbag2.CompressionMode.FILE, rosbag2.CompressionFormat.ZSTD)
    with writer:
        connections = {}
        for t, topic, message in sorted((entry for stream in streams for entry in stream), key=lambda entry: entry[0]):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, message.__msgtype__, typestore=STORE)
            writer.write(connections[topic], EPOCH + round(t * 1e9), STORE.serialize_cdr(message, message.__msgtype__))
    return path


@pytest.mark.slow
@pytest.mark.parametrize("frame", [None, "base_link"], ids=["Twist", "TwistStamped"])
@pytest.mark.parametrize(("storage", "suffix"), [("MCAP", "mcap"), ("SQLITE3", "db3")])
def test_a_bag_drives_as_the_same_csv_does(tmp_path, storage, suffix, frame):
    trace = written(tmp_path / "same.csv", "t,vx,wz\n" + "".join(f"{i / 20},0.5,0.3\n" for i in range(40)))
    expected = cli("run", trace, "--json").json | {"topic": "/cmd_vel"}
    folder = bag(tmp_path / "bag", twists(wz=0.3, frame=frame), storage=storage)
    for path in (folder, folder / "metadata.yaml", *folder.glob(f"*.{suffix}")):
        assert cli("run", path, "--json").json == expected


def test_a_compressed_bag(tmp_path):
    done = cli("run", bag(tmp_path / "bag", twists(), storage="SQLITE3", compressed=True), "--json")
    assert done.json["final_pose"]["x"] == approx(1.0, abs=0.01)


@pytest.mark.slow
def test_the_odometry_frame_makes_a_twist_field_relative(tmp_path):
    pose = cli("run", bag(tmp_path / "bag", twists(wz=1.0, frame="one/odom")), "--json").json["final_pose"]
    assert abs(pose["y"]) < 0.1 < 0.8 < pose["x"] and pose["yaw"] > 1.5


def test_a_command_that_is_not_finite_moves_nothing(tmp_path):
    assert cli("run", bag(tmp_path / "bag", twists(vx=math.nan)), "--json").json["distance"] == 0


@pytest.mark.slow
def test_the_topic_is_cmd_vel_or_is_chosen(tmp_path):
    path = bag(tmp_path / "one", twists("/cmd_vel"), twists("/cmd_vel_nav", vx=-0.5))
    assert cli("run", path, "--json").json["final_pose"]["x"] > 0
    assert cli("run", path, "--json", "--topic", "cmd_vel_nav").json["final_pose"]["x"] < 0
    assert "did you mean /cmd_vel_nav?" in refusal("run", path, "--topic", "/cmd_vel_nv")
    fleet = bag(tmp_path / "two", twists("/a/cmd_vel"), twists("/b/cmd_vel"))
    assert "(/a/cmd_vel, /b/cmd_vel); choose one with --topic" in refusal("run", fleet)


RECORDED = {
    "velocities": lambda: [joints(WHEELS + STEERING, lambda t: [0] * 8, [*FIGHTING, 0, 0, 0, 0])],
    "separate messages, wrapping positions, an arm": lambda: [
        joints(STEERING, lambda t: [0] * 4),
        joints(WHEELS, lambda t: FIGHTING * t % math.tau, [math.nan] * 4),
        joints(["elbow"], lambda t: [t]),
    ],
    "another robot in another namespace": lambda: [
        joints(WHEELS + STEERING, lambda t: [*FIGHTING * t, 0, 0, 0, 0]),
        joints(WHEELS + STEERING, lambda t: [0, 0, 0, 0, 1, 2, 3, 4], [9] * 8, "/other/joint_states"),
    ],
}


@pytest.mark.slow
@pytest.mark.parametrize("form", RECORDED)
def test_the_recorded_scrub_stands_beside_ours(tmp_path, form):
    path = bag(tmp_path / "bag", twists(), *RECORDED[form]())
    summary = cli("run", path, "--json").json
    assert (summary["recorded_scrub"], summary["recorded_slip"]) == approx((0.1, 0.2), abs=0.003)
    assert summary["scrub"] < 0.005
    assert "recorded scrub    0.1000 m/s" in cli("run", path).out


def test_joint_states_of_another_robot_are_named_and_the_run_goes_on(tmp_path):
    done = cli("run", bag(tmp_path / "bag", twists(), joints(WHEELS + STEERING[1:], lambda t: [0] * 7)), "--json")
    assert done.status == 0 and "recorded_scrub" not in done.json
    assert "never give front_left_steering; check --config" in done.err


@pytest.mark.parametrize(("storage", "suffix"), [("MCAP", "mcap"), ("SQLITE3", "db3")])
def test_a_broken_bag_is_refused(tmp_path, storage, suffix):
    (file,) = bag(tmp_path / "bag", twists(), storage=storage).glob(f"*.{suffix}")
    assert "is an input too" in refusal("run", file.parent, "--csv", file)
    file.write_bytes(file.read_bytes()[:1000])
    assert "cannot be read as a ROS 2 bag" in refusal("run", file.parent)


def test_what_is_no_bag_of_commands_is_refused(tmp_path):
    assert "no metadata.yaml" in refusal("run", tmp_path)
    assert "no such bag" in refusal("run", tmp_path / "nothing.mcap")
    assert "no Twist or TwistStamped" in refusal("run", bag(tmp_path / "bag", joints(WHEELS, lambda t: [0] * 4)))
