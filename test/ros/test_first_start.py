"""`first-start` and `calibration-drive` in a terminal of their own, beside the fake robot and the node."""

import contextlib
import os
import re
import signal
import subprocess
import sys

import pytest
from support.onlooker import Onlooker

from swerve_executive import load_config

pytest.importorskip("rclpy")
from sensor_msgs.msg import JointState
from support.ros import NODE, ROOT

ROBOT = """\
/**:
  ros__parameters:
    rate: 50.0  # the bus is slow
    joint_state_timeout: 30.0
    command_timeout: 30.0
    modules: [front, rear]
    module:
      front: {x: 0.2, y: 0.0, steering_joint: s1, wheel_joint: w1}
      rear: {x: -0.2, y: 0.0, steering_joint: s2, wheel_joint: w2}
    steering: {max_rate: 4.0}
    wheel: {radius: 0.05, max_speed: 1.0, max_acceleration: 2.0}
    tracking: {timeout: 30.0}
"""


class Session:
    """The fake robot, and a command whose prompts the test answers."""

    def __init__(self, rig, stack, command, *miswirings, node=False):
        self.rig, self.path, self.said = rig, rig.folder / "robot.yaml", ""
        self.path.write_text(ROBOT)
        given = (word for parameter in (f"params_file:={self.path}", *miswirings) for word in ("-p", parameter))
        self.fake = rig.python("-m", "swerve_executive.ros.fake_robot", "--ros-args", *given)
        self._truth = rig.listen(JointState, "/fake_robot/true_joint_states", 1)
        if node:
            rig.python(*NODE, "--ros-args", "--params-file", self.path)
            rig.wait(lambda: rig.node.count_publishers("/wheel_controller/joint_trajectory"), "the node")
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        arguments = [sys.executable, "-m", "swerve_executive", command, "--config", self.path]
        self.program = stack.enter_context(subprocess.Popen(arguments, cwd=ROOT, **pipes))
        stack.callback(self.program.kill)
        os.set_blocking(self.program.stderr.fileno(), False)

    def look(self, field="position"):
        count = len(self._truth)
        self.rig.wait(lambda: len(self._truth) > count + 1, "the true joints")
        return dict(zip(self._truth[-1].name, getattr(self._truth[-1], field)))

    def prompt(self):
        """The next question and its options; None once the program has ended."""
        start = len(self.said)

        def asked():
            ended = self.program.poll() is not None
            self.said += (self.program.stderr.read() or b"").decode()
            return re.search(r"([^\n]*) \[(.*)\] $", self.said[start:]) or ended

        found = self.rig.wait(asked, "a prompt")
        return None if found is True else found.groups()

    def answer(self, text):
        self.program.stdin.write(f"{text}\n".encode())
        self.program.stdin.flush()

    def converse(self, person, until=None):
        while prompt := self.prompt():
            question, options = prompt
            self.answer("ny"[person.confirm(question)] if options == "y/n" else person.choose(question, []))
            if until and question.startswith(until):
                return

    def rolling(self):
        return max(abs(speed) for joint, speed in self.look("velocity").items() if joint.startswith("w"))


@pytest.fixture
def session(rig):
    with contextlib.ExitStack() as stack:
        yield lambda *arguments, **options: Session(rig, stack, *arguments, **options)


def test_a_miswired_robot_beside_its_running_node_ends_with_a_corrected_file(session, rig):
    mistakes = ("swapped_joints:=[w1,w2]", "reversed_joints:=[s2,w1]", "start_steering:=[0.25,0.0]", "wheel_lag:=0.3")
    run = session("first-start", *mistakes, node=True)
    real = load_config(run.path).with_parameters({"module.front.steering_zero": -0.25})
    run.converse(Onlooker(real, run.look, zeros=True))
    assert run.program.returncode == 0, run.said
    assert "The node has let go" in run.said and run.path.read_text() == ROBOT
    (corrected := rig.folder / "corrected.yaml").write_bytes(run.program.stdout.read())
    front, rear = load_config(corrected).modules
    assert (front.wheel_joint, front.wheel_sign, front.steering_sign) == ("w2", -1, 1)
    assert (rear.wheel_joint, rear.wheel_sign, rear.steering_sign) == ("w1", 1, -1)
    assert (front.steering_zero, rear.steering_zero) == pytest.approx((-0.25, 0.0), abs=0.002)
    assert 0.25 < front.wheel.lag < 0.7
    assert "# the bus is slow" in corrected.read_text()


def test_a_node_that_is_discovered_only_after_the_start_is_disabled_too(session, rig):
    run = session("first-start")
    person = Onlooker(load_config(run.path), run.look)
    run.converse(person, until="Take the zeros")
    question, _ = run.prompt()
    rig.python(*NODE, "--ros-args", "--params-file", run.path)
    rig.wait(lambda: rig.node.count_publishers("/wheel_controller/joint_trajectory") == 2, "the node")
    rig.spin(lambda: False, 4.0)
    run.answer("ny"[person.confirm(question)])
    run.converse(person)
    assert run.program.returncode == 0 and "Mend" not in run.said, run.said


def test_ctrl_c_stops_a_wheel_in_mid_turn(session, rig):
    class WheelsOnly(Onlooker):
        def confirm(self, question):
            return question.startswith(("Is the robot", "Roll"))

    run = session("first-start")
    run.converse(WheelsOnly(load_config(run.path), run.look), until="Roll")
    rig.wait(lambda: run.rolling() > 0.5, "the wheel")
    run.program.send_signal(signal.SIGINT)
    assert (run.prompt(), run.program.returncode, run.program.stdout.read()) == (None, 130, b"")
    rig.wait(lambda: run.rolling() < 1e-3, "the wheel to stop")
    assert run.look()["w1"] < 5.0


def test_the_calibration_drive_asks_first_and_stops_when_its_terminal_closes(session, rig):
    run = session("calibration-drive", node=True)
    assert "Is the floor clear" in run.prompt()[0] and run.rolling() == 0
    run.answer("y")
    rig.wait(lambda: run.rolling() > 2.0, "the drive")
    run.program.send_signal(signal.SIGHUP)
    assert (run.prompt(), run.program.returncode) == (None, 130)
    assert rig.spin(lambda: run.rolling() < 1e-3, 20.0)  # sooner than command_timeout
