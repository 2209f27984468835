"""Real ROS processes, and a rig that plays their robot over real DDS, on loopback.

The rig publishes /clock and waits for each tick's commands before it goes on, so a busy machine changes nothing.
Where no commands are due, it waits until its processes have nothing left to do.
"""

import contextlib
import functools
import itertools
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import rclpy
import yaml
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist as TwistMessage
from geometry_msgs.msg import TwistStamped, Vector3
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParametersAtomically
from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, String
from std_srvs.srv import SetBool, Trigger
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from swerve_executive.files.config import load_config, read_parameters
from swerve_executive.model.values import Twist
from swerve_executive.ros.outputs.joint_commands import channels
from swerve_executive.simulation.limits import LimitCheck
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.rigid import fit, rates

ROOT = Path(__file__).resolve().parents[2]
NODE, GUARD = ("-m", "swerve_executive.ros"), ("-m", "swerve_executive.ros.guard")
PATIENCE = 60.0  # s; only a failing test waits this long
SILENCE = 1.0  # s without an answer, after which a process has stopped sending; Fast DDS can stall one for 0.33 s
LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
TICK = 10_000_000  # ns
_domains = itertools.count(random.SystemRandom().randrange(90))


def loopback_environment():
    """Discovery on this host only, in a domain that no recent test has used."""
    humble = os.environ.get("ROS_DISTRO") == "humble"
    local = {"ROS_LOCALHOST_ONLY": "1"} if humble else {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    return {**local, "ROS_STATIC_PEERS": "", "ROS_DISCOVERY_SERVER": "", "ROS_DOMAIN_ID": str(10 + next(_domains) % 90)}


class Process:
    """A child process, with its output in a file."""

    def __init__(self, command, log, terminal=False, **options):
        """It gets a process group of its own, as a shell's job does; or a session, to open a `terminal` in."""
        self._log = log
        with log.open("w") as file:
            apart = {"start_new_session": True} if terminal else {"preexec_fn": os.setpgrp}
            self.popen = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=file, stderr=subprocess.STDOUT, **apart, **options
            )
        self.signal, self.poll = self.popen.send_signal, self.popen.poll

    @property
    def output(self):
        return self._log.read_text()

    @property
    def busy(self):
        """Whether any of its threads runs, or waits for a processor."""
        with contextlib.suppress(OSError):
            threads = Path(f"/proc/{self.popen.pid}/task").glob("*/stat")
            return any(thread.read_text().rpartition(")")[2].split()[0] in "RD" for thread in threads)
        return self.poll() is None

    def wait(self):
        return self.popen.wait(PATIENCE)

    def end(self):
        """End it, and whatever it started."""
        for number, seconds in ((signal.SIGCONT, 0), (signal.SIGINT, 3), (signal.SIGKILL, PATIENCE)):
            try:
                os.killpg(self.popen.pid, number)
                self.popen.wait(seconds)
            except (ProcessLookupError, subprocess.TimeoutExpired):
                continue


class Rig:
    """One ROS domain, with a node of our own in it and the simulated clock."""

    def __init__(self, folder):
        self.folder, self.robots, self.processes, self._others = folder, [], [], []
        self._environment = dict(os.environ)
        os.environ.update(loopback_environment(), ROS_HOME=str(folder / "ros"), ROS_LOG_DIR=str(folder / "log"))
        os.environ["ROS_PYTHON_CHECK_FIELDS"] = (
            "1"  # our nodes' messages check their types, as they always do on Humble
        )
        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
        self.node = rclpy.create_node("rig", context=self._context, start_parameter_services=False)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self.clock = self.node.create_publisher(Clock, "/clock", 1)
        self.nanoseconds = 100 * 10**9
        self.diagnostics = self.listen(DiagnosticArray, "/diagnostics")

    @property
    def t(self):
        return self.nanoseconds * 1e-9

    @property
    def statuses(self):
        """Every diagnostic status so far, the oldest first."""
        return [status for array in self.diagnostics for status in array.status]

    def stamp(self, age=0.0):
        sec, nanosec = divmod(self.nanoseconds - round(age * 1e9), 10**9)
        return Time(sec=sec, nanosec=nanosec)

    def start(self, *command, **options):
        options.setdefault("cwd", ROOT)
        self.processes.append(Process(list(map(str, command)), self.folder / f"{len(self.processes)}.log", **options))
        return self.processes[-1]

    def python(self, *arguments, **options):
        return self.start(sys.executable, *arguments, **options)

    def robot(self, parameters=None, base="swerve", namespace=""):
        """A robot like a bundled one, but for `parameters`. Its node is not started yet."""
        values = {**read_parameters(ROOT / "config" / f"{base}.yaml"), "rate": 1e9 / TICK, "guard_timeout": 60.0}
        values.update(parameters or {})
        path = self.folder / f"robot{len(self.robots)}.yaml"
        path.write_text(yaml.safe_dump({"/**": {"ros__parameters": values}}))
        self.robots.append(Robot(self, path, namespace))
        return self.robots[-1]

    def other_node(self, name):
        """One more node in this process, with a parameter service."""
        self._others.append(rclpy.create_node(name, context=self._context))
        self._executor.add_node(self._others[-1])
        return self._others[-1]

    @staticmethod
    def set_parameters(node, parameters):
        node.set_parameters([Parameter(name, value=value) for name, value in parameters.items()])

    def listen(self, kind, topic, quality=1000):
        """The list to which this topic's messages are added."""
        messages = []
        self.node.create_subscription(kind, topic, lambda message: messages.append(message), quality)
        return messages

    def publisher(self, kind, topic, quality=10):
        """A publisher that someone already hears."""
        publisher = self.node.create_publisher(kind, topic, quality)
        self.wait(publisher.get_subscription_count, f"a subscriber to {topic}")
        return publisher

    def call(self, kind, name, **fields):
        client = self.node.create_client(kind, name)
        self.wait(client.service_is_ready, name)
        future = client.call_async(kind.Request(**fields))
        self.wait(future.done, f"an answer from {name}")
        self.node.destroy_client(client)
        return future.result()

    def spin(self, until, seconds):
        end = time.monotonic() + seconds
        while not (result := until()) and time.monotonic() < end:
            self._executor.spin_once(timeout_sec=min(0.02, seconds))
        return result

    def wait(self, condition, what, step=None):
        """Until the condition gives something: with the clock standing, or else calling `step` again and again."""
        end = time.monotonic() + PATIENCE
        while not (result := condition()):
            assert time.monotonic() < end, f"waited in vain for {what}"
            step() if step else self.spin(condition, 0.1)
        return result

    def settle(self, until=lambda: False):
        """Let the processes finish what they have been given, and take what they have sent."""
        end, quiet = time.monotonic() + 5.0, 0
        while quiet < 2 and not until() and time.monotonic() < end:
            quiet = 0 if any(process.busy for process in self.processes) else quiet + 1
            with contextlib.suppress(TimeoutException):
                while not until():
                    self._executor.wait_for_ready_callbacks(timeout_sec=0.002)[0]()

    def tick(self, patience=None, periods=1):
        """One period, in lock-step; or, given `patience` in seconds, whether or not any commands come.

        Whoever answered the last tick is waited for even so, and a first answer is taken with all that queued behind
        it. Otherwise a late command would pass for the answer to a later tick, and `judge` would misjudge its step.

        With more `periods`, the clock stands while the others pass, as for a node that is late.
        """

        def answered():
            return all(robot.answered for robot in self.robots)

        def chime():  # /clock is best effort
            self.clock.publish(Clock(clock=self.stamp()))
            self.spin(answered, patience or 0.1)

        talking, silent = answered(), time.monotonic() + SILENCE
        for robot in self.robots * (periods - 1):
            robot.step()
        self.nanoseconds += periods * TICK
        for robot in self.robots:
            robot.publish()
        chime()
        if patience is None:
            self.wait(answered, "this tick's commands", chime)
        elif talking:
            self.wait(lambda: answered() or time.monotonic() > silent, "this tick's commands, or silence", chime)
            self.settle(answered)
        else:
            self.settle()
        for robot in self.robots:
            robot.step()

    def run(self, seconds, patience=None):
        for _ in range(round(seconds * 1e9 / TICK)):
            self.tick(patience)

    def run_until(self, condition, what, patience=None):
        return self.wait(condition, what, lambda: self.tick(patience))

    def close(self):
        for process in self.processes:
            process.end()
            print(process.output)  # pytest shows it if the test failed
        self._executor.shutdown()
        for node in (self.node, *self._others):
            node.destroy_node()
        self._context.try_shutdown()
        os.environ.clear()
        os.environ.update(self._environment)


class Robot:
    """Ideal joints behind controllers that hold their last command, and the planner that sends `command`."""

    def __init__(self, rig, path, namespace):
        self.rig, self.path, self.namespace = rig, path, namespace
        self.name = f"{namespace}/swerve_executive"
        self.config = config = load_config(path)
        self.plant = JointPlant(config)
        self.command = None
        """A Twist or a message, sent each tick."""
        self.edit = lambda message: [message]
        """Makes the messages that are really published, of each tick's JointState."""
        self.by_hand = None
        """While set, the motors are limp, and these are the arguments of the plant's `push`."""
        self.sent = []
        """(time, steering, wheels) for each set of commands that came."""
        self._queues = {channel.topic: [] for channel in channels(config)}
        self._taken, self._turned = 0, [0.0] * len(config.modules)
        self._controllers = []
        for channel in channels(config):
            topic = channel.topic if channel.topic.startswith("/") else f"{namespace}/{channel.topic}"
            hear = functools.partial(self._hear, channel)
            self._controllers.append(rig.node.create_subscription(channel.message_type, topic, hear, 1000))
        self._joint_states = rig.node.create_publisher(JointState, f"{namespace}/joint_states", 10)
        kind = TwistStamped if config.node.use_stamped_vel else TwistMessage
        self.cmd_vel = rig.node.create_publisher(kind, f"{namespace}/cmd_vel", 10)
        self.phases = rig.listen(String, f"{self.name}/phase", LATCHED)
        self.odometry = rig.listen(Odometry, f"{namespace}/odom")

    def arguments(self, program=NODE):
        ours = () if program == GUARD else ("--params-file", self.path, "-p", "use_sim_time:=true")
        return "--ros-args", "-r", f"__ns:={self.namespace or '/'}", *ours

    def spawn(self, program=NODE, *more):
        """Start the node, or with GUARD its guard."""
        return self.rig.python(*program, *self.arguments(program), *more)

    def start(self, program=NODE):
        """Start the node, and run until it commands the joints in lock-step."""
        self.process = self.spawn(program)
        return self.connect()

    def connect(self):
        rig, known = self.rig, len(self.sent)
        rig.wait(self.cmd_vel.get_subscription_count, "the node")
        rig.run_until(lambda: len(self.sent) > known + 5 and self.odometry, "the first commands", patience=0.05)
        rig.run_until(lambda: self.phase and self.status("motion"), "the phase and the diagnostics", patience=0.05)
        rig.settle()
        return self

    def await_guard(self, guard):
        """Run until it guards, and the controllers hear both it and the node."""
        self.rig.run_until(lambda: "guarding" in guard.output, "the guard", patience=0.02)
        self.rig.wait(lambda: min(c.get_publisher_count() for c in self._controllers) == 2, "the guard's publishers")

    def trigger(self, service):
        return self.rig.call(Trigger, f"{self.name}/{service}")

    def enable(self, enabled):
        return self.rig.call(SetBool, f"{self.name}/enable", data=enabled)

    def button(self):
        """A function that publishes on the emergency stop's topic."""
        publisher = self.rig.publisher(Bool, f"{self.name}/emergency_stop")
        return lambda pressed: publisher.publish(Bool(data=pressed))

    def change(self, parameters):
        """Set these parameters together."""
        messages = [Parameter(name, value=value).to_parameter_msg() for name, value in parameters.items()]
        return self.rig.call(
            SetParametersAtomically, f"{self.name}/set_parameters_atomically", parameters=messages
        ).result

    def drive(self, command, seconds):
        self.command = command
        self.rig.run(seconds)

    @property
    def answered(self):
        return len(self.sent) > self._taken

    @property
    def wheels(self):
        return self.sent[-1][2]

    @property
    def phase(self):
        return self.phases[-1].data if self.phases else None

    def status(self, name):
        """The newest diagnostic status of that name."""
        statuses = (status for array in reversed(self.rig.diagnostics) for status in array.status)
        return next((status for status in statuses if status.name == f"{self.name[1:]}: {name}"), None)

    def expect(self, name, words, running=True):
        """Wait for a status whose message has these words."""

        def found():
            status = self.status(name)
            return status if status and words in status.message else None

        what = f"'{words}' in the status {name}"
        return self.rig.run_until(found, what, patience=0.02) if running else self.rig.wait(found, what)

    def judge(self, emergency=False):
        """The limits that all the commands so far broke, and their worst scrub."""
        before = self.sent[0][1]
        limits, worst = LimitCheck(self.config, before), 0.0
        for steering, wheels in self._each_tick():
            twist, scrub = fit(self.config.modules, steering, rates(before, steering, TICK * 1e-9), wheels)
            limits.add(steering, wheels, twist, emergency)
            before, worst = steering, max(worst, scrub)
        return limits.broken, worst

    def publish(self):
        self._taken = len(self.sent)
        sample, modules = self.plant.sample(self.rig.t), self.config.modules
        rows = list(zip(modules, sample.steering_positions, sample.wheel_positions, sample.wheel_velocities))
        joints = {m.wheel_joint: (turned, rate) for m, _, turned, rate in rows if m.driven and m.wheel.feedback}
        joints |= {m.steering_joint: (angle, 0.0) for m, angle, _, _ in rows if m.steers and m.steering.feedback}
        message = JointState(
            name=list(joints),
            position=[position for position, _ in joints.values()],
            velocity=[velocity for _, velocity in joints.values()],
        )
        message.header.stamp = self.rig.stamp()
        for each in self.edit(message):
            self._joint_states.publish(each)
        if self.command is not None:
            self.cmd_vel.publish(twist_message(self.command) if isinstance(self.command, Twist) else self.command)

    def step(self):
        if self.by_hand is not None:
            self.plant.push(*self.by_hand)
        elif self.sent and self.config.node.steering_interface == "velocity":
            self._turned = [angle + rate * TICK * 1e-9 for angle, rate in zip(self._turned, self.sent[-1][1])]
            self.plant.step(self._turned, self.wheels)
        elif self.sent:
            self.plant.step(*self.sent[-1][1:])

    def _each_tick(self):
        """A node that misses a /clock, which is best effort, makes up for it in one larger step."""
        for (then, *old), (now, *new) in zip([self.sent[0], *self.sent], self.sent):
            ticks = round((now - then) * 1e9 / TICK)
            for tick in range(1, ticks if ticks <= 5 else 1):
                yield [[a + (b - a) * tick / ticks for a, b in zip(*pair)] for pair in zip(old, new)]
            yield new

    def _hear(self, channel, message):
        self._queues[channel.topic].append(channel.read(message))
        if not self.sent:  # topics connect one by one: begin with the newest of each
            for queue in self._queues.values():
                del queue[:-1]
            if channel.topic != list(self._queues)[-1]:
                return
        if all(self._queues.values()):
            joints = {name: value for queue in self._queues.values() for name, value in queue.pop(0).items()}
            steering = tuple(joints.get(module.steering_joint, 0.0) for module in self.config.modules)
            self.sent.append((self.rig.t, steering, tuple(joints.get(m.wheel_joint, 0.0) for m in self.config.modules)))


def twist_message(twist):
    return TwistMessage(linear=Vector3(x=float(twist.vx), y=float(twist.vy)), angular=Vector3(z=float(twist.wz)))


def trajectory(joints, **fields):
    """A command for a trajectory controller, with `positions` or `velocities`."""
    return JointTrajectory(joint_names=list(joints), points=[JointTrajectoryPoint(**fields)])


def stamped(twist, frame="", stamp=None):
    message = TwistStamped(twist=twist_message(twist))
    message.header.frame_id, message.header.stamp = frame, stamp or Time()
    return message


def values(status):
    return {pair.key: pair.value for pair in status.values}


def components(twist):
    """(vx, vy, wz) of a Twist, or of a message."""
    if isinstance(twist, Twist):
        return twist.vx, twist.vy, twist.wz
    return twist.linear.x, twist.linear.y, twist.angular.z
