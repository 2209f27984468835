"""Tricycles, cars and rovers under velocity commands. test/motion/test_properties.py drives random ones."""

import math

import pytest
from pytest import approx
from support.bench import Bench, numbers, phases, rolls, stops
from support.odometry import CAR, TRICYCLE

LOCK = math.radians(35)
TIGHTEST = 0.6 / math.tan(LOCK) + 0.2  # m: the wheelbase over the inner wheel's tangent, and half the track


def test_a_tricycle_steers_its_wheel_before_it_rolls_and_turns_on_the_spot():
    bench = Bench(TRICYCLE, **stops(90))
    ticks = bench.hold((0, 0, 0.5), 2)
    assert phases(ticks) == ["align", "rotate"]
    assert abs(next(filter(rolls, ticks)).joints.steering_positions[0]) > math.pi / 2 - 0.05
    assert abs(bench.last.wheel_velocities[0]) * 0.09 == approx(0.5 * 0.6)
    assert bench.last.wheel_velocities[1:] == bench.last.steering_positions[1:] == (0, 0)
    bench.check()


def test_one_change_to_a_command_does_not_hide_another():
    bench = Bench(TRICYCLE, **stops(90))
    bench.hold((0.003, 0, 0.5), 1.5)
    reason = bench.hold((-0.003, 0.2, 0.5), 0.7)[-1].output.reason
    assert "vy is ignored" in reason and "nearest twist inside the end stops" in reason
    reason = bench.hold((9.0, 0.2, 0), 0.1)[-1].output.reason
    assert "vy is ignored" in reason and "scaled to 17% by wheel.max_speed" in reason


@pytest.mark.slow
def test_a_car_steers_by_ackermanns_angles_and_ignores_vy():
    bench = Bench(CAR, **stops(35))
    assert numbers(bench.hold((1.0, 0.4, 0.5), 3)[-1].sent) == approx((1.0, 0, 0.5), abs=1e-9)
    assert bench.last.steering_positions == approx((math.atan(0.6 / 1.8), math.atan(0.6 / 2.2), 0, 0))
    assert [v * 0.09 for v in bench.last.wheel_velocities] == approx([0, 0, 0.9, 1.1])
    assert bench.last.reason.startswith("vy is ignored")
    bench.check()


@pytest.mark.slow
@pytest.mark.parametrize(("vx", "wz"), [(0.8, 1.5), (-0.5, 2.0), (0.8, -50.0)])
def test_a_turn_tighter_than_the_lock_is_the_tightest_at_the_speed_asked_for(vx, wz):
    bench = Bench(CAR, body__max_centripetal_acceleration=1.0, **stops(35))
    assert numbers(bench.hold((vx, 0, wz), 3)[-1].sent) == approx((vx, 0, math.copysign(vx / TIGHTEST, wz)), abs=1e-6)
    assert bench.last.reason == f"the turn is tighter than the steering's lock: its radius is {TIGHTEST:.2f} m"
    bench.check()


def test_a_spin_that_a_car_cannot_do_leaves_it_at_rest():
    bench = Bench(CAR, **stops(35))
    assert not any(map(rolls, bench.hold((0, 0, 1.0), 1)))
    assert bench.last.steering_positions == (0, 0, 0, 0) and "cannot turn on the spot" in bench.last.reason


@pytest.mark.slow
def test_reversing_keeps_the_steering():
    bench = Bench(CAR, **stops(35))
    before = bench.hold((0.6, 0, 0.3), 2)[-1].output.steering_positions
    ticks = bench.hold((-0.6, 0, -0.3), 2)
    assert phases(ticks) == ["reverse", "drive"]
    assert all(tick.output.steering_positions == approx(before) for tick in ticks)


@pytest.mark.slow
def test_the_base_frame_need_not_lie_on_the_axle():
    bench = Bench({name: {**module, "x": module["x"] - 0.3} for name, module in CAR.items()})
    assert numbers(bench.hold((1.0, 0, 0.5), 3)[-1].sent) == approx((1.0, 0.15, 0.5))
    assert bench.last.reason == ""


@pytest.mark.slow
@pytest.mark.parametrize("robot", ["forklift", "car", "rover", "four_wheel_steering"])
def test_a_bundled_base_follows_a_slalom_without_dragging(robot):
    bench = Bench.of(robot)
    bench.follow(lambda t: (0.3 * math.cos(0.4 * t), 0, 0.2 * math.cos(0.4 * t) * math.sin(t)), 10, 0.1)
    assert bench.runner.metrics.tracking_error < 0.15
    assert bench.plant.slip < 1e-3
    bench.check()
