"""A loop that ticks more slowly than `rate` stops as soon as one that keeps time, and is told so."""

import itertools

import pytest
from py_trees.common import Status
from py_trees.composites import Selector
from pytest import approx
from support.cli import cli

from swerve_executive import Executive, GoTo, Pose, Twist, load_config
from swerve_executive.behaviours import Follow, PhaseBehaviour, default_tree
from swerve_executive.files.config import find_config
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.testing import LAGGING, JointPlant

CONFIG = load_config(find_config("swerve"))


class Loop:
    """Each of `periods` in turn says for how many of the plant's ticks the joints keep one command."""

    def __init__(self, *periods, executive=None):
        self.executive, self.plant = executive or Executive(CONFIG), JointPlant(CONFIG, LAGGING)
        self.periods, self.ticks = itertools.cycle(periods), 0

    def run(self, command, seconds):
        end = self.ticks + seconds * CONFIG.rate
        while self.ticks < end:
            now = self.ticks / CONFIG.rate
            if command:
                self.executive.command(command, now)
            output = self.executive.tick(now, self.plant.sample(now))
            for _ in range(next(self.periods)):
                self.plant.follow(output)
                self.ticks += 1
        return output


@pytest.mark.parametrize("periods", [(1,), (2,), (5,), (10,), (1, 1, 1, 8), (1, 2)])
@pytest.mark.parametrize(("stop", "metres"), [("emergency", 0.42), ("zero", 0.73)])
def test_late_ticks_do_not_lengthen_a_stop(periods, stop, metres):
    loop = Loop(*periods)
    output = loop.run(Twist(1.2), 2)
    assert output.twist.vx == approx(1.2)
    assert ["ticks come late" in advice for advice in output.advice] == [True] * (periods != (1,))
    start = loop.plant.pose.x
    if stop == "emergency":
        loop.executive.emergency_stop()
    assert not any(loop.run(Twist(), 1.4).wheel_velocities)
    assert loop.plant.pose.x - start == approx(metres, abs=0.015 * max(periods))


def test_a_loop_that_becomes_very_slow_at_speed_still_stops():
    loop = Loop(1)
    loop.run(Twist(1.2), 1.5)
    loop.periods = itertools.repeat(30)
    loop.executive.emergency_stop()
    assert not any(loop.run(None, 1.8).wheel_velocities)


def test_one_stall_is_no_jolt():
    loop = Loop(*[1] * 30, 15, 1)
    before = loop.run(Twist(1.2), 0.45).twist.vx
    assert loop.run(Twist(1.2), 0.01).twist.vx - before == approx(1.2 / CONFIG.rate)


def test_a_slow_loop_reaches_a_goal_without_passing_it():
    loop = Loop(5)
    loop.run(GoTo(Pose(1.0, 0.0, 0.0)), 0.01)
    furthest = max(loop.run(None, 0.05).odometry.pose.x for _ in range(70))
    assert loop.run(None, 0.05).task == "done" and furthest == approx(1.0, abs=0.01)


@pytest.mark.parametrize("ratio", [1.0, 1.01, 1.3, 2.0, 10.0])
def test_ticks_that_come_early_do_not_speed_the_robot_up_any_sooner(ratio):
    executive, plant, steps, speeds = Executive(CONFIG), JointPlant(CONFIG, LAGGING), 0, []
    for tick in range(round(0.7 * CONFIG.rate * ratio)):
        now = tick / CONFIG.rate / ratio
        executive.command(Twist(1.2), now)
        output = executive.tick(now, plant.sample(now))
        while steps <= now * CONFIG.rate:
            plant.follow(output)
            steps += 1
        speeds.append(output.twist.vx)
    assert speeds[-1] == approx(Loop(1).run(Twist(1.2), 0.7).twist.vx, abs=0.07)
    assert speeds[-1] < 1.1


def test_an_early_tick_reports_a_new_task_and_an_emergency_stop_at_once():
    executive, plant = Executive(CONFIG), JointPlant(CONFIG)
    for tick in range(20):
        executive.tick(tick * 1e-4, plant.sample(tick * 1e-4))
    executive.command(GoTo(Pose(1.0)), 0.002)
    assert executive.tick(0.002, plant.sample(0.002)).task == "running"
    executive.emergency_stop()
    assert executive.tick(0.0021, plant.sample(0.0021)).state == "emergency_stop"


def test_a_recording_of_late_ticks_and_refused_settings_replays(tmp_path):
    class Wobbles(PhaseBehaviour):
        def update(self):
            return self.request(Follow(Twist(self.view.twist.vx + 0.1))) if self.view.now < 0.5 else Status.FAILURE

    tree = Selector("root", memory=False, children=[Wobbles(), default_tree()])
    with Recorder(CONFIG, tmp_path, tree=tree) as recorder:
        loop = Loop(5, executive=recorder)
        recorder.signal("distance", float("nan"), 0.0)
        loop.run(Twist(0.5), 0.7)
        recorder.reconfigure(CONFIG.with_parameters({"command_timeout": 0.4}))
        with pytest.raises(ValueError, match="even at rest"):
            recorder.reconfigure(CONFIG.with_parameters({"body.centre_of_mass": [0.9, 0.0, 1.0]}))
        assert loop.run(Twist(0.5), 0.3).phase == "fault"
    assert cli("replay", tmp_path).status == 0
