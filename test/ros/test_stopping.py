"""However the node ends, the wheels come to zero: the controllers would hold its last command for ever."""

import signal
import sys

import pytest

pytest.importorskip("rclpy")

from std_msgs.msg import String
from support.ros import GUARD, LATCHED, NODE

from swerve_executive.model.values import Twist

ARC = Twist(0.8, 0.3, 0.6)
SLOWLY = 0.02  # s on the wall for a tick that nobody answers: the guard counts the slower of the two clocks

FAULTY = """
import signal, sys
from swerve_executive.executive.executive import Executive
from swerve_executive.ros.main import main

def broken(*_):
    raise ZeroDivisionError("a fault for the test")

signal.signal(signal.SIGUSR1, lambda *_: setattr(Executive, "{method}", broken))
sys.exit(main())
"""

HANGS_WHILE_SENDING = """
import os, signal, sys
from swerve_executive.ros.main import main
from swerve_executive.ros.outputs.joint_commands import JointCommandPublishers

send = JointCommandPublishers.send

def hang(*arguments):
    JointCommandPublishers.send = send
    os.kill(os.getpid(), signal.SIGSTOP)
    send(*arguments)

signal.signal(signal.SIGUSR1, lambda *_: setattr(JointCommandPublishers, "send", hang))
sys.exit(main())
"""


def guarded(rig, parameters=None, program=NODE):
    """A robot at speed on an arc, with its guard."""
    robot = rig.robot({"guard_timeout": 0.2, **(parameters or {})})
    robot.guard = robot.spawn(GUARD)
    robot.start(program)
    robot.await_guard(robot.guard)
    robot.command = ARC
    at_speed(robot)
    return robot


def at_speed(robot):
    def steady():
        return any(robot.wheels) and all(sent[1:] == robot.sent[-1][1:] for sent in robot.sent[-20:])

    robot.rig.run_until(steady, "full speed", SLOWLY)


def until_stopped(robot):
    robot.rig.run_until(lambda: not any(robot.wheels), "the wheels to stop", SLOWLY)


def assert_smooth(robot):
    broken, scrub = robot.judge()
    assert broken == {}
    assert scrub <= 0.005


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP], ids=lambda number: number.name)
def test_a_signal_makes_it_brake_within_the_limits_though_the_planner_still_sends(rig, number):
    robot = rig.robot().start()
    robot.drive(ARC, 1.5)
    robot.drive(Twist(0.3, 0.9), 0.2)  # caught while it steers
    robot.process.signal(number)
    rig.run_until(lambda: robot.process.poll() is not None, "the exit", SLOWLY)
    rig.spin(lambda: False, 0.1)
    assert robot.process.wait() == 0
    assert not any(robot.wheels)
    assert_smooth(robot)


def test_under_nohup_a_hang_up_does_not_end_it(rig):
    robot = rig.robot()
    robot.process = rig.start("nohup", sys.executable, *NODE, *robot.arguments())
    robot.connect().process.signal(signal.SIGHUP)
    robot.drive(ARC, 2.0)
    assert robot.process.poll() is None and all(robot.wheels)


def test_it_brakes_on_the_walls_clock_when_the_simulation_is_paused(rig):
    robot = rig.robot().start()
    robot.drive(ARC, 2.0)
    robot.process.signal(signal.SIGINT)
    rig.wait(lambda: not any(robot.wheels), "the wheels to stop")
    assert robot.process.wait() == 0
    assert_smooth(robot)


@pytest.mark.parametrize(("method", "events"), [("tick", True), ("tick", False), ("command", True)])
def test_an_exception_makes_it_brake_within_the_limits(rig, method, events):
    robot = rig.robot({"use_events_executor": events}).start(("-c", FAULTY.format(method=method)))
    robot.drive(ARC, 2.0)
    robot.process.signal(signal.SIGUSR1)
    until_stopped(robot)
    assert robot.process.wait() == 1
    assert "a fault for the test" in robot.process.output
    assert_smooth(robot)


@pytest.mark.parametrize("output", ["forward", "trajectory"])
def test_after_sigkill_the_guard_ramps_down_with_the_steering_held(rig, output):
    robot = guarded(rig, {"steering_output": output, "wheel_output": output})
    robot.process.signal(signal.SIGKILL)
    robot.process.wait()
    rig.spin(lambda: False, 0.1)
    count, (killed, steering, _) = len(robot.sent), robot.sent[-1]
    until_stopped(robot)
    assert robot.sent[count][0] - killed <= 0.3
    assert {sent[1] for sent in robot.sent[count:]} == {steering}
    assert_smooth(robot)


def test_the_guard_leaves_a_healthy_node_alone_through_a_pause_and_its_own_stall(rig):
    robot = guarded(rig)
    heard = robot.guard.output
    rig.spin(lambda: False, 0.6)
    rig.run(0.5, SLOWLY)
    robot.guard.signal(signal.SIGSTOP)
    rig.run(0.5, SLOWLY)
    rig.spin(lambda: False, 0.3)
    robot.guard.signal(signal.SIGCONT)
    rig.run(1.0, SLOWLY)
    assert robot.guard.output == heard
    assert robot.expect("outputs", "ok")


def test_a_restarted_node_lets_the_guard_finish_and_obeys_the_planner_only_after_a_zero(rig):
    robot = guarded(rig, {"body.max_linear_deceleration": 0.4})
    robot.process.signal(signal.SIGKILL)
    rig.run_until(lambda: "fell silent" in robot.guard.output, "the guard", SLOWLY)
    rig.run(0.2, SLOWLY)
    rig.diagnostics.clear()
    robot.spawn()
    robot.expect("outputs", "ok", running=False)  # the simulation waits, so the new node comes in mid-ramp
    assert min(map(abs, robot.wheels)) > 5
    until_stopped(robot)
    count = len(robot.sent)
    robot.expect("motion", "rig has not paused since this node was started again")
    rig.run(1.0, SLOWLY)
    assert not any(any(wheels) for _, _, wheels in robot.sent[count:])
    robot.drive(Twist(), 0.05)
    robot.command = ARC
    at_speed(robot)
    assert_smooth(robot)


def test_with_no_guard_a_restarted_node_brakes_from_the_measured_speed(rig):
    robot = rig.robot({"guard_timeout": 0.2}).start()
    robot.command = ARC
    at_speed(robot)
    robot.process.signal(signal.SIGKILL)
    robot.command = None
    robot.spawn()
    until_stopped(robot)
    assert_smooth(robot)


@pytest.mark.parametrize("seconds", [0.5, 1.5], ids=["wakes in mid-ramp", "wakes at rest"])
def test_a_node_that_wakes_from_a_hang_does_not_lurch(rig, seconds):
    robot = guarded(rig)
    rig.spin(lambda: False, 0.05)  # so that it is between two ticks
    for process in (robot.process, robot.guard):
        process.signal(signal.SIGTSTP)  # Ctrl-Z
    rig.run(seconds, SLOWLY)
    robot.process.signal(signal.SIGCONT)
    until_stopped(robot)
    rig.run(1.0, SLOWLY)
    assert not any(robot.wheels)  # the planner has not paused
    robot.drive(Twist(), 0.05)
    robot.command = ARC
    at_speed(robot)
    assert "fell silent" in robot.guard.output
    assert_smooth(robot)


def test_a_hang_is_no_consent_to_drive_on_after_an_emergency_stop(rig):
    robot = guarded(rig, {"command_timeout": 5.0})
    robot.trigger("emergency_stop")
    until_stopped(robot)
    robot.trigger("reset")
    robot.process.signal(signal.SIGSTOP)
    rig.run(0.3, SLOWLY)
    robot.process.signal(signal.SIGCONT)
    rig.run(1.5, SLOWLY)
    assert "hung" in robot.process.output
    assert not any(robot.wheels)


def test_the_guard_overrides_a_command_that_a_hang_caught_half_sent(rig):
    robot = guarded(rig, program=("-c", HANGS_WHILE_SENDING))
    robot.process.signal(signal.SIGUSR1)
    until_stopped(robot)
    robot.command, count = None, len(robot.sent)
    robot.process.signal(signal.SIGCONT)
    rig.wait(lambda: len(robot.sent) >= count + 2, "the stale command, and the guard's answer")  # within one tick
    rig.run(1.0, SLOWLY)
    assert [any(wheels) for _, _, wheels in robot.sent[count:]].count(True) == 1
    assert not any(robot.wheels)


def test_after_ctrl_c_the_guard_stays_until_the_wheels_are_at_zero(rig):
    robot = guarded(rig)
    robot.guard.signal(signal.SIGINT)
    robot.process.signal(signal.SIGKILL)
    until_stopped(robot)
    assert robot.guard.wait() == 0
    assert_smooth(robot)


def test_the_guard_follows_a_remapped_node_and_survives_a_setup_that_it_cannot_use(rig):
    robot = rig.robot()
    guard = robot.spawn(GUARD)
    rig.publisher(String, "/swerve_guard/setup", LATCHED).publish(String(data='{"format": 99}'))
    rig.wait(lambda: "its format is 99" in guard.output, "the guard's complaint")
    first = robot.spawn()
    rig.wait(lambda: "waiting for the node's commands" in guard.output, "the guard")
    assert "guarding" not in guard.output  # its clock has not begun
    rig.run_until(lambda: "guarding" in guard.output, "the guard", SLOWLY)
    first.end()
    robot.spawn(NODE, "-r", "wheel_controller/joint_trajectory:=motors")
    rig.wait(lambda: rig.node.count_publishers("/motors") == 2, "the node and the guard on the new topic")
    rig.wait(
        lambda: rig.node.count_publishers("/wheel_controller/joint_trajectory") == 0, "the guard to leave the old one"
    )
