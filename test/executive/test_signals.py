"""A signal that has never come, is stale or is not a number stops the robot, and is named."""

import math

import pytest
from py_trees.common import Status
from py_trees.composites import Selector, Sequence
from py_trees.decorators import Inverter, RunningIsFailure
from pytest import approx
from support.bench import Bench, rolls, seconds_until

from swerve_executive import GoTo, InputError, Pose, Twist
from swerve_executive.behaviours import (
    Brake,
    Follow,
    Halt,
    LimitSpeed,
    PhaseBehaviour,
    SignalBelow,
    SignalOn,
    SignalSilent,
    default_tree,
)

CRUISE = (0.3, 0, 0)


def halting_on(condition):
    branch = Sequence("guard", memory=False, children=[condition, Halt("too close")])
    return Bench(root=Selector("root", memory=False, children=[branch, default_tree()]))


def send(bench, name, value, age=0.0):
    bench.executive.signal(name, value, bench.runner.now - age)


class KeepsItsDistance(PhaseBehaviour):
    def update(self):
        return self.request(Brake()) if self.view.signals.get("distance", math.inf) < 0.5 else Status.FAILURE


@pytest.mark.parametrize("command", [CRUISE, GoTo(Pose(1, 0, 0))])
@pytest.mark.parametrize("decorator", [None, Inverter, RunningIsFailure])
def test_a_misspelt_signal_keeps_the_robot_at_rest_and_is_named(command, decorator):
    condition = SignalOn(signal="bumper")
    bench = halting_on(decorator("decorated", condition) if decorator else condition)
    send(bench, "bumber", False)
    assert not any(map(rolls, bench.hold(command, 0.3)))
    assert "the signal bumper has not come (these have: bumber)" in bench.last.reason


@pytest.mark.parametrize("default", [False, True])
def test_a_default_counts_while_the_signal_is_missing(default):
    bench = halting_on(SignalOn(signal="bumper", default=default))
    assert rolls(bench.hold(CRUISE, 0.2)[-1]) != default


@pytest.mark.parametrize("reader", [lambda: SignalBelow(signal="distance", value=0.5), KeepsItsDistance])
@pytest.mark.parametrize(
    ("value", "age", "words"),
    [(-math.inf, 0, ""), (math.nan, 0, "distance is not a number"), (2.0, 100, "100 s old"), (2.0, math.nan, "is nan")],
)
def test_a_bad_reading_replaces_a_good_one_and_stops_the_robot(reader, value, age, words):
    bench = halting_on(reader())
    send(bench, "distance", math.inf)
    assert rolls(bench.hold(CRUISE, 0.3)[-1])
    send(bench, "distance", value, age)
    assert not rolls(bench.hold(CRUISE, 0.6)[-1]) and words in bench.last.reason
    send(bench, "distance", 2.0)
    assert rolls(bench.hold(CRUISE, 0.1)[-1])
    bench.check()


def test_text_is_refused_and_the_old_value_does_not_stand():
    bench = halting_on(SignalOn(signal="bumper"))
    send(bench, "bumper", False)
    with pytest.raises(InputError, match="give a bool or a number"):
        send(bench, "bumper", "pressed")
    assert not any(map(rolls, bench.hold(CRUISE, 0.2)))


@pytest.mark.parametrize(("age", "seconds"), [(0.0, 1.0), (0.7, 0.3)])
def test_a_signal_expires_at_its_greatest_age_by_its_own_time(age, seconds):
    bench = halting_on(SignalOn(signal="bumper", max_age=1.0))
    bench.hold(None, 0.05)
    send(bench, "bumper", False, age)
    ticks = bench.hold(CRUISE, 1.1)
    assert seconds_until(ticks, lambda tick: "older than 1 s" in tick.output.reason) == approx(seconds, abs=0.025)


def test_a_signal_from_the_future_expires_too():
    bench = halting_on(SignalOn(signal="bumper", max_age=0.2))
    send(bench, "bumper", False, -1000)
    assert "older than 0.2 s" in bench.hold(CRUISE, 0.3)[-1].output.reason


@pytest.mark.parametrize(("value", "age"), [(math.nan, 0), (1.0, 100)])
def test_a_bad_reading_is_silence(value, age):
    bench = halting_on(SignalSilent(signal="lidar"))
    send(bench, "lidar", value, age)
    assert not any(map(rolls, bench.hold(CRUISE, 0.2)))


def test_a_bad_signal_that_nothing_reads_stops_nothing():
    bench = halting_on(KeepsItsDistance())
    send(bench, "temperature", math.nan)
    assert rolls(bench.hold(CRUISE, 0.2)[-1])


@pytest.mark.parametrize("command", [(0.5, 0, 0), GoTo(Pose(5, 0, 0), speed=0.5)])
def test_the_bundled_tree_is_slow_until_it_hears_that_nobody_is_near(command):
    bench = Bench(tree="slow_near_people")
    assert (bench.hold(command, 1.0)[-1].output.twist.vx, bench.last.reason) == (approx(0.3), "a person is near")
    send(bench, "person_near", False)
    assert bench.hold(command, 1.0)[-1].output.twist.vx == approx(0.5)


def test_a_speed_limit_never_runs_without_its_condition():
    class Nudge(PhaseBehaviour):
        def update(self):
            return self.request(Follow(Twist(0.2)))

    slow = Sequence("slow", False, [SignalOn("near", default=False), LimitSpeed(0.05)])
    bench = Bench(root=Selector("root", False, [slow, Nudge(), default_tree()]))
    assert bench.hold(CRUISE, 0.6)[-1].output.twist.vx == approx(0.2)
