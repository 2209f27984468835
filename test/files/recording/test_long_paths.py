"""The longest path that the executive accepts is recorded whole, and no tick waits for that."""

import math
import threading
import tracemalloc

import numpy as np
import pytest
from support.cli import cli
from support.recordings import Driver, outputs_in, robot

from swerve_executive import Executive, FollowPath, Pose, Recorder
from swerve_executive.files.recording import writer
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.model.tasks import MAX_POSES

EXACT = "every output is the same, bit for bit"


def wave(count, number=float):
    return [Pose(number(i / 30), number(math.sin(i / 300) / 3), number(math.sin(i / 900) / 7)) for i in range(count)]


def drive_into_a_second_part(executive, poses):
    """The outputs, and the most memory that was allocated for the command, and then for the ticks."""
    driver, peaks = Driver(executive), []
    driver.hold(None, 0.05)
    for work in (lambda: executive.command(FollowPath(poses), driver.now), lambda: driver.hold(None, 0.1)):
        tracemalloc.start()
        work()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    return driver.outputs, peaks


@pytest.mark.slow
def test_the_longest_path_replays_whole_and_so_does_a_part_that_starts_on_it(tmp_path):
    with Recorder(robot(), tmp_path, max_megabytes=30) as recorder:
        driver = Driver(recorder)
        recorder.command(FollowPath(wave(MAX_POSES)), 0.0)
        driver.hold(None, 0.2)
    assert (recorder.problem, driver.outputs[-1].task, len(parts_in(tmp_path))) == ("", "running", 2)
    for recording in (tmp_path, parts_in(tmp_path)[1]):
        assert cli("replay", recording).out.endswith(f"20 ticks (0.2 s): {EXACT}\n")


def test_the_thread_that_ticks_encodes_no_long_path_for_a_command_or_for_a_snapshot(tmp_path, monkeypatch):
    """Memory stands for work, so that a busy machine changes nothing. An encoded pose takes over 100 bytes."""
    poses, may_write, drain = wave(20_000), threading.Event(), writer.Writer._drain
    monkeypatch.setattr(writer.Writer, "_drain", lambda self: (may_write.wait(), drain(self)))
    plain_outputs, plain_peaks = drive_into_a_second_part(Executive(robot()), poses)
    with Recorder(robot(), tmp_path, max_megabytes=4) as recorder:
        outputs, peaks = drive_into_a_second_part(recorder, poses)
        may_write.set()
    assert outputs == plain_outputs == outputs_in(tmp_path) and len(parts_in(tmp_path)) == 2
    assert max(recorded - plain for recorded, plain in zip(peaks, plain_peaks)) < 40 * len(poses)


@pytest.mark.parametrize(
    "poses",
    [
        wave(300, np.float32),
        [Pose(i, 0, 0) for i in range(300)],
        [*wave(300, np.float64), Pose(np.float64("nan"))],
        [*wave(300), Pose("far")],
        [*wave(300), (1.0, 2.0, 3.0)],
    ],
    ids=["numpy", "integers", "nan", "text", "a tuple"],
)
def test_a_long_path_of_other_types_replays_and_is_stored_as_it_was_when_given(tmp_path, poses):
    poses = list(poses)
    with Recorder(robot(), tmp_path) as recorder:
        recorder.command(FollowPath(poses), 0.0)
        poses.reverse()
        Driver(recorder).hold(None, 0.1)
    assert recorder.problem == "" and EXACT in cli("replay", tmp_path).out


def test_an_entry_that_a_replay_could_not_read_is_reported_as_a_gap(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "MAX_LINE_BYTES", 20_000)
    with Recorder(robot(), tmp_path) as recorder:
        Driver(recorder).hold(None, 0.05)
        recorder.signal("x" * 20_000, True, 0.05)
    assert "more than a replay reads" in recorder.problem
    assert f"5 ticks (0.1 s): {EXACT}" in cli("replay", tmp_path).out
