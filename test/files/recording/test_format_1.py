"""A recording that release 0.1 made, which every later release must open. Never make it again.

The motion may improve, so nothing here asks for the same outputs.
"""

import math
from pathlib import Path

import pytest
from support.cli import cli

from swerve_executive.files.recording.entries import Call, Header
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.reader import Recording
from swerve_executive.model.commands import Align, Drive, MoveModules, Park
from swerve_executive.model.values import ModuleState, Pose, Twist

SAMPLE = Path(__file__).parent / "format_1"


def calls(method):
    return [entry for entry in Recording([SAMPLE]).entries() if isinstance(entry, Call) and entry.method == method]


def test_its_config_and_inputs_are_as_they_were_given():
    recording = Recording([SAMPLE])
    first, *later = (entry for entry in recording.entries() if isinstance(entry, Header))
    assert (recording.notes, first.snapshot, len(later)) == ([], None, 1)
    assert (first.config.rate, first.config.modules[3].name, first.config.tree.kind) == (10.0, "rear_right", "selector")
    commands = [call.arguments[0] for call in calls("command")]
    assert commands[0] == Twist(0.0, 0.5, 0.0)
    assert commands[20] == Drive(Twist(0.4, 0.0, 0.5), (0.1, -0.2), field_relative=True)
    assert math.isnan(commands[30].vx) and commands[30].vy == math.inf
    assert commands[40:70:10] == [Park(), Align(Twist(wz=1.0)), MoveModules((ModuleState(0.1, 0.2),) * 4, "linear")]
    assert type(commands[70]).__name__ == "str"
    assert calls("set_pose")[0].arguments == (Pose(10.0, -3.0, 1.0),)
    assert calls("reconfigure")[0].arguments[0].body.max_linear_speed == 0.25
    assert [len(calls(method)) for method in ("tick", "emergency_stop", "reset", "rejoin")] == [130, 1, 1, 1]
    now, joints, imu = calls("tick")[25].arguments
    assert (now, joints.stamp, len(joints.wheel_positions), imu.orientation) == (2.5, 2.5, 4, (0.0, 0.0, 0.0, 1.0))


def test_its_outputs_are_as_they_were_recorded():
    ticks = calls("tick")
    sideways = ticks[19].output
    assert (sideways.phase, sideways.state, sideways.twist.vy) == ("drive", "active", pytest.approx(0.5))
    assert [abs(value) for value in sideways.wheel_velocities] == pytest.approx([0.5 / 0.075] * 4)
    assert (0, "RUNNING", "") in ticks[19].tree
    assert (ticks[75].output.phase, ticks[119].output.phase) == ("emergency_stop", "fault")
    assert ticks[59].output.odometry.pose.x == pytest.approx(10.0, abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(("parts", "ticks"), [(slice(None), "130 ticks"), (slice(1, None), "ticks from tick")])
def test_it_gives_a_report_from_its_start_or_from_a_snapshot(tmp_path, parts, ticks):
    done = cli("replay", *parts_in(SAMPLE)[parts], "--report", tmp_path / "report.html")
    assert (done.status in (0, 1), done.err, ticks in done.out) == (True, "", True)
    assert "no good joint states" in done.out
    assert (tmp_path / "report.html").stat().st_size > 0
