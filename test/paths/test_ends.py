"""How a task ends: refused, interrupted, or held up."""

import dataclasses
import math

import pytest
from py_trees.common import Status
from py_trees.composites import Selector
from support.recordings import robot
from support.trips import assert_there, trip

from benchmarks.trips import Trip
from benchmarks.workloads import sprinter
from swerve_executive import Executive, FollowPath, GoTo, JointSample, Pose, Task, Twist
from swerve_executive.behaviours import Brake, PhaseBehaviour, default_tree
from swerve_executive.files.bundled import bundled
from swerve_executive.files.trees import load_tree
from swerve_executive.model.tasks import MAX_POSES
from swerve_executive.testing import LAGGING, Imperfections, JointPlant

AHEAD = GoTo(Pose(0.8, 0))


def under_way(done=None):
    done = done or trip()
    done.runner.tick(AHEAD)
    done.runner.hold(None, 0.6)  # longer than command_timeout
    assert (done.output.task, done.output.phase) == (Task.RUNNING, "drive")
    return done


@pytest.mark.parametrize(
    ("task", "words"),
    [
        (GoTo(Pose(math.nan, 0)), "the x of the goal is nan, which is not finite"),
        (GoTo(Pose(1e9, 0)), "stay within"),
        (GoTo((1, 0, 0)), "the goal is a tuple, not a Pose"),
        (GoTo(Pose(1, 0), speed=0), "speed is 0"),
        (GoTo(Pose(1, 0), path_tolerance=math.nan), "path_tolerance is nan"),
        (FollowPath([]), "the path is empty"),
        (FollowPath(None), "give a list of Pose"),
        (FollowPath([Pose(), Pose(1, 0, math.inf)]), "the yaw of pose 1 of the path is inf"),
        (FollowPath([Pose()] * (MAX_POSES + 1)), "give at most 100,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_task_fails_with_its_reason_and_nothing_moves(task, words):
    executive, plant = Executive(robot()), trip().runner.rig.plant
    executive.command(task, 0.0)
    for tick in range(5):
        output = executive.tick(tick / 100, plant.sample(tick / 100))
        assert (output.task, any(output.wheel_velocities), any(output.steering_positions)) == ("failed", False, False)
    assert words in output.reason


def test_a_tree_with_no_phase_for_tasks_says_what_to_add(tmp_path):
    text = (bundled("trees") / "default.yaml").read_text()
    (old := tmp_path / "tree.yaml").write_text(text.replace("    - RunTask\n", ""))
    done = Trip(dataclasses.replace(robot(), tree=load_tree(str(old))))
    done.finish(AHEAD)
    assert (done.output.task, done.moved) == (Task.FAILED, False)
    assert "add RunTask" in done.output.reason
    assert done.runner.hold(Twist(0.1), 0.2).output.phase == "drive"


def test_the_next_command_ends_it():
    done = under_way()
    done.runner.tick(Twist())
    assert done.runner.hold(None, 1.0).output.phase == "idle"
    assert (done.output.task, done.pose.x < 0.6) == (Task.NONE, True)


@pytest.mark.slow
@pytest.mark.parametrize(("halt", "free"), [("emergency_stop", "reset"), ("disable", "enable"), (None, None)])
def test_an_interrupted_task_fails_and_never_resumes(halt, free):
    done = under_way()
    runner, healthy = done.runner, done.runner.rig.conditions
    runner.rig.conditions = dataclasses.replace(healthy, joint_states=bool(halt))
    if halt:
        runner.call(halt)
    assert runner.hold(None, 1.3).output.task is Task.FAILED
    runner.rig.conditions = healthy
    if free:
        runner.call(free)
    count = len(done.ticks)
    runner.hold(None, 0.8)
    assert not any(any(tick.output.wheel_velocities) for tick in done.ticks[count:])
    assert done.output.task is Task.FAILED
    runner.call("cancel")
    done.finish(AHEAD)
    assert_there(done, AHEAD)


def test_a_user_s_behaviour_holds_it_up_and_then_it_goes_on():
    class Yield(PhaseBehaviour):
        def update(self):
            return self.request(Brake(), "a person is near") if self.view.signals.get("person") else Status.FAILURE

    tree = Selector("root", memory=False, children=[Yield(), default_tree()])
    done = under_way(Trip(robot(), executive=Executive(robot(), tree)))
    done.runner.call("signal", "person", True, done.runner.now)
    output = done.runner.hold(None, 1.0).output
    assert (output.task, output.reason, any(output.wheel_velocities)) == (Task.RUNNING, "a person is near", False)
    done.runner.call("signal", "person", False, done.runner.now)
    done.finish()
    assert_there(done, AHEAD)


@pytest.mark.slow
@pytest.mark.parametrize(("wheels", "words"), [(None, "waiting for odometry"), ((0.0,) * 4, "showed no motion")])
def test_a_task_with_no_odometry_fails_and_says_why_however_often_it_is_sent(wheels, words):
    config = robot(rate=50.0, tasks__progress_timeout=10.0 if wheels else 1.0)
    executive, plant, said = Executive(config), JointPlant(config, LAGGING), set()
    for tick in range(500):
        if tick % 50 == 0:
            executive.command(GoTo(Pose(1, 0), speed=0.04), tick / 50)
        output = executive.tick(tick / 50, JointSample(tick / 50, plant.steering, wheels, wheels))
        plant.follow(output)
        said |= {output.reason} if output.task == "failed" else set()
    assert plant.pose.x < 0.2 and any(words in reason for reason in said)


@pytest.mark.parametrize("ticks_meanwhile", [True, False])
def test_a_goal_has_failed_by_the_time_that_the_first_joint_state_comes_two_minutes_later(ticks_meanwhile):
    executive, plant = Executive(config := robot(rate=10.0)), JointPlant(config)
    executive.command(AHEAD, 0.0)
    for tick in range(1200 * ticks_meanwhile):
        executive.tick(tick / 10, None)
    for tick in range(1200, 1210):
        output = executive.tick(tick / 10, plant.sample(tick / 10))
        assert (output.task, any(output.wheel_velocities)) == ("failed", False)
    assert "waiting for joint states" in output.reason


@pytest.mark.slow
def test_a_task_ends_on_wheels_that_will_not_creep():
    done = trip(joints=dataclasses.replace(LAGGING, wheel_stiction=0.06), rate=50.0)
    assert done.finish(AHEAD) < 15
    assert (done.output.state, done.miss(AHEAD.pose)[0] < 0.01) == ("active", True)
    assert done.output.task is Task.DONE or done.output.reason


SLOW_BUSES = [
    Imperfections(delay=0.2, wheel_lag=0.05),
    Imperfections(delay=0.3, wheel_lag=0.15, report_period=0.05, wheel_velocities=False),
]


@pytest.mark.parametrize("distance", [0.1, 0.4])
@pytest.mark.parametrize("joints", SLOW_BUSES)
@pytest.mark.parametrize("quick", [False, True])
def test_wheels_behind_a_slow_bus_reach_their_first_goal_and_do_not_pass_it(quick, joints, distance):
    config, goal = sprinter() if quick else robot(), GoTo(Pose(distance))
    done = Trip(config, JointPlant(config, joints))
    done.finish(goal)
    assert_there(done, goal)
    assert max(tick.pose.x for tick in done.ticks) < distance + 0.005


def test_a_localiser_that_keeps_correcting_the_pose_does_not_hide_that_the_robot_stands():
    config = robot(rate=50.0, tasks__progress_timeout=1.0)
    executive, plant = Executive(config), JointPlant(config)
    executive.command(GoTo(Pose(1, 0)), 0.0)
    for tick in range(150):
        executive.set_pose(Pose(0.0, 0.004 * (tick // 5 % 2)))
        output = executive.tick(tick / 50, JointSample(tick / 50, plant.steering))
        plant.follow(output)
    assert output.task == "failed" and "made no progress" in output.reason
