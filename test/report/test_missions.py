"""A mission in the report, from a simulated run and from its recording: its route, its tree and its steps."""

import pytest
from pytest import approx
from support.cli import cli, written

from swerve_executive.files.recording.reader import Recording
from swerve_executive.report.recorded import RecordedRun
from swerve_executive.report.run_data import run_data
from swerve_executive.report.track import Track

MISSION = """
format: 1
mission:
  name: fetch
  sequence:
    - {name: aisle, GoTo: {x: 0.5, y: 0, yaw: 0, frame: map}}
    - {name: load, WaitFor: {signal: loaded}}
    - {name: aside, Move: {y: 2}}
    - {name: home, GoTo: {x: 0, y: 3, yaw: 0, frame: map}}
"""
SCENARIO = """
format: 1
parameters: {rate: 25}
steps:
  - {mission: fetch.yaml, frames: {map: [0.2, 0, 0]}, for: 4}
  - {signals: {loaded: true}, limit_speed: 0.3, for: 1}
  - {pause: true, for: 1}
  - {cancel: true, for: 0.5}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mission")
    written(folder / "fetch.yaml", MISSION)
    scenario = written(folder / "case.yaml", SCENARIO)
    assert cli("run", scenario, "--report", folder / "run.html", "--record", folder / "recording").status == 0
    assert "bit for bit" in cli("replay", folder / "recording", "--report", folder / "replay.html").out
    return folder


@pytest.mark.parametrize("name", ["run", "replay"])
def test_a_mission_has_its_steps_its_tree_its_route_and_who_held_it(view, folder, name):
    viewer = view(folder / f"{name}.html", "#t=3.5")
    aisle, load, aside = viewer.texts("#transitions .result")
    assert "aisle: done" in aisle and "odometry: miss 0." in aisle and ("true: miss 0." in aisle) == (name == "run")
    assert "load: done" in load and "aside: interrupted" in aside
    assert viewer.text("#tree [data-mission]").startswith("Mission: fetch")
    assert viewer.texts("#tree .RUNNING[data-leaf]")[-1].startswith("load")
    assert any(text.startswith("aisle") for text in viewer.texts("#tree .SUCCESS"))
    assert not [text for text in viewer.texts("#transitions .trouble") if "signal" in text], "a wait is no hesitation"
    events = viewer.text("#events")
    for event in ("speed limit 0.3 m/s from step 2", "a pause from step 3", "a cancel from step 4"):
        assert event in events
    assert "by a cancel from step 4" in aside


def test_the_route_has_the_moves_that_the_mission_did_not_get_to(folder):
    recording = Recording([folder / "recording"])
    header, *calls = recording.entries(lambda size: None)
    run = RecordedRun(track := Track(header.config, ""), {})
    for call in calls:
        run.add(call)
    details = run_data(track, 1)[1]
    assert [drawing["goal"][:2] for _, drawing in details["tasks"]] == [
        approx(goal, abs=0.003) for goal in ([0.7, 0], [0.7, 2])
    ]
    assert [drawing["goal"][:2] for drawing in details["route"]] == [approx([0.2, 3], abs=0.003)]
