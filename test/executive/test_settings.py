"""Every setting of `with_parameters` and `reconfigure` takes effect or is refused, and a refused load halts."""

import math

import pytest
from pytest import approx
from support.bench import Bench, config_of, rolls

from swerve_executive import Executive, InputError, Twist
from swerve_executive.behaviours import default_tree
from swerve_executive.model.config import schema

BODY = {"body__mass": 60.0, "body__centre_of_mass": [0.0, 0.0, 0.2]}
CRUISE = (0.5, 0, 0)


def test_with_parameters_refuses_a_tree():
    with pytest.raises(InputError, match=r"load_config\(path, tree\)"):
        config_of().with_parameters({"tree": "stop_to_steer"})


@pytest.mark.parametrize("root", [lambda: None, default_tree])
def test_reconfigure_refuses_another_tree_and_takes_the_one_that_it_started_with(root):
    executive = Executive(config_of(tree="default"), root())
    with pytest.raises(InputError, match="the tree cannot change"):
        executive.reconfigure(config_of(tree="stop_to_steer"))
    executive.reconfigure(config_of(tree="default", command_timeout=0.3))
    assert executive.config.command_timeout == 0.3


def test_a_value_that_every_module_overrides_is_refused():
    config = config_of()
    own = {f"module.{module.name}.wheel.max_speed": 1.0 for module in config.modules}
    with pytest.raises(InputError, match="no effect.*module.front_left.wheel.max_speed"):
        config.with_parameters(own).with_parameters({"wheel.max_speed": 0.5})
    own.popitem()
    assert config.with_parameters(own).with_parameters({"wheel.max_speed": 0.5}).modules[-1].wheel.max_speed == 0.5


def test_live_parameters_drive_as_if_the_executive_had_started_with_them():
    config = config_of(**BODY, payload__mass=20.0, payload__centre_of_mass=[0.0, 0.0, 1.5], floor__friction=0.3)
    declared = {name: each for name, each in schema([]).items() if each.live and each.kind is float}
    values = {name: config.parameters.get(name, each.default) for name, each in declared.items() if not each.is_list}
    changed = config.with_parameters({name: min(0.8 * value, 20.0) or 0.05 for name, value in values.items()})
    started, reconfigured = Bench(config=changed), Bench(config=changed)
    reconfigured.runner.executive = Executive(config)
    reconfigured.runner.executive.reconfigure(changed)
    for bench in (started, reconfigured):
        bench.hold((2.0, 0.5, 2.0), 1.0)
        bench.hold(None, 1.0)
    assert [tick.output for tick in started.ticks] == [tick.output for tick in reconfigured.ticks]


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"payload.mass": 200.0, "payload.centre_of_mass": [0.6, 0.0, 1.0]}, "lifts rear_"),
        ({"payload.mass": 200.0}, "payload.centre_of_mass is missing"),
    ],
)
def test_a_refused_load_halts_the_robot_until_a_load_is_accepted(load, words):
    bench = Bench(**BODY)
    executive = bench.executive
    bench.hold(CRUISE, 0.6)
    with pytest.raises(InputError, match=words):
        executive.reconfigure(bench.config.with_parameters(load))
    assert not rolls(bench.hold(CRUISE, 0.6)[-1])
    assert bench.last.phase == "fault" and words in bench.last.reason
    for call in (executive.reset, executive.disable, executive.enable, executive.rejoin):
        call()
        bench.hold(Twist(), 0.05)
    executive.reconfigure(bench.config.with_parameters({"command_timeout": 0.4}))
    assert not any(map(rolls, bench.hold(Twist(), 0.1) + bench.hold(CRUISE, 0.1)))
    executive.reconfigure(executive.config)
    assert not any(map(rolls, bench.hold(CRUISE, 0.1) + bench.hold(Twist(), 0.05)))
    assert bench.hold(CRUISE, 0.6)[-1].sent.vx == approx(0.5)
    bench.check()


def test_an_executive_does_not_start_with_a_load_that_lifts_a_wheel():
    with pytest.raises(InputError, match="even at rest"):
        Executive(config_of().with_parameters({"body.centre_of_mass": [0.6, 0.0, 1.0]}))


@pytest.mark.parametrize(("first", "seconds", "then"), [(1.2, 2.0, 0.0), (0.0, 0.1, 0.6)], ids=["braking", "starting"])
def test_a_jerk_limit_that_is_lowered_during_a_ramp_causes_no_overshoot(first, seconds, then):
    bench = Bench()
    bench.hold((first, 0, 0), seconds)
    bench.hold((then, 0, 0), 0.3)
    gentle = bench.config.with_parameters({"body.max_linear_jerk": 0.5})
    bench.runner.call("reconfigure", gentle)
    speeds = [tick.sent.vx for tick in bench.hold((then, 0, 0), 3)]
    assert min(speeds) > -0.006 and max(speeds) < max(first, then) + 0.006 and speeds[-1] == pytest.approx(then)
    assert bench.executive.limits_in_force == gentle
    bench.check()


def test_lower_limits_take_hold_under_a_stream_that_never_settles():
    bench = Bench()

    def circling(t):
        return 0.5 * math.cos(1.5 * t), 0.5 * math.sin(1.5 * t), 0.0

    bench.follow(circling, 2)
    gentle = bench.config.with_parameters({"body.max_linear_jerk": 1.0, "steering.max_acceleration": 3.0})
    bench.runner.call("reconfigure", gentle)
    bench.follow(lambda t: circling(t + 2), 4)
    assert bench.executive.limits_in_force == gentle
    bench.check()
