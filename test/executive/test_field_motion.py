"""What goes wrong in the motion of other swerve robots, and the right result."""

import dataclasses
import math
from random import Random

import pytest
from pytest import approx
from support.bench import Bench, numbers, phases, rolls, seconds_until, stops
from support.odometry import FOUR

from swerve_executive.simulation.plant import JointPlant


@pytest.mark.slow
@pytest.mark.parametrize("then", [(0, 0, 0), None])
@pytest.mark.parametrize("twist", [(0.3, 0.3, 0), (0.5, 0, 0.8)])
def test_a_stop_keeps_to_the_same_line_or_arc_with_the_steering_held(twist, then):
    bench = Bench()
    before = bench.hold(twist, 2)[-1].output.steering_positions
    for tick in bench.hold(then, 2):
        assert tick.output.steering_positions == before
        assert numbers(tick.sent) == approx([value * tick.sent.vx / twist[0] for value in twist], abs=1e-9)
    assert bench.last.wheel_velocities == (0, 0, 0, 0)
    assert bench.last.phase == "idle"
    bench.check()


def test_noise_steers_nothing_but_a_real_creep_is_obeyed():
    bench, rng = Bench(steering=[math.pi / 4] * 4), Random(1)
    bench.hold((0, 0, 0.0001), 0.5)
    assert "deadband" in bench.last.reason
    bench.follow(lambda t: [rng.gauss(0, 0.001) for _ in range(3)], 10)
    assert {tick.output.steering_positions for tick in bench.ticks} == {(math.pi / 4,) * 4}
    assert numbers(bench.hold((0.01, 0, 0), 1)[-1].sent) == approx((0.01, 0, 0))


def test_noisy_wheel_feedback_does_not_swing_the_steering_on_a_slow_ramp():
    rng = Random(2)

    def noisy(sample):
        return dataclasses.replace(sample, wheel_velocities=[v + rng.gauss(0, 0.05) for v in sample.wheel_velocities])

    ticks = Bench(read=noisy).follow(lambda t: (0.02 * t, 0, 0), 5)
    assert max(abs(angle) for tick in ticks for angle in tick.output.steering_positions) < 1e-9
    assert ticks[-1].sent.vx == approx(0.1, abs=0.002)


def test_a_new_command_restarts_no_ramp():
    rng = Random(3)
    runs = Bench().hold((0.5, 0, 0), 1), Bench().follow(lambda t: (0.5 + rng.uniform(-0.001, 0.001), 0, 0), 1)
    constant, jittering = (seconds_until(ticks, lambda tick: tick.sent.vx > 0.495) for ticks in runs)
    assert constant == approx(0.5 / 1.5 + 1.5 / 10 - 0.03, abs=0.015)
    assert jittering <= constant + 0.011


def test_a_pivot_on_a_wheel_leaves_that_module_alone():
    bench = Bench(steering=[0.3] * 4)
    bench.hold((0.18, -0.24, 1), 3)
    assert bench.last.steering_positions[0] == 0.3
    assert [abs(v) * 0.09 for v in bench.last.wheel_velocities] == approx([0, 0.36, 0.48, 0.60], abs=1e-9)
    bench.check()


@pytest.mark.parametrize(("aside", "pivots"), [(-0.0045, True), (0.003, True), (0.0045, False)])
def test_a_goal_near_a_pivot_moves_by_at_most_4_mm_s_at_a_speed_limit_too(aside, pivots):
    """The pivot nearest to a goal further out spins faster than the limit; to one further in, slower."""
    bench, asked = Bench(body__max_angular_speed=1.0), (0.18 + 0.6 * aside, -0.24 - 0.8 * aside, 1.0)
    vx, vy, wz = numbers(bench.hold(asked, 0.1)[-1].output.goal)
    assert math.hypot(vx - asked[0], vy - asked[1], 0.3 * (wz - asked[2])) <= 0.004
    assert ((vx, vy) == approx((0.18 * wz, -0.24 * wz))) == pivots


@pytest.mark.slow
@pytest.mark.parametrize("period", [0.01, 0.05, 0.3])
def test_one_way_round_is_kept_when_the_direction_dithers_about_90_degrees(period):
    def dither(t):
        angle = math.radians(91 if round(t / period) % 2 else 89)
        return 0.3 * math.cos(angle), 0.3 * math.sin(angle), 0

    ticks = Bench().follow(dither, 3, period)
    assert phases(ticks) == ["align", "drive"]
    assert min(tick.output.steering_positions[0] for tick in ticks) >= 0
    assert seconds_until(ticks, rolls) < 0.65
    assert ticks[-1].sent.vy == approx(0.3, abs=0.005)


def test_all_modules_align_before_any_rolls_and_none_fights():
    bench = Bench(steering=[math.radians(angle) for angle in (88, 88, 88, 92)])
    first = next(tick for tick in bench.hold((0.3, 0, 0), 2) if rolls(tick))
    assert all(abs(math.sin(angle)) <= 0.05 for angle in first.joints.steering_positions)
    assert bench.last.steering_positions == approx([0, 0, 0, math.pi])
    assert bench.last.wheel_velocities == approx([0.3 / 0.09] * 3 + [-0.3 / 0.09])
    bench.check()


@pytest.mark.slow
def test_five_turns_of_the_direction_unwind_and_go_on():
    bench = Bench(**stops(360))
    ticks = bench.follow(lambda t: (0.3 * math.cos(0.7 * t), 0.3 * math.sin(0.7 * t), 0), 5 * math.tau / 0.7)
    assert max(abs(angle) for tick in ticks for angle in tick.output.steering_positions) <= math.tau
    assert bench.runner.metrics.tracking_error < 0.3
    assert sum(map(rolls, ticks[-600:])) > 400
    bench.check()


@pytest.mark.slow
@pytest.mark.parametrize("period", [0.05, 1.0])
@pytest.mark.parametrize("limit", [90, math.degrees(1.57)])
def test_a_heading_just_past_a_stop_is_served_without_a_swing(period, limit):
    bench = Bench(**stops(limit))
    ticks = bench.follow(lambda t: (0.005 * (-1) ** round(t / period), 0.3, 0), 8, period if period < 0.5 else 0.05)
    ticks += bench.hold((-0.005, 0.3, 0), 1) + bench.hold((0.005, 0.3, 0), 1) + bench.hold((-0.005, 0.3, 0), 1)
    assert phases(ticks) == ["align", "drive"]
    assert all(tick.sent.vy == approx(0.3, abs=0.003) for tick in ticks[150:])
    bench.check()


def test_sideways_is_in_reach_of_stops_at_1_57_after_a_spin():
    bench = Bench(**stops(math.degrees(1.57)))
    bench.hold((0, 0, -0.6), 2)
    assert numbers(bench.hold((0, -0.2, 0), 3)[-1].sent) == approx((0, -0.2, 0), abs=0.001)


def test_a_heading_out_of_reach_is_named_and_nothing_moves():
    bench = Bench(**stops(45))
    assert not any(map(rolls, bench.hold((0, 0.3, 0), 2)))
    assert bench.last.steering_positions == (0, 0, 0, 0)
    assert "front_left" in bench.last.reason and "cannot reach" in bench.last.reason


class SlowSteering(JointPlant):
    def step(self, steering, wheels):
        most, real = 4 / 3 / 100, self.sample(0).steering_positions
        super().step([at + min(max(to - at, -most), most) for at, to in zip(real, steering)], wheels)


def test_no_wheel_rolls_until_the_measured_angles_are_aligned():
    ticks = Bench(plant=SlowSteering).hold((0, 0.3, 0), 3)
    first = next(tick for tick in ticks if rolls(tick))
    assert [abs(angle) for angle in first.joints.steering_positions] == approx([math.pi / 2] * 4, abs=0.05)
    assert ticks[80].output.reason.endswith("to steer: 31° to go")
    assert phases(ticks) == ["align", "drive"]


@pytest.mark.slow
@pytest.mark.parametrize(("turning", "too_fast"), [(0.5, False), (2.0, True)])
def test_a_command_that_turns_faster_than_the_steering_is_named_as_the_cause(turning, too_fast):
    bench = Bench(steering__max_rate=1.0)
    ticks = bench.follow(lambda t: (0.5 * math.cos(1 + turning * t), 0.5 * math.sin(1 + turning * t), 0), 4)
    waiting = [tick.output.reason for tick in ticks[30:] if tick.output.phase == "align"]
    assert {reason.endswith("the command turns faster than the modules can steer") for reason in waiting} == {too_fast}
    assert too_fast or rolls(ticks[-1])
    bench.check()


def test_the_robot_slows_when_the_steering_falls_behind():
    bench = Bench(plant=SlowSteering)
    bench.hold((0.4, 0, 0), 1)
    ticks = bench.hold((0, 0, 1.3), 5)
    assert any(tick.output.reason.startswith("slowed: ") for tick in ticks)
    assert "fault" not in phases(ticks)
    assert numbers(ticks[-1].sent) == approx((0, 0, 1.3), abs=1e-6)
    assert bench.plant.figures()["slip"] < 0.03


def test_an_offset_wheel_rolls_as_it_steers_so_that_the_body_stands_still():
    offset = {name: {**module, "wheel_offset": 0.045} for name, module in FOUR.items()}
    bench = Bench(offset, steering__max_rate=1.0)
    tick = bench.hold((0.1, 0.3, 0), 0.5)[-1]
    assert tick.output.phase == "align"
    assert tick.output.wheel_velocities == approx([-0.5] * 4)
    assert math.hypot(tick.output.odometry.pose.x, tick.output.odometry.pose.y) < 3e-4
    bench.check()


def test_gearing_that_turns_the_wheel_with_the_steering_is_made_up_for():
    tick = Bench(steering__max_rate=1.0, wheel__coupling_ratio=0.6).hold((0.1, 0.3, 0), 0.5)[-1]
    assert tick.output.wheel_velocities == approx([0.6] * 4)


def test_a_twist_that_is_too_fast_is_scaled_as_a_whole():
    bench = Bench(wheel__max_speed=1.0)
    assert numbers(bench.hold((-1.5, 0, 2), 3)[-1].sent) == approx((-1.5 * 0.521, 0, 2 * 0.521), abs=1e-3)
    assert bench.last.reason == "the command is scaled to 52% by wheel.max_speed"
    bench.check()


def test_deceleration_has_its_own_limit():
    limits = {"body__max_linear_acceleration": 0.5, "body__max_linear_deceleration": 2.0}
    bench = Bench(smooth=False, wheel__max_acceleration=10.0, **limits)
    assert seconds_until(bench.hold((1, 0, 0), 3), lambda tick: tick.sent.vx > 1 - 1e-9) == approx(2.0)
    assert seconds_until(bench.hold((0, 0, 0), 1), lambda tick: not rolls(tick)) == approx(0.5)


def test_a_closed_loop_smoother_does_not_deadlock():
    bench = Bench(steering=[math.pi / 2] * 4)
    bench.runner.tick()
    ticks = bench.follow(lambda t: (min(bench.last.odometry.twist.vx + 0.025, 0.5), 0, 0), 6)
    assert ticks[-1].sent.vx == approx(0.5, abs=1e-6)
    assert max(tick.sent.vx for tick in ticks) < 0.53


@pytest.mark.slow
def test_centripetal_acceleration_scales_the_goal_and_holds_on_the_way():
    bench = Bench(body__max_centripetal_acceleration=0.25)
    assert numbers(bench.hold((1, 0, 1), 3)[-1].sent) == approx((0.5, 0, 0.5))
    bench.hold((1.2, 0, 0), 3)
    assert numbers(bench.hold((0, 0, 3), 5)[-1].sent) == approx((0, 0, 3), abs=1e-6)
    bench.check()


def test_the_spin_never_grows_again_once_it_is_told_to_end():
    bench = Bench()
    bench.hold((0, 0, 1.6), 2)
    spins = [tick.sent.wz for tick in bench.hold((0.55, 0.55, 0), 3)]
    assert all(spin <= min(spins[: i + 1]) + 0.1 for i, spin in enumerate(spins))
    bench.check()


@pytest.mark.slow
@pytest.mark.parametrize("smooth", [True, False])
@pytest.mark.parametrize("slope", [0.2, 0.52, 1.0])
def test_a_planner_that_ramps_down_to_zero_never_makes_the_robot_back_up(smooth, slope):
    bench = Bench(smooth=smooth)
    bench.hold((0.6, 0.3, 0.6), 2)
    before = bench.last.steering_positions
    ticks = bench.follow(lambda t: [max(0.6 - slope * t, 0) * share for share in (1, 0.5, 1)], 4)
    assert min(tick.sent.vx for tick in ticks) > -1e-9
    assert bench.last.steering_positions == approx(before, abs=1e-6)


def test_a_stream_that_brushes_zero_rolls_on_but_one_that_stays_there_stops():
    bench = Bench()
    bench.hold((0.3, 0, 0), 1)
    assert phases(bench.follow(lambda t: (abs(0.3 - 0.3 * t) + 0.001, 0, 0), 2)) == ["drive"]
    ticks = bench.follow(lambda t: (max(0.3 - 0.3 * t, 0.0001 + t / 1e5), 0, 0), 2)
    assert not any(map(rolls, ticks[120:]))


@pytest.mark.parametrize("ticks_a_message", [1, 5])
@pytest.mark.parametrize("body", [{}, {"body__max_linear_acceleration": 1.0, "body__max_angular_acceleration": 3.0}])
def test_a_robot_with_no_jerk_limit_does_not_swerve_while_it_catches_up_with_a_stream(body, ticks_a_message):
    bench = Bench(smooth=False, **body)
    for tick in range(0, 315, ticks_a_message):
        bench.hold((1.2 if tick < 157 else 0.3, 0, 0.2 * math.sin(tick / 50)), ticks_a_message / 100)
    assert max(abs(tick.output.twist.wz) for tick in bench.ticks) < 0.22
    assert abs(bench.plant.pose.yaw) < 0.07
    bench.check()
