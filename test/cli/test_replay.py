"""What `replay` says of recordings that are the same, differ, come from elsewhere or are damaged."""

import gzip
import shutil

import pytest
from support.cli import cli, refusal, written
from support.recordings import edit, every_call, outputs_in, robot

from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.recorder import Recorder


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    with Recorder(robot(rate=20.0), folder, max_megabytes=0.4, name="trip") as recorder:
        every_call(recorder)
    assert len(parts_in(folder)) >= 3
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "recording")


def change(folder, header=None, wheel=0.0, **output):
    """Change every header, and the output of tick 30."""

    def changed(entries):
        entries[0].update(header or {})
        for entry in entries:
            if entry.get("call") == "tick" and entry["now"] == 1.5:
                entry["output"]["wheel_velocities"][2] += wheel
                entry["output"].update(output)

    edit(folder, changed)


def test_it_is_exact_and_lists_the_faults(folder):
    done = cli("replay", folder)
    verdict, stop, fault = done.out.splitlines()
    assert (done.status, verdict) == (0, "trip: 260 ticks (13.0 s): every output is the same, bit for bit")
    assert stop.startswith("  tick 140, in the part from 20") and "emergency stop" in stop
    assert "joint_state_timeout" in fault


def test_on_the_same_machine_the_last_bit_counts(folder):
    change(folder, wheel=1e-14)
    done = cli("replay", folder)
    verdict, recorded, replayed = done.out.splitlines()[:3]
    assert (done.status, verdict) == (1, "trip: 260 ticks (13.0 s): the replay first differs at tick 30, 1.50 s in")
    assert recorded == f"  wheel_velocities: recorded {outputs_in(folder)[30].wheel_velocities}"
    assert replayed.strip().startswith("replayed (") and replayed.split("(")[1] != recorded.split("(")[1]
    assert cli("replay", folder, "--tolerance", "1e-9").status == 0


def test_on_another_machine_rounding_and_the_names_of_ties_may_differ(folder):
    change(folder, {"machine": "another"}, wheel=2e-9, limit="wheel.max_speed")
    done = cli("replay", folder)
    assert (done.status, "the same within 0.0001 (the largest difference is 2.0e-09)" in done.out) == (0, True)
    assert cli("replay", folder, "--tolerance", "0").status == 1


@pytest.mark.parametrize("difference", [{"wheel": 1e-3}, {"wheel": float("nan")}, {"phase": "park"}])
def test_on_another_machine_the_motion_may_not(folder, difference):
    change(folder, {"machine": "another", "release": "0.0.1"}, **difference)
    done = cli("replay", folder)
    assert (done.status, "differs at tick 30" in done.out, "release 0.0.1 recorded this" in done.out) == (1, True, True)


def without_a_field(data):
    """Take one field from each dataclass in a snapshot, as if a later release had added it."""
    if isinstance(data, dict) and len(data.get("fields", ())) > 6:
        data["fields"].popitem()
    for item in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        without_a_field(item)


@pytest.mark.slow
@pytest.mark.parametrize("age", [lambda header: header.update(snapshot={"older": [1]}), without_a_field])
def test_a_snapshot_that_no_longer_fits_still_opens_whole(folder, tmp_path, age):
    edit(folder, lambda entries: entries[0]["snapshot"] and age(entries[0]))
    assert cli("replay", folder).status == 0, "a run that is there from its start needs no snapshot"
    whole = outputs_in(folder)
    parts_in(folder)[0].unlink()
    left = outputs_in(folder)
    done = cli("replay", folder, "--report", tmp_path / "report.html")
    assert (done.status, left) == (1, whole[-len(left) :])
    assert f"{len(left)} ticks cannot be replayed: the snapshot of inner state" in done.out
    assert "joint_state_timeout" in done.out and (tmp_path / "report.html").exists()


@pytest.mark.slow
def test_a_tree_that_no_longer_builds_replays_by_the_leaves_that_it_ticked(folder, tmp_path):
    edit(folder, lambda entries: [one["config"]["tree"].update(kind="Retired") for one in entries if "config" in one])
    done = cli("replay", folder, "--report", tmp_path / "report.html")
    assert (done.status, "every output is the same" in done.out) == (0, True)
    assert (tmp_path / "report.html").exists()


def test_a_missing_part_splits_the_run(folder):
    parts_in(folder)[1].unlink()
    done = cli("replay", folder)
    assert (done.status, done.out.count("bit for bit")) == (0, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "line", [b"junk", b"[]", b'{"call":"restore"}', b'{"call":"tick"}', b"[" * 100_000, b"\xff", b"{" * 5_000_000]
)
def test_a_damaged_line_costs_the_rest_of_its_part_only(folder, line):
    first, *later = parts_in(folder)
    lines = gzip.decompress(first.read_bytes()).splitlines()
    first.write_bytes(gzip.compress(b"\n".join([*lines[:21], line, *lines[21:]]), 1))
    done = cli("replay", folder)
    assert (done.status, f"{first}: is damaged after line 21" in done.out) == (1, True)
    assert len(outputs_in(folder)) == 10 + len(outputs_in(*later))


def test_a_wrong_checksum_is_said(folder):
    part = parts_in(folder)[0]
    data = bytearray(part.read_bytes())
    data[-6] ^= 1
    part.write_bytes(data)
    done = cli("replay", folder)
    assert (done.status, "fails its checksum" in done.out) == (1, True)


@pytest.mark.slow
def test_parts_that_were_unpacked_and_saved_on_windows_are_the_same(folder):
    expected = cli("replay", folder)
    for part in parts_in(folder):
        text = gzip.decompress(part.read_bytes()).replace(b"\n", b"\r\n\r\n")
        written(part.with_suffix(""), b"\xef\xbb\xbf" + text.rstrip())
        part.unlink()
    assert cli("replay", folder) == expected


def test_a_part_of_a_later_format_does_not_hide_the_others(folder):
    last = parts_in(folder)[-1]
    last.write_bytes(gzip.compress(b'{"format": 2}\n'))
    done = cli("replay", folder)
    assert (done.status, "bit for bit" in done.out, f"{last}: has format 2" in done.out) == (1, True, True)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("value", [float("nan"), float("inf"), 1e300])
def test_an_output_that_was_a_bug_still_gives_a_report(folder, tmp_path, value):
    change(folder, wheel=value, phase="stop", twist=[value] * 3, goal=[value] * 3, pose=[value] * 6, scrub=value)
    assert cli("replay", folder, "--report", tmp_path / "report.html").status == 1
    assert (tmp_path / "report.html").exists()


def test_bad_input_is_refused(folder, tmp_path):
    assert "No such file" in refusal("replay", tmp_path / "absent")
    assert "holds no recording" in refusal("replay", tmp_path)
    assert "does not open with a recording's header" in refusal("replay", written(tmp_path / "a.csv", "t,vx\n0,1\n"))
    assert "--tolerance is nan" in refusal("replay", folder, "--tolerance", "nan")
    part = parts_in(folder)[0]
    before = part.read_bytes()
    assert "an input" in refusal("replay", folder, "--report", part)
    assert part.read_bytes() == before
    change(folder, {"format": 2})
    assert "has format 2, and this release reads 1; upgrade" in refusal("replay", folder)
