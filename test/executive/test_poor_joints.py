"""Joints that lag, told and untold, and joints that report nothing."""

import math
import random
import re

import pytest
from pytest import approx
from support.bench import Bench, phases, rolls, seconds_until, stops

from swerve_executive.files.conditions import Conditions
from swerve_executive.testing import Imperfections


def weave(t):
    return 0.5 + 0.2 * math.sin(1.3 * t), 0.4 * math.sin(t), 0.8 * math.sin(0.7 * t)


def dragged_share(bench):
    return bench.plant.slip / bench.runner.metrics.distance


@pytest.mark.slow
@pytest.mark.parametrize("twist", [(0.3, 0.5, 0.8), (1.5, 0, 2.0)])
def test_joints_that_are_led_by_their_lag_follow_the_plan_and_drag_nothing(twist):
    """The second twist takes the outer wheels to their top speed, where no command can lead them."""
    bench = Bench(steering__lag=0.2, wheel__lag=0.25)
    for tick in bench.hold(twist, 3) + bench.hold((0, 0, 0), 2):
        assert max(map(abs, tick.output.wheel_velocities)) * 0.09 <= 1.5 + 1e-9
    assert bench.plant.slip < 1e-4
    assert max(abs(tick.twist.vx - tick.output.twist.vx) for tick in bench.ticks) < (1e-4 if twist[0] < 1 else 0.2)
    bench.check()


@pytest.mark.parametrize("steering_acceleration", [25.0, 1000.0])
def test_a_lagging_wheel_that_is_geared_to_its_steering_drags_nothing_at_top_speed(steering_acceleration):
    bench = Bench(wheel__lag=0.2, wheel__coupling_ratio=1.0, steering__max_acceleration=steering_acceleration)
    ticks = bench.hold((1.5, 0, 0), 2.5) + bench.hold((1.5, 0, 1.0), 1) + bench.hold((1.5, 0, -1.0), 1)
    assert max(tick.scrub for tick in ticks) < 1e-3
    bench.check()


def test_a_leading_command_stays_inside_the_end_stops():
    bench = Bench(steering__lag=0.2, **stops(90))
    ticks = bench.hold((0, 0.3, 0), 2)
    assert max(abs(angle) for tick in ticks for angle in tick.output.steering_positions) <= math.pi / 2
    assert ticks[-1].twist.vy == approx(0.3, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("group", "lag"), [("steering", 0.2), ("wheel", 0.25)])
def test_an_untold_lag_is_no_fault_and_is_measured_and_telling_it_cuts_the_error(group, lag):
    joints = Imperfections(**{f"{group}_lag": lag})
    untold, told = Bench(response=joints), Bench(response=joints, **{f"{group}__lag": lag * 0.85})
    for bench in (untold, told):
        assert "fault" not in phases(bench.follow(weave, 8) + bench.hold((0, 0, 1.5), 2) + bench.hold((0, 0, 0), 2))
        assert dragged_share(bench) < (0.045 if bench is untold else 0.015)
    (advice,) = untold.last.advice
    assert float(re.search(rf"set {group}.lag to ([\d.]+)", advice)[1]) == approx(lag, abs=0.03)
    assert any(advice[:20] in tick.output.reason for tick in untold.ticks)
    assert told.last.advice == ()
    assert told.runner.metrics.tracking_error < 0.8 * untold.runner.metrics.tracking_error


@pytest.mark.slow
def test_a_slow_bus_is_named():
    bench = Bench(response=Imperfections(delay=0.2, steering_lag=0.03, wheel_lag=0.03))
    assert "fault" not in phases(bench.follow(weave, 4))
    assert any("set tracking.delay to 0.30" in advice for advice in bench.last.advice)


@pytest.mark.slow
def test_a_slow_bus_that_is_not_configured_is_followed_nearly_as_well_as_one_that_is():
    def sway(t):
        return 0.4 * math.sin(1.1 * t), 0.4 * math.cos(0.9 * t), 0.7 * math.sin(1.4 * t)

    joints = Imperfections(delay=0.2, steering_lag=0.04, wheel_lag=0.04)
    default, configured = Bench(response=joints), Bench(response=joints, tracking__delay=0.3)
    for bench in (default, configured):
        assert "fault" not in phases(bench.follow(sway, 12))
        assert dragged_share(bench) < 0.01
        bench.check()
    assert default.runner.metrics.tracking_error < 1.3 * configured.runner.metrics.tracking_error


@pytest.mark.slow
def test_a_jam_behind_a_slow_bus_is_still_a_fault():
    bench = Bench(response=Imperfections(delay=0.2, steering_lag=0.04, wheel_lag=0.04))
    bench.follow(weave, 5)
    bench.runner.rig.conditions = Conditions(jammed=frozenset({0}))
    assert seconds_until(bench.hold((0, 0, 1.0), 3), lambda tick: tick.output.phase == "fault") < 2.0


@pytest.mark.slow
@pytest.mark.parametrize("lag", [0.0, 0.2])
def test_joint_states_that_come_late_are_not_taken_for_joints_that_lag(lag):
    on_the_way, rng = [], random.Random(1)

    def late(sample):
        on_the_way.append(sample)
        come = on_the_way[: -rng.randint(8, 12)]
        del on_the_way[: len(come)]
        return come[-1] if come else None

    bench = Bench(response=Imperfections(steering_lag=lag), read=late)
    for twist in [(0.8, 0, 0), (0, 0.6, 0), (0, 0, 1.5), (-0.5, 0.4, 0)]:
        bench.hold(twist, 1.5)
    told = {float(advice.split()[-1]) for tick in bench.ticks for advice in tick.output.advice}
    assert told == ({lag} if lag else set())


@pytest.mark.slow
def test_the_steering_waits_until_wheels_that_lag_have_stopped():
    bench = Bench(tree="stop_to_steer", response=Imperfections(wheel_lag=0.3))
    bench.hold((1.0, 0, 0), 2)
    first = next(tick for tick in bench.hold((0, 0.5, 0), 3) if tick.output.steering_positions[0])
    assert abs(first.twist.vx) < 0.05


def test_servos_that_report_nothing_get_time_to_arrive_and_are_then_modelled():
    bench = Bench(steering=[1.2] * 4, steering__feedback=False, steering__lag=0.1)
    ticks = bench.hold((0.3, 0, 0), 3)
    assert "steering.feedback" in ticks[0].output.reason
    assert seconds_until(ticks, rolls) > math.pi / 4
    assert ticks[-1].output.odometry.pose.x == approx(bench.plant.pose.x, abs=0.005)
    assert abs(bench.plant.pose.y) < 1e-3


def test_a_robot_that_reports_nothing_at_all_drives_without_joint_states():
    bench = Bench(steering__feedback=False, wheel__feedback=False, read=lambda sample: None)
    assert bench.hold((0, 0.3, 0), 3)[-1].twist.vy == approx(0.3)
    assert bench.last.odometry.pose.y == approx(bench.plant.pose.y, abs=0.005)
