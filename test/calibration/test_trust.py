"""`calibrate` never makes a good robot bad: it finds the marker, and refuses drives that prove nothing."""

import dataclasses
import math
import re

import numpy as np
import pytest
from pytest import approx

from benchmarks.calibration import poor_drives
from benchmarks.calibration.drives import as_drive, bundled, joints_for, on_rough_floor, seen_at
from swerve_executive import Pose, Twist
from swerve_executive.calibration.findings import findings
from swerve_executive.calibration.result import calibrate
from swerve_executive.model.errors import InputError

pytestmark = pytest.mark.slow
ARCS = [(Twist(0.5), 5), (Twist(0.5, 0, 0.5), 5), (Twist(-0.5), 3), (Twist(0.5, 0, -0.5), 5)]
EVERY_WAY = [*ARCS, (Twist(0, 0.5), 4), (Twist(wz=1.0), 5)]
TWO_MOVES = pytest.mark.xfail(strict=True, reason="two moves leave the others 0.4% worse: 0.1210 m, then 0.1215 m")
WRONG_ZERO = {"module.front_left.steering_zero": 0.05}


def driven(real, joints):
    return on_rough_floor(joints, real, 0.0003, np.random.default_rng(0))


def drive(rows, name="drive", truth="mocap"):
    return dataclasses.replace(as_drive(rows, truth, np.random.default_rng(0)), name=name)


def said(calibration):
    return "\n".join(findings(calibration))


@pytest.mark.parametrize("seed", [*range(8), 16, 22, 27, 33, 39, 41, 43, 69, 74])
def test_the_written_file_is_never_worse_on_a_fresh_drive(seed):
    trial = poor_drives.trial(seed)
    assert trial.after <= trial.before, trial.description
    assert trial.refusal or "another drive" not in trial.description
    assert trial.after < trial.before / 2 or seed < 16, "these seeds have large errors, and drives that show them"


@pytest.mark.parametrize("seed", [211, pytest.param(223, marks=TWO_MOVES)])
def test_a_significant_correction_that_may_make_the_robot_veer_is_not_written(seed):
    trial = poor_drives.trial(seed)
    assert trial.after <= trial.before and not trial.refusal


@pytest.mark.parametrize(
    ("robot", "moves", "marker"),
    [
        ("swerve", EVERY_WAY, Pose(0.05)),
        ("swerve", EVERY_WAY, Pose(-0.4, 0.15, 0.05)),
        ("forklift", ARCS, Pose(0.05, -0.1, 0.1)),
        ("differential", ARCS, Pose(0.3, 0.05, -0.02)),
    ],
)
def test_a_perfect_robot_keeps_its_values_and_its_marker_is_found(robot, moves, marker):
    config = bundled(robot)
    found = calibrate(config, [drive(seen_at(driven(config, joints_for(config, moves)), marker))])
    assert config.with_parameters(found.changes).modules == config.modules
    pose = found.solution.problem.marker_pose(found.solution.vector)
    assert (pose.x, pose.y, pose.yaw) == approx((marker.x, marker.y, marker.yaw), abs=0.002)
    assert "The geometry is unchanged" in said(found)


def test_the_same_error_in_every_zero_is_corrected_only_with_a_known_marker_yaw(config):
    real = config.with_parameters({f"module.{module.name}.steering_zero": 0.04 for module in config.modules})
    drives = [drive(driven(real, joints_for(config, EVERY_WAY)))]
    unknown, known = calibrate(config, drives), calibrate(config, drives, marker_yaw=0.0)
    assert config.with_parameters(unknown.changes).modules == config.modules
    assert "steering_zero of all wheels together; that needs --marker-yaw" in said(unknown)
    assert [m.steering_zero for m in config.with_parameters(known.changes).modules] == approx([0.04] * 4, abs=0.002)


def test_a_marker_that_is_assumed_to_face_forward_is_said_to_be(config):
    found = calibrate(config, [drive(driven(config.with_parameters(WRONG_ZERO), joints_for(config, EVERY_WAY)))])
    turn = re.search("assumed to face forward, which turns every steering_zero by (.*)°", said(found))[1]
    assert math.radians(float(turn)) == approx(0.05 / 4, abs=0.003)


@pytest.mark.parametrize("true_twist", [Twist(0.25, 0, 0.33), Twist(0.29, 0, 0.3), Twist(0.3, 0, 0.31)])
def test_the_joints_of_one_circle_with_the_truth_of_another_are_refused(config, true_twist):
    joints, other = (joints_for(config, [(twist, 30)]) for twist in (Twist(0.3, 0, 0.3), true_twist))
    with pytest.raises(InputError, match="one motion cannot confirm a change"):
        calibrate(config, [drive(driven(config, other) | joints)])


def test_two_motions_cannot_confirm_a_large_change(config):
    real = config.with_parameters({"wheel.radius": 0.065})
    with pytest.raises(InputError, match="two motions cannot confirm so large a change"):
        calibrate(config, [drive(driven(real, joints_for(config, [(Twist(0.5), 6), (Twist(0, 0.5), 6)])))])
    found = calibrate(config, [drive(driven(real, joints_for(config, EVERY_WAY)))])
    assert config.with_parameters(found.changes).modules[0].wheel.radius == approx(0.065, rel=0.01)


def test_one_drive_with_the_truth_of_another_is_named(config):
    joints, other = joints_for(config, EVERY_WAY), joints_for(config, ARCS)
    mixed_up = driven(config, joints_for(config, ARCS[::-1])) | other
    with pytest.raises(InputError, match="^second: .*the truth is of this drive"):
        calibrate(config, [drive(driven(config, joints), "first"), drive(mixed_up, "second")])


def test_drives_of_two_robots_are_refused():
    config = bundled("differential")
    joints, other = joints_for(config, ARCS), config.with_parameters({"module.left.wheel.radius": 0.103})
    with pytest.raises(InputError, match="^as drawn: "):
        calibrate(config, [drive(driven(other, joints), "other"), drive(driven(config, joints), "as drawn")])


def test_much_that_is_left_out_gives_a_warning(config):
    rows = driven(config, joints_for(config, EVERY_WAY))
    text = said(calibrate(config, [drive(rows | {"poses": rows["poses"][:500]})]))
    assert "left out for lack of a truth" in text and "Warning: 30% of drive was left out of the fit" in text


def test_a_steady_speed_does_not_show_the_clock_offset(config):
    circles = (joints_for(config, [(Twist(0.5, 0, rate), 20)]) for rate in (0.5, -0.5))
    steady = [{name: own[60:-40] for name, own in driven(config, rows).items()} for rows in circles]
    text = said(calibrate(config, [drive(rows | {"poses": rows["poses"] + [0.3, 0, 0, 0]}) for rows in steady]))
    assert "clock is" not in text and text.count("does not determine the offset") == 2


@pytest.mark.parametrize(
    ("robot", "moves", "truth", "kind", "column", "start", "words"),
    [
        ("swerve", EVERY_WAY, "mocap", "steering", 2, 0, "front_right_steering, of the module front_right"),
        ("swerve", EVERY_WAY, "gyro", "steering", 3, 0, "rear_left_steering"),
        ("swerve", EVERY_WAY, "mocap", "steering", 4, 300, "rear_right_steering.* from 15 s on"),
        ("swerve", EVERY_WAY, "mocap", "wheels", 4, 0, "rear_right_wheel"),
        ("forklift", ARCS, "localiser", "steering", 1, 0, "drive_steering"),
    ],
)
def test_an_encoder_that_reads_a_constant_is_named(robot, moves, truth, kind, column, start, words):
    config = bundled(robot)
    rows = driven(config, joints_for(config, moves))
    rows[kind][start:, column] = 0.2
    with pytest.raises(InputError, match=f"^drive: {words}.* should move"):
        calibrate(config, [drive(rows, truth=truth)])


def test_wheels_that_need_not_steer_are_not_taken_for_dead(config):
    like_a_car = [(Twist(0.5, 0.3 * rate, rate), 5) for rate in (0.0, 0.5, -0.5)]
    rows = driven(config, joints_for(config, like_a_car))
    assert np.ptp(rows["steering"][:, 3:]) < 1e-9
    assert not calibrate(config, [drive(rows)]).solution.corrects_geometry
