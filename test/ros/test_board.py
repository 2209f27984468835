"""The `serial_board` process, on a pseudo-terminal and real DDS."""

import math
import signal
import termios
import time
from types import SimpleNamespace

import pytest

pytest.importorskip("rclpy")

from sensor_msgs.msg import JointState
from std_msgs.msg import Float32MultiArray, Float64MultiArray
from support.board import FakeBoard
from support.ros import NODE, ROOT, twist_message

from swerve_executive.model.values import Twist

PATIENT = {"rate": 20.0, "steering_gain": 2.0, "joint_state_timeout": 1.0, "tracking.timeout": 30.0}
"""For a busy machine."""


@pytest.fixture
def board():
    made = FakeBoard()
    yield made
    made.unplug()
    assert made.malformed == []


def bridge(rig, port, robot="testamr7", reset_time=0.0):
    settings = ("-p", f"params_file:={robot}", "-p", f"port:={port}", "-p", f"reset_time:={reset_time}")
    shipped = ("--params-file", ROOT / "config/ros/board.yaml")
    return rig.python("-m", "swerve_executive.ros.board.main", "--ros-args", *shipped, *settings)


def repeat(rig, publisher, message, until, what):
    rig.wait(until, what, lambda: publisher.publish(message) or rig.spin(lambda: False, 0.05))


def errors(rig):
    return " ".join(s.message for s in rig.statuses if s.name == "serial_board: board" and s.level == s.ERROR)


@pytest.fixture
def rolling(rig, board):
    """The bridge alone, with its wheels at 20 rad/s."""
    process = bridge(
        rig, board.port, rig.robot({**PATIENT, "guard_timeout": 1.0, "wheel_output": "forward"}, "testamr7").path
    )
    wheels = rig.publisher(Float64MultiArray, "/wheel_controller/commands")

    def send(speed, until, what):
        repeat(rig, wheels, Float64MultiArray(data=[speed] * 4), until, what)

    def roll():
        send(0.0, lambda: rig.diagnostics and rig.diagnostics[-1].status[0].message == "ok", "a healthy line")
        send(20.0, lambda: board.velocities[4:] == [20.0] * 4, "the wheels to turn")

    roll()
    return SimpleNamespace(process=process, send=send, roll=roll)


def test_the_node_drives_the_board_and_silence_stops_it_for_good(rig, board):
    robot = rig.robot({**PATIENT, "command_timeout": 5.0, "guard_timeout": 1.0}, "testamr7")
    bridge(rig, board.port, robot.path)
    rig.python(*NODE, "--ros-args", "--params-file", robot.path)
    odometry, phases = robot.odometry, robot.phases
    commands, diagonal = robot.cmd_vel, twist_message(Twist(0.2, 0.2))

    def under_way():
        there = board.positions[:4] == pytest.approx([-math.pi / 4] * 4, abs=0.01)  # the axes point down
        return there and odometry and odometry[-1].twist.twist.linear.y == pytest.approx(0.2, abs=0.01)

    repeat(rig, commands, diagonal, under_way, "a diagonal drive")
    board.edit = lambda line: b""
    repeat(rig, commands, diagonal, lambda: phases[-1].data == "fault" and "no reading" in errors(rig), "a fault")
    repeat(rig, commands, diagonal, lambda: not any(board.velocities), "zeros")
    board.edit, known, stopped = (lambda line: line), len(odometry), len(board.heard)
    repeat(rig, commands, diagonal, lambda: len(odometry) > known + 20, "readings again")
    assert not any(any(velocities[4:]) for _, velocities in board.heard[stopped:])


def test_it_waits_out_the_reset_at_8n1_and_passes_on_readings_and_comments(rig, board):
    states, currents = rig.listen(JointState, "/joint_states"), rig.listen(Float32MultiArray, "/motor_currents")
    board.edit = lambda line: b"# motors ready\r\n" + line
    process = bridge(rig, board.port, reset_time=2.0)
    rig.wait(lambda: "opened" in process.output, "the port to open")
    board.say(b"\xf0boot\n\xff\n\x00\n")
    rig.wait(lambda: states and currents and "the board says: motors ready" in process.output, "readings")
    opened = float(process.output.partition("opened")[0].split("[")[-2].rstrip("] "))
    assert board.heard[0][0] - time.monotonic() + time.time() - opened > 1.5
    _, _, flags, _, _, speed, _ = board.settings()
    assert (speed, flags & (termios.CSIZE | termios.PARENB | termios.CSTOPB)) == (termios.B230400, termios.CS8)
    assert dict(zip(states[-1].name, states[-1].position))["joint_FR"] == 6.0
    assert list(currents[-1].data) == [0.25] * 8
    second = bridge(rig, board.port)
    assert second.wait() == 2
    assert "another program has it open" in second.output


def test_torn_lines_noise_and_the_end_of_commands_each_stop_the_wheels_with_a_reason(rig, board, rolling):
    for edit, words in ((lambda line: line[40:], "where 24 belong"), (lambda line: b"\xfe\x80" + line, "not numbers")):
        board.edit = edit
        rolling.send(20.0, lambda words=words: not any(board.velocities) and words in errors(rig), words)
        board.edit = lambda line: line
        rolling.roll()
    rig.wait(lambda: not any(board.velocities) and "stopped while it turned" in errors(rig), "zeros")


def test_on_exit_it_brakes_and_leaves_zeros(rig, board, rolling):
    rolling.process.signal(signal.SIGTERM)
    assert rolling.process.wait() == 0
    rig.wait(lambda: not any(board.velocities), "zeros")
    assert any(0 < velocities[4] < 20 for _, velocities in board.heard)


def test_an_unplugged_cable_ends_it_with_the_reason(board, rolling):
    board.unplug()
    assert rolling.process.wait() == 1
    assert f"the port {board.port} is gone" in rolling.process.output
    assert "Traceback" not in rolling.process.output


@pytest.mark.parametrize("name", ["absent", "a_file"])
def test_a_missing_port_is_an_error_and_no_simulation(rig, name):
    (rig.folder / "a_file").touch()
    process = bridge(rig, rig.folder / name)
    assert process.wait() == 2
    assert f"cannot open the port {rig.folder / name}" in process.output
    assert "Traceback" not in process.output
