"""gazebo.launch.py under the real controller manager and controllers: on mock_components, and in Gazebo."""

import importlib.util
import os
import re
import signal
import time

import pytest

pytest.importorskip("rclpy")

from ament_index_python import get_resources
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState
from support.ros import NODE, components, twist_message, values

from swerve_executive.model.values import Twist

pytestmark = pytest.mark.skipif(
    not all(map(importlib.util.find_spec, ("launch_ros", "ros2launch", "controller_manager"))),
    reason="no registry has ros2_control or launch: only a ROS distribution",
)
in_gazebo = pytest.mark.skipif(
    not (os.environ.get("AMENT_PREFIX_PATH") and "gz_ros2_control" in get_resources("packages")),
    reason="no registry has gz_ros2_control or ros_gz",
)

FORWARD = {"steering_output": "forward", "wheel_output": "forward"}
PATIENT = {"joint_state_timeout": 2.0, "tracking.timeout": 30.0, "command_timeout": 5.0, "guard_timeout": 0.7}
"""For a busy machine. The controllers' cmd_timeout is then 1 s."""


class Stack:
    def __init__(self, rig, installed, parameters, base="swerve", *arguments, file="gazebo.launch.py"):
        self.rig, self.robot = rig, (robot := rig.robot({**PATIENT, **parameters}, base))
        self._wheels = [module.wheel_joint for module in robot.config.modules if module.driven]
        command = ("ros2", "launch", "swerve_executive", file, "use_sim:=false")
        self.launch = installed(*command, f"params_file:={robot.path}", *arguments)
        self.states, self.odometry = rig.listen(JointState, "/joint_states", 1), rig.listen(Odometry, "/odom", 1)
        self._commands = robot.cmd_vel
        rig.wait(lambda: re.search(r"spawner-\d+\]: process has finished cleanly", self.launch.output), "the spawner")

    @property
    def fastest(self):
        """The rad/s of the fastest wheel, as the hardware reports it."""
        state = self.states[-1]
        return max(abs(velocity) for name, velocity in zip(state.name, state.velocity) if name in self._wheels)

    def drive(self, twist):
        def agrees():
            measured = self.odometry and components(self.odometry[-1].twist.twist)
            return self.states and measured == pytest.approx(components(twist), abs=0.01)

        self.rig.wait(
            agrees, twist, lambda: self._commands.publish(twist_message(twist)) or self.rig.spin(agrees, 0.05)
        )

    def signal(self, number, *programs):
        for program in programs:
            os.kill(
                int(re.findall(rf"\[{program}-\d+\]: process started with pid \[(\d+)", self.launch.output)[-1]), number
            )


@pytest.mark.parametrize("interface", ["position", "velocity"])
def test_the_default_controllers_stop_when_the_node_and_the_guard_are_killed(rig, installed, interface):
    stack = Stack(rig, installed, {"steering_interface": interface})
    stack.drive(Twist(0.3, 0.4, 0.5))
    stack.drive(Twist(0.0, 0.8))
    assert values(stack.robot.status("outputs"))["controllers"] == "agree: /steering_controller, /wheel_controller"
    stack.signal(signal.SIGKILL, "guard", "swerve_executive")
    killed = time.monotonic()
    rig.wait(lambda: stack.fastest == 0, "the wheels to stop")
    print(f"stopped after {time.monotonic() - killed:.2f} s")
    rig.wait(lambda: "Aborted due to command timeout" in stack.launch.output, "the controller's reason")


def test_forward_controllers_drive_and_keep_their_speed_when_both_are_killed(rig, installed):
    stack = Stack(rig, installed, FORWARD)
    stack.drive(Twist(0.0, 0.75))
    stack.signal(signal.SIGKILL, "guard", "swerve_executive")
    rig.spin(lambda: False, 3.0)
    assert stack.fastest == pytest.approx(10.0, abs=0.2)


def test_the_guard_brakes_before_the_timeout_can(rig, installed):
    stack = Stack(rig, installed, {})
    stack.drive(Twist(0.75))
    stack.signal(signal.SIGKILL, "swerve_executive")
    rig.wait(lambda: 0 < stack.fastest < 5, "a ramp")
    rig.wait(lambda: stack.fastest == 0, "the wheels to stop")


def test_ctrl_c_ends_the_manager_only_after_the_node_has_braked(rig, installed):
    stack = Stack(rig, installed, {})
    stack.drive(Twist(1.2))
    os.killpg(stack.launch.popen.pid, signal.SIGINT)
    rig.wait(lambda: 0 < stack.fastest < 8, "a ramp")
    rig.wait(lambda: stack.launch.poll() is not None, "the end")
    assert stack.fastest == pytest.approx(0.0, abs=0.01)
    assert re.search(r"ros2_control_node-\d+\]: process has finished cleanly", stack.launch.output)
    assert "escalating" not in stack.launch.output


def test_a_car_drives_on_a_generated_description_and_a_node_with_another_order_does_not(rig, installed):
    stack = Stack(rig, installed, FORWARD, "car", "urdf:=generated")
    stack.drive(Twist(0.5))
    stack.robot.expect("outputs", "", running=False)
    assert values(stack.robot.status("outputs"))["controllers"] == "agree: /steering_controller, /wheel_controller"
    stack.drive(Twist())
    stack.signal(signal.SIGINT, "swerve_executive")
    other = rig.robot({**FORWARD, "modules": [module.name for module in reversed(stack.robot.config.modules)]}, "car")
    rig.python(*NODE, "--ros-args", "--params-file", other.path)
    other.expect("motion", "/steering_controller has the joints", running=False)


@in_gazebo
def test_the_bundled_robot_drives_in_gazebo_and_stops_when_the_node_and_the_guard_are_killed(rig, installed):
    stack = Stack(rig, installed, {}, "swerve", "use_sim:=true", "gui:=false", "render_sensors:=false")
    stack.drive(Twist(0.3, 0.4, 0.5))
    stack.signal(signal.SIGKILL, "guard", "swerve_executive")
    rig.wait(lambda: stack.fastest < 0.01, "the wheels to stop")
    assert "Aborted due to command timeout" in stack.launch.output


@in_gazebo
def test_the_boards_robot_drives_in_gazebo_with_its_steering_by_velocity(rig, installed):
    stack = Stack(rig, installed, {}, "testamr7", "use_sim:=true", "gui:=false", file="board.launch.py")
    stack.drive(Twist(0.2, 0.2))
