"""Which points count, what bad points and footprints lead to, and that scans are recorded."""

import math

import numpy as np
import pytest
from support.cli import cli
from support.recordings import Driver, robot
from support.rooms import guarded

from swerve_executive import Executive, InputError, Twist
from swerve_executive.executive.obstacles.scans import MAX_POINTS
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.footprint import Footprint, parse_footprint
from swerve_executive.motion.obstacles.sweep import Way, contacts

ALL_ROUND = (-math.pi, math.pi)


def drive(executive, points_at, scans=20, age=0.0):
    """Drive forward. `points_at` gives each scan from its number and the robot's x."""
    driver = Driver(executive)
    for number in range(scans):
        executive.see("scan", points_at(number, driver.plant.pose.x), driver.now - age, ALL_ROUND)
        driver.hold(Twist(0.6, 0.0, 0.0), 0.1)
    return driver


@pytest.mark.parametrize(
    "points_at",
    [
        lambda number, x: [],
        lambda number, x: [(0.45, y) for y in np.linspace(-0.25, 0.25, 20)],
        lambda number, x: [(0.6, 0.0)] * (number % 2),
        lambda number, x: [(math.inf, 0.0), (math.nan, math.nan), (1e300, 0.0)],
    ],
    ids=["none", "the robot's own body", "speckles", "no returns"],
)
def test_points_that_are_no_obstacle_change_nothing(points_at):
    free = Driver(Executive(robot(rate=50.0)))
    free.hold(Twist(0.6, 0.0, 0.0), 2)
    assert drive(Executive(guarded()), points_at).outputs == free.outputs


def test_a_lone_point_that_stays_is_a_thin_pole():
    assert drive(Executive(guarded()), lambda number, x: [(1.0 - x, 0.1)]).plant.pose.x == pytest.approx(
        0.445, abs=0.01
    )


@pytest.mark.parametrize(("age", "said"), [(0.6, "over 0.5 s old"), (-60.0, "stamped in the future")])
def test_points_with_a_wrong_stamp_stop_the_robot(age, said):
    driver = drive(Executive(guarded()), lambda number, x: [], 3, age)
    assert driver.plant.pose.x == 0.0 and said in driver.outputs[-1].reason


BAD_CALLS = [
    (([(1.0, 2.0, 3.0)], 0.3, ALL_ROUND), "rows of two numbers"),
    (([(1.0, 2.0), (1.0,)], 0.3, ALL_ROUND), "rows of two numbers"),
    (([("1", "2")], 0.3, ALL_ROUND), "rows of two numbers"),
    ((None, 0.3, ALL_ROUND), "rows of two numbers"),
    ((np.ones((MAX_POINTS + 1, 2)), 0.3, ALL_ROUND), "at most 20,000"),
    (([(math.nan, math.nan)] * 3, 0.3, ALL_ROUND), "every point is NaN"),
    (([(0.0, 0.0)] * 3, 0.3, ALL_ROUND), "a lidar that has failed"),
    (([], math.nan, ALL_ROUND), "stamp"),
    (([], 0.3, (-90, 90)), "radians"),
    (([], 0.3, (1.0, -1.0)), "sector"),
    (([], 0.3, None), "sector"),
]


@pytest.mark.parametrize(("arguments", "said"), BAD_CALLS)
def test_bad_points_are_refused_and_stop_the_robot_until_good_ones_come(arguments, said):
    driver = drive(executive := Executive(guarded()), lambda number, x: [], 3)
    with pytest.raises(InputError, match=said):
        executive.see("scan", *arguments)
    driver.hold(Twist(0.6, 0.0, 0.0), 0.02)
    assert driver.outputs[-1].phase == "stop" and said in driver.outputs[-1].reason
    executive.see("scan", [], driver.now, ALL_ROUND)
    driver.hold(Twist(0.6, 0.0, 0.0), 0.4)
    assert driver.outputs[-1].twist.vx > 0.4


def test_a_source_that_is_not_listed_is_refused():
    with pytest.raises(InputError, match="did you mean scan"):
        Executive(guarded()).see("scna", [], 0.0, ALL_ROUND)
    with pytest.raises(InputError, match="not listed in obstacles.sources"):
        Executive(robot()).see("scan", [], 0.0, ALL_ROUND)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "needs body.footprint"),
        ("[[1, 1], [-1, 1]]", "2 different corners"),
        ("[[1, 1], [-1, 1], [0, -1]", "list of"),
        ("[[1, 1], [-1, 1], [0, -1, 2]]", "list of"),
        ("[[1, 1], [-1, 1], [0, a]]", "list of"),
        ("[[1, 1], [-1, 1], [0, nan]]", "within 100 m"),
        ("[[500, 300], [-500, 300], [0, -300]]", "give metres"),
        ("[[1, 1], [-1, -1], [-1, 1], [1, -1]]", "crosses itself"),
        ("[[0, 0], [1, 0], [2, 0]]", "no area"),
        ("[" * 100_000, "too long"),
    ],
    ids=range(10),
)
def test_a_bad_footprint_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        guarded(body__footprint=text)


def test_a_footprint_may_be_closed_clockwise_and_loosely_written():
    assert parse_footprint(" [ [0,0], [0,1.],\n[+.5, 0], [0, 0], ] ") == (0.5, 1j, 0j)


def test_the_sweep_agrees_with_small_steps_for_a_concave_footprint():
    forks = Footprint(parse_footprint("[[1, 0.4], [-0.5, 0.4], [-0.5, -0.4], [1, -0.4], [1, -0.3], [0, 0], [1, 0.3]]"))
    points = np.random.default_rng(1).uniform(-2, 2, (300, 2)).view(complex)[:, 0]
    points = points[~forks.contains(points) & (forks.distances(points) > 0.1)]

    def arc(count):
        turns = np.linspace(0.0, 1.0, count)
        return Way((1j - 1j * np.exp(1j * turns)).tolist(), turns.tolist(), turns.tolist())

    found = {}
    for distance, point in zip(*contacts(forks, arc(41), points, 0.1)):
        found.setdefault(point, distance)
    stepped = {}
    for position, yaw, distance in zip(*arc(501)):
        for point in points[forks.distances((points - position) * np.exp(-1j * yaw)) <= 0.1]:
            stepped.setdefault(point, distance)
    assert len(found) > 20 and found == pytest.approx(stepped, abs=0.004)


def test_scans_and_refused_scans_replay_exactly_from_each_part(tmp_path):
    def wall(number, x):
        return np.column_stack([np.full(200, 1.0 - x), np.linspace(-1, 1, 200)])

    with Recorder(guarded(), tmp_path, max_megabytes=0.3) as recorder:
        driver = drive(recorder, wall)
        assert driver.outputs == drive(Executive(guarded()), wall).outputs
        for arguments, said in BAD_CALLS:
            with pytest.raises(InputError, match=said):
                recorder.see("scan", *arguments)
            driver.hold(Twist(0.6, 0.0, 0.0), 0.02)
    assert len(parts_in(tmp_path)) > 1
    for recording in (tmp_path, parts_in(tmp_path)[-1]):
        assert "bit for bit" in cli("replay", recording).out
