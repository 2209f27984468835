"""The executive on real physics."""

import math

import pytest
from support.cli import cli
from support.plant_robots import differential, each_module, swerve, twins
from support.urdf import Builder, random_robot

from benchmarks.gazebo import figure_of_eight, run
from benchmarks.plain import Plain
from swerve_executive import Executive, Twist, load_config
from swerve_executive.files.bundled import bundled
from swerve_executive.files.scenario import special_cases
from swerve_executive.files.urdf import find_drive, parameter_file, parse_urdf
from swerve_executive.simulation.runner import Runner

pytestmark = pytest.mark.usefixtures("gazebo")

TOUR = (Twist(0.3, 0.0, 0.0), Twist(0.0, 0.3, 0.0), Twist(0.0, 0.0, 0.6), Twist(-0.2, 0.1, -0.4))


def total(runs, key):
    return sum(figures[key] for figures in runs)


@pytest.fixture(scope="module")
def ours(gazebo, config, urdf):
    return {scenario.name: run(Executive, scenario, urdf) for scenario in special_cases(config)}


def test_each_special_case_goes_as_its_scenario_expects(ours):
    assert len(ours) == 10
    assert {name: figures["missed"] for name, figures in ours.items() if figures["missed"]} == {}


def test_our_wheels_slip_at_most_a_fifth_as_far_as_a_plain_controller_s(ours, config, urdf):
    plain = [run(Plain, scenario, urdf) for scenario in special_cases(config)]
    assert total(ours.values(), "slip") <= total(plain, "slip") / 5


def test_odometry_ends_within_a_hundredth_of_the_distance(ours):
    assert total(ours.values(), "odometry_error") <= 0.01 * total(ours.values(), "distance")
    for name, figures in ours.items():
        assert figures["odometry_error"] <= max(0.01 * figures["distance"], 0.001), name  # a spin goes nowhere


def toured(plant, config):
    runner = Runner(Executive(config), plant)
    for twist in TOUR:
        runner.hold(twist, 2.5)
    runner.stop()
    return runner.summary()


def assert_clean(figures):
    assert (figures["faults"], figures["limit_violations"]) == ([], 0)
    assert figures["distance"] > 0.5
    assert max(figures["wheel_slip"].values()) < 0.01 * figures["distance"]
    assert max(figures["odometry_error"], figures["path_error"]) < 0.01 * figures["distance"]


VARIANTS = {
    "offset and geared": swerve(each_module("wheel_offset", 0.05) | {"wheel.coupling_ratio": 0.3}),
    "twin wheels": twins(),
    "end stops": swerve({"steering.min_angle": -1.6, "steering.max_angle": 1.6}),
    "differential": differential(),
}


@pytest.mark.parametrize("robot", VARIANTS.values(), ids=VARIANTS)
def test_a_generated_model_drives_cleanly(start, robot):
    assert_clean(toured(start(robot), robot))


def with_mass(robot):
    mass = '<inertial><mass value="30"/><inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/></inertial>'
    return robot.text().replace('<link name="base_link"/>', f'<link name="base_link">{mass}</link>')


@pytest.mark.parametrize("seed", [2, 5, 6, 9])
def test_a_disguised_urdf_drives_cleanly_on_the_config_made_from_it(start, tmp_path, seed):
    robot = random_robot(seed)
    urdf = parse_urdf(with_mass(robot))
    radius = None if find_drive(urdf).wheels[0].radius else robot.wheels[0].radius
    (tmp_path / "robot.yaml").write_text(parameter_file(urdf, None, radius), "utf-8")
    config = load_config(tmp_path / "robot.yaml")
    assert_clean(toured(start(config, urdf), config))


def test_a_wrong_sign_in_the_config_shows_as_slip(start, config, urdf):
    config = config.with_parameters({"module.rear_left.wheel_sign": -1.0})
    runner = Runner(Executive(config), start(config, urdf))
    runner.hold(Twist(0.3, 0.0, 0.0), 2.0)
    slip = runner.summary()["wheel_slip"]
    assert max(slip, key=slip.get) == "rear_left" and slip["rear_left"] > 0.5


DRAWN = {
    "offset wheels": (Builder().corners(offsets=[0.045]), None),
    "meshes and end stops": (Builder().corners(shape="mesh", stops=(-1.58, 1.58)), 0.1),
    "twin wheels": (Builder().corners(offsets=[0.05, -0.05]), None),
    "one axle": (Builder().axle(), None),
}


@pytest.mark.parametrize(("robot", "radius"), DRAWN.values(), ids=DRAWN)
def test_a_robot_goes_from_its_urdf_to_a_figure_of_eight(tmp_path, robot, radius):
    (tmp_path / "robot.urdf").write_text(with_mass(robot), "utf-8")
    figures = figure_of_eight(tmp_path / "robot.urdf", radius)
    assert figures["missed"] == []
    assert_clean(figures)
    assert figures["distance"] == pytest.approx(2 * math.tau * 0.5, rel=0.02)
    assert math.hypot(figures["final_pose"]["x"], figures["final_pose"]["y"]) < 0.15


def test_the_command_line_runs_a_scenario_on_a_urdf():
    scenario = bundled("scenarios") / "special_cases/02_forward_to_sideways.yaml"
    done = cli("run", scenario, "--plant", "gazebo", "--urdf", bundled("urdf") / "swerve.urdf.xacro", "--json")
    assert (done.status, done.err) == (0, "")
    assert_clean(done.json)
