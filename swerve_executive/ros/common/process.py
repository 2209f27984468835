"""Start-up and shutdown of a ROS program of this package: its node, signal handlers, executor and clocks."""

from __future__ import annotations

import functools
import gc
import signal
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any, Protocol

import rclpy
from builtin_interfaces.msg import Time
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.lifecycle import LifecycleNodeMixin
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.publisher import PublisherEventCallbacks
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from swerve_executive.model.errors import InputError

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
"""As a subscriber it hears every publisher, reliable or not."""
RELIABLE = QoSProfile(depth=10)


class Manageable(LifecycleNodeMixin, Node):  # type: ignore[misc]
    """rclpy's LifecycleNode in two steps: whether it is managed is a parameter, which only a node can read."""

    def __init__(self, name: str) -> None:
        Node.__init__(self, name)

    def create_publisher(self, *arguments: Any, **options: Any) -> Any:
        """Leave the warning of a mismatched quality of service to the subscriber, which gives it too.

        The default executor would poll each publisher for it at every wake, for a tenth of the node's CPU time.
        """
        options.setdefault("event_callbacks", PublisherEventCallbacks(use_default_callbacks=False))
        return super().create_publisher(*arguments, **options)

    def manage(self, **callbacks: Callable[[Any], Any]) -> None:
        """Start the lifecycle's state machine and its services, with these in place of `on_activate` and the like."""
        for name, callback in callbacks.items():
            setattr(self, name, callback)
        LifecycleNodeMixin.__init__(self)


class Process:
    """One node, and whether it has been told to end. The signals only set `ending`: ROS stays up, to brake."""

    def __init__(self, name: str) -> None:
        self.ending = False
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGQUIT, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # as `nohup` sets it
                signal.signal(number, self._end)
        try:
            rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        except RuntimeError as error:
            problem = str(error).split(", at ")[0]
            raise InputError(f"ROS cannot use these arguments: {problem}; correct that file or argument") from None
        self.node = Manageable(name)
        self.log = self.node.get_logger()
        self._clock, self._steady_clock = self.node.get_clock(), Clock(clock_type=ClockType.STEADY_TIME)
        self.simulated = bool(self._clock.ros_time_is_active)
        self._executor: Any = None

    def use_sim_time(self, simulated: bool) -> None:
        """Switch between the simulation's clock and the system's."""
        self.node.set_parameters([Parameter("use_sim_time", value=simulated)])
        self.simulated = simulated

    def now(self) -> float:
        """Seconds on the ROS clock. Outside a simulation that is the system's, which is far quicker to read."""
        return float(self._clock.now().nanoseconds * 1e-9) if self.simulated else time.time()

    def every(self, period: float, callback: Callable[[], None], *, simulated: bool = False) -> Any:
        """A timer on simulated time, or on the steady clock: a system clock that is set back would stall it."""
        return self.node.create_timer(period, callback, clock=self._clock if simulated else self._steady_clock)

    def contain(self, services: Iterable[Any]) -> None:
        """Make an error in one of a library's services a line in the log and an empty answer, not the node's end."""
        for service in services:
            service.callback = functools.partial(self._answer, service.srv_name, service.callback)

    def start(self, *others: Node, events: bool = True) -> None:
        """Choose the executor, once the program is set up."""
        self._executor = _executor(events)
        for node in (self.node, *others):
            self._executor.add_node(node)
        gc.freeze()  # so that no collection walks all that was imported, in the middle of a tick
        sys.setswitchinterval(0.0005)  # s for which a thread that reads a path may keep a tick waiting; usually 5 ms

    def spin(self, until: Callable[[], bool]) -> None:
        """Run callbacks, and ask `until` ten times a second."""
        done = Future()
        timer = self.every(0.1, lambda: done.set_result(None) if not done.done() and until() else None)
        try:
            while not done.done():
                # Each executor leaks if it is run the other's way: this one adds a callback to a future at each
                # wake, and the EventsExecutor loses a few bytes each time that it is entered.
                if isinstance(self._executor, SingleThreadedExecutor):
                    self._executor.spin_once()
                else:
                    self._executor.spin_until_future_complete(done, timeout_sec=3600.0)
        finally:
            self.node.destroy_timer(timer)

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown()
        self.node.destroy_node()
        rclpy.try_shutdown()

    def _answer(self, name: str, callback: Callable[[Any, Any], Any], request: Any, response: Any) -> Any:
        try:
            return callback(request, response)
        except Exception as error:
            self.log.warning(f"a call of {name} failed: {error}")
            return type(response)()

    def _end(self, *_: object) -> None:
        self.ending = True


class Program(Protocol):
    def run(self) -> int:
        """Spin until the end, and give the exit status."""


def run(name: str, program: Callable[[Process], Program]) -> int:
    """Run a program on a new node. Bad input is one message, and exit status 2."""
    process = None
    try:
        process = Process(name)
        return program(process).run()
    except InputError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return 2
    finally:
        if process is not None:
            process.close()


class Silence:
    """How long we have listened for something in vain.

    Only time that passed on both the ROS clock and the wall counts, and only while this process was running. So
    neither a paused simulation, nor a fast one, nor a stall of our own is taken for another's silence.
    """

    def __init__(self, period: float) -> None:
        self._longest_step = max(2 * period, 0.05)
        self._seconds = 0.0
        self._last: tuple[float, float] | None = None

    def restart(self, now: float) -> None:
        self._seconds, self._last = 0.0, (now, time.monotonic())

    def seconds(self, now: float) -> float:
        """Call it every tick."""
        wall = time.monotonic()
        if self._last is not None:
            self._seconds += max(0.0, min(now - self._last[0], wall - self._last[1], self._longest_step))
        self._last = (now, wall)
        return self._seconds


def seconds_of(stamp: Time, now: float) -> float:
    """A message's stamp in seconds; a zero stamp counts as now."""
    return float(stamp.sec + stamp.nanosec * 1e-9) or now


def stamp_of(seconds: float) -> Time:
    sec, nanosec = split_seconds(seconds)
    return Time(sec=sec, nanosec=nanosec)


def split_seconds(seconds: float) -> tuple[int, int]:
    """Return a stamp's whole seconds and its nanoseconds."""
    return divmod(round(seconds * 1e6) * 1000, 10**9)  # a float since 1970 holds microseconds


def _executor(events: bool) -> Any:
    if events:
        try:
            from rclpy.experimental import EventsExecutor
        except ImportError:  # Humble, and early Jazzy
            pass
        else:
            return EventsExecutor()
    return SingleThreadedExecutor()
