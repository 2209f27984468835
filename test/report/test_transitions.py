"""The table of transitions, and the numbers under the plots."""

import math

import numpy as np
import pytest
from pytest import approx
from support.recordings import robot
from support.tracks import FORWARD, LEFT, REST, Script, hesitation

from swerve_executive.executive.executive import Executive
from swerve_executive.model.commands import Drive
from swerve_executive.model.values import JointSample, Twist
from swerve_executive.report.analysis import Analysis
from swerve_executive.report.inputs import asked_for, wheel_velocities
from swerve_executive.report.limits import lines, setting
from swerve_executive.report.series import series
from swerve_executive.report.track import Frame, Track
from swerve_executive.report.transitions import TransitionFinder


def transitions(script):
    return TransitionFinder(Analysis(script.track)).transitions()


def columns(track):
    return {name: values for name, values, _ in series(Analysis(track), {})}


def test_a_staged_change_is_one_transition_with_its_route_time_and_limits():
    start, change = transitions(hesitation(Script()))
    assert (start.route, start.trouble) == ([("drive", approx(0.99))], False)
    assert (change.start, change.seconds, change.stood) == approx((3.0, 2.29, 0.81))
    assert (change.before, change.after) == ([1, 0, 0], [0, 0.5, 0])
    assert change.route == [("stop", approx(1.0)), ("align", approx(0.8)), ("drive", approx(0.49))]
    assert change.causes == [
        ("body.max_linear_acceleration", "1.2 m/s²", approx(1.0)),
        ("steering.max_rate", "5 rad/s", approx(0.8)),
        ("wheel.max_acceleration", "2.2 m/s²", approx(0.49)),
    ]
    assert change.trouble and 400 <= change.focus < 480
    assert (change.reason, change.cause) == ("waiting for rear_left to steer", ("steering.max_rate", "5 rad/s"))


def test_a_new_command_before_the_last_is_reached_starts_a_transition():
    script = Script().leg(0.5, "drive", FORWARD, Twist(0.5)).leg(1, "drive", LEFT, LEFT)
    assert [one.start for one in transitions(script)] == approx([0.0, 0.5])


def test_keeping_up_with_a_planner_is_no_transition():
    script = Script()
    script.twist = Twist(0.5)
    for step in range(100):
        speed = 0.5 + 0.2 * math.sin(step / 10)
        script.leg(0.05, "drive", Twist(speed), Twist(speed - 0.01))
    assert transitions(script) == []


def test_a_stop_that_nobody_asked_for_is_a_hesitation_and_one_that_was_asked_for_is_not():
    script = Script().leg(1, "drive", FORWARD, FORWARD).leg(1, "drive", FORWARD)
    script.leg(1, "stop", REST, REST, limit="body.max_linear_jerk", reason="no command", state="stopping", asked=None)
    script.leg(1, "idle", REST).leg(1, "drive", FORWARD, FORWARD).leg(1, "stop", REST, REST)
    found = transitions(script)
    assert [one.trouble for one in found] == [False, True, False, False]
    assert (found[1].reason, found[1].cause) == ("no command", ("", ""))


def test_crawling_for_the_steering_is_a_hesitation():
    script = Script().leg(0.1, "drive", FORWARD, Twist(0.2)).leg(1, "drive", FORWARD, limit="tracking.delay")
    (crawl,) = transitions(script)
    assert (crawl.trouble, crawl.stood, crawl.cause) == (True, 0.0, ("tracking.delay", "0.1 s"))


def test_a_command_out_of_reach_is_a_hesitation_although_the_goal_is_rest():
    (refusal,) = transitions(Script().leg(2, "idle", REST, asked=LEFT, reason="front_left cannot reach"))
    assert (refusal.stood, refusal.reason) == (approx(2.0), "front_left cannot reach")


def test_limits_are_those_of_their_time():
    script = Script().leg(1, "drive", FORWARD, FORWARD, limit="wheel.max_acceleration").leg(1, "drive", FORWARD)
    script.track.reconfigure(robot(wheel__max_acceleration=1.0))
    script.leg(1, "stop", REST, REST, limit="wheel.max_acceleration")
    assert [one.causes[0][1] for one in transitions(script)] == ["2.2 m/s²", "1 m/s²"]
    assert columns(script.track)["share.wheel.max_acceleration"][[50, 250]] == approx([1 / 2.2, 1.0])
    assert script.track.events == [(200, "set wheel.max_acceleration = 1.0")]


def test_joints_are_drawn_in_the_base_frame_and_at_the_tread():
    own = {"steering_zero": math.pi, "steering_sign": -1, "wheel_sign": -1, "wheel__coupling_ratio": 2.0}
    config = robot(
        steering__min_angle=-1.0, steering__max_angle=6.0, **{f"module__front_left__{k}": v for k, v in own.items()}
    )
    script = Script(Track(config, ""))
    script.lag = 0.1
    drawn = columns(script.leg(1, "drive", FORWARD, FORWARD, heading=4.0).track)  # the encoder wraps on the way
    assert (drawn["heading.0"][-1], drawn["heading.1"][-1]) == approx((180 - math.degrees(4), math.degrees(4)))
    assert (drawn["rate.0"][-1], drawn["speed.0"][-1], drawn["speed.1"][-1]) == approx((-4, -1 + 0.075 * 2 * 4, 1))
    assert drawn["lag.0"] == approx(np.full(100, math.degrees(0.1)))
    assert lines(config)["heading"] == approx(np.degrees([math.pi - 6, -1, math.pi + 1, 6]))


def test_a_setting_is_the_value_that_applies():
    config = robot(module__rear_left__steering__max_rate=2.0)
    names = ("steering.max_rate", "module.rear_left.steering.max_rate", "body.max_linear_deceleration", "odd", "tree")
    assert [setting(config, name) for name in names] == ["5 rad/s", "2 rad/s", "1.2 m/s²", "", ""]


def test_a_field_relative_twist_about_a_centre_is_drawn_as_the_base_would_move():
    assert asked_for(Drive(Twist(1, 0, 2), (0.5, 0.0), True), math.pi / 2) == approx((0, -2, 2))


def test_wheel_speeds_come_from_positions_that_wrap():
    before, after = JointSample(0.0, [0], [3.1]), JointSample(0.01, [0], [3.2 - math.tau])
    assert wheel_velocities(after, before, [9.0]) == approx([10.0])


@pytest.mark.parametrize(
    ("clock", "times", "events"),
    [
        ((5.0, 5.01, 5.3), (0, 0.01, 0.3), []),
        ((5.0, 5.0, math.nan, "x", 5.04), (0, 0.01, 0.02, 0.03, 0.04), []),
        ((5.0, 2.0, 2.01, 1e9), (0, 0.01, 0.02, 0.03), [1, 3]),
    ],
    ids=["late", "stalled and junk", "jumps"],
)
def test_time_only_goes_forward(clock, times, events):
    track, executive = Track(robot(), ""), Executive(robot())
    for now in clock:
        track.add(Frame(now, executive.tick(now, "junk"), "junk", "junk", ()))
    assert columns(track)["t"] == approx(times)
    assert [tick for tick, _ in track.events] == events
