"""A task survives a snapshot at any tick, and a tick's work does not grow with the path."""

import json
import math

import pytest
from support.cli import cli
from support.recordings import robot
from support.trips import trip

from benchmarks.paths import plan_size
from benchmarks.trips import Trip, slalom, traced
from swerve_executive import Executive, FollowPath, GoTo, Pose, Task
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.simulation.plant import LAGGING, JointPlant

pytestmark = pytest.mark.slow

BEND = FollowPath(traced(lambda s: 3.0 * math.e ** (0.25j * s), 600, True))


@pytest.mark.parametrize(("name", "task"), [("swerve", GoTo(Pose(0.2, 0.1, 0.6))), ("car", BEND)])
def test_a_snapshot_at_any_tick_goes_on_the_same(name, task):
    whole, restored = trip(name), trip(name)
    whole.finish(task)
    restored.runner.tick(task)
    while restored.output.task is Task.RUNNING:
        if len(restored.ticks) < 12 or len(restored.ticks) % 7 == 0:
            fresh = Executive(restored.config)
            fresh.restore(json.loads(json.dumps(restored.runner.executive.snapshot())))
            restored.runner.executive = fresh
        restored.runner.tick()
    assert [tick.output for tick in restored.ticks] == [tick.output for tick in whole.ticks]
    assert whole.output.task is Task.DONE


def test_each_part_of_a_recording_replays_from_the_middle_of_a_path(tmp_path):
    with Recorder(config := robot(), tmp_path, max_megabytes=0.3) as recorder:
        done = Trip(config, JointPlant(config, LAGGING), recorder)
        done.finish(FollowPath(slalom(1.5, 30)))
    assert (done.output.task, recorder.problem, len(parts_in(tmp_path)) > 3) == (Task.DONE, "", True)
    for recording in (tmp_path, *parts_in(tmp_path)):
        assert "every output is the same, bit for bit" in cli("replay", recording).out


def test_the_plan_is_no_larger_for_a_longer_path():
    sizes = []
    for count in (5000, 20_000):
        done = trip()
        done.runner.tick(FollowPath(slalom(count / 20, count)))
        done.runner.hold(None, 1.0)
        assert done.output.phase == "drive"
        sizes.append(plan_size(done.executive))
    assert sizes[1] == pytest.approx(sizes[0], rel=0.1)
