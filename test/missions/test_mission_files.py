"""Mission files: what each step becomes, how the composites behave, and what a mistake in one says."""

import math
import textwrap

import pytest
from pytest import approx
from support.trips import trip

from swerve_executive import FollowPath, GoTo, InputError, Pose, load_mission

INF = math.inf


@pytest.fixture
def load(tmp_path):
    def load(*steps, composite="sequence"):
        body = "".join(f"    - {textwrap.indent(step, ' ' * 6).lstrip()}\n" for step in steps)
        (tmp_path / "job.yaml").write_text(f"format: 1\nmission:\n  {composite}:\n{body}")
        return load_mission(tmp_path / "job.yaml")

    return load


def played(mission):
    done = trip(rate=50.0)
    done.runner.tick(mission)
    done.finish()
    return done, [event for tick in done.ticks for event in tick.output.events]


def test_each_step_becomes_its_behaviour_and_is_named_after_what_it_does(load, tmp_path):
    (tmp_path / "route.csv").write_text("x,y,yaw\n0,0,0\n2,0,0\n")
    steps = load(
        "GoTo: {x: 1, y: 2, yaw: 0.5, frame: map, speed: 0.3, until: contact}",
        "{name: back out, Move: {x: -1}}",
        "FollowPath: {file: route.csv, speeds: [0.5, 0.2], events: {horn: 1.5}}",
        "WaitFor: {signal: loaded}",
        "Wait: {seconds: 2}",
        "SetPayload: {mass: 20, centre_of_mass: [0, 0, 0.5]}",
        "SendEvent: {event: delivered}",
    ).tree.children
    assert (steps[0].task, steps[0].options) == (GoTo(Pose(1, 2, 0.5), frame="map", speed=0.3), {"until": "contact"})
    assert steps[1].task == GoTo(Pose(-1, 0, 0), frame="base")
    assert (steps[2].task, steps[2].events) == (FollowPath((Pose(), Pose(2)), speeds=(0.5, 0.2)), {"horn": 1.5})
    assert steps[5].parameters == {"payload.mass": 20, "payload.centre_of_mass": (0, 0, 0.5)}
    assert [step.name for step in steps] == [
        *("go to (1, 2, 0.5)", "back out", "follow the path to (2, 0)"),
        *("wait for loaded", "wait 2 s", "SetPayload", "send delivered"),
    ]


@pytest.mark.parametrize(
    ("composite", "first"),
    [("sequence", "SendEvent: {event: a}"), ("parallel", "SendEvent: {event: a}")]
    + [("selector", "not: {SendEvent: {event: a}}")],
)
def test_no_composite_runs_a_finished_step_again(load, composite, first):
    done, events = played(load(first, "Move: {x: 0.1}", composite=composite))
    assert (done.output.task, events, done.pose.x) == ("done", ["a"], approx(0.1, abs=0.002))


@pytest.mark.parametrize(
    ("zones", "places", "speeds"),
    [
        ("[{from: 1, to: 5, speed: 0.3}]", [(0, 0), (1, 0), (4, 0), (4, 1), (4, 4)], [INF, 0.3, 0.3, 0.3, INF]),
        ("[{x: [5, 1], y: [-1, 1], speed: 0.3}]", [(0, 0), (1, 0), (4, 0), (4, 1), (4, 4)], [INF, 0.3, 0.3, 0.3, INF]),
        (
            "[{to: 1, speed: 0.3}, {from: 3, speed: 0.5}]",
            [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (4, 4)],
            [0.3, 0.3, INF, 0.5, 0.5, 0.5],
        ),
    ],
)
def test_a_zone_slows_exactly_its_part_of_the_path(load, zones, places, speeds):
    task = load(f"FollowPath: {{poses: [[0, 0], [4, 0], [4, 4]], zones: {zones}}}").tree.children[0].task
    assert ([(pose.x, pose.y) for pose in task.poses], list(task.speeds)) == (places, speeds)
    assert (task.face_travel, task.poses[-1].yaw) == (True, approx(math.pi / 2))


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("{name: dock, GoTo: {x: 1, y: 0}}", r"step 2 \(dock\): yaw is missing"),
        ("GoTo: {x: 1, y: 0, yaw: 90}", r"step 2 \(GoTo\): yaw is 90.*radians"),
        ("Move: {yaw: 6.28}", "step 2 .*at most half a turn"),
        ("Move: {x: 1, sped: 1}", "step 2 .*did you mean speed"),
        ("Move: {x: 1, speed: 0}", "step 2 .*speed is 0"),
        ("Move: {x: 1, frame: map}", "step 2 .*frame is not a key"),
        ("FollowPath: {file: lost.csv}", "step 2 .*lost.csv: there is no such file"),
        ("FollowPath: {poses: [[0, 0], [1, 0, 0]]}", r"step 2 .*poses\[0\] has 2 entries"),
        ("FollowPath: {poses: [[0, 0], [1, 0]], speeds: [1]}", "step 2 .*one speed for each pose"),
        ("FollowPath: {poses: [[0, 0], [1, 0]], zones: [{from: 2, speed: 1}]}", "step 2 .*at most 1 m"),
        ("FollowPath: {poses: [[0, 0], [1, 0]], zones: [{y: [1, 2], speed: 1}]}", "step 2 .*does not touch"),
        ("WaitFor: loaded", r"step 2 .*\{signal: NAME\}"),
        ("Drive", r"mission.sequence\[1\].Drive is not known here"),
    ],
)
def test_a_mistake_names_the_file_and_the_step(load, step, message):
    with pytest.raises(InputError, match=f"job.yaml: {message}"):
        load("Wait: {seconds: 1}", step)
