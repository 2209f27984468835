"""The stop points and event markers in Choreo's and PathPlanner's files."""

import json
import math

import pytest
from pytest import approx
from support.cli import written
from support.trips import trip

from swerve_executive import InputError, load_mission
from swerve_executive.files.planners import read_planner_file
from swerve_executive.files.scenario import load_scenario


def choreo(*markers):
    """A line of 0.4 m in 4 s, with a stop in its middle. Each marker is a name and a time."""
    samples = [{"t": t, "x": t / 10, "y": 0, "heading": 0, "vx": 0.2 * (t % 2), "vy": 0} for t in range(5)]
    events = [{"name": name, "from": {"targetTimestamp": 2, "offset": {"val": t - 2}}} for name, t in markers]
    unplaced = {"name": "unplaced", "from": {"targetTimestamp": None, "offset": {"val": 0}}}
    return {"trajectory": {"samples": samples}, "events": [*events, unplaced]}


def path_planner(*places):
    """A quarter turn of 3.1 m."""
    start, first, second, end = ({"x": x, "y": y} for x, y in [(0, 0), (1, 0), (2, 1), (2, 2)])
    return {
        "waypoints": [{"anchor": start, "nextControl": first}, {"prevControl": second, "anchor": end}],
        "goalEndState": {"rotation": 0},
        "eventMarkers": [{"name": f"at {place}", "waypointRelativePos": place} for place in places],
    }


def mission_of(folder, data, options=""):
    written(folder / "plan.traj", json.dumps(data))
    return load_mission(written(folder / "job.yaml", f"mission: {{FollowPath: {{file: plan.traj, {options}}}}}"))


def played(mission):
    done = trip(rate=20.0)
    done.runner.tick(mission)
    done.finish()
    assert done.output.task == "done", done.output.reason
    return {event: tick.output for tick in done.ticks for event in tick.output.events}


def test_a_mission_stops_at_a_stop_point_and_sends_each_marker_at_its_place(tmp_path):
    sent = played(mission_of(tmp_path, choreo(("lift ", 2), ("horn", 1), ("end", 4)), "events: {own: 0.3}"))
    assert list(sent) == ["horn", "lift", "own", "end"]
    assert [output.odometry.pose.x for output in sent.values()] == approx([0.1, 0.2, 0.3, 0.4], abs=0.04)
    assert [output.twist.vx > 0.1 for output in sent.values()] == [True, False, True, False]


def test_path_planners_markers_are_sent_up_to_the_very_end_of_a_curve(tmp_path):
    sent = played(mission_of(tmp_path, path_planner(0, 0.5, 0.99, 1)))
    places = [(output.odometry.pose.x, output.odometry.pose.y) for output in sent.values()]
    assert max(map(math.dist, places, [(0, 0), (1.375, 0.625), (2, 1.97), (2, 2)])) < 0.1 and len(sent) == 4


def test_choreos_format_of_2024(tmp_path):
    samples = [{"timestamp": t, "x": t, "y": 0, "heading": 0, "velocityX": t % 2, "velocityY": 0} for t in range(5)]
    data = {"samples": samples, "eventMarkers": [{"timestamp": 0.5}]}
    route = read_planner_file(written(tmp_path / "plan.traj", json.dumps(data)))
    assert (route.stops, route.markers) == ([2.0], [("eventMarkers[0]", 0.5)])


@pytest.mark.parametrize(
    ("markers", "options", "message"),
    [
        ([("horn", 0.5), ("horn", 1)], "", "the event horn stands twice between two stops"),
        ([], "until: contact", "until does not work across the stop point at 0.20 m"),
        ([], "frame: base", "frame: base does not work across the stop point"),
    ],
)
def test_what_a_mission_cannot_express_is_refused(tmp_path, markers, options, message):
    with pytest.raises(InputError, match=f"job.yaml: step 1 .*{message}"):
        mission_of(tmp_path, choreo(*markers), options)


def test_a_single_path_names_what_it_leaves_out(tmp_path, caplog):
    written(tmp_path / "plan.traj", json.dumps(choreo(("horn", 1))))
    load_scenario(written(tmp_path / "case.yaml", "format: 1\nsteps: [{path: plan.traj}]"))
    assert "leaves out the stop point at 0.20 m, the event marker horn; " in caplog.text
