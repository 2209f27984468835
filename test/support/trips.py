"""Tasks on the bundled robots."""

import pytest
from py_trees.composites import Selector
from support.recordings import robot

from benchmarks.trips import Trip, end_of
from swerve_executive import Executive, Task
from swerve_executive.behaviours import default_tree
from swerve_executive.simulation.plant import LAGGING, JointPlant


def trip(name="swerve", joints=LAGGING, **changes):
    config = robot(name, **changes)
    return Trip(config, JointPlant(config, joints))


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
