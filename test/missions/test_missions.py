"""Missions from Python: their steps, what interrupts them, and what they may not outrank."""

import math

import pytest
from py_trees.common import ParallelPolicy, Status
from py_trees.composites import Parallel, Selector, Sequence
from py_trees.decorators import FailureIsSuccess, Inverter, Repeat, Retry
from pytest import approx
from support.cli import cli
from support.recordings import robot
from support.trips import reasons, trip, trip_under

from benchmarks.trips import Trip, slalom
from swerve_executive import Executive, FollowPath, GoTo, InputError, Mission, Pose, Twist
from swerve_executive.behaviours import (
    Brake,
    Do,
    Drive,
    Follow,
    PhaseBehaviour,
    SendEvent,
    SetPayload,
    Timeout,
    Wait,
    WaitFor,
)
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.simulation.plant import LAGGING, JointPlant

RATE = {"rate": 50.0}


def job(*steps):
    return Mission(Sequence("job", memory=True, children=list(steps)))


def go(x, y=0.0, name="", **options):
    return Do(GoTo(Pose(x, y)), name, **options)


def signal(done, name, value):
    done.runner.call("signal", name, value, done.runner.now)


def events(done):
    return [(event, tick.pose.x) for tick in done.ticks for event in tick.output.events]


def test_the_steps_run_in_turn_and_the_wheels_steer_for_the_next_move_while_it_waits():
    done = trip(**RATE)
    aside = Do(GoTo(Pose(0, 0.3), frame="base"), "aside")
    done.runner.tick(job(go(0.3, name="ahead"), WaitFor("lift", signal="up"), aside, SendEvent(event="delivered")))
    assert done.output.progress.step == "ahead"
    output = done.runner.hold(None, 3.0).output
    assert (output.task, output.progress.step, done.pose.x) == ("running", "lift", approx(0.3, abs=0.002))
    assert "waiting for the signal up" in output.reason
    assert list(map(abs, output.steering_positions)) == approx([math.pi / 2] * 4, abs=0.01)
    signal(done, "up", True)
    done.finish()
    assert (done.output.task, done.output.reason, done.output.progress) == ("done", "", None)
    assert (done.pose.y, [name for name, _ in events(done)]) == (approx(0.3, abs=0.003), ["delivered"])
    assert done.runner.limits.broken == {}


def test_a_tree_that_holds_the_robot_also_keeps_a_waiting_mission_from_steering():
    class Hold(PhaseBehaviour):
        def update(self):
            return self.request(Brake(), "the lift is up")

    done = trip_under(Hold(), **RATE)
    done.runner.tick(job(Wait(seconds=0.5), go(0, 0.3)))
    done.runner.hold(None, 1.5)
    assert (done.moved, done.output.task, done.output.reason) == (False, "running", "the lift is up")


def test_an_event_on_a_path_fires_once_at_its_place_without_a_stop():
    done = trip(**RATE)
    done.finish(job(Do(FollowPath([Pose(), Pose(2, 0)]), events={"horn": 1.2, "start": 0.0, "end": 2.0})))
    assert events(done) == [("start", approx(0)), ("horn", approx(1.2, abs=0.06)), ("end", approx(2, abs=0.01))]
    assert done.halts == 0


def test_docking_ends_on_its_signal_and_backs_off_to_try_again_without_it():
    done = trip(**RATE)
    back_off = Inverter("then fail", Do(GoTo(Pose(-0.2, 0), frame="base")))
    dock = Do(GoTo(Pose(0.4, 0), speed=0.3), "dock", until="contact")
    done.runner.tick(Mission(Retry("docking", Selector("attempt", True, [dock, back_off]), 3)))
    assert "contact" in done.runner.hold(None, 0.2).output.reason and not done.moved
    while done.output.task == "running":
        signal(done, "contact", done.halts >= 2 and done.pose.x > 0.33)
        done.runner.tick()
    assert (done.output.task, done.halts, 0.33 < done.pose.x < 0.399) == ("done", 2, True)
    assert not any(done.output.wheel_velocities)


@pytest.mark.parametrize(
    ("task", "words"),
    [
        (GoTo(Pose(3, 0)), "contact is already on, 3.00 m and 0.00 rad from the goal"),
        (GoTo(Pose(0, 0, 1.5), frame="base"), "contact is already on, 0.00 m and 1.50 rad"),
        (FollowPath([Pose(), Pose(1, 0), Pose(1, 1), Pose()]), "contact is already on, 3.41 m"),
        (GoTo(Pose(), frame="dock"), "contact is already on; finding the goal in the frame dock"),
        (GoTo(Pose(0.02, 0)), ""),
    ],
)
def test_a_contact_that_is_on_from_the_start_counts_only_at_the_goal(task, words):
    done = trip(**RATE, tasks__progress_timeout=1.0)
    signal(done, "contact", True)
    done.finish(job(Do(task, until="contact"), SendEvent("docked")))
    assert (done.output.task, events(done)) == (("failed", []) if words else ("done", [("docked", 0)]))
    assert words in done.output.reason and not done.moved


def test_a_first_option_needs_no_keyword():
    assert (WaitFor("loaded").options["signal"], Wait(2).options["seconds"]) == ("loaded", 2)


def test_a_goal_in_an_unknown_frame_is_not_reported_as_reached(tmp_path):
    config = robot(**RATE)
    with Recorder(config, tmp_path / "run") as recorder:
        output = Trip(config, JointPlant(config), recorder).runner.hold(GoTo(Pose(1, 0), frame="base_link"), 0.2).output
    assert output.progress.distance_left == output.progress.time_left == math.inf
    assert 'use frame="base"' in output.reason
    assert "bit for bit" in cli("replay", tmp_path / "run", "--report", tmp_path / "run.html").out


def test_a_robot_whose_wheels_point_the_right_way_names_no_module_as_late():
    done = trip(**RATE)
    done.finish(job(go(0.05)))
    assert not any("to go" in reason for reason in reasons(done))


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (lambda: Retry("dock", Do(GoTo(Pose(0, 0, 1)), "turn"), 3), "after 3 attempts at its step dock > turn: the"),
        (lambda: Timeout("patience", WaitFor(signal="door"), 0.2), "at its step patience: timed out"),
        (lambda: Do(GoTo(Pose(0, 0, 1)), "turn"), "at its step turn: the way to the goal"),
    ],
)
def test_a_failure_names_its_step_and_no_later_step_starts(step, words):
    done = trip("car")
    done.finish(job(step(), go(1)))
    done.runner.hold(None, 0.3)
    assert (done.output.task, any(any(tick.output.wheel_velocities) for tick in done.ticks)) == ("failed", False)
    assert words in done.output.reason


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (lambda: go(math.nan, name="far"), "step 2 of the mission (far): the x of the goal is nan"),
        (lambda: Do(Twist(1)), "its task is a Twist"),
        (Drive, "step 2 of the mission (Drive): it belongs in the executive's tree"),
        (lambda: SetPayload(mass=50.0), "step 2 of the mission (SetPayload): "),
        (lambda: go(1, events={"horn": 0.5}), "the event horn has no path to lie on"),
        (
            lambda: Do(FollowPath([Pose(), Pose(1, 0)]), events={"horn": 2.0}),
            "the event horn is 2; it must be at most 1",
        ),
        (lambda: Do(FollowPath([Pose(), Pose(1, 0), Pose(1, 1)], face_travel=True)), "needs a turn on the spot"),
    ],
)
def test_a_mission_is_checked_before_the_robot_moves(step, words):
    done = trip("car")
    done.runner.tick(job(go(1), step()))
    output = done.runner.hold(None, 0.1).output
    assert (output.task, done.moved) == ("failed", False)
    assert words in output.reason


def test_what_is_no_tree_is_refused_and_a_missions_step_is_no_part_of_the_executives_tree():
    done = trip()
    assert "the mission's tree is a list" in done.runner.tick(Mission([go(1)])).output.reason
    with pytest.raises(InputError, match="send it as Mission"):
        Executive(robot(), go(1))


@pytest.mark.parametrize("call", ["cancel", "emergency_stop", "disable"])
def test_no_later_step_starts_after_an_interruption(call):
    done = trip(**RATE)
    done.runner.tick(job(go(0.3), SendEvent(event="later"), go(1)))
    done.runner.hold(None, 0.5)
    done.runner.call(call)
    done.runner.hold(None, 1.0)
    for undo in ("reset", "enable", "resume"):
        done.runner.call(undo)
    done.runner.hold(None, 2.0)
    assert (done.output.task, done.pose.x < 0.3, events(done)) == ("none" if call == "cancel" else "failed", True, [])


def test_a_sender_that_repeats_a_mission_runs_it_once_and_does_not_restart_it_after_an_emergency_stop():
    def keep_sending(seconds):
        for _ in range(seconds):
            done.runner.tick(job(Do(GoTo(Pose(0.3, 0), frame="base")), SendEvent(event="there")))
            done.runner.hold(None, 1.0)

    done = trip(**RATE)
    keep_sending(4)
    assert (done.output.task, events(done)) == ("done", [("there", approx(0.3, abs=0.002))])
    done.runner.call("emergency_stop")
    keep_sending(1)
    done.runner.call("reset")
    keep_sending(4)
    assert (done.output.task, done.pose.x) == ("failed", approx(0.3, abs=0.002))


def test_a_repeated_lap_is_driven_each_time_and_the_same_tree_may_be_sent_again():
    done, mission = trip(**RATE), Mission(Repeat("twice", Do(FollowPath([Pose(0.2, 0), Pose()])), 2))
    done.finish(mission)
    assert done.halts == 3
    done.runner.call("cancel")
    done.finish(mission)
    assert (done.output.task, done.halts) == ("done", 7)


def test_a_pause_stops_a_missions_clock():
    done = trip(**RATE)
    done.runner.tick(job(Wait(seconds=0.3), SendEvent(event="over")))
    done.runner.call("pause")
    assert done.runner.hold(None, 1.0).output.reason == "paused; call resume"
    done.runner.call("resume")
    assert done.finish() == approx(0.3, abs=0.021)


class Nudge(PhaseBehaviour):
    def update(self):
        return Status.SUCCESS if self.view.odometry.pose.x > 0.2 else self.request(Follow(Twist(0.5)), "nudging")


class Slow(PhaseBehaviour):
    def update(self):
        self.limit_speed(0.2, "slow")
        return Status.FAILURE if self.parent.name == "root" else Status.RUNNING


def test_the_executives_tree_outranks_a_missions_own_behaviours():
    done = trip_under(Slow(), **RATE)
    done.finish(job(Nudge(), go(0.5)))
    assert (done.output.task, max(tick.sent.vx for tick in done.ticks)) == ("done", approx(0.2, abs=0.002))


def test_a_payload_that_a_mission_sets_binds_its_later_steps():
    done = trip(**RATE, body__mass=50.0, body__centre_of_mass=[0.0, 0.0, 0.2])
    done.finish(job(SetPayload(mass=300.0, centre_of_mass=[0.0, 0.0, 3.0]), go(0.5)))
    assert (done.output.task, done.executive.config.loads.payload.mass) == ("done", 300.0)
    assert "body.centre_of_mass" in {tick.output.limit for tick in done.ticks}
    assert done.runner.limits.broken == {}


@pytest.mark.slow
def test_every_part_of_a_recorded_mission_replays_without_its_code(tmp_path):
    class Broken(PhaseBehaviour):
        def update(self):
            raise OSError("no gripper")

    config = robot(**RATE, body__mass=50.0, body__centre_of_mass=[0.0, 0.0, 0.2])
    route = Do(FollowPath([Pose(0.3 + pose.x, pose.y) for pose in slalom(0.5, 20)]), events={"half": 0.2})
    slowly = Parallel("slowly", ParallelPolicy.SuccessOnOne(), [Slow(), route])
    steps = Nudge(), SetPayload(mass=9.0, centre_of_mass=[0.0, 0.0, 1.0]), slowly, Wait(seconds=0.5), go(0.8, 0.3)
    with Recorder(config, tmp_path, max_megabytes=0.6) as recorder:
        done = Trip(config, JointPlant(config, LAGGING), recorder)
        done.finish(job(*steps, FailureIsSuccess("careless", Broken())))
    assert (done.output.state, done.output.task, recorder.problem) == ("fault", "failed", "")
    assert "Broken raised OSError: no gripper" in done.output.reason and "slow" in reasons(done)
    assert len(parts_in(tmp_path)) > 2
    for recording in (tmp_path, *parts_in(tmp_path)):
        assert "every output is the same, bit for bit" in cli("replay", recording).out
