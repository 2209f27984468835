"""Paths from CSV files, bags, Choreo and PathPlanner."""

import json
import math
import random

import numpy as np
import pytest
from pytest import approx
from support.cli import written

from swerve_executive.calibration.sources.table import read_poses
from swerve_executive.files.bag import Bag
from swerve_executive.files.csv_trace import read_csv_commands
from swerve_executive.files.planners import read_planner_file
from swerve_executive.files.trace import Trace
from swerve_executive.model.errors import InputError


def rows(path):
    return np.array([(pose.x, pose.y, pose.yaw) for pose in path.poses])


@pytest.mark.parametrize(
    "text",
    [
        "x,y,yaw\n0,0,0\n1.5,-0.25,1.5707963268\n",
        "Aisle 3\nTheta (deg);X (mm);Y (cm);note\n0;0;0;dock\n\n90;1500;-25,0;\n",
        "x y of the aisle\n# x_mm,y_m,yaw_deg\n0,0,0\n1500,-0.25,90\n",
        "%time,field.pose.position.x,field.pose.position.y,theta\n0,0,0,0\n1,1.5,-0.25,1.5707963268\n",
        "x,y,psi\n0,0,0\n1.5,-0.25,1.5707963268\n",
        "x,y,qz,qw\n0,0,0,1\n1.5,-0.25,0.707,0.707\n",
        "# timestamp tx ty tz qx qy qz qw\n0 0 0 0 0 0 0 -1\n1 1.5 -0.25 0 0 0 0.7071 0.7071\n",
        "position.x,position.y,orientation.w,orientation.z\n0,0,1,0\n1.5,-0.25,0.707,0.707\n",
        "t,x,y,heading\ns,m,m,°\n0,0,0,0\n9,1.5,-0.25,90\n".encode("cp1252"),
    ],
)
def test_a_csv_of_poses(text, tmp_path):
    path = read_csv_commands(written(tmp_path / "path.csv", text))
    assert rows(path) == approx(np.array([(0, 0, 0), (1.5, -0.25, math.pi / 2)]))


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n0,0\n1,0\n1,1\n1,1\n",
        "# x_m,y_m,w_tr_right_m,w_tr_left_m\n0,0,1,1\n1,0,1,1\n1,1,1,1\n",
        "# s_m; x_m; y_m; psi_rad; vx_mps\n0; 0; 0; -1.57; 5\n1; 1; 0; -1.57; 5\n2; 1; 1; 0; 5\n",
        "# s_m; x_m; y_m; psi_rad; vx_mps\n0; 0; 0; 6.28; 5\n1; 1; 0; 0; 5\n2; 1; 1; 1.57; 5\n",
    ],
    ids=["points", "a centre line", "a race line with north at 0", "a race line with east at 0"],
)
def test_a_path_without_headings_faces_the_way_of_travel(text, tmp_path):
    path = read_csv_commands(written(tmp_path / "path.csv", text))
    assert path.face_travel and rows(path) == approx(np.array([(0, 0, 0), (1, 0, 0), (1, 1, math.pi / 2)]))


def test_a_csv_with_twists_and_poses_is_one_of_twists(tmp_path):
    text = "x,y,yaw\n1,2,0\nt,x,y,yaw,vx,wz\n0,0,0,0,1,0\n"
    assert isinstance(read_csv_commands(written(tmp_path / "log.csv", text)), Trace)


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ([3.0, -3.0], [3.0, math.tau - 3.0]),
        ([6.2, 0.1], [6.2, math.tau + 0.1]),
        ([0, 3.142, 0, -3.142], [0, 3.142, 0, -3.142]),
    ],
    ids=["wrapped", "wrapped at a whole turn", "half turns"],
)
def test_yaw_goes_the_short_way(given, meant, tmp_path):
    text = "x,y,yaw\n" + "".join(f"0,0,{yaw}\n" for yaw in given)
    assert rows(read_csv_commands(written(tmp_path / "path.csv", text)))[:, 2] == approx(meant)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y,yaw\n", "there are no rows"),
        ("x,y,angle\n0,0,1\n", "line 1: there is no column yaw, but there is 'angle'"),
        ("x,y,z,w\n0,0,0,1\n", "line 1: there is no column yaw, but there is 'w'"),
        ("t,x,y,v_cmd,w_cmd\n0,0,0,1,0\n", "line 1: .* 'w_cmd'; .* twists needs the columns t, vx and wz"),
        ("x,y,yaw\n0,0,0\n1,0,22.5\n", r"line 1: the yaw reaches 22.5, which looks like degrees.*yaw \(deg\)"),
        ("x,y,yaw\n0,0,-90\n1,0,-90\n", "line 1: the yaw reaches -90, which looks like degrees"),
        ("x,y,yaw\n0,0,44.5\n1,1,45.5\n", "line 1: the yaw reaches 45.5, which looks like degrees"),
        ("x,y,qz,qw\n0,0,0,0\n", "line 2: the quaternion has the length 0"),
        ("x,y,yaw\n0,nan,0\n", "line 2: y is 'nan'"),
        ("x,y,yaw\n1e9,0,0\n", "line 2: x is '1e9', beyond any robot; give it in m$"),
    ],
)
def test_a_bad_csv_of_poses(text, message, tmp_path):
    with pytest.raises(InputError, match=f"path.csv: {message}"):
        read_csv_commands(written(tmp_path / "path.csv", text))


@pytest.mark.parametrize("place", [lambda a: (0, 0), lambda a: (a / 9, 0), lambda a: (math.sin(a), -math.cos(a))])
def test_an_unwrapped_yaw_in_radians_opens(place, tmp_path):
    poses = [(*place(yaw), yaw) for yaw in np.arange(0, 30, 0.4)]
    text = "x,y,yaw\n" + "".join(f"{x},{y},{yaw}\n" for x, y, yaw in poses)
    assert rows(read_csv_commands(written(tmp_path / "path.csv", text))) == approx(np.array(poses))


@pytest.mark.parametrize("header", ["x,y,yaw (rad)", "x,y,yaw_rad", "x,y,yaw\nm,m,rad"])
def test_a_yaw_whose_unit_is_given_is_believed(header, tmp_path, caplog):
    assert read_csv_commands(written(tmp_path / "path.csv", f"{header}\n0,0,90\n")).poses[0].yaw == 90
    assert not caplog.messages


def planned(folder, data, **options):
    return rows(read_planner_file(written(folder / "plan.path", json.dumps(data)), **options).path)


SAMPLES = [{"t": 0, "x": 1, "y": 2, "heading": 3.1, "vx": 0}, {"t": 1, "x": 1.5, "y": 2, "heading": -3.1, "vx": 0}]


@pytest.mark.parametrize("data", [{"version": 3, "trajectory": {"samples": SAMPLES}}, {"samples": SAMPLES}])
def test_choreos_samples(data, tmp_path):
    assert planned(tmp_path, data) == approx(np.array([(1, 2, 3.1), (1.5, 2, math.tau - 3.1)]))


def point(x, y):
    return {"x": x, "y": y}


def path_file(*points, start=0.0, end=0.0, **more):
    """`points` are anchor, control, control, anchor, control, and so on."""
    padded = [None, *(point(*each) for each in points), None]
    return {
        "version": "2025.0",
        "waypoints": [
            dict(zip(("prevControl", "anchor", "nextControl"), padded[i:])) for i in range(0, len(padded), 3)
        ],
        "idealStartingState": {"velocity": 0, "rotation": start},
        "goalEndState": {"velocity": 0, "rotation": end},
        "globalConstraints": dict.fromkeys(
            ("maxVelocity", "maxAcceleration", "maxAngularVelocity", "maxAngularAcceleration", "nominalVoltage"), 9.0
        )
        | {"unlimited": False},
        **{"rotationTargets": [], "constraintZones": [], "eventMarkers": [], "reversed": False, **more},
    }


LINE = [(0, 0), (1, 0), (2, 0), (3, 0)]
BEND = [(0, 0), (1, 0), (2, 1), (2, 2)]


def test_path_planner_turns_the_short_way_along_half_a_cosine(tmp_path):
    x, y, yaw = planned(tmp_path, path_file(*LINE, start=170, end=-170)).T
    assert (x[0], x[-1], abs(y).max()) == (0, 3, 0) and np.diff(x).max() < 0.0201
    assert np.degrees(np.interp([0, 1, 1.5, 3], x, yaw)) == approx([170, 175, 180, 190], abs=0.01)


def test_path_planners_zones_replace_its_global_speed_limit(tmp_path):
    zones = [
        {"minWaypointRelativePos": low, "maxWaypointRelativePos": high, "constraints": {"maxVelocity": speed}}
        for low, high, speed in [(0.2, 0.5, 0.4), (0.4, 0.7, 12.0)]
    ]
    path = read_planner_file(written(tmp_path / "plan.path", json.dumps(path_file(*LINE, constraintZones=zones)))).path
    assert np.interp([0.3, 0.9, 1.35, 1.8, 2.7], rows(path)[:, 0], path.speeds) == approx([9, 0.4, 0.4, 12, 9])


def test_choreos_velocity_constraints_hold_between_their_waypoints(tmp_path):
    def limit(start, end, speed, enabled=True):
        return {"from": start, "to": end, "enabled": enabled, "data": {"type": "MaxVelocity", "props": {"max": speed}}}

    stop = {"from": "first", "to": None, "data": {"type": "StopPoint", "props": {}}}
    constraints = [stop, limit("first", "last", 2.0), limit(1, 2, 0.5), limit(3, None, 1.0), limit(0, 1, 0.1, False)]
    samples = [{"t": t / 3, "x": t, "y": 0, "heading": 0} for t in range(7)]
    data = {
        "snapshot": {"constraints": constraints},
        "trajectory": {"waypoints": [0, 0.667, 1.333, 2], "samples": samples},
    }
    route = read_planner_file(written(tmp_path / "plan.traj", json.dumps(data)))
    assert route.path.speeds == (2, 2, 0.5, 0.5, 0.5, 2, 1)


@pytest.mark.parametrize(
    ("text", "speeds"),
    [
        ("x,y,yaw\n0,0,0\n1,0,0\n", None),
        ("x,y,yaw,speed\n0,0,0,0\n1,0,0,0.5\n2,0,0,-0.3\n3,0,0,0\n", (0.5, 0.5, 0.3, 0.3)),
        ("x,y,yaw,velocity (m/s)\n0,0,0,0.1\n1,0,0,0.2\n", (0.1, 0.2)),
        ("x;y;Speed limit (km/h);speed\n0;0;3,6;9\n1;0;3,6;9\n1;0;1,8;9\n", (1.0, 0.5)),
    ],
)
def test_a_csv_keeps_its_speed_limits(text, speeds, tmp_path):
    assert read_csv_commands(written(tmp_path / "path.csv", text)).speeds == speeds


@pytest.mark.parametrize(("backwards", "first"), [(False, 0.0), (True, math.pi)])
def test_a_robot_with_a_fixed_axle_faces_along_the_curve(backwards, first, tmp_path):
    poses = planned(tmp_path, path_file(*BEND, end=-45, reversed=backwards), holonomic=False)
    assert poses[[0, -1]] == approx(np.array([(0, 0, first), (2, 2, first + math.pi / 2)]), abs=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_the_poses_are_those_of_path_planners_own_library(seed, tmp_path):
    library = pytest.importorskip("pathplannerlib.path")
    from pathplannerlib import trajectory

    chance = random.Random(seed)
    zone = {"name": "", "fieldPosition": point(9, 9), "rotationOffset": 30.0}
    data = path_file(
        *((i + chance.uniform(-0.2, 0.2), chance.uniform(-0.2, 0.2)) for i in range(7)),
        start=chance.uniform(-180, 180),
        end=chance.uniform(-180, 180),
        rotationTargets=[{"waypointRelativePos": chance.uniform(0.4, 0.7), "rotationDegrees": chance.uniform(-99, 99)}],
        pointTowardsZones=[zone | {"minWaypointRelativePos": 1.2, "maxWaypointRelativePos": 1.4}] * (seed % 2),
    )
    theirs, states = library.PathPlannerPath._fromJson(data), []
    robot = type("Robot", (), {"isHolonomic": True, "numModules": 0})
    trajectory._generateStates(states, theirs, theirs.getIdealStartingState().rotation, robot)
    x, y, yaw = planned(tmp_path, data).T
    assert len(states) > 20
    for state in states:
        assert np.interp(state.pose.x, x, y) == approx(state.pose.y, abs=1e-4)
        off = math.remainder(np.interp(state.pose.x, x, yaw) - state.pose.rotation().radians(), math.tau)
        assert abs(off) < (0.2 if seed % 2 else 0.005)  # a zone begins at their next point, up to 0.2 m on


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "holds no path"),
        ({"version": "2025.0", "command": {}}, "holds no path; name one .traj"),
        ({"trajectory": {"samples": []}}, "has no samples; press Generate"),
        ({"samples": [{"x": 1, "y": 2}]}, r"samples\[0\].heading is missing"),
        ({"samples": [{"x": 1, "y": math.nan, "heading": 0}]}, r"samples\[0\].y is nan"),
        (path_file((0, 0)), "has fewer than two waypoints"),
        (path_file((0, 0), (1, 0), (2, "far"), (3, 0)), r"waypoints\[1\].prevControl.y is 'far'"),
        (path_file((0, 0), (1, 0), (2, 0), (3e5, 0)), "makes more than 100,000 poses"),
    ],
)
def test_a_bad_planner_file(data, message, tmp_path):
    with pytest.raises(InputError, match=f"plan.path: {message}"):
        planned(tmp_path, data)


def test_a_planner_file_that_is_cut_short(tmp_path):
    with pytest.raises(InputError, match=r"cut.traj: is not JSON \(.*line 2"):
        read_planner_file(written(tmp_path / "cut.traj", '{"samples":\n['))


def bag_of(folder, *messages):
    """Each message is a topic, and rows of x, y and yaw or None for a twist."""
    rosbag2, typesys = pytest.importorskip("rosbags.rosbag2"), pytest.importorskip("rosbags.typesys")
    store = typesys.get_typestore(typesys.Stores.ROS2_HUMBLE)

    def make(name, *values, package="geometry_msgs"):
        return store.types[f"{package}/msg/{name}"](*values)

    def pose(x, y, yaw):
        turn = make("Quaternion", 0, 0, math.sin(yaw / 2), math.cos(yaw / 2))
        return make("PoseStamped", header, make("Pose", make("Point", x, y, 0), turn))

    header = make("Header", make("Time", 0, 0, package="builtin_interfaces"), "map", package="std_msgs")
    with rosbag2.Writer(folder / "bag", version=8) as writer:
        connections = {}
        for t, (topic, poses) in enumerate(messages):
            message = make("Twist", *[make("Vector3", 0, 0, 0)] * 2)
            if poses is not None:
                message = make("Path", header, [pose(*row) for row in poses], package="nav_msgs")
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, message.__msgtype__, typestore=store)
            writer.write(connections[topic], t, store.serialize_cdr(message, message.__msgtype__))
    return Bag(folder / "bag")


def test_a_bags_longest_path(tmp_path):
    whole = [(0, 0, 2.5), (1, 0, 3.0), (2, 1, 3.5)]
    bag = bag_of(tmp_path, ("/plan", []), ("/plan", whole), ("/plan", whole[1:]), ("/local_plan", whole[:1]))
    assert (bag.path_topic(None), bag.path_topic("local_plan")) == ("/plan", "/local_plan")
    assert rows(bag.longest_path("/plan")) == approx(np.array(whole))


def test_twists_come_before_paths_unless_a_path_is_asked_for(tmp_path):
    bag = bag_of(tmp_path, ("/plan", []), ("/cmd_vel", None))
    assert [bag.path_topic(wanted) for wanted in (None, "cmd_vel", "plan")] == [None, None, "/plan"]
    with pytest.raises(InputError, match="/pln holds no twists or paths; did you mean /plan"):
        bag.path_topic("/pln")
    with pytest.raises(InputError, match="/plan: the path is empty"):
        bag.longest_path("/plan")


def test_true_poses_for_calibration_may_have_a_split_stamp_and_a_quaternion(tmp_path):
    text = "sec,nsec,x_mm,y_mm,qx,qy,qz,qw\n" + "".join(
        f"7,{n}0000000,{n}00,0,0,0,{math.sin(n / 20)},{math.cos(n / 20)}\n" for n in range(10)
    )
    poses = read_poses(written(tmp_path / "truth.csv", text))
    assert poses.t == approx(7 + np.arange(10) / 100)
    assert poses.values == approx(np.array([(n / 10, 0, n / 10) for n in range(10)]))
