"""Reading scenario files."""

from dataclasses import astuple
from pathlib import Path

import pytest
from pytest import approx
from support.cli import written
from support.plant_robots import differential, swerve

from swerve_executive.files.conditions import Conditions
from swerve_executive.files.expectation import Expectation
from swerve_executive.files.scenario import load_scenario, special_cases
from swerve_executive.files.trees import load_tree
from swerve_executive.model.commands import Align, Drive, MoveModules, Park
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Phase
from swerve_executive.model.values import ModuleState, Twist


@pytest.fixture
def load(tmp_path):
    return lambda text, config=None: load_scenario(written(tmp_path / "my_case.yaml", text), config)


def test_the_frozen_sample_of_format_1():
    scenario = load_scenario(Path(__file__).with_name("samples") / "scenario_format_1.yaml")
    steps, pivot = scenario.steps, Drive(Twist(wz=1), (-0.3, -0.22))
    assert (scenario.name, scenario.config.tree) == ("every key", load_tree("stop_to_steer"))
    assert astuple(steps[0].command) == approx((0.3, 0.4, 0))
    assert [step.command for step in steps[1:]] == [
        *(Drive(Twist(0.1, 0, 1), (0.5, -0.25), True), pivot, pivot, None, Park(), Align(Twist(vy=1))),
        MoveModules((ModuleState(0.1, 0.2), ModuleState(), ModuleState(), ModuleState(0, 1)), "linear"),
    ]
    assert [step.seconds for step in steps] == [None, 2, 1, 0.5, 1, None, None, None]
    assert [(step.emergency_stop, step.reset) for step in steps[3:6]] == [(True, False), (False, True), (False, False)]
    assert steps[4].conditions.jammed == {0, 2}
    assert steps[7].conditions == Conditions(frozenset(), False, False, True, 0.1, {1: 0}, {0: 1, 1: 2, 2: 3, 3: 4}, -5)
    assert steps[7].expect == Expectation((Phase.STOP, Phase.MODULES), Phase.MODULES, False, "scrub", (), 0.2)
    places = [("twist", "vx"), ("pose", "z"), ("odometry", "yaw"), ("steering", "rear_left"), ("wheels", "front_left")]
    assert scenario.expect == Expectation(values=dict(zip(places, range(5))), tolerance=0.1)


def test_as_people_save_it(load):
    plain = load("format: 1\nsteps:\n  - {twist: {vx: 0.001}, for: 2.5, expect: {phase: drive}}\n")
    saved = '\ufeffSteps:\r\n- FOR: 2,5\r\n  Twist: {VX: "1e-3"}\r\n\r\n  Expect: {Phase: Drive}\r\nFormat: 1.0\r\n'
    assert load(saved) == plain
    assert plain.name == "my case"


def test_the_callers_robot_wins_and_still_takes_the_files_parameters(load):
    config = load("format: 1\nconfig: swerve\nparameters: {rate: 20}\nsteps: [{park: true}]", differential()).config
    assert (len(config.modules), config.rate) == (2, 20)


def test_the_special_cases_scale_to_the_robot():
    cases = special_cases(swerve({"body.max_linear_speed": 0.1}))
    assert len(cases) == 10
    assert astuple(cases[0].steps[1].command) == approx((-0.06, 0, 0))


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("{twsit: {vx: 1}}", "twsit is not a key here; did you mean twist"),
        ("{twist: {vz: 1}}", "twist.vz is not a key here"),
        ("{twist: [1, 0]}", "twist has 2 entries; give 3: vx, vy, wz"),
        ("{twist: {vx: fast}}", "twist.vx is 'fast'; it must be a number"),
        ("{twist: {vx: 1}, park: true}", "twist and park are two commands"),
        ("{park: true, centre: [0, 1]}", "centre belongs to a twist command"),
        ("{park: false}", "park is false"),
        ("{twist: {wz: 1}, centre: front_lft}", "centre is 'front_lft'; did you mean front_left"),
        ("{twist: {vx: 1}, frame: map}", "frame is 'map'; choose from base, odom"),
        ("{modules: {front_left: {speed: 1}}}", "modules.front_right is missing"),
        ("{silence: true}", "for is missing"),
        ("{for: -1}", "for is -1; it must be at least"),
        ("{for: .inf}", "for is inf"),
        ("{for: 1, jammed: [7]}", r"jammed\[0\] is '7'"),
        ("{for: 1, expect: {phases: [driv]}}", r"expect.phases\[0\] is 'driv'; did you mean drive"),
        ("{for: 1, expect: {pose: {theta: 1}}}", "expect.pose.theta is not a key"),
        ("park", "this must be a group of keys"),
    ],
)
def test_a_wrong_step_is_named(load, step, message):
    with pytest.raises(InputError, match=f"my_case.yaml: step 2: {message}"):
        load(f"format: 1\nsteps:\n  - {{for: 1}}\n  - {step}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "format is missing"),
        ("/**: {ros__parameters: {}}", "a parameter file goes after --config"),
        ("format: 2\nnew_key: 1", "format is 2, and this version reads 1; upgrade"),
        ("format: 1\nsteps: []", "steps must be a list of at least one step"),
        ("format: 1\nconfig: robot.yaml", "robot.yaml: there is no such file"),
        ("format: 1\nparameters: {rat: 1}", "parameters: rat is not a parameter; did you mean rate"),
        ("format: 1\nsteps: [{for: 50000}, {for: 50000}]", "more than 24 hours"),
    ],
)
def test_a_wrong_file_is_named(load, text, message):
    with pytest.raises(InputError, match=f"my_case.yaml: .*{message}"):
        load(text)
