"""Disabling, the emergency stop's topic and the managed form; and every way back from them."""

import pytest

pytest.importorskip("rclpy")

from lifecycle_msgs.msg import State, Transition
from lifecycle_msgs.srv import ChangeState, GetState
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import Bool
from support.ros import GUARD, LATCHED

from swerve_executive.model.values import Twist

SLOWLY = 0.002  # s on the wall for a tick that nobody answers


def turn_by_hand(robot, angle):
    start = robot.plant.steering[0]
    for step in range(1, 51):
        robot.by_hand = (Twist(), [start + (angle - start) * step / 50] * 4)
        robot.rig.tick(SLOWLY)
    robot.rig.run(0.1, SLOWLY)


def test_disabled_it_brakes_and_falls_silent_with_its_guard_and_starts_again_from_the_measured_joints(rig):
    robot = rig.robot({"guard_timeout": 2.0})  # on the wall, so that a busy machine is no hang
    guard = robot.spawn(GUARD)
    robot.start()
    rig.run_until(lambda: "guarding" in guard.output, "the guard")
    robot.drive(Twist(0.5), 0.7)
    assert robot.enable(False).success
    rig.run_until(lambda: not any(robot.wheels), "the stop")
    rig.run_until(lambda: robot.phase == "disabled", "it to let go", 0.02)
    rig.settle()
    assert not any(robot.wheels)
    assert robot.judge()[0] == {}

    count, robot.command = len(robot.sent), None
    turn_by_hand(robot, 1.5)
    robot.by_hand = (Twist(0.5 * 0.0707, 0.5 * 0.9975),)  # a remote control, along the wheels
    rig.run(0.8, 0.01)
    robot.by_hand = (Twist(),)
    rig.run(1.0, 0.01)  # with the time before, more than guard_timeout
    assert len(robot.sent) == count
    assert robot.odometry[-1].pose.pose.position.y == pytest.approx(robot.plant.pose.y, abs=0.01)
    assert robot.expect("motion", "call ~/enable").level == b"\x00"
    assert "disabled" in robot.trigger("park").message

    assert robot.enable(True).success
    robot.sent.clear()
    robot.by_hand = None
    robot.connect()
    robot.command = Twist(0.3)
    rig.run_until(lambda: robot.plant.twist.vx > 0.29, "motion")
    assert robot.sent[0][1] == pytest.approx([1.5] * 4, abs=0.01)
    assert robot.judge()[0] == {}
    assert "fault" not in [phase.data for phase in robot.phases]


def test_started_disabled_it_sends_nothing_and_enabling_is_no_way_round_an_emergency_stop(rig):
    robot = rig.robot({"start_enabled": False})
    robot.command, process = Twist(1.2), robot.spawn()
    rig.run_until(lambda: len(robot.odometry) > 20 and robot.phase, "odometry", SLOWLY)
    assert (robot.phase, robot.sent) == ("disabled", [])
    robot.enable(True)
    robot.connect().drive(Twist(1.2), 0.3)
    robot.trigger("emergency_stop")
    rig.run(0.3)
    robot.trigger("reset")
    for enabled in (False, True):
        robot.enable(enabled)
        rig.run(0.7, SLOWLY)
    assert not any(wheel for _, _, wheels in robot.sent[-40:] for wheel in wheels)
    robot.drive(Twist(), 0.05)
    robot.drive(Twist(0.2), 0.5)
    assert robot.plant.twist.vx == pytest.approx(0.2, abs=0.01)
    assert process.poll() is None


def test_a_button_that_was_pressed_before_the_start_holds_and_steering_turned_meanwhile_is_not_stepped(rig):
    button = rig.node.create_publisher(Bool, "/swerve_executive/emergency_stop", LATCHED)
    button.publish(Bool(data=True))
    robot = rig.robot().start()
    robot.expect("motion", "publish false on it first")
    robot.drive(Twist(0.5), 0.1)
    assert not robot.trigger("reset").success
    turn_by_hand(robot, 1.5)
    button.publish(Bool(data=False))
    robot.expect("motion", "call reset, then")
    assert not any(any(wheels) for _, _, wheels in robot.sent)

    assert robot.trigger("reset").success
    robot.drive(Twist(), 0.05)
    robot.by_hand = None
    del robot.sent[:-1]
    robot.drive(Twist(0.3), 1.2)
    assert robot.sent[0][1] == pytest.approx([1.5] * 4, abs=0.05)
    assert robot.judge()[0] == {}
    assert robot.plant.twist.vx == pytest.approx(0.3, abs=0.01)

    radio = rig.node.create_publisher(Bool, "/swerve_executive/emergency_stop", qos_profile_sensor_data)
    rig.wait(lambda: robot.phase == "emergency_stop", "the stop", lambda: (radio.publish(Bool(data=True)), rig.tick()))


def test_managed_it_drives_only_while_active_and_keeps_a_bond_as_nav2s_manager_wants(rig):
    from bond.msg import Status

    def change(transition):
        done = rig.call(ChangeState, f"{robot.name}/change_state", transition=Transition(id=transition)).success
        return done, rig.call(GetState, f"{robot.name}/get_state").current_state.id

    robot = rig.robot({"managed": True}, namespace="/north")
    beats = rig.listen(Status, "/north/bond")
    robot.command, process = Twist(0.3), robot.spawn()
    robot.expect("motion", "not active")
    assert change(Transition.TRANSITION_ACTIVATE) == (False, State.PRIMARY_STATE_UNCONFIGURED)
    assert change(Transition.TRANSITION_CONFIGURE) == (True, State.PRIMARY_STATE_INACTIVE)
    assert not robot.enable(True).success
    rig.run(0.2, SLOWLY)
    assert (robot.sent, beats) == ([], [])

    for _ in range(2):
        assert change(Transition.TRANSITION_ACTIVATE) == (True, State.PRIMARY_STATE_ACTIVE)
        count = len(beats)
        rig.wait(lambda count=count: len(beats) > count + 2, "heartbeats")
        assert (beats[-1].id, beats[-1].active) == ("swerve_executive", True)
        rig.run_until(lambda: robot.plant.twist.vx > 0.29, "motion", SLOWLY)
        assert change(Transition.TRANSITION_DEACTIVATE) == (True, State.PRIMARY_STATE_INACTIVE)
        rig.run_until(lambda: robot.phase == "disabled" and not beats[-1].active, "it to let go", SLOWLY)
        assert not any(robot.wheels)
    assert len({beat.instance_id for beat in beats}) == 2
    assert robot.judge()[0] == {}
    assert change(Transition.TRANSITION_CLEANUP)[0]
    assert change(Transition.TRANSITION_UNCONFIGURED_SHUTDOWN) == (True, State.PRIMARY_STATE_FINALIZED)
    assert process.poll() is None
