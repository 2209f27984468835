"""The rules between those who command the node: twists, tasks, services, restarts and the centre of rotation."""

import math

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import Point, PoseStamped
from geometry_msgs.msg import Twist as TwistMessage
from nav_msgs.msg import Path
from sensor_msgs.msg import JointState
from std_msgs.msg import Empty
from support.ros import components, stamped, twist_message

from swerve_executive.model.values import Twist
from swerve_executive.ros.common.process import stamp_of
from swerve_executive.ros.guard import handover
from swerve_executive.ros.inputs import command_topic, goals

FORWARD, SPIN, ZERO = Twist(0.4), Twist(wz=0.5), Twist()


def pose(x, frame=""):
    message = PoseStamped()
    message.header.frame_id, message.pose.position.x = frame, float(x)
    return message


def on_a_long_path(local, parameters=None):
    local.start({"task_speed": 0.4, **(parameters or {})}).send("~/path", Path(poses=[pose(0), pose(20)]))
    local.wait(lambda: local.plant.twist.vx > 0.39, "the task's speed", lambda: local.run(0.04))


def stands(local, seconds=0.4, twist=None, sender="planner"):
    return local.run(seconds, twist, sender) == 0.0


@pytest.mark.parametrize("stream", [True, False], ids=["a stream", "one message"])
def test_a_zero_on_cmd_vel_ends_a_task_for_good(local, stream):
    on_a_long_path(local)
    local.run(0.04, ZERO, "collision_monitor")
    local.run(0.04)
    assert "a twist from collision_monitor on /cmd_vel ended the task" in local.status("inputs").warning
    local.run(0.6, ZERO if stream else None, "collision_monitor")
    assert stands(local, 1.2) and local.tasks[-1] != "running"


def test_a_twist_that_is_dropped_for_its_stamp_ends_a_task_too(local):
    on_a_long_path(local, {"use_stamped_vel": True})
    local.run(0.8, stamped(FORWARD, stamp=stamp_of(local.t - 5)))
    assert stands(local) and local.tasks[-1] != "running"


@pytest.mark.parametrize("frame", ["odom", "base_link"])
def test_a_goal_that_comes_while_the_smoother_ramps_down_is_driven_afterwards(local, frame):
    local.start().run(0.8, FORWARD, "velocity_smoother")
    target = local.plant.pose.x + 0.6
    local.send("~/goal_pose", pose(target if frame == "odom" else 0.6, frame))
    for speed in (0.3, 0.2, 0.1, *[0.0] * 8):
        local.run(0.28, Twist(speed), "velocity_smoother")
    assert "the goal waits for velocity_smoother to stop publishing" in local.status("motion").message
    local.run(2.8)
    assert local.tasks[-1] == "done" and set(local.tasks[1:-1]) == {"running"}
    assert local.plant.pose.x == pytest.approx(target, abs=0.02 if frame == "base_link" else 0.003)


@pytest.mark.parametrize("twist", [ZERO, FORWARD], ids=["zeros", "driving"])
def test_a_goal_fails_and_names_the_publisher_if_cmd_vel_never_falls_silent(local, twist):
    local.start().run(0.8, twist, "twist_mux")
    local.send("~/goal_pose", pose(-1))
    for _ in range(110):
        local.run(0.04, twist, "twist_mux")
        assert local.output.goal.vx == pytest.approx(twist.vx)
    assert local.tasks == ["none", "running", "failed"]
    assert "twist_mux kept publishing on /cmd_vel" in local.status("inputs").warning
    local.run(1.2)
    assert stands(local)


def test_a_new_goal_in_an_unknown_frame_brakes_the_robot_while_it_waits(local, monkeypatch):
    on_a_long_path(local)
    start = local.plant.pose.x
    local.send("~/goal_pose", pose(1, "nowhere"))
    local.run(0.8)
    assert stands(local) and local.plant.pose.x - start < 0.15
    assert (local.tasks[-1], local.status("motion").message) == ("running", "the goal waits for /tf to place its frame")
    monkeypatch.setattr(goals, "_FRAME_TIMEOUT", 0.0)
    assert stands(local) and local.tasks[-1] == "failed"


def test_a_stop_key_and_a_cancel_each_end_a_goal_that_waits(local):
    local.start().send("~/goal_pose", pose(1))
    assert stands(local, 0.04, ZERO) and stands(local, 1.0)
    local.run(0.2, ZERO)
    local.send("~/goal_pose", pose(1))
    local.run(0.2, ZERO)
    assert local.tasks[-1] == "running" and local.call("cancel").success
    assert stands(local, 1.2) and local.tasks[-1] != "running"


@pytest.mark.parametrize("service", ["cancel", "park"])
@pytest.mark.parametrize("way_out", [(0.04, ZERO), (0.6, None)], ids=["a zero", "silence"])
def test_cancel_and_park_hold_against_twists_that_keep_coming(local, service, way_out):
    local.start().run(0.6, FORWARD)
    reply = local.call(service)
    assert reply.success and "ignoring /cmd_vel, because planner has not paused" in reply.message
    local.run(1.6, FORWARD)
    assert stands(local, 0.4, FORWARD) and local.output.phase == {"cancel": "idle", "park": "park"}[service]
    assert f"has not paused since ~/{service}" in local.status("motion").warning
    local.run(*way_out)
    assert local.run(1.2, FORWARD) > 0


def test_zeros_do_not_undo_a_park_and_a_cancel_with_nothing_to_end_says_so(local):
    local.start().run(0.2, ZERO)
    assert "nothing to cancel" in local.call("cancel").message
    assert local.call("park").success
    local.run(1.0, ZERO)
    assert local.output.phase == "park"
    assert abs(local.plant.steering[0]) == pytest.approx(math.atan2(0.22, 0.3), abs=0.01)


def test_twists_outrank_module_commands_and_an_alignment_with_a_warning(local):
    local.start().run(0.2, ZERO)
    local.send("~/module_commands", JointState(name=["front_left"], position=[0.0], velocity=[0.2]))
    assert stands(local, 0.08) and "ignoring module commands while planner" in local.status("inputs").warning
    local.send("~/align", twist_message(Twist(0.0, 1.0)))
    local.run(0.08, ZERO)
    assert "replaced ~/align" in local.status("inputs").warning


@pytest.mark.parametrize("trouble", ["emergency stop", "fault", "none"])
def test_a_restarted_node_does_not_obey_a_planner_that_never_stopped(local, trouble):
    local.start().run(0.4, FORWARD)
    if trouble == "emergency stop":
        local.call("emergency_stop")
    elif trouble == "fault":
        local.edit = lambda message: JointState()
    local.run(0.4, FORWARD)
    local.edit = lambda message: message
    for _ in range(2):
        assert stands(local.start(twist=FORWARD), 1.0, FORWARD)
    assert "planner has not paused since this node was started again" in local.status("motion").warning
    local.run(0.04, ZERO)
    assert local.run(0.4, FORWARD) > 0


def repeat_goal(local, times, frame="odom", period=1.0):
    """Send the same goal so many times. Returns the fastest wheel command."""
    fastest = 0.0
    for _ in range(times):
        local.send("~/goal_pose", pose(9, frame))
        fastest = max(fastest, local.run(period))
    return fastest


@pytest.mark.parametrize(
    ("trouble", "way_out"), [("emergency stop", "silence"), ("emergency stop", "cancel"), ("fault", "zero")]
)
def test_a_sender_that_repeats_its_goal_does_not_restart_the_robot(local, trouble, way_out):
    assert repeat_goal(local.start(), 1) > 0
    if trouble == "fault":
        local.edit = lambda message: JointState()
    else:
        local.call("emergency_stop")
    repeat_goal(local, 2, period=2.0)
    local.edit = lambda message: message
    local.call("reset")
    assert repeat_goal(local, 2, "nowhere", period=2.0) == 0.0  # neither waiting for a frame
    assert repeat_goal(local, 2) == 0.0 and local.tasks[-1] == "failed"
    assert "tasks have kept coming after" in local.status("inputs").warning
    if way_out == "cancel":
        assert local.call("cancel").success
    else:
        local.run(*((2.2,) if way_out == "silence" else (0.04, ZERO)))
    assert repeat_goal(local, 1) > 0


def test_a_twist_that_the_node_refuses_is_no_consent_after_an_emergency_stop(local):
    forward, unreadable = stamped(FORWARD), stamped(FORWARD)
    unreadable.header.frame_id = "nowhere"
    local.start({"use_stamped_vel": True}).run(0.2, forward)
    local.call("emergency_stop")
    local.run(0.6, forward)
    local.call("reset")
    local.run(0.8, unreadable)
    assert stands(local, 0.4, forward)


@pytest.mark.parametrize("sender", ["twists", "goals"])
def test_a_node_that_wakes_after_the_guards_stop_does_not_obey_a_sender_that_kept_sending(local, monkeypatch, sender):
    def send(seconds):
        return local.run(seconds, FORWARD) if sender == "twists" else repeat_goal(local, seconds)

    assert local.start() and send(1) > 0
    local.send(f"/{handover.BRAKING}", Empty(), "guard")
    for _ in range(15):
        local.plant.step(local.plant.steering, (0.0,) * 4)
    local.run(0.04, FORWARD if sender == "twists" else None)
    monkeypatch.setattr(local.shell._handover, "_timeout", 0.0)  # the guard has finished
    local.run(0.04, FORWARD if sender == "twists" else None)
    monkeypatch.undo()
    assert send(4) == 0.0
    status = local.status("motion" if sender == "twists" else "inputs")
    assert "has not paused since the robot was stopped without this node" in status.warning
    local.run(0.04, ZERO)
    assert send(1) > 0


@pytest.mark.parametrize("twist", [FORWARD, None], ids=["twists", "a path"])
def test_a_pause_holds_the_robot_until_resume(local, twist):
    local.start() if twist else on_a_long_path(local)
    assert local.call("pause").success
    local.run(1.0, twist)
    assert stands(local, 0.4, twist) and "paused" in local.status("motion").message
    assert local.call("resume").success and local.run(0.4, twist) > 0
    assert twist or local.tasks == ["none", "running"]


def test_silence_from_slow_discovery_is_no_pause_but_real_silence_is(local, monkeypatch):
    local.start().run(0.2, FORWARD)
    monkeypatch.setattr(command_topic, "_MATCHING_TIME", 600.0)
    local.start().shell._commands.find_senders()
    assert stands(local, 1.0) and stands(local, 0.4, FORWARD)
    local.run(0.6)
    assert local.run(0.4, FORWARD) > 0


def test_a_restarted_node_refuses_a_goal_that_is_repeated_until_its_sender_pauses(local):
    local.start().send("~/goal_pose", pose(1))
    local.start()
    for _ in range(2):
        local.send("~/goal_pose", pose(1))
        assert stands(local, 2.0) and local.tasks[-1] == "failed"
    assert "nothing for 3 s" in local.status("inputs").warning
    local.run(1.2)
    local.send("~/goal_pose", pose(1))
    assert local.run(0.4) > 0


def test_a_planner_that_is_new_since_the_last_node_is_obeyed_at_once(local):
    local.start().run(0.2, FORWARD)
    local.withdraw("/cmd_vel", "planner")
    assert local.start(twist=FORWARD).run(0.2, FORWARD) > 0


def test_a_node_that_cannot_remember_its_senders_makes_them_all_pause(local, tmp_path):
    (tmp_path / "swerve_executive").write_text("a file, where a folder belongs")
    assert stands(local.start(twist=FORWARD), 0.4, FORWARD)
    assert "set ROS_HOME" in local.status("inputs").warning
    local.run(0.04, ZERO)
    assert local.run(0.4, FORWARD) > 0


def spin_goal(local, sender):
    local.run(0.12, SPIN, sender)
    return components(local.output.goal)


def test_a_centre_of_rotation_lapses_with_the_stream_that_it_was_set_for(local):
    local.start().send("~/centre_of_rotation", Point(x=0.3))
    local.run(1.0)
    assert spin_goal(local, "twist_mux") == pytest.approx((0, -0.15, 0.5))
    local.run(0.6)
    assert spin_goal(local, "twist_mux") == pytest.approx((0, 0, 0.5))
    assert "the centre of rotation lapsed" in local.status("inputs").warning


@pytest.mark.parametrize("joystick", ["drives", "is idle", "is absent"])
def test_a_centre_of_rotation_never_bends_nav2s_twists(local, joystick):
    local.start().send("~/centre_of_rotation", Point(x=0.3))
    if joystick == "drives":
        assert spin_goal(local, "joystick") == pytest.approx((0, -0.15, 0.5))
    elif joystick == "is idle":
        local.publisher(TwistMessage, "/cmd_vel", "joystick")
    assert spin_goal(local, "controller_server") == pytest.approx((0, 0, 0.5))
    assert "dropped the centre of rotation" in local.status("inputs").warning
