"""What a tree or a program does to a task: holds, speed limits, the policy for steering, and new limits."""

import math

import pytest
from py_trees.common import Status
from pytest import approx
from support.trips import arcs, assert_there, reasons, trip, trip_under, until

from benchmarks.trips import Trip, square
from swerve_executive import FollowPath, GoTo, InputError, Park, Pose, Task, Twist, load_config
from swerve_executive.behaviours import Brake, Follow, PhaseBehaviour
from swerve_executive.files.config import find_config

pytestmark = pytest.mark.slow

S_BEND = arcs((1.0, 0), (1.2, 0.8), (1.2, -0.8))


class Acts(PhaseBehaviour):
    """A behaviour that a test tells what to do."""

    act = None

    def update(self):
        return (self.act and self.act(self)) or Status.FAILURE


def speed(tick):
    return math.hypot(tick.sent.vx, tick.sent.vy)


@pytest.mark.parametrize("name", ["swerve", "car", "forklift"])
@pytest.mark.parametrize("hold", ["Brake", "pause", "cancel", "zero twist"])
def test_a_hold_brakes_along_the_path_and_the_robot_then_goes_on_forward(name, hold):
    done, task = trip_under(acts := Acts(), name=name, rate=50.0), FollowPath(S_BEND, position_tolerance=0.01)
    done.runner.tick(task)
    until(done, lambda: done.pose.yaw > 0.7)  # the bend turns the other way at 0.8
    acts.act = (lambda self: self.request(Brake(), "held")) if hold == "Brake" else None
    done.runner.tick(Twist()) if hold == "zero twist" else done.runner.call(hold.replace("Brake", "resume"))
    output = done.runner.hold(None, 2.5).output
    assert not any(output.wheel_velocities)
    assert output.task is (Task.RUNNING if hold in ("Brake", "pause") else Task.NONE)
    acts.act = None
    done.runner.call("resume")
    done.finish(task)
    assert_there(done, task, 0.01)
    assert (done.stray(S_BEND) < 0.02, min(tick.sent.vx for tick in done.ticks)) == (True, 0)


def scaled_goal(self):
    goal = self.view.goal
    share = 0.3 / max(math.hypot(goal.vx, goal.vy), 0.3)
    return self.request(Follow(Twist(share * goal.vx, share * goal.vy, share * goal.wz)), "slow")


@pytest.mark.parametrize(
    "act", [lambda self: self.limit_speed(0.3, "slow"), scaled_goal], ids=["limit_speed", "Follow"]
)
def test_a_behaviour_slows_a_task_on_its_path_and_says_why(act):
    done, task = trip_under(acts := Acts(), rate=50.0), FollowPath(S_BEND[10:35])
    acts.act = act
    done.finish(task)
    assert (done.output.task, done.stray(task.poses) < 0.02) == (Task.DONE, True)
    assert max(map(speed, done.ticks)) == approx(0.3, abs=0.004)
    assert {tick.output.limit for tick in done.ticks if tick.output.reason == "slow" and speed(tick) > 0.29} == {
        "limit_speed"
    }


def test_a_speed_limit_holds_for_a_twist_until_it_is_lifted():
    done = trip(rate=50.0)
    done.runner.hold(Twist(1.0), 1.5)
    done.runner.call("limit_speed", 0.25)
    output = done.runner.hold(Twist(1.0), 1.2).output
    assert (output.twist.vx, output.limit, "0.25 m/s" in output.reason) == (approx(0.25), "limit_speed", True)
    done.runner.call("limit_speed", None)
    assert done.runner.hold(Twist(1.0), 1.2).sent.vx == approx(1.0)
    for bad in (-1.0, math.nan, "slow"):
        with pytest.raises(InputError, match="the speed limit is"):
            done.executive.limit_speed(bad)


@pytest.mark.parametrize("command", [GoTo(Pose(0.1, 0)), Twist(), Park()], ids=["after done", "zero twist", "Park"])
def test_a_behaviour_moves_nothing_where_no_command_asks_for_motion(command):
    done = trip_under(acts := Acts(), rate=50.0)
    done.finish(command)
    acts.act, stood = lambda self: self.request(Follow(Twist(0.1)), "creeping"), done.pose.x
    done.runner.hold(command, 1.0)
    assert done.pose.x == approx(stood, abs=1e-4)


def test_the_stop_to_steer_tree_stops_a_task_at_its_corners():
    halts = []
    for tree in ("default", "stop_to_steer"):
        done = Trip(load_config(find_config("swerve"), tree).with_parameters({"rate": 50.0}))
        done.finish(FollowPath(square(0.8)[:3], path_tolerance=0.2))
        halts.append((done.output.task, done.halts))
    assert halts == [(Task.DONE, 0), (Task.DONE, 1)]


def test_a_limit_that_is_lowered_shortly_before_the_end_waits_and_the_robot_ends_at_its_goal():
    done, task = trip(rate=50.0), FollowPath(arcs((3.0, 0)))
    done.runner.tick(task)
    until(done, lambda: done.pose.x > 2.0)
    lower = {"body.max_linear_acceleration": 0.3, "body.max_linear_deceleration": 0.3}
    done.runner.call("reconfigure", done.config.with_parameters(lower))
    assert done.executive.limits_in_force.body.max_linear_acceleration > 0.3
    done.finish()
    assert_there(done, task)
    assert max(tick.pose.x for tick in done.ticks) < 3.002
    assert done.executive.limits_in_force is done.executive.config
    assert any("new limits" in reason for reason in reasons(done))


def test_the_tree_shows_the_running_leaf_and_the_output_names_the_limit():
    done, leaves = trip(rate=50.0), []
    done.runner.observers.append(
        lambda _: leaves.extend([node.name for node in done.executive.visited if node.status is Status.RUNNING][:1])
    )
    done.finish(GoTo(Pose(0, 1.0), speed=0.4))
    assert list(dict.fromkeys(leaves))[-4:] == ["SetOff", "TrackSegment", "Stop", "GoalReached"]
    run_task = next(node for node in done.executive.visited if node.name == "RunTask")
    assert run_task.status is Status.SUCCESS
    assert {tick.output.limit for tick in done.ticks if 0.3 < tick.pose.y < 0.7} == {"task.speed"}
