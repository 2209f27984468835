"""Nav2's actions and speed limit, from a real action client that acts as Nav2's behaviour tree does."""

import itertools
import math
import signal
import sys
import threading

import numpy as np
import pytest

pytest.importorskip("rclpy")

from action_msgs.msg import GoalStatus
from nav2_msgs.action import FollowPath, NavigateToPose
from nav2_msgs.msg import SpeedLimit
from nav_msgs.msg import Path
from rclpy.action import ActionClient
from std_srvs.srv import Trigger
from support.localiser import Localiser, pose

from swerve_executive.model import tasks
from swerve_executive.model.values import Twist
from swerve_executive.motion.path import reference
from swerve_executive.ros.inputs.goal_poses import GoalPoses
from swerve_executive.ros.nav2 import actions, grid_path

SUCCEEDED, CANCELED, ABORTED = GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_CANCELED, GoalStatus.STATUS_ABORTED
RECOVERED = (100, 104, 105, 106)  # the codes after which Nav2 recovers and tries again
CELL = 0.05
ACTION = "/swerve_executive/follow_path/_action"


class Client:
    """Like Nav2's tree, it sends a new goal with no cancel, and heeds only the newest goal's result."""

    def __init__(self, local, kind=FollowPath, name="follow_path"):
        self._local, self._kind, self.feedback = local, kind, []
        self._client = ActionClient(local.node("bt_navigator"), kind, f"/swerve_executive/{name}")
        local.wait(self._client.server_is_ready, name)

    def send(self, **fields):
        local = self._local
        sent = self._client.send_goal_async(self._kind.Goal(**fields), lambda m: self.feedback.append(m.feedback))
        local.wait(lambda: sent.done() and local.shell._nav2.actions.arrivals, "the goal to be accepted and read")
        self.handle = sent.result()
        self.answer = self.handle.get_result_async()
        local.run(0.04)
        local.wait(lambda: local.shell._loop.goals.why_waiting != "reading the path", "the task")
        return self

    def outcome(self, answer=None):
        local, answer = self._local, answer or self.answer
        local.run_until(lambda: answer.done() or local.tasks[-1] != "running")
        local.wait(answer.done, "the result")
        return answer.result()

    def result(self, answer=None):
        outcome = self.outcome(answer)
        return outcome.status, outcome.result.error_code, outcome.result.error_msg


def use_version(monkeypatch, *names):
    """Make the node serve the two actions as another version of Nav2 defines them."""
    versions = pytest.importorskip("nav2_versions.action", reason="scripts/install-ros builds nav2_versions")
    kinds = [getattr(versions, name) for name in names]
    for name, kind in zip(("FollowPath", "NavigateToPose"), kinds):
        monkeypatch.setattr(actions, name, kind)
    return kinds


def line(length, frame="odom"):
    return Path(poses=[pose(0, frame=frame), pose(length, frame=frame)])


def grid_plan(robot, x, y, yaw):
    """From the robot's cell straight to the goal, through the cells' centres, with a yaw at the goal alone."""
    start, goal = complex(robot.x, robot.y), complex(x, y)
    steps = max(math.ceil(max(abs((goal - start).real), abs((goal - start).imag)) / CELL), 1)
    cells = np.round(np.linspace(start, goal, steps + 1)[:-1] / CELL) * CELL
    return Path(
        header=pose(0, frame="map").header, poses=[*(pose(c.real, c.imag) for c in cells), pose(x, y, yaw, "map")]
    )


@pytest.mark.parametrize("base", ["swerve", "forklift"])
def test_a_grid_planners_path_that_comes_anew_each_second_is_driven_without_a_stop(local, base):
    Localiser(local.start(base=base))
    client, track, answers = Client(local), [], []
    while not answers or local.tasks[-1] == "running":
        assert len(answers) < 20
        answers.append(client.send(path=grid_plan(local.plant.pose, 4.0, 1.5, 0.6)).answer)
        for _ in range(24):
            local.run(0.04)
            track.append((complex(local.plant.pose.x, local.plant.pose.y), local.plant.twist))
    assert client.result() == (SUCCEEDED, 0, "") and client.result(answers[0])[:2] == (ABORTED, 0)
    truth = local.plant.pose
    assert (truth.x, truth.y, truth.yaw) == pytest.approx((4.0, 1.5, 0.6), abs=0.005)
    along = [(point / (4 + 1.5j) * abs(4 + 1.5j), math.hypot(twist.vx, twist.vy)) for point, twist in track]
    speeds = [speed for point, speed in along if 0.8 < point.real < 3.4]
    assert max(abs(point.imag) for point, _ in along) < (CELL / 2 if base == "swerve" else grid_path.CORRIDOR)
    assert min(speeds) > 0.5 * max(speeds)
    distances = [each.distance_to_goal for each in client.feedback]
    assert distances[0] == pytest.approx(4.3, abs=0.2) and distances[-1] < 0.05


def test_each_way_in_which_a_path_ends_has_its_status_and_its_code(local):
    client = Client(local.start())
    status, code, reason = client.send(path=Path()).result()
    assert (status, code) == (ABORTED, FollowPath.Result.INVALID_PATH) and "empty" in reason

    client.send(path=line(9))
    assert local.run(0.2) > 0
    cancelled = client.handle.cancel_goal_async()
    local.wait(cancelled.done, "the cancel")
    assert client.result()[0] == CANCELED
    local.run(0.6)
    assert local.run(0.08) == 0.0 and local.status("motion").message == "the task was cancelled"

    client.send(path=line(9))
    local.run(0.04, Twist(), "joystick")
    status, code, _ = client.result()
    assert status == ABORTED and code not in RECOVERED

    local.run(0.6)
    assert "has not paused" in client.send(path=line(9)).result()[2]  # a plan that was on its way already
    local.run(0.04, Twist(), "joystick")
    local.run(0.6)
    client.send(path=line(9))
    local.call("emergency_stop")
    local.run(0.2)
    local.call("reset")
    for _ in range(2):
        status, code, reason = client.result()
        assert status == ABORTED and code not in RECOVERED and "emergency stop" in reason
        assert local.run(1.0) == 0.0
        client.send(path=line(9))


def test_a_node_that_only_has_a_client_is_not_named_as_the_sender(local, monkeypatch, tmp_path):
    client, notes = Client(local.start({"record_folder": str(tmp_path / "recording")})), []
    monkeypatch.setattr(local.shell._executive, "note", lambda *note: notes.append(note))
    local.node("panel").create_client(Trigger, "/swerve_executive/cancel")
    ActionClient(local.node("panel"), FollowPath, "/swerve_executive/follow_path")
    local.wait(lambda: local._process.node.count_subscribers(f"{ACTION}/feedback") == 2, "both clients")
    client.send(path=line(9))
    assert local.call("cancel").success and client.result()[0] == ABORTED
    assert ("/swerve_executive/cancel", "a cancel") in notes
    assert "because bt_navigator or panel has not paused" in client.send(path=line(9)).result()[2]


def test_a_cancel_that_crosses_the_next_plan_stops_the_robot(local):
    """Nav2 cancels the last goal that it knows to be accepted, and only if that has not ended."""
    client = Client(local.start()).send(path=line(9))
    local.run(1.0)
    known, answer = client.handle, client.answer
    client.send(path=line(8))
    assert local.run(0.2) > 0 and known.status == GoalStatus.STATUS_EXECUTING
    local.wait(known.cancel_goal_async().done, "the cancel")
    assert client.result(answer)[0] == CANCELED and client.result()[0] == ABORTED
    local.run(1.6)
    assert local.run(0.08) == 0.0
    assert client.send(path=line(8)) and local.run(0.4) > 0


@pytest.mark.parametrize("recorded", [False, True])
def test_no_pose_of_a_long_path_is_made_or_checked_in_the_control_loop(local, monkeypatch, tmp_path, recorded):
    Localiser(local.start({"record_folder": str(tmp_path / "recordings")} if recorded else {}))
    threads = {}

    def watch(owner, name):
        original = getattr(owner, name)

        def watched(*arguments):
            threads.setdefault(name, set()).add(threading.current_thread())
            return original(*arguments)

        monkeypatch.setattr(owner, name, watched)

    for owner, name in [(GoalPoses, "poses"), (grid_path, "drivable"), (tasks, "_is_plain"), (reference, "cleaned")]:
        watch(owner, name)
    client = Client(local)
    for _ in range(2):
        client.send(path=grid_plan(local.plant.pose, 50.0, 3.0, 0.0))
        local.wait(lambda: not local.shell._loop.goals.why_waiting, "the task", lambda: local.run(0.04))
        assert local.run(0.6) > 0
    assert len(threads) == 4 and all(threading.current_thread() not in each for each in threads.values())


def test_a_blocked_path_ends_with_a_code_that_makes_nav2_recover(local):
    footprint = "[[0.4, 0.3], [-0.4, 0.3], [-0.4, -0.3], [0.4, -0.3]]"
    local.start({"obstacles.sources": ["scan"], "body.footprint": footprint, "obstacles.blocked_timeout": 1.5})
    wall = [(0.52, y) for y in np.linspace(-1, 1, 41)]
    local.each_tick = lambda: local.shell._executive.see(
        "scan", [(x - local.plant.pose.x, y) for x, y in wall], local.t, sector=(-math.pi, math.pi)
    )
    client = Client(local)
    for sent in itertools.count(1):
        client.send(path=line(2 + 0.2 * sent))
        local.run(0.8)
        assert sent < 5
        if local.tasks[-1] != "running":
            break
    status, code, reason = client.result()
    assert status == ABORTED and code in RECOVERED and "obstacles.blocked_timeout" in reason


def test_navigate_to_pose_drives_to_a_pose_or_runs_a_listed_mission(local, tmp_path):
    (tmp_path / "nudge.yaml").write_text("format: 1\nmission:\n  Move: {x: 0.1}\n")
    client = Client(local.start({"missions": ["nudge.yaml"]}), NavigateToPose, "navigate_to_pose")
    assert client.send(pose=pose(0.2, frame="odom")).result()[0] == SUCCEEDED
    assert client.feedback[0].distance_remaining == pytest.approx(0.2, abs=0.02)
    assert client.feedback[-1].current_pose.pose.position.x == pytest.approx(0.2, abs=0.01)
    assert client.send(behavior_tree=str(tmp_path / "nudge.yaml")).result()[:2] == (ABORTED, 9001)
    assert client.send(behavior_tree="nudge").result()[0] == SUCCEEDED
    assert local.plant.pose.x == pytest.approx(0.3, abs=0.004)


def test_a_restarted_node_refuses_a_client_that_kept_sending(local):
    client = Client(local.start()).send(path=line(9))
    local.start()
    local.wait(lambda: local._process.node.count_subscribers(f"{ACTION}/feedback"), "the old client")
    local.wait(client._client.server_is_ready, "the new server")
    status, _, reason = client.send(path=line(9)).result()
    assert status == ABORTED and "bt_navigator has not paused since this node was started again" in reason


def test_the_speed_limit_is_absolute_or_a_percentage_and_zero_lifts_it(local):
    local.start()
    for message, speed in [
        (SpeedLimit(speed_limit=0.2), 0.2),
        (SpeedLimit(speed_limit=25.0, percentage=True), 0.25 * local.config.body.max_linear_speed),
        (SpeedLimit(speed_limit=0.0), 0.4),
        (SpeedLimit(speed_limit=math.nan), 0.0),
    ]:
        local.send("/speed_limit", message)
        local.run(1.0, Twist(0.4))
        assert local.plant.twist.vx == pytest.approx(speed, abs=0.005)
    assert "speed_limit is nan" in local.status("inputs").warning


def test_humbles_actions_have_a_status_and_feedback_though_no_error_code(local, monkeypatch):
    path, navigation = use_version(monkeypatch, "HumbleFollowPath", "HumbleNavigateToPose")
    local.start()
    for client, field, good, bad in [
        (Client(local, path), "path", line(0.1), Path()),
        (Client(local, navigation, "navigate_to_pose"), "pose", pose(0.2, frame="odom"), pose(math.nan)),
    ]:
        assert client.send(**{field: good}).outcome().status == SUCCEEDED and client.feedback
        assert client.send(**{field: bad}).outcome().status == ABORTED
    assert client.feedback[0].distance_remaining == pytest.approx(0.1, abs=0.02)
    assert local.plant.pose.x == pytest.approx(0.2, abs=0.004)


def test_kilteds_error_codes_and_the_feedback_of_nav2_1_5(local, monkeypatch):
    """Kilted's FollowPath is the same as Jazzy's."""
    path, navigation = use_version(monkeypatch, "NewerFollowPath", "KiltedNavigateToPose")
    follower, navigator = Client(local.start(), path), Client(local, navigation, "navigate_to_pose")
    assert follower.send(path=line(0.1)).result() == (SUCCEEDED, 0, "")
    assert follower.feedback[0].tracking_feedback.distance_to_goal == pytest.approx(0.1, abs=0.02)
    assert navigator.send(pose=pose(0.2, frame="odom")).result() == (SUCCEEDED, 0, "")
    assert navigator.send(behavior_tree="absent").result()[1] == navigation.Result.FAILED_TO_LOAD_BEHAVIOR_TREE
    assert navigator.send(pose=pose(math.nan)).result()[1] == navigation.Result.UNKNOWN


def test_the_node_runs_without_nav2s_messages(local, monkeypatch):
    monkeypatch.setitem(sys.modules, "nav2_msgs", None)
    assert local.start().shell._nav2.actions is None and local.run(0.2, Twist(0.4)) > 0


def test_a_node_that_is_told_to_end_answers_its_client_and_exits(rig):
    robot = rig.robot().start()
    client = ActionClient(rig.node, FollowPath, f"{robot.name}/follow_path")
    rig.wait(client.server_is_ready, "the action")
    sent = client.send_goal_async(FollowPath.Goal(path=Path(poses=[pose(0.025 * i) for i in range(1000)])))
    rig.run_until(lambda: sent.done() and any(robot.wheels), "motion", 0.02)
    answer = sent.result().get_result_async()
    rig.run(0.2, 0.02)
    robot.process.signal(signal.SIGINT)
    rig.run_until(lambda: answer.done() and not any(robot.wheels), "the result and the stop", 0.02)
    assert answer.result().status == ABORTED and answer.result().result.error_code not in RECOVERED
    rig.run_until(lambda: robot.process.popen.poll() is not None, "the exit", 0.02)
    assert robot.process.wait() == 0
