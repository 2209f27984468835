"""Every way back into motion starts from the measured joints, and no single reading moves the robot."""

import dataclasses
import logging

import pytest
from pytest import approx
from support.bench import Bench, config_of, phases, rolls

from swerve_executive import Executive, InputError, JointSample, Pose, Twist
from swerve_executive.testing import Imperfections

CRUISE = (1.0, 0.0, 0.0)


def test_steering_that_is_turned_by_hand_in_an_emergency_stop_goes_on_from_there():
    bench = Bench()
    bench.hold(CRUISE, 0.5)
    bench.executive.emergency_stop()
    bench.hold(None, 1)
    bench.set(steered_by_hand=dict.fromkeys(range(4), 1.5))
    bench.hold(None, 1)
    bench.executive.reset()
    bench.set(steered_by_hand={})
    ticks = bench.hold(None, 0.1) + bench.hold(CRUISE, 2)
    assert ticks[0].output.steering_positions == (1.5,) * 4
    assert ticks[-1].sent.vx == approx(1.0)
    bench.check()


def test_steering_that_still_catches_up_when_a_halt_ends_is_not_taken_for_moved():
    bench = Bench(response=Imperfections(steering_lag=0.25))
    bench.hold((0, 0.5, 0), 0.35)
    bench.executive.emergency_stop()
    bench.executive.reset()
    sent = [abs(tick.output.steering_positions[0]) for tick in bench.hold((0, 0, 0), 1.5)]
    assert sent == sorted(sent)
    assert bench.last.phase == "idle"


def test_a_disabled_robot_brakes_lets_go_and_starts_again_from_its_joints(caplog):
    caplog.set_level(logging.WARNING)
    bench = Bench()
    bench.hold(CRUISE, 1)
    bench.executive.disable()
    assert phases(bench.hold(CRUISE, 1)) == ["stop", "idle", "disabled"]
    start = bench.last.odometry.pose
    bench.set(steered_by_hand=dict.fromkeys(range(4), 1.0))
    bench.hold(CRUISE, 0.1)
    bench.set(pushed=Twist(0.27015, 0.42074, 0.0))
    assert phases(bench.hold(CRUISE, 2)) == ["disabled"]
    assert bench.last.steering_positions == (1.0,) * 4
    assert bench.last.odometry.pose.y - start.y == approx(0.84, abs=0.01)
    bench.set(pushed=Twist())
    bench.hold(CRUISE, 0.1)
    bench.set(steered_by_hand={})
    bench.executive.enable()
    ticks = bench.hold(None, 0.5)
    assert not any(map(rolls, ticks)) and {tick.output.steering_positions for tick in ticks} == {(1.0,) * 4}
    assert phases(bench.hold(CRUISE, 2)) == ["align", "drive"]
    assert caplog.records == []
    bench.check()


@pytest.mark.slow
@pytest.mark.parametrize("calls", ["reset rejoin", "rejoin reset", "disable reset enable", "reset disable enable"])
def test_no_call_restarts_a_robot_whose_planner_kept_sending(calls):
    bench = Bench()
    bench.follow(lambda t: (1.2, 0, 0), 1)
    bench.executive.emergency_stop()
    bench.follow(lambda t: (1.2, 0, 0), 1.5)
    for call in calls.split():
        getattr(bench.executive, call)()
        assert not any(map(rolls, bench.follow(lambda t: (1.2, 0, 0), 0.7)))
    bench.hold((0, 0, 0), 0.05)
    assert rolls(bench.hold(CRUISE, 0.1)[-1])


@pytest.mark.parametrize("stopped", [False, True])
@pytest.mark.parametrize("wheels", [[10_000.0] * 4, [20.0, 0.0, 0.0, 0.0], [10.0] * 4])
def test_one_wild_first_reading_turns_no_wheel(wheels, stopped):
    def wild(sample):
        return sample if sample.stamp else dataclasses.replace(sample, wheel_velocities=wheels)

    bench = Bench(read=wild)
    if stopped:
        bench.executive.emergency_stop()
    ticks = bench.hold((0, 0, 0), 1)
    assert not any(rolls(tick) for tick in ticks if tick.output.phase != "waiting")
    assert bench.plant.pose == Pose()


def test_one_wild_first_steering_reading_is_forgotten_with_the_next():
    bench = Bench(read=lambda s: s if s.stamp else dataclasses.replace(s, steering_positions=[2.0] * 4))
    bench.plant.step = lambda *_: None
    assert bench.hold(None, 0.05)[-1].output.steering_positions == (0.0,) * 4


def test_noise_on_standing_wheels_is_not_taken_over_as_motion():
    executive = Executive(config_of(rate=500.0))
    outputs = [executive.tick(i / 500, JointSample(i / 500, [0.0] * 4, None, [0.3, -0.3, 0.2, 0.1])) for i in range(5)]
    assert not any(any(output.wheel_velocities) for output in outputs)


@pytest.mark.parametrize("ahead", [60.0, 0.0])
def test_a_sample_that_is_repeated_is_stale_whatever_its_clock(ahead):
    last = []

    def hung(sample):
        last[:] = last if sample.stamp > 1.0 else [dataclasses.replace(sample, stamp=sample.stamp + ahead)]
        return last[0]

    ticks = Bench(read=hung).hold(CRUISE, 2.5)
    assert next(tick.t for tick in ticks if tick.output.phase == "fault") == approx(1.21, abs=0.011)
    assert not rolls(ticks[-1])


@pytest.mark.parametrize(
    "call",
    [
        lambda executive: Executive("config/swerve.yaml"),
        lambda executive: Executive(executive.config, tree="default"),
        lambda executive: executive.reconfigure({"rate": 50}),
        lambda executive: executive.set_pose((1.0, 2.0, 0.0)),
        lambda executive: executive.signal("near", "yes", 0.0),
        lambda executive: executive.signal(7, True, 0.0),
    ],
)
def test_an_argument_of_the_wrong_type_raises_input_error(call):
    with pytest.raises(InputError, match="give"):
        call(Executive(config_of()))
