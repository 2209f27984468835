"""Centres of rotation, field-relative driving, module commands, park, align and fixed wheels."""

import math

import pytest
from pytest import approx
from support.bench import CARRIER, Bench, numbers, phases, rolls, seconds_until, stops
from support.odometry import DIFFERENTIAL, REAR_AXLE

from swerve_executive import Align, Drive, ModuleState, MoveModules, Park, Twist
from swerve_executive.simulation.plant import IDEAL, LAGGING


def test_a_turn_about_a_point_ahead():
    assert numbers(Bench().hold(Drive(Twist(0, 0, 0.5), (1.0, 0.2)), 3)[-1].sent) == approx((0.1, -0.5, 0.5))


@pytest.mark.slow
def test_the_centre_may_move_across_a_wheel_while_driving():
    bench = Bench()
    for step in range(100):
        bench.hold(Drive(Twist(0, 0, 0.8), (0.24, 0.5 - step * 0.005)), 0.05)
    assert phases(bench.ticks) == ["align", "drive"]
    assert numbers(bench.ticks[-1].sent) == approx((0.005 * 0.8, -0.24 * 0.8, 0.8), abs=0.01)
    bench.check()


@pytest.mark.slow
@pytest.mark.parametrize("response", [IDEAL, LAGGING])
def test_a_field_relative_twist_holds_its_line_while_the_robot_spins(response):
    bench = Bench(CARRIER, response=response)
    ticks = bench.hold(Drive(Twist(0.5, 0, 1.0), field_relative=True), 20)
    assert ticks[-1].pose.x == approx(10, rel=0.05) and ticks[-1].pose.yaw == approx(20, rel=0.05)
    assert max(abs(tick.pose.y) for tick in ticks) < 0.01 * 10
    bench.check()


@pytest.mark.parametrize(("profile", "seconds"), [("linear", 0.25), ("s_curve", 0.5)])
def test_module_commands_follow_their_profile_and_own_up_to_scrub(profile, seconds):
    bench = Bench(smooth=False)
    ticks = bench.hold(MoveModules([ModuleState(0.5, 0.0)] + [ModuleState(0.0, 1.0)] * 3, profile), 1)
    assert seconds_until(ticks, lambda tick: tick.output.steering_positions[1] == 1.0) == approx(seconds, abs=0.02)
    assert bench.last.wheel_velocities == approx([0.5 / 0.09, 0, 0, 0])
    assert bench.last.phase == "modules" and "drags a wheel" in bench.last.reason
    assert bench.last.scrub == approx(ticks[-1].scrub) and bench.last.scrub > 0.3
    assert phases(bench.hold((0.2, 0, 0), 2)) == ["stop", "align", "drive"]
    assert bench.runner.limits.broken == {}


@pytest.mark.slow
def test_module_commands_stop_first_keep_the_body_limits_and_time_out():
    bench = Bench(body__max_linear_speed=0.6)
    bench.hold((0.5, 0, 0.5), 2)
    assert phases(bench.hold(MoveModules([ModuleState(1.0, 2.5)] * 4), 6)) == ["stop", "modules"]
    assert numbers(bench.ticks[-1].sent) == approx((0.6 * math.cos(2.5), 0.6 * math.sin(2.5), 0))
    assert not rolls(bench.hold(None, 2)[-1])
    assert bench.runner.limits.broken == {}


@pytest.mark.parametrize("halt", ["a zero twist", "an emergency stop", "another module command"])
@pytest.mark.parametrize("seconds", [0.3, 1.0])
def test_module_commands_that_are_cut_short_while_steering_end_without_rocking(halt, seconds):
    bench = Bench(body__max_linear_jerk=2.0, body__max_angular_jerk=4.0)
    bench.hold(MoveModules([ModuleState(0.6, 0.7), ModuleState(-0.4, -0.6)] * 2, "linear"), seconds)
    if halt == "an emergency stop":
        bench.executive.emergency_stop()
    still = MoveModules([ModuleState(0.0, angle) for angle in bench.last.steering_positions], "linear")
    ticks = bench.hold(still if halt == "another module command" else Twist(), 3)
    assert min(tick.output.wheel_velocities[0] for tick in ticks) >= 0.0
    assert not rolls(ticks[-1])
    assert bench.runner.limits.broken == {}


@pytest.mark.parametrize("offset", [0.06, -0.06])
def test_a_module_command_that_drags_offset_wheels_states_the_twist_of_their_tyres(offset):
    bench = Bench(**{f"module__{name}__wheel_offset": offset for name in ("front_left", "rear_left")})
    states = [ModuleState(0.5, 0.3), ModuleState(-0.2, -0.4), ModuleState(0.6, 0.0), ModuleState(-0.3, 1.0)]
    for tick in bench.hold(MoveModules(states, "linear"), 2):
        assert (*numbers(tick.output.twist), tick.output.scrub) == approx((*numbers(tick.sent), tick.scrub), abs=1e-9)
    assert bench.last.scrub > 0.1 and bench.runner.limits.broken == {}


def test_a_module_command_past_an_end_stop_moves_nothing():
    bench = Bench(**stops(90))
    assert not any(map(rolls, bench.hold(MoveModules([ModuleState(0.2, 0.0)] * 3 + [ModuleState(0.2, 2.0)]), 1)))
    assert bench.last.reason == "rear_right cannot steer to 115°"


def test_park_crosses_the_wheels_and_stands_without_further_commands():
    bench = Bench()
    bench.hold((0.5, 0, 0), 1)
    assert phases(bench.hold(Park(), 0.01) + bench.hold(None, 3)) == ["stop", "align", "park"]
    assert bench.last.steering_positions == approx([math.atan(0.75) * sign for sign in (1, -1, -1, 1)])
    assert bench.last.reason == ""
    bench.check()


def test_align_makes_the_next_start_immediate():
    bench = Bench()
    ticks = bench.hold(Align(Twist(0, 0, 1)), 0.01) + bench.hold(None, 2)
    assert phases(ticks) == ["align", "idle"] and not any(map(rolls, ticks))
    first = bench.hold((0, 0, 1), 0.01)[0]
    assert first.output.phase == "rotate" and rolls(first)


def test_differential_wheel_rates():
    bench = Bench(DIFFERENTIAL)
    bench.hold((0.5, 0, 1.0), 2)
    assert bench.last.wheel_velocities == approx([(0.5 - 0.2) / 0.09, (0.5 + 0.2) / 0.09])
    assert bench.last.steering_positions == (0, 0)
    assert numbers(bench.last.odometry.twist) == approx((0.5, 0, 1.0))
    assert phases(bench.hold((-0.5, 0, -1.0), 2) + bench.hold((0, 0, 1), 2) + bench.hold((0, 0, 0), 1)) == [
        *("reverse", "drive", "rotate", "stop", "idle")
    ]
    bench.check()


@pytest.mark.parametrize("layout", [DIFFERENTIAL, REAR_AXLE])
def test_fixed_wheels_ignore_vy_and_say_so(layout):
    bench = Bench(layout)
    assert numbers(bench.hold((0.3, 0.3, 0), 2)[-1].sent) == approx((0.3, 0, 0))
    assert bench.last.reason.startswith("vy is ignored")
    assert bench.hold((0.3, 0, 0.5), 2)[-1].output.reason == ""
