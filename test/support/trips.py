"""Tasks on the bundled robots."""

import cmath
import math

import pytest
from py_trees.composites import Selector
from support.recordings import robot

from benchmarks.trips import Trip, end_of
from swerve_executive import Executive, Pose, Task
from swerve_executive.behaviours import default_tree
from swerve_executive.simulation.plant import LAGGING, JointPlant

QUICK = {
    "steering.max_rate": 12.0,
    "steering.max_acceleration": 200.0,
    "wheel.max_speed": 4.0,
    "wheel.max_acceleration": 7.0,
    "body.max_linear_speed": 4.0,
    "body.max_linear_acceleration": 7.0,
    "body.max_linear_jerk": 200.0,
    "body.max_angular_speed": 10.0,
    "body.max_angular_acceleration": 20.0,
    "body.max_angular_jerk": 600.0,
    "body.emergency_linear_deceleration": 7.0,
    "body.emergency_angular_deceleration": 20.0,
}
"""The changes that make the bundled robot a quick one."""


def trip(name="swerve", joints=LAGGING, **changes):
    config = robot(name, **changes)
    return Trip(config, JointPlant(config, joints))


def arcs(*pieces, spacing=0.05, start=(0.0, 0.0, 0.0)):
    """Poses along arcs, each given as its signed length and its change of yaw. The yaws stay within ±π."""
    place, yaw, poses = complex(*start[:2]), start[2], [Pose(*start)]
    for length, turn in pieces:
        count = round(abs(length) / spacing)
        for _ in range(count):
            place += cmath.rect(length / count, yaw + turn / count / 2)
            yaw += turn / count
            poses.append(Pose(place.real, place.imag, math.remainder(yaw, math.tau)))
    return poses


def moved(poses, x=0.0, y=0.0):
    return [Pose(pose.x + x, pose.y + y, pose.yaw) for pose in poses]


def driven(done):
    """The metres that the robot has really driven."""
    return sum(math.hypot(tick.twist.vx, tick.twist.vy) for tick in done.ticks) / done.config.rate


def until(done, condition, each=None, period=0.2, patience=40.0):
    """Tick until a condition holds, and send `each()` once in every `period` seconds."""
    for tick in range(round(patience * done.config.rate)):
        done.runner.tick(each() if each and tick % round(period * done.config.rate) == 0 else None)
        if condition():
            return
    raise AssertionError(f"still {done.output.task}: {done.output.reason}")


def ended(done):
    return lambda: done.output.task is not Task.RUNNING


def reasons(done):
    return {tick.output.reason for tick in done.ticks}


def assert_arrived(done, task, within=0.002):
    """At the first try, within every limit; and then nothing moves."""
    assert done.output.task is Task.DONE, done.output.reason
    assert [reason for reason in reasons(done) if reason.startswith("the robot")] == []
    assert_there(done, task, within)


def assert_there(done, task, within=0.002):
    assert (done.output.task, done.runner.limits.broken) == (Task.DONE, {})
    assert done.runner.metrics.scrub < 0.001
    steering, count = done.output.steering_positions, len(done.ticks)
    done.runner.hold(None, 0.1)
    for output in (tick.output for tick in done.ticks[count:]):
        assert (output.steering_positions, any(output.wheel_velocities)) == (steering, False)
    assert (done.output.task, done.output.phase, done.output.reason) == (Task.DONE, "idle", "")
    distance, turn = done.miss(end_of(task))
    assert (distance, turn) == (pytest.approx(0, abs=within), pytest.approx(0, abs=2 * within))


def trip_under(*behaviours, name="swerve", **changes):
    """A trip whose tree has these behaviours above the default one."""
    config, tree = robot(name, **changes), Selector("root", memory=False, children=[*behaviours, default_tree()])
    return Trip(config, JointPlant(config, LAGGING), Executive(config, tree))
