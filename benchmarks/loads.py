"""What tipping and grip cost a tick, and with --gazebo what they prevent: `python -m benchmarks.loads`.

Its figures are in docs/benchmark.md. The robots take turns, so that a busy machine slows all alike.
"""

from __future__ import annotations

import argparse
import math
import statistics
from collections.abc import Sequence

from benchmarks import loads_gazebo as trials
from benchmarks.motion import STREAM_SECONDS, Timed, table
from benchmarks.workloads import CARRIER, MESSAGE_TICKS, streams
from swerve_executive import Config, Executive, Twist, load_config
from swerve_executive.files.bundled import bundled
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.runner import Runner

LOADS = {
    "never bind": {"body.centre_of_mass": [0.0, 0.0, 0.3], "floor.friction": 0.8},
    "bind": {"body.centre_of_mass": [0.0, 0.0, 1.5], "floor.friction": 0.15},
}
FORKLIFT = load_config(bundled("config") / "forklift.yaml")


def tick_costs(robots: Sequence[Config]) -> list[float]:
    """Each robot's mean CPU seconds a tick, over the motion benchmark's streams."""
    costs: list[list[float]] = [[] for _ in robots]
    for messages in streams(CARRIER, STREAM_SECONDS).values():
        controllers = [Timed(Executive(robot)) for robot in robots]
        runners = [Runner(controller, JointPlant(controller.config)) for controller in controllers]
        for twist in messages:
            for runner in runners:
                for tick in range(round(MESSAGE_TICKS * runner.config.rate / 100)):
                    runner.tick(None if tick else twist)
        for own, controller in zip(costs, controllers):
            own += controller.costs
    return list(map(statistics.mean, costs))


def print_costs() -> None:
    rows = {}
    for name, robot, x in (("swerve", CARRIER, 0.0), ("forklift", FORKLIFT, -0.3)):
        facts = [own | {"body.centre_of_mass": [x, *own["body.centre_of_mass"][1:]]} for own in LOADS.values()]
        unset, *costs = tick_costs([robot, *map(robot.with_parameters, facts)])
        rows[name] = [f"{cost / unset:.2f}" for cost in costs]
    table(["A tick's cost ÷ that with neither set", *(f"Both set, and {name}" for name in LOADS)], rows)


def print_trials() -> None:
    rows, both = {}, (False, True)
    for name, trial, heading in (("turn", trials.tall_turn, math.pi / 2), ("emergency stop", trials.tall_stop, 0.0)):
        unset, told = map(trial, both)
        share = told.acceleration / trials.lifting_acceleration(heading)
        rows[f"Tall load, {name}: a wheel lifts by"] = [_mm(unset.lift), _mm(told.lift)]
        rows[f"Tall load, {name}: share of the acceleration that lifts one"] = ["", f"{share:.0%}"]
    rows["Friction 0.15: the wheels slip"] = [_mm(trials.slip_on_ice(told)) for told in both]
    for name, twist, slope in (("in a turn", trials.TURN, 0.0), ("circling on a slope", Twist(0.3, 0.0, 1.0), 0.08)):
        rows[f"Worst miss of a wheel's load, {name}"] = ["", f"{trials.load_error(twist, slope):.1%}"]
    for name, imu in (("with an IMU", True), ("without", False)):
        errors, slips = zip(*(trials.ramp_crossing(told, imu) for told in both))
        rows[f"Rockers over a ramp, {name}: odometry error"] = list(map(_mm, errors))
        rows[f"Rockers over a ramp, {name}: the wheels slip"] = list(map(_mm, slips))
    table(["", "Unset", "Set"], rows)


def _mm(metres: float) -> str:
    return f"{metres * 1e3:.{int(metres < 0.01)}f} mm"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gazebo", action="store_true", help="run the trials in Gazebo instead")
    (print_trials if parser.parse_args().gazebo else print_costs)()
