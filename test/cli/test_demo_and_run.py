"""`demo` and `run`, as a user calls them."""

import csv
import fcntl
import os
import struct
import subprocess
import sys
import termios
from pathlib import Path

import pytest
from pytest import approx
from support.cli import cli, refusal, written

from swerve_executive.files.bundled import bundled
from swerve_executive.simulation.tick_table import as_text

ROOT = Path(__file__).resolve().parents[2]
SWERVE = (bundled("config") / "swerve.yaml").read_text(encoding="utf-8")
PROGRAM = (sys.executable, "-m", "swerve_executive")


@pytest.fixture
def trace(tmp_path):
    """0.5 m/s for 4 s, at 20 Hz."""
    return written(tmp_path / "drive.csv", "t,vx,vy,wz\n" + "".join(f"{i / 20},0.5,0,0\n" for i in range(80)))


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_the_demo_is_a_table_of_ten_cases():
    done = subprocess.run([*PROGRAM, "demo"], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert [line.split()[-2:] for line in done.stdout.splitlines()[1:]] == [["kept", "ok"]] * 10


@pytest.mark.slow
@pytest.mark.parametrize("options", ["--plant lagging", "--tree stop_to_steer", "--config differential"])
def test_the_demo_on_another_plant_tree_or_robot(options):
    done = cli("demo", "--json", *options.split())
    assert (done.json["missed"], done.status, done.json["limit_violations"]) == ([], 0, 0)


@pytest.mark.slow
def test_the_demo_fails_a_robot_that_cannot_go_sideways(tmp_path):
    narrow = SWERVE.replace("max_rate: 5.0", "min_angle: -0.7\n      max_angle: 0.7\n      max_rate: 5.0")
    done = cli("demo", "--config", written(tmp_path / "narrow.yaml", narrow))
    assert done.status == 1
    assert "forward to sideways: the command was not reached" in done.out


@pytest.mark.slow
def test_a_trace_ends_with_a_stop(trace, tmp_path):
    done = cli("run", trace, "--json", "--csv", tmp_path / "out.csv")
    summary, rows = done.json, table(tmp_path / "out.csv")
    assert (done.status, summary["limit_violations"], summary["faults"]) == (0, 0, [])
    assert summary["final_pose"] == approx({"x": 2.0, "y": 0, "yaw": 0}, abs=0.01)
    assert summary["tracking_error"] == approx((0.5 / 1.2 + 1.2 / 8) / 2 / 4, abs=0.005)  # half the ramp, of 4 s
    assert len(rows) == round(summary["duration"] * 100)
    middle = {key: rows[200][key] for key in ("t", "phase", "vx", "vy", "wz")}
    assert middle == {"t": "2.0", "phase": "drive", "vx": "0.5", "vy": "0.0", "wz": "0.0"}
    assert (float(rows[200]["rear_left.wheel"]), float(rows[200]["rear_left.steering"])) == approx((0.5 / 0.075, 0))
    assert (rows[-1]["phase"], float(rows[-1]["x"])) == ("idle", approx(summary["final_pose"]["x"]))
    assert cli("run", tmp_path / "out.csv").status == 0


@pytest.mark.slow
def test_a_long_gap_times_out(tmp_path):
    done = cli("run", written(tmp_path / "sparse.csv", "t,vx,wz\n0,0.2,0\n10,0,0\n"), "--json")
    assert done.json["final_pose"]["x"] == approx(0.1, abs=0.01)
    assert "10 s apart, and each times out" in done.err


def test_a_fault_is_status_1(trace):
    done = cli("run", trace, "--imperfection", "wheel_stiction=5", "--json")
    assert (done.status, len(done.json["faults"])) == (1, 1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["nav2_dwpp_path_c", "nav2_rpp_path_b", "choreo_f_e_d"])
@pytest.mark.parametrize("plant", ["ideal", "lagging"])
def test_a_field_trace(field, tmp_path, name, plant):
    robot = SWERVE
    if name.startswith("choreo"):  # planned for a competition robot
        robot = SWERVE.partition("    steering:\n")[0] + (
            "    steering: {max_rate: 14}\n    wheel: {radius: 0.05, max_speed: 5.5, max_acceleration: 14}\n"
        )
    config = written(tmp_path / "robot.yaml", robot)
    done = cli("run", field / "traces" / f"{name}.csv", "--config", config, "--plant", plant, "--json")
    assert (done.status, done.json["broken_limits"], done.err) == (0, {}, "")
    assert done.json["scrub"] <= 0.005
    assert done.json["tracking_error"] < 0.3


@pytest.mark.parametrize("option", ["--csv", "--report", "--record"])
@pytest.mark.parametrize("victim", ["case.yaml", "robot.yaml", "tree.yaml"])
def test_no_output_overwrites_a_file_that_was_read(tmp_path, option, victim):
    written(tmp_path / "tree.yaml", (bundled("trees") / "default.yaml").read_bytes())
    written(tmp_path / "robot.yaml", SWERVE.replace("tree: default", "tree: tree.yaml"))
    written(tmp_path / "case.yaml", "format: 1\nconfig: robot.yaml\nsteps: [{for: 1}]")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert "is an input too" in refusal("run", tmp_path / "case.yaml", option, tmp_path / victim)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_names_stay_text_in_a_spreadsheet(trace, tmp_path):
    robot = SWERVE.replace("[front_left,", "['=1+1',").replace(" front_left:", " '=1+1':")
    named = trace.rename(tmp_path / "@run.csv")
    cli("run", named, "--config", written(tmp_path / "robot.yaml", robot), "--csv", tmp_path / "out.csv")
    row = table(tmp_path / "out.csv")[100]
    assert "'=1+1.wheel" in row and row["run"] == "'@run.csv"
    assert as_text("\t-a;=b\r\n+c") == "'-a;'=b +c"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required: COMMAND"),
        ("demo --plant real", "invalid choice"),
        ("demo --config nothing.yaml", "nothing.yaml: there is no such file"),
        ("demo --tree defalt", "default"),
        ("demo --urdf robot.urdf", "add --plant gazebo"),
        pytest.param(f"demo --tree {'x' * 300}", "name too long", id="a long name"),
        ("demo --csv .", "this is a folder"),
        ("demo --csv out --report out", "another output"),
        ("run nothing.csv", "nothing.csv: there is no such file"),
        ("run drive.csv --csv drive.csv", "is an input too"),
        ("run drive.csv --topic cmd_vel", "only a bag has topics"),
        ("run drive.csv --config drive.csv", "drive.csv: holds no parameters"),
    ],
)
def test_bad_input_gets_one_message(trace, monkeypatch, arguments, message):
    monkeypatch.chdir(trace.parent)
    assert message in refusal(*arguments.split())
    assert list(trace.parent.iterdir()) == [trace]


@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar(trace):
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    done = subprocess.run([*PROGRAM, "run", trace, "--json"], cwd=ROOT, stdout=subprocess.PIPE, stderr=theirs)
    os.write(theirs, b"end")
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"0/4 s driven" in shown and done.stdout.startswith(b"{")
