"""What `calibrate` makes of each kind of truth, and of its faults."""

import math
import re

import numpy as np
import pytest
from pytest import approx
from support import odometry as rig

from benchmarks.calibration.drives import as_drive, joints_for, on_rough_floor, seen_at
from swerve_executive import Pose, Twist
from swerve_executive.calibration.drive import Drive, Series
from swerve_executive.calibration.findings import findings
from swerve_executive.calibration.result import calibrate
from swerve_executive.kinematics import JointKinematics
from swerve_executive.model.errors import InputError

pytestmark = pytest.mark.slow
ERRORS = {
    "module.front_left.steering_zero": 0.07,
    "module.rear_right.steering_zero": -0.03,
    "module.front_right.wheel.radius": 0.0735,
}


def truly(real, joints, noise=0.0003):
    return on_rough_floor(joints, real, noise, np.random.default_rng(0))


def fitted(config, rows, truth="mocap", marker_yaw=None):
    found = calibrate(config, [as_drive(rows, truth, np.random.default_rng(0))], marker_yaw=marker_yaw)
    return config.with_parameters(found.changes), "\n".join(findings(found))


def steady(config, twist, seconds):
    steering, speeds = JointKinematics(config).inverse(twist, [0.0] * len(config.modules))
    t = np.linspace(0, seconds, 101)
    return {"steering": np.c_[t, np.tile(steering, (len(t), 1))], "wheels": np.c_[t, np.outer(t, speeds)]}


def miss(config, real):
    """At the end of 10 m straight ahead."""
    x, y, _ = truly(real, steady(config, Twist(1.0), 10), 0.0)["poses"][-1, 1:]
    return math.hypot(x - 10, y)


@pytest.fixture(scope="module")
def real(config):
    return config.with_parameters(ERRORS)


def test_toe_in_is_named_and_the_rest_is_found(config, real, joints):
    new, said = fitted(config, seen_at(truly(real, joints), Pose(0.2, -0.1, 2.0)), marker_yaw=2.0)
    zeros, true_zeros = (np.array([module.steering_zero for module in robot.modules]) for robot in (new, real))
    assert zeros.mean() == approx(true_zeros.mean(), abs=0.002) and zeros @ [1, -1, -1, 1] == approx(0, abs=0.008)
    assert "front_left and rear_right against front_right and rear_left (toe-in)" in said
    assert miss(config, real) > 2.0 and miss(new, real) < 0.04


def spikes(rows):
    poses, random = rows["poses"].copy(), np.random.default_rng(1)
    poses[random.choice(len(poses), 200), 1:] += random.normal(0, 1, (200, 3))
    return rows | {"poses": poses}


def jump(rows):
    poses = rows["poses"].copy()
    place = (poses[2000:, 1] + 1j * poses[2000:, 2]) * np.exp(0.4j) + 0.5
    poses[2000:, 1:] = np.c_[place.real, place.imag, poses[2000:, 3] + 0.4]
    return rows | {"poses": poses}


def gaps(rows):
    return {key: np.delete(own, np.r_[2500:2800] if key == "poses" else np.r_[500:700], 0) for key, own in rows.items()}


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (spikes, "left out for leaping away and back"),
        (jump, "left out for outliers"),
        (gaps, "left out for gaps"),
        (lambda rows: rows | {"poses": rows["poses"] + [0.73, 0, 0, 0]}, "clock is 0.73 s ahead"),
        (lambda rows: rows | {"poses": rows["poses"] - [1e9, 0, 0, 0]}, "clock is 1000000000.00 s behind"),
    ],
)
def test_a_faulty_truth_is_named_and_does_no_harm(config, real, joints, spoil, words):
    new, said = fitted(config, spoil(truly(real, joints)))
    assert words in said and miss(new, real) < 0.06
    # The error after is judged with the localiser's jump in it, though the fit leaves that out.
    assert ("after   0.5" if spoil is jump else "after   0.0") in said


def test_a_localisers_jitter_is_averaged_out(config, real, joints):
    new, _ = fitted(config, truly(real, joints), "localiser")
    assert miss(new, real) < miss(config, real) / 10


def test_a_robot_that_is_as_drawn_keeps_its_geometry(config, joints):
    assert fitted(config, truly(config, joints, 0.002))[0].modules == config.modules


def test_a_module_in_another_place_is_found(config, joints):
    real = config.with_parameters({f"module.{m.name}.x": 1.05 * m.x for m in config.modules})
    new, _ = fitted(config, truly(real, joints))
    spin = truly(real, steady(new, Twist(wz=1.0), 10), 0.0)["poses"][-1, 3]
    assert spin == approx(10, abs=0.02) and new.modules[0].x - new.modules[2].x > 0.61


def test_a_gyro_ends_the_veer_and_leaves_the_wheels_mean_size_alone(config, joints):
    real = config.with_parameters({"wheel.radius": 0.0775, "module.rear_left.steering_zero": 0.05})
    new, said = fitted(config, truly(real, joints), "gyro")
    old_veer, veer = (truly(real, steady(each, Twist(1.0), 10), 0.0)["poses"][-1, 3] for each in (config, new))
    assert abs(veer) < abs(old_veer) / 10
    assert np.mean([module.wheel.radius for module in new.modules]) == approx(0.075, abs=1e-5)
    assert re.search(r"bias is 0.00(39|4).*turns \+3.3%", said) and "wheel.radius of all wheels together" in said


def test_a_tape_measure_is_enough(config, real):
    drives = []
    for twist in (Twist(0.5), Twist(0.0, 0.5), Twist(wz=1.0)):
        rows = truly(real, steady(config, twist, 8))
        ends = rows["poses"][[0, -1]].round(3)
        ends[1, 3] = math.remainder(ends[1, 3], math.tau)
        drives.append(Drive("tape", *(Series.of("", own) for own in (rows["steering"], rows["wheels"], ends))))
    assert miss(config.with_parameters(calibrate(config, drives, marker_yaw=0.0).changes), real) < 0.1


def test_straight_drives_say_what_they_cannot_tell(config, real):
    new, said = fitted(config, truly(real, joints_for(config, [(Twist(0.5), 6), (Twist(0.0, 0.5), 6)])))
    assert "cannot tell:\n  x, y, " in said and "(toe-in)" in said
    assert [(m.x, m.y) for m in new.modules] == [(m.x, m.y) for m in config.modules]


@pytest.mark.parametrize(("key", "truth"), [("wheel_sign", "mocap"), ("steering_sign", "gyro")])
def test_a_wrong_sign_is_named(config, real, joints, key, truth):
    with pytest.raises(InputError, match=f"^module.rear_left.{key}.* seems to be wrong; .*first-start"):
        fitted(config, truly(real.with_parameters({f"module.rear_left.{key}": -1}), joints), truth)


def test_a_diameter_given_for_a_radius_is_no_matter_for_calibration(config, joints):
    with pytest.raises(InputError, match="check signs and units"):
        fitted(config, truly(config.with_parameters({"wheel.radius": 0.0375}), joints))


def rolling_freely(real):
    samples, truth = rig.drive(real, rig.weave, 30, rate=20)
    t = [sample.stamp for sample in samples]
    steering, wheels = zip(*((sample.steering_positions, sample.wheel_positions) for sample in samples))
    return {"steering": np.c_[t, steering], "wheels": np.c_[t, wheels], "poses": np.c_[t, truth]}


@pytest.mark.parametrize("modules", [rig.FOUR, rig.GEARED, rig.TWINS])
def test_wheels_that_roll_freely_tell_even_the_toe_in(modules):
    config = rig.robot(modules)
    toe = {f"module.{m.name}.steering_zero": m.steering_zero + 0.2 * m.y for m in config.modules}
    real = config.with_parameters(toe)
    new, said = fitted(config, rolling_freely(real))
    assert [m.steering_zero for m in new.modules] == approx([m.steering_zero for m in real.modules], abs=0.002)
    assert "their agreement was used" in said
