"""The node's CPU, latency and memory, beside bare rclpy nodes with the same topics and rates, all in one run.

    python benchmarks/node.py [--seconds 600] [--single-threaded]

Needs rclpy. Each subject gets joint states at 100 Hz from a plant that follows it, and `cmd_vel` at about 20 Hz.
As soon as its outputs are steady it gets another twist, so the node is nearly always in a transition.
"""

from __future__ import annotations

import argparse
import os
import random
import signal
import subprocess
import sys
import time
from array import array
from pathlib import Path

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import TransformStamped, Twist, Vector3
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.experimental import EventsExecutor
from rclpy.node import Node
from rclpy.task import Future
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from tf2_msgs.msg import TFMessage
from trajectory_msgs.msg import JointTrajectory

from swerve_executive.files.config import find_config, load_config
from swerve_executive.ros.common.process import NEWEST
from swerve_executive.ros.guard.handover import HEARTBEAT
from swerve_executive.ros.outputs.joint_commands import channels
from swerve_executive.simulation.plant import JointPlant

ROBOT = find_config("swerve")
PERIOD = 0.01  # s
COMMAND_PERIOD = 0.0473  # s: no multiple of PERIOD, so that commands fall anywhere in a tick
WARM_UP = 15.0  # s
PATIENCE = 0.5  # s after which a twist counts as ignored: after a stall, the node waits for a zero twist
EXECUTORS = {"events": EventsExecutor, "single_threaded": SingleThreadedExecutor}


def bare(executor: str) -> None:
    """A node with these topics and no logic: it stamps rclpy messages that it made once, and echoes vx."""
    rclpy.init()
    node = Node("bare")
    odometry, (steering, wheels) = Odometry(), [channel.blank() for channel in channels(load_config(ROBOT))]
    steering.points[0].positions = wheels.points[0].positions = wheels.points[0].velocities = [0.0] * 4
    messages = {
        "steering_controller/joint_trajectory": (steering, 10),
        "wheel_controller/joint_trajectory": (wheels, 10),
        HEARTBEAT: (Float64MultiArray(data=[0.0] * 17), NEWEST),
        "odom": (odometry, 10),
        "/tf": (TFMessage(transforms=[TransformStamped(header=odometry.header)]), 10),
    }
    routes = [(node.create_publisher(type(m), topic, quality), m) for topic, (m, quality) in messages.items()]
    diagnostics = node.create_publisher(DiagnosticArray, "/diagnostics", 10)

    def tick() -> None:
        odometry.header.stamp = node.get_clock().now().to_msg()
        for publisher, message in routes:
            publisher.publish(message)

    def echo(twist: Twist) -> None:
        wheels.points[0].velocities = array("d", [twist.linear.x] * 4)

    node.create_subscription(Twist, "cmd_vel", echo, NEWEST)
    node.create_subscription(JointState, "joint_states", lambda _: None, NEWEST)
    node.create_timer(PERIOD, tick)
    node.create_timer(1.0, lambda: diagnostics.publish(DiagnosticArray(status=[DiagnosticStatus()])))
    spinner = EXECUTORS[executor]()
    spinner.add_node(node)
    while True:
        spinner.spin_until_future_complete(Future(), timeout_sec=1.0)


class Watched:
    """A child process, and what /proc says of it."""

    def __init__(self, *arguments: object) -> None:
        self.process = subprocess.Popen([sys.executable, *map(str, arguments)])

    def cpu(self) -> float:
        """Seconds, in all its threads."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        """Resident, and not shared: DDS's shared segments fill up as they are first touched."""
        _, resident, shared, *_ = map(int, Path(f"/proc/{self.process.pid}/statm").read_text().split())
        return (resident - shared) * os.sysconf("SC_PAGE_SIZE") / 1e6


class Load:
    """The robot and the planner of one subject."""

    def __init__(self, node: Node, namespace: str) -> None:
        self.latencies: list[float] = []
        self.stops = self.heard = 0
        config = load_config(ROBOT)
        self._node, self._plant, self._chance = node, JointPlant(config), random.Random(1)
        self._steering = self._wheels = [0.0] * 4
        self._steady, self._twist = 0, Twist()
        self._asked: float | None = None
        self._state = JointState(
            name=[getattr(m, j) for j in ("steering_joint", "wheel_joint") for m in config.modules]
        )
        self._states = node.create_publisher(JointState, f"{namespace}/joint_states", 10)
        self._commands = node.create_publisher(Twist, f"{namespace}/cmd_vel", 10)
        for side, hear in (("steering", self._hear_steering), ("wheel", self._hear_wheels)):
            node.create_subscription(JointTrajectory, f"{namespace}/{side}_controller/joint_trajectory", hear, 10)
        node.create_subscription(Odometry, f"{namespace}/odom", lambda _: None, 10, raw=True)
        node.create_subscription(Float64MultiArray, f"{namespace}/{HEARTBEAT}", lambda _: None, NEWEST, raw=True)
        node.create_timer(PERIOD, self._step)
        node.create_timer(COMMAND_PERIOD, self._command)

    def _step(self) -> None:
        self._plant.step(self._steering, self._wheels)
        sample = self._plant.sample(0.0)
        self._state.header.stamp = self._node.get_clock().now().to_msg()
        self._state.position = [*sample.steering_positions, *sample.wheel_positions]
        self._state.velocity = [*[0.0] * 4, *sample.wheel_velocities]
        self._states.publish(self._state)

    def _command(self) -> None:
        if self._asked is not None and time.monotonic() - self._asked > PATIENCE:
            self._twist, self._asked, self.stops = Twist(), None, self.stops + 1
        elif self._steady >= 3 and self._asked is None:
            vx, vy, wz = (middle + self._chance.uniform(-0.15, 0.15) for middle in (0.5, 0.0, 0.0))
            self._twist, self._asked = Twist(linear=Vector3(x=vx, y=vy), angular=Vector3(z=wz)), time.monotonic()
        self._commands.publish(self._twist)

    def _hear_steering(self, message: JointTrajectory) -> None:
        self._steering = message.points[0].positions

    def _hear_wheels(self, message: JointTrajectory) -> None:
        self.heard += 1
        changed = any(abs(new - old) > 1e-7 for new, old in zip(message.points[0].velocities, self._wheels))
        self._wheels, self._steady = message.points[0].velocities, 0 if changed else self._steady + 1
        if changed and self._asked is not None:
            self.latencies.append(time.monotonic() - self._asked)
            self._asked = None


def measure(seconds: float, executor: str) -> None:
    os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=str(random.randrange(10, 100)))
    rclpy.init(args=[])
    node, spinner = Node("load"), EventsExecutor()
    node.create_subscription(TFMessage, "/tf", lambda _: None, 10, raw=True)
    ours = ("--ros-args", "-r", "__ns:=/node")
    events = f"use_events_executor:={str(executor == 'events').lower()}"
    subjects = {"node": Watched("-m", "swerve_executive.ros", *ours, "--params-file", ROBOT, "-p", events)}
    for kind in dict.fromkeys((executor, "single_threaded")):
        subjects[f"bare_{kind}"] = Watched(__file__, "--bare", kind, "--ros-args", "-r", f"__ns:=/bare_{kind}")
    loads = {name: Load(node, f"/{name}") for name in subjects}
    subjects["guard"] = Watched("-m", "swerve_executive.ros.guard", *ours)
    spinner.add_node(node)
    try:
        spinner.spin_until_future_complete(Future(), timeout_sec=WARM_UP)
        for load in loads.values():
            load.latencies, load.stops, load.heard = [], 0, 0
        start = {name: (subject.cpu(), subject.megabytes()) for name, subject in subjects.items()}
        spinner.spin_until_future_complete(Future(), timeout_sec=seconds / 2)
        halfway = {name: subject.megabytes() for name, subject in subjects.items()}
        spinner.spin_until_future_complete(Future(), timeout_sec=seconds / 2)
        if idle := [name for name, load in loads.items() if load.stops * PATIENCE > 0.05 * seconds]:
            sys.exit(f"{', '.join(idle)} often ignored the commands, so no figure holds; its log says why")
        cpu = {name: (subject.cpu() - start[name][0]) / seconds for name, subject in subjects.items()}
        print(f"{'':22}{'CPU %':>7}{'node / it':>11}{'MB at start':>13}{'halfway':>9}{'at end':>8}  latency in periods")
        for name, subject in subjects.items():
            row = f"{name:22}{100 * cpu[name]:7.1f}{cpu['node'] / cpu[name]:11.2f}"
            memory = f"{start[name][1]:13.1f}{halfway[name]:9.1f}{subject.megabytes():8.1f}"
            print(f"{row}{memory}  {_latency(loads.get(name))}")
        for name, load in loads.items():
            if (share := load.heard * PERIOD / seconds) < 0.97:
                print(f"{name} sent only {share:.0%} of its commands, so its CPU time reads low; use an idle machine")
    finally:
        for name, subject in subjects.items():
            subject.process.send_signal(signal.SIGKILL if name.startswith("bare") else signal.SIGINT)
        for subject in subjects.values():
            subject.process.wait()


def _latency(load: Load | None) -> str:
    if load is None or not load.latencies:
        return ""
    median, high = np.percentile(load.latencies, [50, 99]) / PERIOD
    return f"median {median:.2f}, 99th percentile {high:.2f}, of {len(load.latencies)} commands"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=600.0)
    parser.add_argument("--single-threaded", action="store_true", help="the only executor that Humble has")
    parser.add_argument("--bare", choices=EXECUTORS, help=argparse.SUPPRESS)
    options = parser.parse_args(rclpy.utilities.remove_ros_args()[1:])
    if options.bare:
        bare(options.bare)
    else:
        measure(options.seconds, "single_threaded" if options.single_threaded else "events")
