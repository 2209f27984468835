"""Tasks in frames that /tf gives, and missions that are started by name."""

import math

import pytest

pytest.importorskip("rclpy")

from diagnostic_msgs.msg import DiagnosticStatus
from std_msgs.msg import Bool, String
from support.localiser import Localiser, link, pose, publish_on_tf

from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.files.config import find_config, load_config
from swerve_executive.model.errors import InputError
from swerve_executive.ros.inputs import goals
from swerve_executive.ros.inputs.missions import load_missions
from swerve_executive.ros.inputs.transform_tree import TransformTree
from swerve_executive.ros.outputs.viewer import ShownTree

MISSION = """
format: 1
mission:
  name: fetch
  sequence:
    - {name: go there, GoTo: {x: 0.3, y: 0, yaw: 0, frame: map}}
    - SendEvent: {event: arrived}
    - {name: wait, WaitFor: {signal: loaded}}
    - SetPayload: {mass: 12.0, centre_of_mass: [0, 0, 0.3]}
    - Move: {x: -0.1}
"""


def ends(local):
    local.run(0.04)
    local.run_until(lambda: local.tasks[-1] in ("done", "failed"))
    return local.tasks[-1]


def test_a_transform_is_interpolated_to_the_stamp_and_the_short_way_round():
    tree = TransformTree()
    tree.add(1.0, link("map", "odom", Transform(0j, 3.0), 1.0))
    tree.add(1.2, link("map", "odom", Transform(1 + 0j, -3.0), 1.2))
    tree.add(1.3, link("map", "odom", Transform(complex(math.nan), 0.0), 1.3))
    halfway = tree.chain("odom", "map", 1.3).at(1.1)
    assert (halfway[0, 3], halfway[0, 0]) == pytest.approx((0.5, -1.0))
    assert tree.chain("odom", "map", 9.0) is None


def test_a_goal_follows_the_map_waits_while_that_is_stale_and_fails_at_a_jump(local):
    localiser = Localiser(local.start({"task_speed": 0.5}))
    local.send("~/goal_pose", pose(1.5, frame="map"))
    local.run(0.6)
    localiser.shift = 0.05j
    local.run(0.2)
    localiser.silent = True
    local.run(1.8)
    assert local.run(0.2) == 0.0 and local.tasks[-1] == "running"
    assert "the transform to map is older than 1 s" in local.status("motion").message
    localiser.silent = False
    assert ends(local) == "done"
    assert (local.plant.pose.x, local.plant.pose.y) == pytest.approx((1.5, -0.05), abs=0.003)

    local.send("~/goal_pose", pose(9, frame="map"))
    local.run(0.4)
    localiser.shift = 0.5j
    assert ends(local) == "failed" and "a jump of the frame map" in local.status("inputs").warning


def test_a_task_fails_if_its_transform_stays_away(local):
    localiser = Localiser(local.start({"tasks.progress_timeout": 1.0, "transform_timeout": 0.2}))
    local.send("~/goal_pose", pose(9, frame="map"))
    local.run(0.4)
    localiser.silent = True
    local.wait(lambda: local.tasks[-1] == "failed", "the failure", lambda: local.run(0.04))
    assert "the task has failed, because the transform to map" in local.status("inputs").warning
    localiser.silent = False
    local.run(0.6)
    assert local.run(0.2) == 0.0
    assert local.status("inputs").warning.startswith("the transform to map came too late for the last goal")
    assert local.status("motion").message == "the task has failed for want of a transform"


def test_no_diagnostic_calls_a_transform_missing_once_it_has_come(local, monkeypatch):
    local.start().send("~/goal_pose", pose(9))
    assert "/tf" not in local.status("motion").message
    local.run(0.4)
    local.send("~/goal_pose", pose(1, frame="map"))
    local.run(0.2)
    assert local.status("motion").message == "the goal waits for /tf to place its frame"
    monkeypatch.setattr(goals, "_FRAME_TIMEOUT", 0.0)
    assert ends(local) == "failed" and "/tf does not tie map" in local.status("inputs").warning
    Localiser(local)
    local.run(0.6)
    assert local.status("inputs").warning == "the transform to map came too late for the last goal; send the goal again"
    assert local.status("motion").message == "the last command was ended by a goal whose frame was not known"


def test_a_goal_in_the_frame_of_a_camera_on_a_moving_mast_does_not_run_away(local):
    local.start()
    publish_on_tf(local, lambda: link("base_link", "camera", Transform(0.2 + 0.001j * math.sin(local.t)), local.t))
    local.run(0.2)
    local.send("~/goal_pose", pose(0.3, frame="camera"))
    assert ends(local) == "done" and local.plant.pose.x == pytest.approx(0.5, abs=0.003)


def test_a_goal_follows_a_dock_that_a_camera_sees_late_and_better_from_nearby(local):
    def sighting():
        seen.append((local.t, local.plant.pose.x, local.plant.pose.y))
        stamp, x, y = seen[max(len(seen) - 2, 0)]
        return link("base_link", "dock", Transform(complex(1.0 - x, 0.04 * max(0.5 - x, 0.0) - y)), stamp)

    seen = []
    publish_on_tf(local.start({"task_speed": 0.4}), sighting)
    local.run(0.2)
    local.send("~/goal_pose", pose(-0.2, frame="dock"))
    assert ends(local) == "done"
    assert (local.plant.pose.x, local.plant.pose.y) == pytest.approx((0.8, 0.0), abs=0.004)


def test_a_missions_step_in_base_frame_id_is_relative_to_the_robot_as_it_is_in_run(local, tmp_path):
    step = "{GoTo: {x: 0.2, y: 0, yaw: 0, frame: chassis}}"
    (tmp_path / "twice.yaml").write_text(f"format: 1\nmission: {{sequence: [{step}, {step}]}}")
    local.start({"missions": ["twice.yaml"], "base_frame_id": "chassis"})
    local.send("~/mission", String(data="twice"))
    assert ends(local) == "done"
    assert local.plant.pose.x == pytest.approx(0.4, abs=0.008)


def test_a_mission_is_started_by_name_tells_its_progress_and_keeps_its_payload(local, tmp_path):
    (tmp_path / "fetch.yaml").write_text(MISSION)
    body = {"body.mass": 50.0, "body.centre_of_mass": [0.0, 0.0, 0.2]}
    Localiser(local.start({"missions": ["fetch.yaml"], "signal_topics": ["loaded"], **body}))
    events, progress = local.listen(String, "~/events"), local.listen(DiagnosticStatus, "~/progress")
    local.send("~/mission", String(data=str(tmp_path / "fetch.yaml")))
    assert ends(local) == "failed" and "is not one of this node's missions" in local.status("inputs").warning

    local.send("~/mission", String(data="fetch"))
    local.run_until(lambda: progress and progress[-1].name == "wait")
    distances = [float(each.values[0].value) for each in progress if each.name == "go there"]
    assert max(distances) == pytest.approx(0.3, abs=0.01) and distances[-1] < 0.01
    assert [each.data for each in events] == ["arrived"]
    root, visited = ShownTree(executive := local.shell._executive).now()
    assert root.children == [executive.root, executive.mission_root] and executive.root.parent is None
    assert {"wait", "fetch"} <= {node.name for node in visited} and set(visited) <= set(root.iterate())

    button = local.node("rig").create_publisher(Bool, "/loaded", 1)
    local.wait(lambda: local.tasks[-1] == "done", "the end", lambda: (button.publish(Bool(data=True)), local.run(0.04)))
    assert local.plant.pose.x == pytest.approx(0.2, abs=0.004)
    assert local._process.node.get_parameter("payload.mass").value == 12.0
    assert local.set("body.max_linear_speed", 0.7).successful and executive.config.loads.payload.mass == 12.0

    local.run(1.0)
    local.send("~/mission", String(data="fetch"))
    local.run(0.2)
    assert local.call("cancel").success
    local.run(1.0)
    assert local.run(0.2) == 0.0 and local.tasks[-2:] == ["running", "none"] and len(events) == 1
    assert local.status("motion").message == "the task was cancelled"


@pytest.mark.parametrize(
    ("entries", "signals", "words"),
    [
        (["fetch.yaml"], [], "needs the signal loaded; add that to signal_topics"),
        (["=fetch.yaml"], ["loaded"], "give each mission once"),
        (["fetch.yaml"], ["loaded"], r"step 4 of the mission \(SetPayload\)"),
        (["absent.yaml"], [], "absent.yaml"),
    ],
)
def test_a_mission_that_cannot_run_is_refused_when_the_node_starts(tmp_path, entries, signals, words):
    (tmp_path / "fetch.yaml").write_text(MISSION.replace(", centre_of_mass: [0, 0, 0.3]", ""))
    config = load_config(find_config("swerve")).with_parameters({"missions": entries})
    with pytest.raises(InputError, match=words):
        load_missions(config, lambda _: tmp_path, signals)
