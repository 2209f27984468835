"""Skipping the planner while a plan is up to date changes nothing that can be seen."""

import pytest

from benchmarks.trips import Trip, slalom
from benchmarks.workloads import CARRIER
from swerve_executive import FollowPath, Pose, Task
from swerve_executive.executive.phases import tasks
from swerve_executive.model.imperfections import LAGGING
from swerve_executive.simulation.plant import JointPlant

pytestmark = pytest.mark.slow


def drive():
    """Drive more corners than one plan holds and then turn back, with a pause, a moving frame and a new limit."""
    config = CARRIER.with_parameters({"rate": 25.0})
    trip, seen = Trip(config, JointPlant(config, LAGGING)), []
    executive, runner = trip.executive, trip.runner
    runner.observers.append(lambda tick: seen.append((tick.output, executive.tree_state, executive.root.tip().name)))
    runner.call("set_frame", "map", Pose(), runner.now)
    runner.tick(FollowPath([*slalom(18.0, 900), Pose(17.5, 0.0)], frame="map", path_tolerance=0.01))
    for call in (
        ("pause",),
        ("resume",),
        ("set_frame", "map", Pose(0.0, 0.004), runner.now),
        ("reconfigure", config.with_parameters({"wheel.max_acceleration": 1.5})),
    ):
        runner.hold(None, 2.0)
        runner.call(*call)
    trip.finish()
    assert trip.output.task is Task.DONE
    return seen


def test_planning_in_every_tick_gives_the_same_outputs(monkeypatch):
    with_shortcut = drive()
    monkeypatch.setattr(tasks, "is_up_to_date", lambda *_: False)
    assert drive() == with_shortcut
