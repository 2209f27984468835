"""Killed processes, and disks that are full, slow or gone."""

import gzip
import os
import signal
import subprocess
import sys
import threading
import time
import zlib

import pytest
from support.cli import cli
from support.recordings import Driver, every_call, outputs_in, robot

from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording import writer
from swerve_executive.files.recording.folder import Folder, parts_in
from swerve_executive.files.recording.reader import Recording
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.errors import InputError
from swerve_executive.model.values import Twist

ARC = Twist(0.4, 0.1, 0.5)
PREAMBLE = """
import resource, sys
from support.recordings import *
from swerve_executive.executive.executive import Executive
from swerve_executive.files.recording.recorder import Recorder
"""


def python(code, *arguments):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", PREAMBLE + code, *map(str, arguments)]
    return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)


def drive_until(driver, condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        driver.hold(ARC, 0.01)
        time.sleep(0.005)


@pytest.mark.slow
def test_sigkill_leaves_a_recording_that_replays_and_a_folder_that_is_free(tmp_path):
    with python("Driver(Recorder(robot(), sys.argv[1])).hold(Twist(0.4, 0.1, 0.5), 1e6)", tmp_path) as process:
        try:
            drive_until(Driver(Executive(robot())), lambda: sum(p.stat().st_size for p in parts_in(tmp_path)) > 50_000)
        finally:
            process.kill()
    done = cli("replay", tmp_path)
    assert (process.returncode, done.status) == (-signal.SIGKILL, 0)
    assert "bit for bit" in done.out and "is cut short after line" in done.out
    assert len(outputs_in(tmp_path)) > 50
    Recorder(robot(), tmp_path).close()


@pytest.mark.slow
def test_a_program_that_forgets_to_close_loses_nothing(tmp_path):
    with python("Driver(Recorder(robot(), sys.argv[1])).hold(Twist(0.4), 0.5)", tmp_path):
        pass
    assert cli("replay", tmp_path).out.endswith("50 ticks (0.5 s): every output is the same, bit for bit\n")


def two_ticks(folder, name=""):
    """The one part of a short recording, its lines, and the outputs."""
    with Recorder(robot(), folder, name=name) as recorder:
        (driver := Driver(recorder)).hold(ARC, 0.02)
    (part,) = parts_in(folder)
    return part, gzip.decompress(part.read_bytes()).splitlines(), driver.outputs


@pytest.mark.slow
@pytest.mark.parametrize("packed", [True, False])
def test_a_part_cut_at_any_byte_opens_up_to_its_last_whole_entry(tmp_path, packed):
    part, lines, outputs = two_ticks(tmp_path)
    data = part.read_bytes() if packed else b"\n".join(lines)
    for size in range(len(data)):
        part.write_bytes(data[:size])
        text = zlib.decompressobj(31).decompress(data[:size]) if packed else data[:size]
        if whole := sum(line in lines for line in text.splitlines()):
            assert outputs_in(part) == outputs[: (whole - 1) // 2]
            if size % (len(data) // 60) == 0 or size >= len(data) - 10:  # a replay is slow
                assert cli("replay", part).status == 0
        else:
            with pytest.raises(InputError, match="no whole entry|recording's header"):
                outputs_in(part)


@pytest.mark.parametrize("whole", [1, 2, 3, 5])
@pytest.mark.parametrize("ending", [b"", b"\n", b'\n{"call":'])
def test_a_packed_part_keeps_the_entry_before_its_cut(tmp_path, whole, ending):
    part, lines, _ = two_ticks(tmp_path)
    packer = zlib.compressobj(wbits=31)
    part.write_bytes(packer.compress(b"\n".join(lines[:whole]) + ending) + packer.flush(zlib.Z_SYNC_FLUSH))
    assert len(list(Recording([part]).entries())) == whole
    done = cli("replay", part)
    assert done.status == 0 and f"is cut short after line {whole}," in done.out


@pytest.mark.parametrize("name", ["{{{", "}}}"])
def test_braces_in_a_text_neither_hide_a_cut_nor_make_one(tmp_path, name):
    part, (header, *_), _ = two_ticks(tmp_path, name)
    part.write_bytes(header)
    assert [entry.name for entry in Recording([part]).entries()] == [name]
    part.write_bytes(header[:-1])
    with pytest.raises(InputError, match="no whole entry"):
        outputs_in(part)


@pytest.mark.slow
def test_a_file_that_cannot_grow_never_disturbs_the_driving(tmp_path):
    code = """
resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))
with Recorder(robot(), sys.argv[1]) as recorder:
    print(every_call(recorder) == every_call(Executive(robot())))
print(recorder.problem)
"""
    with python(code, tmp_path) as process:
        assert process.stdout.read() == f"True\nthe recording in {tmp_path} has a gap: File too large\n"
    first = outputs_in(parts_in(tmp_path)[0])
    assert len(first) > 50 and first == every_call(Executive(robot()))[: len(first)]
    assert cli("replay", tmp_path).status == 0


@pytest.mark.slow
def test_recording_starts_again_when_the_disk_has_room(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writer, "_RETRY", 0.01)
    with Recorder(robot(), tmp_path) as recorder:
        driver = Driver(recorder)
        drive_until(driver, lambda: any(part.stat().st_size > 3000 for part in parts_in(tmp_path)))
        with monkeypatch.context() as patch:
            patch.setattr(Folder, "_write", full)
            drive_until(driver, lambda: recorder._writer._failures >= 3)
        drive_until(driver, lambda: len(parts_in(tmp_path)) == 2 and parts_in(tmp_path)[-1].exists())
        driver.hold(ARC, 0.2)
    assert recorder.problem.endswith("has a gap: No space left on device")
    assert len(parts_in(tmp_path)) == 2, "the failed tries leave no files"
    assert outputs_in(tmp_path)[-20:] == driver.outputs[-20:]
    done = cli("replay", tmp_path)
    assert (done.status, done.out.count("bit for bit")) == (0, 2)


def test_ticks_go_on_while_the_disk_hangs_and_the_backlog_is_bounded(tmp_path, monkeypatch):
    awake, write = threading.Event(), Folder._write
    monkeypatch.setattr(Folder, "_write", lambda *arguments: (awake.wait(), write(*arguments)))
    monkeypatch.setattr(writer, "_MAX_BACKLOG", 50_000)
    with Recorder(robot(), tmp_path) as recorder:
        driver = Driver(recorder)
        drive_until(driver, lambda: parts_in(tmp_path))
        driver.hold(ARC, 3)
        assert recorder.problem.endswith("the disk is too slow")
        assert sum(line.size for line, _ in recorder._writer._queue) < 55_000
        awake.set()
        drive_until(driver, lambda: len(parts_in(tmp_path)) == 2)
    assert outputs_in(tmp_path)[-1] == driver.outputs[-1]
    assert cli("replay", tmp_path).out.count("bit for bit") == 2


def test_closing_gives_up_on_a_disk_that_hangs(tmp_path, monkeypatch):
    awake = threading.Event()
    monkeypatch.setattr(Folder, "_write", lambda *_: awake.wait())
    monkeypatch.setattr(writer, "_PATIENCE", 0.01)
    with Recorder(robot(), tmp_path) as recorder:
        Driver(recorder).hold(ARC, 0.1)
    awake.set()
    recorder._writer._thread.join()
    assert "did not take its end" in recorder.problem


@pytest.mark.slow
def test_a_fault_in_the_recorder_itself_never_reaches_the_robot(tmp_path, monkeypatch):
    monkeypatch.setattr(Recorder, "snapshot", lambda *_: 1 / 0)
    with Recorder(robot(), tmp_path, max_megabytes=1) as recorder:
        assert every_call(recorder) == every_call(Executive(robot()))
    assert "ZeroDivisionError" in recorder.problem
    assert cli("replay", tmp_path).status == 0
