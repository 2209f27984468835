"""Worlds and Nav2 maps in scenarios, the footprint that from-urdf suggests, and the range that check prints."""

import math
import re

import numpy as np
import pytest
from support.cli import cli

from swerve_executive import InputError, load_config
from swerve_executive.files.bundled import bundled
from swerve_executive.files.scenario import load_scenario
from swerve_executive.files.world import Lidar, box_walls
from swerve_executive.model.footprint import Footprint
from swerve_executive.simulation.lidar import scan

ROBOT = 'parameters: {body: {footprint: "[[.5, .3], [-.5, .3], [-.5, -.3], [.5, -.3]]"}, obstacles: {sources: [scan]}}'
MAP = "image: room.pgm\nresolution: 0.5\norigin: [10.0, 20.0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n"
IMAGE = b"P5\n# a comment\n6 3\n255\n" + bytes([254] * 5 + [0] + [254, 205, 254, 254, 254, 0] + [254] * 6)


def scenario(folder, world, step="{twist: {vx: 1.0}, for: 3}", image=IMAGE):
    (folder / "room.yaml").write_text(MAP)
    (folder / "room.pgm").write_bytes(image)
    (folder / "scenario.yaml").write_text(f"format: 1\n{ROBOT}\nworld: {world}\nsteps: [{step}]\n")
    return folder / "scenario.yaml"


def test_a_map_is_the_outline_of_its_occupied_cells_and_stops_the_robot(tmp_path):
    step = "{twist: {vx: 1.0}, for: 2.5, expect: {pose: {x: 11.89, y: 21}, tolerance: 0.015}}"
    path = scenario(tmp_path, "{map: room.yaml, start: [11, 21, 0]}", step)
    walls = load_scenario(path).world.walls
    assert set(map(frozenset, walls)) == set(map(frozenset, box_walls(12.75 + 21j, 0.5, 1.0)))
    assert cli("run", path).status == 0


def test_a_maps_negate_may_be_quoted(tmp_path):
    plain = load_scenario(path := scenario(tmp_path, "{map: room.yaml}")).world
    (tmp_path / "room.yaml").write_text(MAP.replace("negate: 0", "negate: '0'"))
    assert load_scenario(path).world == plain


def test_every_key_of_a_lidar_is_read(tmp_path):
    world = "{lidars: {scan: {sector: [-1, 1], beams: 90, range: 4, rate: 5, delay: 0.1, noise: 0.01}}}"
    assert load_scenario(scenario(tmp_path, world)).world.lidars == {"scan": Lidar((-1, 1), 90, 4, 5, 0.1, 0.01)}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"world": "{walls: [[1, 2], [3, 4]]}"}, r"world.walls\[0\]\[0\]"),
        ({"world": "{lidars: {scna: {}}}"}, "did you mean scan"),
        ({"world": "{lidars: {scan: {sector: [-90, 90]}}}"}, "radians"),
        ({"world": "{map: gone.yaml}"}, "gone.yaml"),
        ({"world": "{map: room.yaml}", "image": IMAGE[:-1]}, "ends before its last row"),
        ({"world": "{map: room.yaml}", "image": b"\x89PNG"}, "not an 8-bit binary PGM"),
        ({"world": "{map: room.yaml}", "image": b"P5 99999 99999 255 "}, "25,000,000"),
        ({"world": "{}", "step": "{boxes: [[1, 0, 0, 1]], for: 1}"}, "no area"),
    ],
)
def test_a_bad_world_is_refused(tmp_path, arguments, said):
    with pytest.raises(InputError, match=said):
        load_scenario(scenario(tmp_path, **arguments))


def test_the_lidar_sees_the_nearest_wall_on_every_beam():
    walls = np.array(box_walls(0j, 4.0, 6.0) + box_walls(1.25 + 0j, 0.5, 0.5))
    assert scan(walls, Lidar(beams=8))[1] == pytest.approx([2, 8**0.5, 3, 8**0.5, 1, 8**0.5, 3, 8**0.5])
    assert scan(walls[4:], Lidar((0.0, math.pi), 2))[1] == pytest.approx([1, math.inf])


def test_from_urdf_suggests_a_footprint_round_the_wheels_and_check_gives_the_sensors_range(tmp_path):
    (path := tmp_path / "robot.yaml").write_text(cli("from-urdf", bundled("urdf") / "swerve.urdf.xacro").out)
    config = load_config(path)
    footprint, axes = Footprint(config.footprint), np.array([complex(m.x, m.y) for m in config.modules])
    assert footprint.contains(axes).all() and 0.075 <= footprint.distances(axes).min() < 0.15
    ahead, stop = map(
        float, re.search(r"(?s)must see (\S+) m beyond.*?(\S+) m to stop", cli("check", path).out).groups()
    )
    assert ahead == pytest.approx(stop + 1.0 * (0.5 + 0.1) + 0.1, abs=0.011)
