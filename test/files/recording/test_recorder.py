"""What is recorded comes back, and replays, whatever was passed in."""

import array
import dataclasses
import decimal
import inspect
import math
import typing
from types import SimpleNamespace

import numpy as np
import pytest
from support.cli import cli
from support.recordings import Driver, every_call, outputs_in, robot

from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording import entries
from swerve_executive.files.recording.arguments import STORED_FIELDS
from swerve_executive.files.recording.calls import RECORDED_CALLS
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.commands import Align, Command, Drive, MoveModules
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output
from swerve_executive.model.values import ImuSample, JointSample, ModuleState, Odometry, Pose, Twist

EXACT = "every output is the same, bit for bit"
ZEROS = (0.0,) * 4


def circular():
    loop = []
    loop.append(loop)
    return loop


ODD = {
    "nan": lambda: math.nan,
    "infinity": lambda: -math.inf,
    "minus zero": lambda: -0.0,
    "tiny": lambda: 5e-324,
    "huge": lambda: 10**5000,
    "int": lambda: 1,
    "bool": lambda: True,
    "none": lambda: None,
    "float32": lambda: np.float32(0.1),
    "decimal": lambda: decimal.Decimal("0.1"),
    "complex": lambda: 1j,
    "text": lambda: "0.25",
    "surrogate": lambda: "\ud800\n}",
    "bytes": lambda: b"0.25",
    "object": object,
    "dict": lambda: {"type": "Twist", (1, 2): 3},
    "duck": lambda: SimpleNamespace(vx=0.1, vy=0.0, wz=0.0, speed=0.1, angle=0.0),
    "twist": lambda: Twist(0.1),
    "circular": circular,
    "short": lambda: [0.1, 0.2],
    "long": lambda: [0.0] * 5000,
    "holed": lambda: [0.0, None, 0.0, math.nan],
    "ndarray": lambda: np.full(4, 0.01, dtype=np.float32),
    "array": lambda: array.array("d", [0.01] * 4),
    "generator": lambda: (0.01 for _ in range(4)),
}


def with_odd_values(executive, odd):
    """Put the value in each place that a caller can, between good ticks."""
    driver, good = Driver(executive), Twist(0.3, 0.0, 0.0)
    commands = (
        *(odd(), Twist(0.3, odd(), 0.0), Drive(odd()), Drive(good, odd()), Drive(good, (0.0, 0.0), odd() is None)),
        *(Align(odd()), MoveModules(odd()), MoveModules([odd() for _ in range(4)])),
        *(MoveModules([ModuleState(odd(), 0.0)] * 4), MoveModules([ModuleState()] * 4, odd())),
    )
    for command in commands:
        driver.hold(good, 0.02)
        executive.command(command, driver.now)
        driver.hold(None, 0.02)
    executive.command(good, odd())
    now = driver.now
    samples = (odd(), JointSample(odd(), ZEROS, ZEROS), JointSample(now, odd(), ZEROS), JointSample(now, ZEROS, odd()))
    ticks = [(now, sample) for sample in (*samples, JointSample(now, ZEROS, None, odd()))]
    ticks += [(now, None, imu) for imu in (odd(), ImuSample(odd(), 0.1), ImuSample(now, odd(), odd()))]
    for call in (*ticks, (odd(), None)):
        driver.outputs.append(executive.tick(*call))
    driver.hold(good, 0.05)
    return driver.outputs


@pytest.mark.slow
@pytest.mark.parametrize("odd", ODD.values(), ids=ODD)
def test_odd_arguments_drive_and_replay_as_they_do_unrecorded(tmp_path, odd):
    with Recorder(robot(), tmp_path) as recorder:
        outputs = with_odd_values(recorder, odd)
    assert outputs == with_odd_values(Executive(robot()), odd) == outputs_in(tmp_path)
    assert (recorder.problem, EXACT in cli("replay", tmp_path).out) == ("", True)


@pytest.mark.slow
def test_every_call_replays_and_so_does_each_part_alone(tmp_path):
    with Recorder(robot(), tmp_path, max_megabytes=0.5) as recorder:
        outputs = every_call(recorder)
    assert outputs == every_call(Executive(robot())) == outputs_in(tmp_path)
    assert f"1300 ticks (13.0 s): {EXACT}" in cli("replay", tmp_path).out
    assert len(parts_in(tmp_path)) >= 8
    for part in parts_in(tmp_path):
        assert EXACT in cli("replay", part).out


def test_a_list_that_the_caller_reuses_is_stored_as_it_was(tmp_path):
    steering = [0.0] * 4
    with Recorder(robot(), tmp_path) as recorder:
        for tick in range(20):
            recorder.tick(tick / 100, JointSample(tick / 100, steering, None, ZEROS))
            steering[0] += 0.5
    assert EXACT in cli("replay", tmp_path).out


def test_a_refused_call_is_refused_again(tmp_path):
    with Recorder(robot(), tmp_path) as recorder:
        with pytest.raises(InputError):
            recorder.reconfigure(robot(rate=50.0))
        with pytest.raises(InputError):
            recorder.set_pose(Pose(math.nan))
        Driver(recorder).hold(Twist(0.2), 0.1)
    assert f"10 ticks (0.1 s): {EXACT}" in cli("replay", tmp_path).out


def test_a_recorder_that_is_restored_replays_from_there(tmp_path):
    Driver(moving := Executive(robot())).hold(Twist(0.5), 0.5)
    with Recorder(robot(), tmp_path) as recorder:
        Driver(recorder).hold(None, 0.1)
        recorder.restore(moving.snapshot())
        assert any(recorder.tick(0.5, None).wheel_velocities)
    assert cli("replay", tmp_path).out.count(EXACT) == 2


def test_every_public_method_of_the_executive_is_recorded_with_all_its_parameters():
    methods = {name: method for name, method in inspect.getmembers(Executive, inspect.isfunction) if name[0] != "_"}
    del methods["snapshot"], methods["restore"], methods["prepare"]
    parameters = {name: list(inspect.signature(method).parameters)[1:] for name, method in methods.items()}
    assert parameters == {name: list(row) for name, row in RECORDED_CALLS.items()}, "extend RECORDED_CALLS"
    assert [name for name, each in inspect.getmembers(Executive) if getattr(each, "fset", None)] == []


@pytest.mark.parametrize("kind", dict.fromkeys([*typing.get_args(Command), *STORED_FIELDS]), ids=lambda k: k.__name__)
def test_every_field_of_every_command_is_recorded(kind):
    unread = {"roll", "pitch"} if kind is Pose else set()
    fields = {field.name for field in dataclasses.fields(kind)} - unread
    assert kind in STORED_FIELDS and set(STORED_FIELDS[kind]) == fields, "extend STORED_FIELDS"


def test_arguments_may_be_given_by_keyword(tmp_path):
    with Recorder(robot(), tmp_path) as recorder:
        recorder.command(now=0.0, command=Twist(0.2))
        output = recorder.tick(0.0, joints=JointSample(0.0, ZEROS, ZEROS, ZEROS))
        with pytest.raises(TypeError):
            recorder.tick(0.01)
    assert outputs_in(tmp_path) == [output] and output.goal.vx == pytest.approx(0.2)
    assert EXACT in cli("replay", tmp_path).out


def test_a_folder_may_be_under_the_home_folder_and_the_cap_must_be_a_size(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    with Recorder(robot(), "~/runs") as recorder:
        recorder.tick(0.0, None)
    assert len(parts_in(tmp_path / "runs")) == 1
    for size in (0, -1.0, math.nan, math.inf):
        with pytest.raises(InputError, match="max_megabytes"):
            Recorder(robot(), tmp_path, size)


def test_every_field_of_an_output_is_recorded():
    fields = {field.name for kind in (Output, Odometry) for field in dataclasses.fields(kind)}
    assert set(entries.plain_output(Executive(robot()).tick(0.0, None))) == fields - {"odometry"} | {"measured_twist"}


def test_a_second_run_keeps_the_first_and_other_files(tmp_path):
    (tmp_path / "000001.jsonl.gz").write_text("not ours")
    for name, seconds in (("first", 0.2), ("second", 0.3)):
        with Recorder(robot(), tmp_path, name=name) as recorder:
            Driver(recorder).hold(Twist(0.2), seconds)
    assert cli("replay", tmp_path).out == f"first: 20 ticks (0.2 s): {EXACT}\nsecond: 30 ticks (0.3 s): {EXACT}\n"
    assert (tmp_path / "000001.jsonl.gz").read_text() == "not ours"


@pytest.mark.slow
def test_under_a_cap_the_oldest_goes_and_the_rest_replays(tmp_path):
    for _ in range(2):  # the cap counts the earlier run too
        with Recorder(robot(), tmp_path, max_megabytes=0.1) as recorder:
            outputs = every_call(recorder)
    kept = outputs_in(tmp_path)
    assert 80_000 < sum(part.stat().st_size for part in parts_in(tmp_path)) <= 100_000
    assert 0 < len(kept) < len(outputs) and kept == outputs[-len(kept) :]
    done = cli("replay", tmp_path)
    assert (done.status, f"from tick {len(outputs) - len(kept)}" in done.out, EXACT in done.out) == (0, True, True)


@pytest.mark.slow
def test_a_part_is_a_minute_at_most(tmp_path):
    with Recorder(robot(rate=5.0), tmp_path) as recorder:
        Driver(recorder).hold(None, 130)
    assert [len(outputs_in(part)) for part in parts_in(tmp_path)] == [300, 300, 50]


def test_a_place_that_cannot_be_recorded_in_is_refused(tmp_path):
    (tmp_path / "file").write_text("keep")
    with pytest.raises(InputError, match="this is a file"):
        Recorder(robot(), tmp_path / "file")
    with pytest.raises(InputError, match="cannot record here"):
        Recorder(robot(), tmp_path / "file" / "below")
    with Recorder(robot(), tmp_path), pytest.raises(InputError, match="something else is recording here"):
        Recorder(robot(), tmp_path)
    assert (tmp_path / "file").read_text() == "keep"
