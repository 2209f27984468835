"""Tasks that are cut back, repeated or interrupted in ways that once moved the robot unasked, or lost the reason."""

import dataclasses
import math

import pytest
from py_trees.composites import Sequence
from pytest import approx
from support.trips import arcs, driven, ended, trip, until

from swerve_executive import FollowPath, GoTo, Mission, Pose, Task
from swerve_executive.behaviours import Do, SignalOn

LINE = arcs((3.0, 0.0), spacing=0.1)
FORWARD = GoTo(Pose(0.5, 0.0), frame="base")


def repeat(done, task, seconds):
    end = done.runner.t + seconds
    until(done, lambda: done.runner.t >= end, lambda: task, period=0.5)


def test_a_path_that_is_cut_back_to_end_behind_the_robot_fails_and_is_not_driven_again():
    done = trip("forklift")
    until(done, lambda: done.pose.x > 2.2, lambda: FollowPath(LINE, speed=0.6))
    repeat(done, FollowPath(LINE[:9], speed=0.6), 2.0)
    assert done.output.task is Task.FAILED and "already passed the end" in done.output.reason
    assert min(tick.twist.vx for tick in done.ticks) > -0.01
    done.finish(GoTo(LINE[0]))
    done.finish(FollowPath(LINE[:9]))
    assert (done.output.task, done.pose.x) == (Task.DONE, approx(0.8, abs=0.005))


def test_a_lap_that_is_extended_after_it_is_done_is_not_driven_again():
    done, lap = trip("forklift"), (3.0, math.tau)
    done.finish(FollowPath(arcs(lap)))
    done.finish(FollowPath(arcs(lap, (1.0, 0.0))))
    assert (done.output.task, driven(done)) == (Task.DONE, approx(4.0, abs=0.1))


def test_a_relative_move_is_made_once_for_a_sender_that_repeats_it():
    done = trip("forklift")
    repeat(done, FORWARD, 5.0)
    assert (done.output.task, done.pose.x) == (Task.DONE, approx(0.5, abs=0.003))


def test_a_relative_move_is_made_again_for_a_sender_that_waited_for_its_end():
    done = trip("forklift")
    done.finish(FORWARD)
    done.finish(FORWARD)
    assert done.pose.x == approx(1.0, abs=0.005)


@pytest.mark.parametrize(
    "task", [FORWARD, Mission(Do(FORWARD)), FollowPath(LINE[:6], frame="map")], ids=["base", "mission", "map"]
)
def test_set_pose_does_not_move_a_goal_that_is_not_in_the_odometry_frame(task):
    done = trip("forklift")
    done.runner.call("set_frame", "map", Pose(), done.runner.now)
    done.runner.tick(task)
    done.runner.hold(None, 0.8)
    done.runner.call("set_pose", Pose(5.0, 5.0, 1.0))
    until(done, ended(done))
    assert (done.output.task, done.halts) == (Task.DONE, 0)
    assert done.miss(Pose(0.5, 0.0)) == approx((0.0, 0.0), abs=0.005)


def test_enable_does_not_let_a_sender_that_never_paused_restart_the_robot():
    done, goal = trip("forklift"), GoTo(Pose(6.0))
    repeat(done, goal, 0.6)
    done.runner.call("disable")
    repeat(done, goal, 2.0)
    done.runner.call("enable")
    stopped_at = done.pose.x
    repeat(done, goal, 2.0)
    assert (done.output.task, done.pose.x) == (Task.FAILED, approx(stopped_at, abs=0.001))
    assert "after a call of disable" in done.output.reason


@pytest.mark.parametrize(("task", "end"), [(FORWARD, ")"), (Mission(Do(FORWARD, "dock")), "at its step dock")])
def test_the_reason_names_the_fault_that_ended_a_task_after_the_fault_has_gone(task, end):
    done = trip("forklift")
    done.runner.tick(task)
    healthy = done.runner.rig.conditions
    for conditions in (healthy, dataclasses.replace(healthy, joint_states=False), healthy, healthy):
        done.runner.rig.conditions = conditions
        done.runner.hold(None, 0.6)
    assert (done.output.state, done.output.task) == ("active", Task.FAILED)
    assert "ended by a fault (no good joint states" in done.output.reason and done.output.reason.endswith(end)


def test_a_mission_that_would_make_its_first_move_for_ever_is_refused():
    done = trip("forklift")
    done.runner.call("signal", "ok", True, done.runner.now)
    done.finish(Mission(Sequence("guarded", False, [SignalOn(signal="ok"), Do(FORWARD), Do(FORWARD)])))
    assert (done.output.task, done.moved) == (Task.FAILED, False)
    assert "step 2" in done.output.reason and "no memory" in done.output.reason
    moves = Sequence("moves", True, [Do(FORWARD), Do(FORWARD)])
    done.finish(Mission(Sequence("guarded", False, [SignalOn(signal="ok"), moves])))
    assert (done.output.task, done.pose.x) == (Task.DONE, approx(1.0, abs=0.005))


def test_a_step_whose_signal_never_comes_fails():
    done = trip("forklift", tasks__progress_timeout=1.0)
    assert done.finish(Mission(Do(FORWARD, until="contact"))) < 1.2
    assert (done.output.task, done.moved) == (Task.FAILED, False)
    assert done.output.reason.endswith("the signal contact has not come")
