"""The real node in the test's own process, on real DDS, with a simulated clock that the test advances.

It starts in a fraction of a second, and each tick is finished before the next begins, so a busy machine changes
nothing. Use `support.ros.Rig` only where a second process matters: signals, the guard, and start-up.
"""

import contextlib
import gc
import os
import signal
import sys
import time
from unittest import mock

import rclpy
import yaml
from geometry_msgs.msg import Twist as TwistMessage
from geometry_msgs.msg import TwistStamped
from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.parameter import Parameter
from rclpy.time import Time
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from std_srvs.srv import Trigger
from support.ros import LATCHED, PATIENCE, ROOT, loopback_environment, twist_message

from swerve_executive.files.config import load_config, read_parameters
from swerve_executive.model.values import Twist
from swerve_executive.ros.common.process import Process, stamp_of
from swerve_executive.ros.node.executive_node import ExecutiveNode
from swerve_executive.simulation.plant import JointPlant

NAME = "/swerve_executive"
RATE = 25.0


class LocalRobot:
    """The node, ideal joints, and the nodes that talk to it. Those have a ROS context that outlives a restart."""

    def __init__(self, folder):
        self._folder, self._stack = folder, contextlib.ExitStack()
        environment = {"ROS_HOME": str(folder), "ROS_LOG_DIR": str(folder / "log"), "ROS_PYTHON_CHECK_FIELDS": "1"}
        self._stack.enter_context(mock.patch.dict(os.environ, loopback_environment() | environment))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGQUIT, signal.SIGHUP):
            self._stack.callback(signal.signal, number, signal.getsignal(number))
        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context, signal_handler_options=rclpy.SignalHandlerOptions.NO)
        self._executor, self._nodes, self._publishers = SingleThreadedExecutor(context=self._context), {}, {}
        self._process, self.t = None, 100.0
        self.edit = lambda message: message
        """Changes each tick's JointState before it is published."""
        self.each_tick = lambda: None
        """Runs before each tick, to publish what other nodes would."""
        self.tasks = []
        self.node("rig").create_subscription(String, f"{NAME}/task", lambda m: self.tasks.append(m.data), LATCHED)

    def start(self, parameters=None, base="swerve", twist=None, plant=None):
        """Start the node. One that runs already is dropped first, with no chance to brake, as SIGKILL would.

        `twist` is sent from its first tick on.
        """
        self._end_node()
        values = {**read_parameters(ROOT / "config" / f"{base}.yaml"), "rate": RATE, "guard_timeout": 60.0}
        path = self._folder / "robot.yaml"
        path.write_text(yaml.safe_dump({"/**": {"ros__parameters": values | (parameters or {})}}))
        self.config = load_config(path)
        self.plant = plant or JointPlant(self.config)
        with mock.patch.object(
            sys, "argv", ["node", "--ros-args", "--params-file", str(path), "-p", "use_sim_time:=true"]
        ):
            self._process = Process("swerve_executive")
            self.shell = ExecutiveNode(self._process)
        self._its_executor = SingleThreadedExecutor()
        self._its_executor.add_node(self._process.node)
        for publisher in self._publishers.values():
            self._await_match(publisher)
        self.wait(lambda: self._process.node.count_subscribers(f"{NAME}/task"), "discovery")
        self.run(0.2, twist)
        return self

    def node(self, name):
        """Another node, made on first use."""
        if name not in self._nodes:
            self._nodes[name] = rclpy.create_node(name, context=self._context, enable_rosout=False)
            self._executor.add_node(self._nodes[name])
        return self._nodes[name]

    def publisher(self, kind, topic, sender="rig"):
        """A publisher of that node's, made on first use, which the node under test hears."""
        if (topic, sender) not in self._publishers:
            self._publishers[topic, sender] = self.node(sender).create_publisher(kind, topic, 10)
            self._await_match(self._publishers[topic, sender])
        return self._publishers[topic, sender]

    def withdraw(self, topic, sender):
        node = self._process.node
        count = node.count_publishers(topic)
        self.node(sender).destroy_publisher(self._publishers.pop((topic, sender)))
        self.wait(lambda: node.count_publishers(topic) < count, "the publisher to go")

    def send(self, topic, message, sender="rig"):
        self.publisher(type(message), topic.replace("~", NAME), sender).publish(message)
        self._spin()

    def run(self, seconds, twist=None, sender="planner"):
        """Tick for so long, with a Twist or a message on cmd_vel in each tick. Returns the fastest wheel command."""
        fastest = 0.0
        for _ in range(round(seconds * self.config.rate)):
            self.t += 1 / self.config.rate
            self._process.node.get_clock().set_ros_time_override(Time(seconds=self.t))
            self.each_tick()
            if twist is not None:
                message = twist_message(twist) if isinstance(twist, Twist) else twist
                kind = TwistStamped if self.config.node.use_stamped_vel else TwistMessage
                self.publisher(kind, "/cmd_vel", sender).publish(message)
            self.send("/joint_states", self.edit(self._joint_state()))
            self.shell._wake()
            if round(self.t * self.config.rate) % round(self.config.rate / RATE) == 0:
                self.shell._report()
            if (sent := self.shell._handover.last) is not None:
                self.plant.step(sent.steering, sent.wheels)
                fastest = max(fastest, *map(abs, sent.wheels))
        self._spin()
        return fastest

    def call(self, service, kind=Trigger, **fields):
        client = self.node("rig").create_client(kind, f"{NAME}/{service}")
        self.wait(client.service_is_ready, service)
        future = client.call_async(kind.Request(**fields))
        self.wait(future.done, f"an answer from {service}")
        self.node("rig").destroy_client(client)
        return future.result()

    def listen(self, kind, topic):
        """A list that gains each message of one of the node's topics."""
        heard = []
        self.node("rig").create_subscription(kind, topic.replace("~", NAME), heard.append, 100)
        publisher = next(each for each in self._process.node.publishers if each.topic_name == topic.replace("~", NAME))
        self.wait(publisher.get_subscription_count, f"a subscriber to {topic}")
        return heard

    def run_until(self, condition, seconds=30.0):
        """Tick until the condition holds, for at most so much simulated time."""
        end = self.t + seconds
        while not condition():
            assert self.t < end, f"it did not happen in {seconds:g} s: {self.status('motion').message}"
            self.run(1 / self.config.rate)

    def set(self, name, value):
        return self._process.node.set_parameters([Parameter(name, value=value)])[0]

    def status(self, name):
        """The diagnostic status of that name, as it is now."""
        return next(finding for finding in self.shell._health.findings(self.t) if finding.name == name)

    @property
    def output(self):
        return self.shell._permission.output

    def wait(self, condition, what, step=lambda: None):
        end = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < end, f"waited in vain for {what}"
            step()
            self._spin()
            time.sleep(0.002)

    def close(self):
        self._end_node()
        self._executor.shutdown()
        for node in self._nodes.values():
            node.destroy_node()
        self._context.try_shutdown()
        self._stack.close()
        gc.collect()

    def _end_node(self):
        if self._process is not None:
            if hasattr(self, "_its_executor"):
                self.shell._commands.memory.close()
                self.shell._nav2.close()
                self._its_executor.shutdown()
            self._process.close()
            self._process = None

    def _await_match(self, publisher):
        def matched():
            seen = self._process.node.get_publishers_info_by_topic(publisher.topic_name)
            ours = sum(each.topic_name == publisher.topic_name for each in self._publishers.values())
            named = [each for each in seen if each.node_name in self._nodes]
            return publisher.get_subscription_count() and len(named) >= ours

        self.wait(matched, f"a subscriber to {publisher.topic_name}")

    def _spin(self):
        """Run every callback that is ready. Within one process, DDS delivers a message as it is published."""
        for executor in (self._its_executor, self._executor):
            with contextlib.suppress(TimeoutException):
                while True:
                    handler = executor.wait_for_ready_callbacks(timeout_sec=0.0)[0]
                    handler()
                    handler.result()

    def _joint_state(self):
        sample, modules = self.plant.sample(self.t), self.config.modules
        names = [m.steering_joint for m in modules] + [m.wheel_joint for m in modules]
        positions = [*sample.steering_positions, *sample.wheel_positions]
        joints = [each for each in zip(names, positions, [0.0] * len(modules) + [*sample.wheel_velocities]) if each[0]]
        message = JointState(**dict(zip(("name", "position", "velocity"), map(list, zip(*joints)))))
        message.header.stamp = stamp_of(self.t)
        return message
