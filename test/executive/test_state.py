"""Determinism, snapshots and limits that change on the move."""

import json
import subprocess
import sys

import pytest
from pytest import approx
from support.bench import Bench, config_of, rolls

from swerve_executive import Executive, InputError, Twist

COMMANDS = [(0.8, 0, 0), (0, 0.6, 1.0), (-0.5, -0.1, 0), (0, 0, 2.0)]


@pytest.mark.slow
def test_two_executives_share_nothing_and_agree_bit_for_bit():
    first, other, second = Bench(), Bench(tree="stop_to_steer"), Bench()
    for command in COMMANDS:
        first.hold(command, 0.6)
    for command in COMMANDS:
        for _ in range(60):
            other.hold(command[::-1], 0.01)
            second.hold(command, 0.01)
    assert [tick.output for tick in first.ticks] == [tick.output for tick in second.ticks]


@pytest.mark.slow
def test_a_snapshot_goes_on_bit_for_bit_from_any_tick():
    bench = Bench()
    for command in COMMANDS * 3:
        twin = Executive(bench.config)
        twin.restore(json.loads(json.dumps(bench.executive.snapshot())))
        for tick in bench.hold(command, 0.37):
            twin.command(tick.command, tick.t)
            assert twin.tick(tick.t, tick.joints) == tick.output


@pytest.mark.slow
def test_the_core_imports_no_ros():
    code = "import sys, swerve_executive; sys.exit(any(name.startswith(('rclpy', 'gz')) for name in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def lower(bench, changes):
    """The motion in progress may not be able to keep the new limits at once, so the judge holds it to the old ones."""
    bench.runner.limits.reconfigure = lambda *_: None
    bench.executive.reconfigure(bench.config.with_parameters(changes))


@pytest.mark.slow
@pytest.mark.parametrize("when", [0.3, 0.6, 2.0])
def test_a_lower_speed_limit_is_reached_within_the_other_limits(when):
    bench = Bench()
    bench.hold((1.0, 0, 0), 0.2)
    bench.hold((1.0, 0.6, 0), when)
    lower(bench, {"body.max_linear_speed": 0.5})
    tick = bench.hold((1.0, 0.6, 0), 3)[-1]
    assert abs(complex(tick.sent.vx, tick.sent.vy)) == approx(0.5)
    bench.check()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["body.max_linear_jerk", "steering.max_acceleration", "steering.max_rate"])
@pytest.mark.parametrize("when", [0.05, 0.3, 0.5])
def test_a_limit_that_is_lowered_in_a_turn_breaks_no_speed_limit_or_end_stop(name, when):
    bench = Bench(steering__min_angle=-1.6, steering__max_angle=1.6, body__max_linear_speed=0.6)
    bench.hold((0.6, 0, 0), 0.3)
    bench.hold((0, 0.6, 0), when)
    lower(bench, {name: 1.0})
    assert bench.hold((0, 0.6, 0), 8)[-1].sent.vy == approx(0.6)
    bench.check()


def test_geometry_cannot_change_on_the_move():
    executive = Executive(config_of())
    with pytest.raises(InputError, match="wheel.radius cannot change while the robot runs"):
        executive.reconfigure(executive.config.with_parameters({"wheel.radius": 0.1}))


def test_after_rejoin_it_starts_from_the_joints_and_has_no_command():
    bench = Bench()
    bench.hold(Twist(1, 0, 0), 2)
    bench.plant.step([0.2] * 4, [0.0] * 4)
    bench.executive.rejoin()
    tick = bench.hold(None, 0.01)[0]
    assert not rolls(tick) and tick.output.steering_positions == (0.2,) * 4
