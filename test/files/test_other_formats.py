"""A file that we do not read is refused as what it is."""

import pytest
from support.cli import written

from swerve_executive.cli.main import main

GRAPH = '{\n\t"type": "FeatureCollection",\n\t"features": [{"geometry": {"type": "Point", "coordinates": [0, 1]}}]\n}'


@pytest.mark.parametrize(
    ("name", "text", "description"),
    [
        ("graph.geojson", GRAPH, "a GeoJSON file"),
        ("graph.json", GRAPH, "a GeoJSON file"),
        ("route.yaml", "# The dock\n---\n- {x: 1, y: 2}\n- {x: 2, y: 2}\n", "a list of waypoints"),
        ("route.yaml", "\ufeff- [1, 2, 0]\r\n", "a list of waypoints"),
        ("route.json", '[{"x": 1, "y": 2}]', "a list of waypoints"),
        ("route.yaml", "waypoints:\n  waypoint0:\n    pose: [1, 2, 0]\n", "a list of waypoints"),
        ("map.yaml", "image: map.pgm\nresolution: 0.05\n", "an occupancy map"),
        ("robot.urdf", '<?xml version="1.0"?>\n<robot name="a"/>', "a URDF"),
        ("walk.gpx", '<?xml version="1.0"?>\n<gpx/>', "an XML file"),
        ("old.bag", b"#ROSBAG V2.0\n\0\0", "a ROS 1 bag"),
        ("path.xlsx", b"PK\x03\x04\0\0", "a spreadsheet"),
    ],
)
def test_the_refusal_names_the_format(name, text, description, tmp_path, capsys):
    assert main(["run", str(written(tmp_path / name, text))]) == 2
    assert f"{name}: this is {description}" in capsys.readouterr().err
