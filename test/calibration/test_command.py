"""`calibrate` on each kind of file."""

import gzip
import io
import sys

import numpy as np
import pytest
from pytest import approx
from support.cli import cli, refusal, written

from benchmarks.calibration.drives import JOINTS, joints_for, on_rough_floor, record, seen_at
from swerve_executive import Pose, Twist, load_config
from swerve_executive.calibration.pattern import pattern
from swerve_executive.cli.main import main
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.testing import Imperfections, JointPlant

files = pytest.importorskip("benchmarks.calibration.files")
pytestmark = pytest.mark.slow
ROBOT = """\
rate: 20.0  # the bus is slow
modules: [front, left, right]
module:
  front: {x: 0.3, y: 0.0, steering_joint: s1, wheel_joint: w1}
  left: {x: 0.0, y: 0.2}
  right: {x: 0.0, y: -0.2}
steering: {max_rate: 4.0}
wheel: {radius: 0.05, max_speed: 1.0, max_acceleration: 2.0}
tracking: {delay: 0.5}
"""


class Lab:
    """A tricycle's drive, as rows, as a recording and as a CSV file."""

    def __init__(self, folder):
        self.folder, self.file = folder, written(folder / "robot.yaml", ROBOT)
        self.config = config = load_config(self.file)
        self.real = real = config.with_parameters({"module.front.steering_zero": 0.04, "wheel.radius": 0.051})
        plant, twists = JointPlant(real, Imperfections(steering_lag=0.15, wheel_lag=0.08)), pattern(config, 1.0)
        with Recorder(config, folder / "recording") as recorder:
            self.rows = record(recorder, plant, twists[: len(twists) // 2], gyro=True)
        self.csv = files.write_csv(folder / "drive.csv", config, self.rows, *JOINTS, "poses")

    def calibrate(self, *arguments):
        done = cli("calibrate", *arguments, "--config", self.file)
        assert done.status == 0 and "# the bus is slow" in done.out, done.err
        return load_config(written(self.folder / "new.yaml", done.out)).modules[0], done.err

    def check(self, *arguments):
        front, said = self.calibrate(*arguments)
        assert (front.steering_zero, front.wheel.radius) == approx((0.04, 0.051), rel=0.005, abs=1e-4)
        assert (front.steering.lag, front.wheel.lag) == approx((0.15, 0.08), abs=0.015)
        return said

    def refusal(self, *arguments):
        return refusal("calibrate", *arguments, "--config", self.file)

    def streams(self):
        sent = (
            files.commands(self.rows | {key: self.rows[key][:, :2] for key in JOINTS}, j) for j in ("steering", "wheel")
        )
        return files.joint_states(self.config, self.rows), *sent


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return Lab(tmp_path_factory.mktemp("lab"))


def test_a_csv_file_gives_the_file_the_findings_and_a_picture(lab, tmp_path):
    said = lab.check(lab.csv, "--report", tmp_path / "report.html")
    assert "steering_zero  front" in said and "2.29°" in said and "that the fit did not see" in said
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "2.29°" in page and all(f'"name":"{line}"' in page for line in ("truth", "before", "after"))


def test_a_spreadsheets_csv_with_degrees_and_a_slower_truth_gives_the_same(lab, tmp_path):
    header, *rows = (line.split(",") for line in lab.csv.read_text().splitlines())
    rows = [[*row[:-1], f"{np.degrees(float(row[-1])):.4f}"] if n % 3 == 0 else row[:-3] for n, row in enumerate(rows)]
    lines = [";".join([*header[:-1], "Yaw (deg)"]), *(";".join(row).replace(".", ",") for row in rows)]
    lab.check(written(tmp_path / "sheet.csv", "\ufeff" + "\r\n".join(lines)))


def test_a_column_that_is_not_read_is_named(lab, tmp_path, caplog):
    drive = written(tmp_path / "drive.csv", "t,front.steering,front.wheel_position,yaw_rat\n0,0,0,0\n1,0,1,0\n")
    truth = written(tmp_path / "true.csv", "t,x,y,yaw,quality\n0,0,0,0,1\n1,1,0,0,1\n")
    cli("calibrate", drive, "--truth", truth, "--config", lab.file)
    assert caplog.messages == [
        f"{drive}: line 1: these columns are ignored: 'yaw_rat'",
        f"{truth}: line 1: these columns are ignored: 'quality'",
    ]


def test_a_recording_takes_its_truth_from_another_file(lab, tmp_path):
    lab.check(
        lab.folder / "recording", "--truth", files.write_csv(tmp_path / "true.csv", lab.config, lab.rows, "poses")
    )


def test_a_recording_that_is_cut_short_serves_with_its_gyro(lab, tmp_path):
    whole = gzip.decompress(min((lab.folder / "recording").glob("*.gz")).read_bytes())
    front, said = lab.calibrate(written(tmp_path / "cut.jsonl", whole[: len(whole) * 9 // 10]))
    assert "against a gyro" in said and "is cut short" in said
    assert (front.steering_zero, front.wheel.radius) == (approx(0.04, abs=0.002), 0.05)


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_a_bags_own_odometry_is_not_its_truth(lab, tmp_path, storage):
    odometry = files.poses({"poses": lab.rows["odometry"]}, "/odom")
    lab.check(files.write_bag(tmp_path / "bag", *lab.streams(), odometry, files.poses(lab.rows), storage=storage))


def test_a_bag_with_only_a_gyro(lab, tmp_path):
    front, said = lab.calibrate(files.write_bag(tmp_path / "bag", *lab.streams(), files.imu(lab.rows)))
    assert "against a gyro" in said and front.steering_zero == approx(0.04, abs=0.002)


def test_a_bag_with_two_truths_asks_which(lab, tmp_path):
    few = {"poses": lab.rows["poses"][:5]}
    bag = files.write_bag(tmp_path / "bag", *lab.streams(), files.poses(lab.rows), files.poses(few, "/amcl_pose"))
    assert "/amcl_pose and /mocap could each be the truth; choose one with --pose-topic" in lab.refusal(bag)
    assert "the truth is read from /mocap" in lab.check(bag, "--pose-topic", "mocap")


def test_joints_alone_are_refused_and_end_poses_are_enough(lab, tmp_path):
    rows = {name: own[:150] for name, own in lab.rows.items()}
    joints = files.write_csv(tmp_path / "joints.csv", lab.config, rows, "steering", "wheels")
    assert "those alone tell nothing" in lab.refusal(joints)
    assert "give one for each" in lab.refusal(joints, joints, "--end", 1, 0, 0)
    ends = ["--end", *rows["poses"][-1, 1:].round(4)]
    assert "one motion cannot confirm a change" in lab.refusal(joints, *ends)
    arc = on_rough_floor(joints_for(lab.config, [(Twist(0.5, 0, 0.5), 6)]), lab.real, 0.0, np.random.default_rng(0))
    second = files.write_csv(tmp_path / "arc.csv", lab.config, arc, "steering", "wheels")
    front, said = lab.calibrate(joints, second, *ends, "--end", *arc["poses"][-1, 1:].round(4))
    assert front.steering_zero == approx(0.04, abs=0.01) and "untested" in said


def test_a_marker_that_faces_backwards_needs_its_yaw(lab, tmp_path):
    rows = seen_at(lab.rows, Pose(0.2, 0.0, 3.1416))
    drive = files.write_csv(tmp_path / "drive.csv", lab.config, rows, *JOINTS, "poses")
    assert "--marker-yaw" in lab.refusal(drive)
    assert "give it in rad" in lab.refusal(drive, "--marker-yaw", 180)
    lab.check(drive, "--marker-yaw", 3.1416)


def test_a_test_drive_changes_nothing_in_the_file_but_can_fail_it(lab, tmp_path):
    as_drawn = on_rough_floor(lab.rows, lab.config, 0.0, np.random.default_rng(0))
    test = files.write_csv(tmp_path / "test.csv", lab.config, as_drawn, "steering", "wheels", "poses")
    alone, tested = (cli("calibrate", lab.csv, "--config", lab.file, *more) for more in ([], ["--test", test]))
    assert (alone.status, tested.status) == (0, 1) and alone.out == tested.out
    assert tested.err.endswith("Do not use the new file: it does not lower the error of the test drive.\n")


def test_a_report_without_plotly_is_refused_before_any_drive_is_read(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly", None)
    monkeypatch.setitem(sys.modules, "plotly.offline", None)  # an earlier test may have imported it
    said = refusal("calibrate", tmp_path / "absent.csv", "--config", "swerve", "--report", tmp_path / "page.html")
    assert "pip install plotly" in said


def test_no_file_is_overwritten(lab, tmp_path):
    for option in ("--output", "--report"):
        assert "would overwrite" in lab.refusal(lab.csv, option, lab.file)
    assert "would overwrite" in lab.refusal(lab.csv, "--output", tmp_path / "a", "--report", tmp_path / "a")
    assert lab.file.read_text() == ROBOT and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t,x,y,yaw\n0,0,0,0\n", "name the columns t,front.steering,front.wheel_position,x,y,yaw\n"),
        ("t,front.steering,front.wheel_position,x,y\n0,0,0,0,0\n", "there is no value of yaw"),
        ("t,front.steering,front.wheel_position,x,y,yaw\n0,,0,0,0,0\n", "front.steering is empty in every row"),
        ("t,front.steering,front.wheel_position,x,y,yaw\n0,0,0,0,0,0\n", "no readings"),
        ("t,front.steering,front.wheel_position,x,y,yaw\n0,0,0,0,0,0\n1,0,0,0,0,0\n", "roll less than 0.2 m"),
        ("t,front.steering,front.wheel_position,x,y,yaw\n0,0.0,0,0,0,0\n1,0,inf,0,0,0\n", "line 3: front.wheel"),
        ("t,front.steering,front.wheel_position,x,y,yaw\n2,0,0,0,0,0\n1,0,9,0,0,0\n", "goes back"),
    ],
)
def test_a_table_that_is_no_drive_is_refused(lab, tmp_path, text, words):
    assert words in lab.refusal(written(tmp_path / "bad.csv", text))


def test_a_terminal_gets_a_progress_bar(lab, tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    assert main(["calibrate", str(lab.csv), "--config", str(lab.file), "--output", str(tmp_path / "new.yaml")]) == 0
    assert "%|" in terminal.getvalue() and load_config(tmp_path / "new.yaml").modules[0].steering_zero
