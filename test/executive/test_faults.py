"""Silence, bad values, joints that do not follow, emergency stops and wrong clocks."""

import dataclasses
import math

import numpy as np
import pytest
from pytest import approx
from support.bench import Bench, config_of, phases, rolls, seconds_until

from swerve_executive import Align, Drive, Executive, JointSample, MoveModules, Park, Twist
from swerve_executive.model.imperfections import Imperfections

CRUISE = (1.0, 0.0, 0.0)
BRAKING = 1 / 1.5 + 1.5 / 10  # s from the cruise


def cruising(**changes):
    bench = Bench(**changes)
    assert bench.hold(CRUISE, 1.5)[-1].sent.vx == approx(1.0)
    assert bench.last.reason == ""
    return bench


def stop_time(ticks):
    return seconds_until(ticks, lambda tick: not rolls(tick))


def test_it_waits_for_a_joint_state_and_says_so():
    executive = Executive(config_of())
    executive.command(Twist(1, 0, 0), 0.0)
    output = executive.tick(0.0, None)
    assert (output.phase, output.reason) == ("waiting", "waiting for joint states")
    assert output.wheel_velocities == (0, 0, 0, 0)
    assert executive.visited[-1] is executive.root


def test_silence_stops_and_the_next_command_drives():
    bench = cruising()
    ticks = bench.hold(None, 2)
    assert stop_time(ticks) == approx(0.5 + BRAKING, abs=0.02)
    assert [tick.output.state for tick in (ticks[0], ticks[60], ticks[-1])] == ["active", "stopping", "active"]
    assert "command_timeout" in bench.last.reason
    assert rolls(bench.hold(CRUISE, 0.01)[0])
    bench.check()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (Twist(math.nan, 0, 0), "vx is nan"),
        (Twist(0, 0, -math.inf), "wz is -inf"),
        (Twist(None, 0, 0), "vx is nan"),
        (Twist(0, "1", 0), "vy is nan"),
        (Twist(10**400, 0, 0), "vx is nan"),
        (Drive(Twist(1, 0, 0), (math.nan, 0)), "centre"),
        (Align((1, 0, 0)), "not a Twist"),
        (MoveModules([]), "0 states for 4 modules"),
        (MoveModules(7), "not a list"),
        ([1.0, 0.0, 0.0], "is a list"),
    ],
)
def test_a_bad_command_stops_with_a_reason(bad, words):
    bench, outputs = cruising(), []
    for tick in range(100):
        now = 1.5 + tick / 100
        bench.executive.command(bad, now)
        outputs.append(bench.executive.tick(now, bench.plant.sample(now)))
        bench.plant.step(outputs[-1].steering_positions, outputs[-1].wheel_velocities)
    assert all(words in output.reason for output in outputs)
    assert [output.phase for output in (outputs[0], outputs[-1])] == ["stop", "idle"]
    assert math.isfinite(outputs[-1].odometry.pose.x)


def test_a_huge_command_is_only_too_fast():
    assert Bench().hold((1e308, 1e308, 0), 3)[-1].sent.vx == approx(1.5 / math.sqrt(2))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flaw", "words"),
    [
        ({"steering_positions": [0, math.nan, 0, 0]}, "steering_positions is nan for front_right"),
        ({"steering_positions": (0.0, math.nan, 0.0, 0.0)}, "steering_positions is nan for front_right"),
        ({"steering_positions": (0.0, 0.0, 0.0, 1e13)}, "steering_positions is 1e+13 for rear_right"),
        ({"steering_positions": (0.0,) * 5}, "5 entries for 4 modules"),
        ({"steering_positions": [0, 0]}, "2 entries for 4 modules"),
        ({"wheel_positions": None, "wheel_velocities": [0, 0, 0, math.inf]}, "wheel_velocities is inf for rear_right"),
        ({"stamp": math.nan}, "stamp is nan"),
        ({"stamp": 1.4}, "s old"),
    ],
)
def test_a_bad_joint_state_counts_as_not_received(flaw, words):
    bench = Bench(read=lambda sample: dataclasses.replace(sample, **flaw) if sample.stamp >= 1.5 else sample)
    bench.hold(CRUISE, 1.5)
    assert stop_time(bench.hold(CRUISE, 2)) <= 0.2 + BRAKING + 0.02
    assert bench.last.phase == "fault" and words in bench.last.reason
    assert math.isfinite(bench.last.odometry.pose.x)
    bench.check()


@pytest.mark.slow
@pytest.mark.parametrize("without", ["wheel_positions", "wheel_velocities"])
@pytest.mark.parametrize("value", [None, [math.nan] * 4, [0.0] * 4])
def test_one_wheel_array_is_enough(without, value):
    bench = Bench(read=lambda sample: dataclasses.replace(sample, **{without: value}))
    assert phases(bench.hold(CRUISE, 3)) == ["drive"]


@pytest.mark.parametrize("junk", [None, "left", 1j, 10**400, [0.0]], ids=lambda junk: type(junk).__name__)
def test_a_joint_state_with_an_entry_that_is_no_number_is_named(junk):
    output = Executive(config_of()).tick(1.0, JointSample(1.0, (0.0, 0.0, junk, 0.0), (0.0,) * 4, (0.0,) * 4))
    assert output.phase == "waiting" and "steering_positions is nan for rear_left" in output.reason


def test_numpy_numbers_in_a_joint_state_do_not_reach_the_outputs():
    def in_single_precision(sample):
        return dataclasses.replace(sample, wheel_positions=tuple(np.float32(sample.wheel_positions)))

    bench = Bench(read=in_single_precision)
    bench.hold(CRUISE, 0.5)
    assert type(bench.last.odometry.pose.x) is float and bench.last.odometry.pose.x > 0.1


def test_lost_joint_states_fault_until_they_are_back_and_the_command_was_zero():
    bench = cruising()
    bench.set(joint_states=False)
    bench.hold((0, 0, 0), 2)
    bench.hold(CRUISE, 0.1)
    bench.set(joint_states=True)
    assert not any(map(rolls, bench.hold(CRUISE, 1)))
    assert bench.last.phase == "fault" and "zero command" in bench.last.reason
    bench.hold((0, 0, 0), 0.01)
    assert bench.hold(CRUISE, 1.5)[-1].sent.vx == approx(1.0)
    bench.check()


def test_a_jammed_module_stops_the_robot_and_is_named():
    bench = cruising()
    bench.set(jammed=frozenset({2}))
    ticks = bench.hold((0.3, 0.8, 0), 4)
    assert stop_time(ticks) < 1.5
    assert bench.last.phase == "fault" and bench.last.reason.startswith("rear_left does not steer")
    bench.set(jammed=frozenset())
    assert bench.hold((0, 0, 0), 1)[-1].output.phase == "fault"
    bench.executive.reset()
    assert phases(bench.hold((0, 0, 0), 0.1) + bench.hold(CRUISE, 1))[-1] == "drive"
    bench.check()


@pytest.mark.parametrize(("tolerance", "counts_as_jammed"), [(0.05, True), (0.06, False)])
def test_a_sticky_joint_needs_a_tolerance_of_its_dead_band_plus_one_encoder_step(tolerance, counts_as_jammed):
    """With less, its reading can stand just outside the tolerance, as does that of a joint which has jammed there."""
    joints = Imperfections(delay=0.07, steering_lag=0.24, steering_stiction=0.035, encoder_step=math.tau / 256)
    reasons = []
    for step in range(25):  # headings all across one step of the encoder
        bench = Bench(response=joints, rate=20.0, tracking__steering_tolerance=tolerance)
        bench.hold(Align(Twist(math.cos(heading := 0.5 + 0.001 * step), math.sin(heading))), 3)
        reasons.append(bench.last.reason)
    assert any("is stuck 3° from its command" in reason for reason in reasons) == counts_as_jammed


def test_a_wheel_that_stands_is_named():
    bench = cruising()
    bench.set(wheel_scale={1: 0.0})
    bench.hold(CRUISE, 2)
    assert bench.last.phase == "fault" and bench.last.reason.startswith("front_right's wheel does not follow")


def test_a_wheel_that_reads_high_is_left_to_the_odometry():
    bench = cruising()
    bench.set(wheel_scale={1: 1.3})
    assert phases(bench.hold(CRUISE, 3)) == ["drive"]
    assert bench.last.odometry.excluded == ("front_right",)


@pytest.mark.slow
@pytest.mark.parametrize("by", ["service", "button"])
@pytest.mark.parametrize("consent", [(0, 0, 0), None])
def test_nothing_lurches_after_an_emergency_stop(by, consent):
    bench = cruising()
    bench.executive.emergency_stop() if by == "service" else bench.set(power=False)
    bench.hold(CRUISE, 2)
    bench.set(power=True)
    assert not any(map(rolls, bench.hold(CRUISE, 1) + bench.hold(consent, 1) + bench.hold(CRUISE, 0.1)))
    bench.executive.reset()
    assert not any(map(rolls, bench.hold(CRUISE, 1) + bench.hold(consent, 0.6)))
    assert bench.hold(CRUISE, 0.01)[0].sent.vx == approx(10 * 0.01**2)
    bench.check()


@pytest.mark.parametrize("period", [0.6, 1.0, 2.0])
def test_a_sender_so_slow_that_each_twist_times_out_gives_no_consent(period):
    bench = Bench()

    def keep_sending(count):
        return [tick for _ in range(count) for tick in bench.hold(CRUISE, 0.01) + bench.hold(None, period - 0.01)]

    keep_sending(1)
    bench.executive.emergency_stop()
    keep_sending(2)
    bench.executive.reset()
    assert not any(map(rolls, keep_sending(3) + bench.hold(None, period / 2 + 0.1)))
    assert rolls(bench.hold(CRUISE, 1)[-1])


def test_a_bad_command_is_no_consent():
    bench = cruising()
    bench.executive.emergency_stop()
    bench.hold(CRUISE, 2)
    bench.executive.reset()
    bench.hold((math.nan, 0, 0), 1)
    bench.set(clock_shift=5.0)
    bench.hold(None, 0.02)
    assert not any(map(rolls, bench.hold(CRUISE, 1)))


def test_a_zero_command_between_two_ticks_is_consent():
    bench = Bench()
    bench.executive.emergency_stop()
    bench.hold(CRUISE, 0.1)
    bench.executive.reset()
    bench.executive.command(Twist(), 0.1)
    assert rolls(bench.hold(CRUISE, 0.1)[-1])


def test_the_emergency_deceleration_ignores_jerk_but_not_the_wheels():
    bench = cruising(body__emergency_linear_deceleration=4.0, wheel__max_acceleration=2.5)
    bench.executive.emergency_stop()
    ticks = bench.hold(CRUISE, 0.1)
    bench.executive.reset()
    assert stop_time(ticks + bench.hold((0, 0, 0), 1)) == approx(1 / 2.5)
    bench.check()


def test_a_standing_order_does_not_outlive_an_emergency_stop():
    bench = Bench()
    bench.hold(Park(), 0.05)
    bench.executive.emergency_stop()
    before = bench.hold(None, 0.5)[-1].output.steering_positions
    bench.executive.reset()
    assert bench.hold(None, 1)[-1].output.steering_positions == before
    assert bench.last.phase == "idle"


@pytest.mark.parametrize("jump", [-50.0, 3.0, 1e9])
def test_a_clock_jump_drops_the_old_command_and_is_no_fault(jump):
    bench = cruising()
    bench.set(clock_shift=jump, joint_states=False)
    assert "clock jumped" in bench.hold(None, 0.05)[0].output.reason
    bench.set(joint_states=True)
    assert phases(bench.hold(CRUISE, 1)) == ["drive"]
    bench.check()


@pytest.mark.parametrize(("now", "words"), [(1.5, "stood still"), (math.nan, "nan")])
def test_a_clock_that_stalls_stops_the_robot(now, words):
    bench = cruising()
    for _ in range(120):
        bench.executive.command(Twist(*CRUISE), now)
        output = bench.executive.tick(now, bench.plant.sample(1.5))
        bench.plant.step(output.steering_positions, output.wheel_velocities)
    assert not any(output.wheel_velocities) and words in output.reason


@pytest.mark.slow
def test_a_steering_encoder_that_wraps_causes_no_turn_and_no_fault():
    def wrapped(sample):
        angles = [math.remainder(angle, math.tau) for angle in sample.steering_positions]
        return dataclasses.replace(sample, steering_positions=angles)

    bench = Bench(read=wrapped)
    assert phases(bench.follow(lambda t: (0.4 * math.cos(t), 0.4 * math.sin(t), 0), 14)) == ["drive"]
    assert bench.last.steering_positions == approx([14] * 4, abs=0.05)
    bench.check()


@pytest.mark.parametrize(("wheels", "goes_on"), [([5.0] * 4, True), ([5.0, 5.0, 5.0, -5.0], False)])
def test_a_new_executive_starts_from_the_measured_motion(wheels, goes_on):
    executive, sent = Executive(config_of()), [wheels]
    for tick in range(200):
        executive.command(Twist(0.45, 0, 0), tick / 100)
        output = executive.tick(tick / 100, JointSample(tick / 100, [0.0] * 4, None, sent[-1]))
        assert (output.phase == "waiting") == (tick == 0)
        sent += [output.wheel_velocities] * (tick > 0)
    assert max(abs(a - b) for old, new in zip(sent, sent[1:]) for a, b in zip(old, new)) <= 2 / 0.09 / 100 + 1e-9
    assert all(map(any, sent)) == goes_on
    assert sent[-1] == approx([5.0] * 4)


def test_a_joint_that_reads_one_count_past_its_stop_is_not_sent_there():
    executive = Executive(config_of(steering__min_angle=-1.0, steering__max_angle=1.0))
    assert executive.tick(0.0, JointSample(0.0, [1.0003] * 4)).steering_positions == (1.0,) * 4


@pytest.mark.parametrize("speed", [0.3, 0.4, 0.8])
def test_a_stop_in_mid_turn_under_a_low_jerk_limit_does_not_run_away(speed):
    """The acceleration is across the motion, and the quickest way to stop steering would be to speed up along it."""
    body = {"jerk": 2.0, "acceleration": 0.9, "deceleration": 1.8}
    limits = {f"body__max_linear_{name}": value for name, value in body.items()}
    bench = Bench(steering__max_rate=6.0, steering__max_acceleration=1000.0, **limits)
    bench.hold((speed, 0, 0), 2)
    bench.hold((0, speed, 0), 0.6)
    speeds = [math.hypot(tick.sent.vx, tick.sent.vy) for tick in bench.hold((0, 0, 0), 2)]
    assert max(speeds) < speeds[0] + 0.11 and speeds[-1] == 0.0
    bench.check()
