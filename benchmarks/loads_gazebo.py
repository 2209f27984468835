"""Tipping, grip and suspension in Gazebo: each trial runs one robot, whose executive is told of them or is not."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from swerve_executive import Config, Executive, Twist, load_config
from swerve_executive.files.bundled import bundled
from swerve_executive.files.conditions import Conditions
from swerve_executive.model.loads import LoadModel, true_acceleration
from swerve_executive.simulation.gazebo import GazeboPlant, Ramp
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.tick import Tick

CARRIER = load_config(bundled("config") / "swerve.yaml")
LIVELY = CARRIER.with_parameters(
    {
        "wheel.max_speed": 3.0,
        "wheel.max_acceleration": 8.0,
        "body.max_linear_speed": 2.0,
        "body.max_linear_acceleration": 2.0,
        "body.emergency_linear_deceleration": 6.0,
    }
)
"""The bundled robot, with limits that suit it when it is empty and the floor is dry."""
TALL = {
    "body.mass": 60.0,
    "body.yaw_inertia": 5.0,
    "body.centre_of_mass": [0.0, 0.0, 0.2],
    "payload.mass": 60.0,
    "payload.yaw_inertia": 2.0,
    "payload.centre_of_mass": [0.0, 0.0, 1.8],
}
ROCKERS: dict[str, Any] = {"suspensions": ["left", "right"]}
for _side, _sign in (("left", 1.0), ("right", -1.0)):
    _own = {"joint": "rocker", "multiplier": _sign, "origin": [0.0, 0.22 * _sign, 0.2], "axis": [0.0, 1.0, 0.0]}
    _own["modules"] = [f"front_{_side}", f"rear_{_side}"]
    ROCKERS |= {f"suspension.{_side}.{key}": value for key, value in _own.items()}
TURN, FAST = Twist(1.8, 0.0, 1.8), Twist(2.0)


class Trial(NamedTuple):
    runner: Runner
    plant: GazeboPlant
    ticks: list[Tick]


class Tipping(NamedTuple):
    lift: float
    """m, of the wheel that rose highest."""
    least_load: float
    """N."""
    acceleration: float
    """m/s², measured: the most round the turn, or in braking."""


@contextlib.contextmanager
def trial(robot: Config, facts: Mapping[str, Any], told: bool, **ground: Any) -> Iterator[Trial]:
    real, ticks = robot.with_parameters(facts), list[Tick]()
    with contextlib.closing(GazeboPlant(real, **ground)) as plant:
        yield Trial(Runner(Executive(real if told else robot), plant, [ticks.append]), plant, ticks)


def lifting_acceleration(heading: float) -> float:
    """The m/s² at which the tall robot first unloads a wheel, with no controller: its wheels go ever faster."""
    with trial(LIVELY, TALL, False, steering=[heading] * 4) as (_, plant, _):
        speeds = [0.0]
        while min(plant.loads) > 0.0:
            plant.step([heading] * 4, [1.5 * (len(speeds) / 100) ** 2 / 0.075] * 4)
            speeds.append(math.hypot(plant.twist.vx, plant.twist.vy))
        return (speeds[-1] - speeds[-2]) * 100


def tall_turn(told: bool) -> Tipping:
    """Into a turn, and an emergency stop out of it."""
    with trial(LIVELY, TALL, told) as (runner, plant, ticks):
        runner.hold(TURN, 2.5)
        _emergency_stop(runner)
        return _tipping(plant, max(abs(tick.twist.vx * tick.twist.wz) for tick in ticks))


def tall_stop(told: bool) -> Tipping:
    """An emergency stop from top speed."""
    with trial(LIVELY, TALL, told) as (runner, plant, ticks):
        runner.hold(FAST, 1.5)
        _emergency_stop(runner)
        return _tipping(plant, max(a.twist.vx - b.twist.vx for a, b in itertools.pairwise(ticks)) * 100)


def tall_stop_downhill(imu: bool) -> float:
    """The m by which a wheel lifts in an emergency stop down a slope of 0.1 rad, with the limits set."""
    with trial(LIVELY, TALL, True, slope=-0.1) as (runner, plant, _):
        runner.rig.conditions = Conditions(imu=imu)
        runner.hold(FAST, 1.2)
        _emergency_stop(runner)
        return float(plant.figures()["wheel_lift"])


def slip_on_ice(told: bool) -> float:
    """The m that all wheels slide, on a friction of 0.15: speeding up, turning, spinning and in an emergency stop."""
    with trial(LIVELY, {"floor.friction": 0.15}, told, friction=0.15) as (runner, plant, _):
        for twist in (FAST, TURN, Twist(wz=2.0), Twist(0.0, 1.5)):
            runner.hold(twist, 2.0)
        _emergency_stop(runner)
        return sum(plant.slip)


def load_error(twist: Twist, slope: float) -> float:
    """The worst miss of the model, as a share of that wheel's contact force, over a second of a steady twist."""
    facts = TALL | {"payload.centre_of_mass": [0.08, -0.04, 1.4]}
    with trial(LIVELY, facts, True, slope=slope) as (runner, plant, _):
        runner.rig.conditions = Conditions(imu=True)
        model, worst = LoadModel(runner.config.modules, runner.config.loads), 0.0
        runner.hold(twist, 2.0)
        for _ in range(100):
            output = runner.tick(twist).output
            sent, pose = output.twist, output.odometry.pose
            found = model.at(true_acceleration(sent, sent, 1.0), sent, output.steering_positions, pose.roll, pose.pitch)
            worst = max(worst, *(abs(ours / theirs - 1) for ours, theirs in zip(found.loads, plant.loads)))
        return worst


def ramp_crossing(told: bool, imu: bool) -> tuple[float, float]:
    """The left wheels of a robot on rockers cross a ramp. Returns the m of odometry error at the end, and of slip."""
    with trial(CARRIER, ROCKERS, told, ramps=[Ramp(0.4, 0.22, 0.08, 0.6, 0.3)]) as (runner, plant, _):
        runner.rig.conditions = Conditions(imu=imu)
        runner.hold(Twist(0.4), 4.0)
        runner.stop()
        found, true = runner.tick().output.odometry.pose, plant.pose
        return math.dist((found.x, found.y, found.z), (true.x, true.y, true.z)), sum(plant.slip)


def _emergency_stop(runner: Runner) -> None:
    runner.call("emergency_stop")
    runner.stop()


def _tipping(plant: GazeboPlant, acceleration: float) -> Tipping:
    figures = plant.figures()
    return Tipping(figures["wheel_lift"], figures["least_wheel_load"], acceleration)
