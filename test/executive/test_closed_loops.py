"""Inside other people's loops: the executive arrives where plain inverse kinematics does, and does not weave."""

import cmath
import math
from random import Random

import pytest
from pytest import approx
from support.bench import CARRIER, Bench, config_of, rolls, seconds_until, stops

from benchmarks.closed_loop import without_body_limits
from benchmarks.loops import Docking, SlidingPursuit, drive
from swerve_executive import Drive, Executive, Twist

ROOMY = {"wheel__max_speed": 1.8, "wheel__max_acceleration": 2.5}


@pytest.mark.slow
@pytest.mark.parametrize("twist", [(0.6, 0, 2), (1, 0, 1.5), (3, 0, 6), (0.7, 0, 1.6)])
def test_a_field_relative_twist_holds_its_line_and_slows_if_it_must(twist):
    bench = Bench.of("swerve")
    ticks = bench.hold(Drive(Twist(*twist), field_relative=True), 10)
    assert max(abs(tick.pose.y) for tick in ticks) < 0.03
    assert ticks[-1].pose.x > 4.5 and ticks[-1].pose.yaw > 10
    assert "to hold its line" in bench.last.reason
    bench.check()


@pytest.mark.slow
def test_a_caller_that_turns_its_own_command_by_the_yaw_travels_along_its_line():
    bench = Bench(CARRIER, **ROOMY)

    def along_x(_):
        velocity = cmath.rect(0.6, -bench.plant.pose.yaw)
        return velocity.real, velocity.imag, 1.5

    start, end = (complex(tick.pose.x, tick.pose.y) for tick in bench.follow(along_x, 12)[300::899])
    assert abs(math.degrees(cmath.phase(end - start))) < 3.5
    bench.check()


def test_a_small_command_that_persists_is_not_noise():
    bench = Bench(CARRIER)
    bench.runner.tick()
    ticks = bench.follow(lambda t: (0, 0, min(bench.last.odometry.twist.wz + 0.01, 0.5)), 5)
    assert ticks[-1].sent.wz == approx(0.5)
    assert "counts as noise" in ticks[10].output.reason


def test_such_a_command_is_no_consent_to_leave_an_emergency_stop():
    bench = Bench(CARRIER)
    bench.executive.emergency_stop()
    bench.hold((0, 0, 0.01), 1)
    bench.executive.reset()
    assert not any(map(rolls, bench.hold((0, 0, 0.01), 2)))


def test_a_deadband_that_is_set_holds_however_long_the_command_persists():
    assert not any(map(rolls, Bench(deadband=0.005).hold((0.004, 0, 0), 2)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_creep_under_noise_covers_its_distance(seed):
    rng = Random(seed)
    bench = Bench(steering__max_rate=3.0, steering__max_acceleration=15.0, body__max_linear_jerk=6.0, **stops(120))
    ticks = bench.follow(lambda t: (0.05 + rng.gauss(0, 0.03), rng.gauss(0, 0.03), rng.gauss(0, 0.03)), 20)
    assert ticks[-1].pose.x > 0.95 * sum(tick.asked.vx for tick in ticks) / 100
    bench.check()


@pytest.mark.slow
@pytest.mark.parametrize(("aligned", "latency"), [(False, 0.15), (True, 0.15), (True, 0.18)])
@pytest.mark.parametrize("body_limits", [True, False])
def test_a_pursuit_that_outruns_the_limits_settles_and_does_not_weave(body_limits, aligned, latency):
    config = config_of(CARRIER, **ROOMY)
    executive = Executive(config if body_limits else without_body_limits(config))
    result = drive(executive, SlidingPursuit(), latency=latency, aligned=aligned)
    assert result.time < 6.0 and result.left < 0.002


@pytest.mark.slow
def test_slow_docking_rests_within_two_millimetres():
    assert drive(Executive(config_of(CARRIER)), Docking(gain=0.5, turn_gain=0.5, seconds=16.0)).left < 0.002


@pytest.mark.slow
@pytest.mark.parametrize("jerk", [1000.0, 100.0])
def test_a_reversal_brakes_as_hard_as_a_stop_until_it_must_ease_off(jerk):
    limits = {"body__max_linear_acceleration": 0.5, "body__max_linear_deceleration": 2.0}
    seconds = []
    for goal in (0, -1):
        bench = Bench(wheel__max_acceleration=2.5, body__max_linear_jerk=jerk, **limits)
        bench.hold((1, 0, 0), 2.2)
        seconds.append(seconds_until(bench.hold((goal, 0, 0), 1), lambda tick: tick.sent.vx < 1e-9))
        bench.check()
    assert seconds[1] <= seconds[0] + 0.011 < 0.54
