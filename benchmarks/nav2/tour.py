"""Ten goals across Nav2's depot map, sent to its `bt_navigator`, and the figures of each."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from action_msgs.msg import GoalStatus
from nav2_msgs.action import NavigateToPose
from nav_msgs.msg import Path as PathMessage
from rclpy.action import ActionClient
from rclpy.node import Node

from benchmarks.nav2.robot import Robot, pose_message
from benchmarks.nav2.stack import launched, write_map, write_robot
from swerve_executive.files.config import load_config
from swerve_executive.files.nav2_map import read_map_walls
from swerve_executive.model.values import Pose

START = Pose(4.0, 4.0, 0.0)
GOALS = (
    ("round a pillar", Pose(10.0, 4.0, 0.0)),
    ("to the left", Pose(9.0, 8.5, math.pi / 2)),
    ("past a pillar", Pose(5.5, 12.5, math.pi)),
    ("back", Pose(10.5, 11.5, -math.pi / 2)),
    ("box", Pose(11.0, 4.0, -math.pi / 2)),
    ("cancelled", Pose(13.0, 9.5, 0.0)),
    ("to the racks", Pose(15.0, 9.2, 0.0)),
    ("into the aisle", Pose(21.0, 9.2, 0.0)),
    ("out of the aisle", Pose(28.0, 9.0, -math.pi / 2)),
    ("before the dock", Pose(28.5, 5.5, math.pi)),
)
DOCK = Pose(28.0, 5.5, math.pi)
BOX = 10.8 + 7.0j
EVENT_DISTANCE = 1.0  # m that the robot drives before the box appears, or the goal is cancelled
TIME_LIMIT = 90.0  # s for one goal
START_LIMIT = 240.0  # s on the wall's clock
STATUSES = {GoalStatus.STATUS_SUCCEEDED: "succeeded", GoalStatus.STATUS_CANCELED: "cancelled"}


@dataclass(frozen=True)
class Leg:
    name: str
    status: str
    seconds: float
    """From the goal until the robot is at rest after its result."""
    off_plan: float
    """The greatest distance from the newest plan, in m."""
    miss: float
    """m from the goal, at rest."""
    yaw_miss: float
    dragged: float
    """The m by which the wheels have slid."""
    clearance: float
    recoveries: int


class Tour:
    def __init__(self, node: Node, robot: Robot, has_node: bool) -> None:
        self.robot, self._plan, self._recoveries = robot, np.zeros(0, complex), 0
        self._navigator = ActionClient(node, NavigateToPose, "navigate_to_pose")
        self._docker = ActionClient(node, NavigateToPose, "swerve_executive/navigate_to_pose") if has_node else None
        node.create_subscription(PathMessage, "plan", self._receive_plan, 1)

    def legs(self) -> Iterator[Leg]:
        """The node docks the robot. Its first goal is sent at Nav2's last result, while Nav2's twists still come."""
        events = {"box": lambda _: self.add_box(), "cancelled": lambda handle: handle.cancel_goal_async()}
        for name, goal in GOALS:
            leg = self.drive(name, goal, events.get(name), settles=not (self._docker and goal is GOALS[-1][1]))
            yield leg
            if leg.status == "timed out":
                return
        if self._docker:
            yield self.drive("line up", GOALS[-1][1], client=self._docker)
            yield self.drive("dock", DOCK, client=self._docker)

    def add_box(self, centre: complex = BOX) -> None:
        """Put a box of 0.6 m by 0.6 m on the floor. It is not on the map."""
        corners = centre + 0.3 * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
        self.robot.walls = np.concatenate([self.robot.walls, np.column_stack([corners, np.roll(corners, 1)])])

    def drive(
        self,
        name: str,
        goal: Pose,
        event: Callable[[Any], object] | None = None,
        settles: bool = True,
        client: Any = None,
    ) -> Leg:
        """`event` is called with the goal's handle once the robot has driven `EVENT_DISTANCE`."""
        robot, plant = self.robot, self.robot.plant
        start, began, slip, off_plan = plant.pose, robot.t, plant.slip, 0.0
        robot.clearance, self._plan, self._recoveries = math.inf, self._plan[:0], 0
        handle = self._send(client or self._navigator, goal)
        answer = handle.get_result_async()
        while robot.t < began + TIME_LIMIT and not (answer.done() and (robot.is_at_rest or not settles)):
            robot.tick()
            off_plan = max(off_plan, self._distance_from_plan())
            if event and _distance(plant.pose, start) > EVENT_DISTANCE:
                event, _ = None, event(handle)
        status = "timed out"
        if answer.done():
            status = STATUSES.get(answer.result().status, f"aborted with {answer.result().result.error_code}")
        misses = _distance(plant.pose, goal), abs(math.remainder(plant.pose.yaw - goal.yaw, math.tau))
        return Leg(
            name, status, robot.t - began, off_plan, *misses, plant.slip - slip, robot.clearance, self._recoveries
        )

    def _send(self, client: Any, pose: Pose) -> Any:
        goal = NavigateToPose.Goal()
        goal.pose.header.frame_id, goal.pose.pose = "map", pose_message(pose)
        sent = client.send_goal_async(goal, lambda m: setattr(self, "_recoveries", m.feedback.number_of_recoveries))
        self.robot.spin(sent.done, 30.0)
        if not (sent.done() and sent.result().accepted):
            raise RuntimeError(f"the goal {pose} was not accepted")
        return sent.result()

    def _receive_plan(self, message: PathMessage) -> None:
        self._plan = np.array([complex(each.pose.position.x, each.pose.position.y) for each in message.poses])

    def _distance_from_plan(self) -> float:
        if len(self._plan) < 2:
            return 0.0
        offsets, edges = (
            complex(self.robot.plant.pose.x, self.robot.plant.pose.y) - self._plan[:-1],
            np.diff(self._plan),
        )
        shares = ((offsets * edges.conj()).real / (abs(edges) ** 2 + 1e-18)).clip(0.0, 1.0)
        return float(abs(offsets - shares * edges).min())


@contextlib.contextmanager
def started(node: Node, base: str, way: str, folder: Path, amcl: bool = False) -> Iterator[Tour]:
    """Start the stack, and run the robot until Nav2 is active."""
    path, map_file = write_robot(base, folder), write_map(folder)
    walls = np.array(read_map_walls(map_file))
    robot = Robot(node, load_config(path), walls, START, plain=way == "plain", amcl=amcl)
    tour, log, end = Tour(node, robot, way != "plain"), folder / "launch.log", time.monotonic() + START_LIMIT
    with launched(way, path, map_file, START if amcl else None) as launch:
        while (text := log.read_text()).count("Managed nodes are active") < 2:
            if launch.poll() is not None or time.monotonic() > end or "Aborting" in text or "has died" in text:
                raise RuntimeError(f"Nav2 did not start:\n{text[-3000:]}")
            robot.tick()
            robot.spin(lambda: False, 0.05)
        for _ in range(round(2 * robot.config.rate)):
            robot.tick()
        yield tour


def _distance(one: Pose, other: Pose) -> float:
    return math.hypot(one.x - other.x, one.y - other.y)
