"""From a URDF to a robot that drives, with nothing typed between."""

import csv
import itertools

import pytest
from support.cli import cli, refusal, written
from support.urdf import PUBLIC_ROBOTS, Builder, Mechanism, public_robot, random_robot

from swerve_executive.files.config import load_config

TWISTS = [(0.2, 0, 0), (0.1, 0.15, 0.4), (0, 0, -0.6), (0, -0.2, 0), (-0.2, 0, 0.3)]
SECONDS = 3


def generated(folder, text, wheel_radius=None):
    """The paths of a URDF and of what `from-urdf` prints for it."""
    urdf = written(folder / "robot.urdf", text)
    done = cli("from-urdf", urdf, *(("--wheel-radius", wheel_radius) if wheel_radius else ()))
    assert done.status == 0 and all(": warning: " in line for line in done.err.splitlines())
    return urdf, written(folder / "robot.yaml", done.out)


def driven(folder, config):
    """The rows of `run --csv` over `TWISTS`."""
    commands = [twist for twist in TWISTS for _ in range(10 * SECONDS)]
    lines = [f"{index / 10},{vx},{vy},{wz}" for index, (vx, vy, wz) in enumerate(commands)]
    trace = written(folder / "trace.csv", "\n".join(["t,vx,vy,wz", *lines]))
    done = cli("run", trace, "--config", config, "--csv", folder / "ticks.csv", "--json")
    assert (done.status, done.json["limit_violations"], done.json["faults"]) == (0, 0, [])
    with (folder / "ticks.csv").open() as file:
        return list(csv.DictReader(file))


def twist_of(row):
    return tuple(float(row[key]) for key in ("vx", "vy", "wz"))


def worst_slip(text, config, rows, every=7):
    """m/s. Only the joints' names and the radii are the configuration's; the geometry is the URDF's own."""
    mechanism, worst = Mechanism(text), 0.0
    for before, row in list(itertools.pairwise(rows))[::every]:
        for module in config.modules:
            was, angle = (float(each[f"{module.name}.steering"]) for each in (before, row))
            positions = {module.wheel_joint: 0.0, module.steering_joint: angle}
            velocities = {
                module.wheel_joint: float(row[f"{module.name}.wheel"]),
                module.steering_joint: (angle - was) * config.rate,
            }
            slip = mechanism.slip(module.wheel_joint, module.wheel.radius, positions, velocities, twist_of(row))
            worst = max(worst, slip)
    return worst


def assert_drives_without_slip(folder, text, **options):
    urdf, path = generated(folder, text, **options)
    config, rows = load_config(path), driven(folder, path)
    for index, (vx, vy, wz) in enumerate(TWISTS, 1):
        reached = twist_of(rows[round((index * SECONDS - 0.2) * config.rate)])
        assert reached == pytest.approx((vx, vy if config.modules[0].steers else 0, wz), abs=1e-3)
    assert worst_slip(text, config, rows) <= 0.005
    assert cli("check", path, "--urdf", urdf).status == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLIC_ROBOTS)
def test_a_public_robot_drives_without_slip(name, field, tmp_path):
    text, options = public_robot(field, name)
    if name == "zinger":  # its <ros2_control> holds the wheels to 1 rad/s, which is too slow for TWISTS
        text = text.replace('"min">-1<', '"min">-20<').replace('"max">1<', '"max">20<')
    assert_drives_without_slip(tmp_path, text, **options)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_random_robot_drives_without_slip(seed, tmp_path):
    robot = random_robot(seed, hubs=False)
    text = robot.text()
    radii = {wheel.radius for wheel in robot.wheels}
    assert_drives_without_slip(tmp_path, text, wheel_radius=radii.pop() if len(radii) == 1 else None)


@pytest.mark.slow
def test_a_wrong_sign_slips_and_check_says_so(tmp_path):
    text = Builder().corners(offsets=[0.04]).text()
    urdf, path = generated(tmp_path, text)
    written(path, path.read_text().replace("steering_sign: 1.0", "steering_sign: -1.0", 1))
    assert worst_slip(text, load_config(path), driven(tmp_path, path)) > 0.1
    done = cli("check", path, "--urdf", urdf)
    assert done.status == 1
    assert "module.front_left.steering_sign is -1, but the URDF's fl_steer gives 1" in done.out


def test_the_base_link_is_an_option(tmp_path):
    robot = Builder().corners()
    robot.joint("mast", "fixed", "base_link", (0.1, 0, 1))
    made = cli("from-urdf", written(tmp_path / "robot.urdf", robot.text()), "--base-link", "mast_link").out
    config = load_config(written(tmp_path / "robot.yaml", made))
    assert (config.node.base_frame_id, config.modules[0].x) == ("mast_link", 0.2)


def test_refusals_print_no_parameters(tmp_path):
    meshes = written(tmp_path / "robot.urdf", Builder().corners(shape="mesh").text())
    assert "--wheel-radius" in refusal("from-urdf", meshes)
    assert "--wheel-radius" in refusal("from-urdf", meshes, "--wheel-radius", "8cm")
    assert "absent.urdf: there is no such file" in refusal("from-urdf", tmp_path / "absent.urdf")
