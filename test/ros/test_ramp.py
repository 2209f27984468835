"""The stop of last resort, which needs no ROS."""

import math
import random

import pytest

from swerve_executive.files.config import find_config, load_config
from swerve_executive.kinematics import JointKinematics
from swerve_executive.model.values import Twist
from swerve_executive.ros.guard.stop_ramp import JointCommand, StopRamp
from swerve_executive.simulation.limits import LimitCheck
from swerve_executive.simulation.rigid import fit


def robot(name="swerve", **changes):
    config = load_config(find_config(name))
    return config.with_parameters({key.replace("__", "."): value for key, value in changes.items()})


def rolling(config, twist, emergency=False):
    zeros = [0.0] * len(config.modules)
    return JointCommand(*JointKinematics(config).inverse(twist, zeros), zeros, twist, emergency)


@pytest.mark.parametrize(
    ("changes", "emergency", "seconds"),
    [
        ({}, False, 1 / 1.2 + 1.2 / 8),  # v / a + a / j
        ({"body__max_linear_jerk": math.inf}, False, 1 / 1.2),
        ({"body__max_linear_jerk": 1.0}, False, 2.0),  # 2 sqrt(v / j): it never reaches a
        ({"body__max_linear_jerk": math.inf, "body__max_linear_deceleration": 9.0}, False, 1 / 2.2),  # the wheels'
        ({}, True, 1 / 2.0),
    ],
)
def test_a_stop_from_one_metre_a_second_takes_what_the_tightest_limit_allows(changes, emergency, seconds):
    config = robot(**changes)
    ramp = StopRamp(config, rolling(config, Twist(1.0), emergency))
    assert ramp.duration == pytest.approx(seconds)
    assert len(list(ramp)) == pytest.approx(100 * seconds, abs=1)


@pytest.mark.parametrize("seed", range(20))
def test_any_motion_stops_on_its_own_arc_within_every_limit(seed):
    chance, config = random.Random(seed), robot()
    size = 10 ** chance.uniform(-3, 0)
    last = rolling(config, Twist(*(size * chance.uniform(-top, top) for top in (0.6, 0.6, 1.8))))
    commands = list(StopRamp(config, last))
    limits = LimitCheck(config, last.steering)
    for command in [*reversed(commands), *[last] * 10, *commands, *commands[-1:] * 10]:  # the check starts at rest
        twist, scrub = fit(config.modules, command.steering, [0.0] * 4, command.wheels)
        limits.add(command.steering, command.wheels, twist)
        assert command.steering == last.steering
        assert scrub < 1e-9
    assert limits.broken == {}
    assert not commands[-1].rolls


def test_a_heartbeat_holds_a_whole_command_or_is_refused():
    command = JointCommand([0.1, 0.2], [3.0, 4.0], [5.0, 6.0], Twist(0.7, 0.8, 0.9), True)
    assert JointCommand.from_flat(command.flat(), 2) == command
    assert JointCommand.from_flat(command.flat(), 4) is None
    assert JointCommand.from_flat([*command.flat()[:-1], math.nan], 2) is None
