"""The time that a `GoTo` takes, over the least time that a numerical optimiser finds: `python -m benchmarks.optimum`.

The optimiser (IPOPT, through CasADi) drives the same robot from rest to rest, with the wheels starting straight, within
the limits of the body, the wheels and the steering, and with no wheel sliding. It starts once from the executive's own
motion and once from the straight line. It may stop at a local optimum, so the true ratio can be somewhat higher.
Only robots with a fixed axle are compared, because it often fails to converge where every wheel steers.
"""

from __future__ import annotations

import argparse
import math
import statistics
from random import Random
from typing import Any

import casadi  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
from numpy.typing import NDArray

from benchmarks.trips import Trip
from swerve_executive import Config, GoTo, Pose, Task, load_config

ROOM = 3.0
"""The metres by which the robot may leave the straight line."""
INTERVALS = 40
_MAX_SLIDE = 1e-3  # m/s: a little sliding keeps the problem regular where the robot stands
_SCALED = ("steering.max_rate", "body.max_linear_acceleration", "body.max_linear_speed")


def least_time(config: Config, goal: Pose, poses: NDArray[np.float64], seconds: float) -> float:
    """The least time found from a first guess of evenly timed poses. Infinite if the optimiser does not converge."""
    problem, count, body = casadi.Opti(), INTERVALS + 1, config.body
    duration, pose = problem.variable(), problem.variable(3, count)
    twist, acceleration = problem.variable(3, count), problem.variable(3, count)
    dt, cos, sin = duration / INTERVALS, casadi.cos(pose[2, :]), casadi.sin(pose[2, :])
    vx, vy, wz = twist[0, :], twist[1, :], twist[2, :]

    def integrates(value: Any, rate: Any) -> None:
        problem.subject_to(casadi.vec(_steps(value) - dt * (rate[:, 1:] + rate[:, :-1]) / 2) == 0)

    def within(limit: float, *parts: Any) -> None:
        """The length of the vector of these parts is at most the limit, in each column."""
        if limit < math.inf:
            problem.subject_to(sum(part**2 for part in parts) <= limit**2)

    integrates(pose, casadi.vertcat(vx * cos - vy * sin, vx * sin + vy * cos, wz))
    integrates(twist, acceleration)
    for rates, linear, angular in (
        (twist, body.max_linear_speed, body.max_angular_speed),
        (acceleration, body.max_linear_acceleration, body.max_angular_acceleration),
        (_steps(acceleration) / dt, body.max_linear_jerk, body.max_angular_jerk),
    ):
        within(linear, rates[0, :], rates[1, :])
        within(angular, rates[2, :])
    within(body.max_centripetal_acceleration, vx * wz, vy * wz)
    if axle := [module for module in config.modules if not module.steers]:
        problem.subject_to(vy + wz * axle[0].x == 0)

    guess = _twists(poses, seconds)
    for module in config.modules:
        forward, left, speed = vx - wz * module.y, vy + wz * module.x, vx - wz * module.y
        if module.steers:
            heading, rate, steering = problem.variable(1, count), problem.variable(1, count), module.steering
            integrates(heading, rate)
            within(steering.max_rate, rate)
            within(steering.max_acceleration, _steps(rate) / dt)
            slide = left * casadi.cos(heading) - forward * casadi.sin(heading)
            speed = forward * casadi.cos(heading) + left * casadi.sin(heading)
            problem.subject_to(problem.bounded(-_MAX_SLIDE, slide, _MAX_SLIDE))
            problem.subject_to(problem.bounded(max(steering.min_angle, -10.0), heading, min(steering.max_angle, 10.0)))
            problem.subject_to([heading[0] == 0, rate[0] == 0])
            angles = np.arctan2(guess[1] + guess[2] * module.x, guess[0] - guess[2] * module.y)
            unwrapped = np.unwrap(np.append(0.0, angles), period=math.pi)[1:]
            problem.set_initial(heading, unwrapped * np.minimum(np.arange(count) * 5 / count, 1.0))
        within(module.wheel.max_speed, speed)
        within(module.wheel.max_acceleration, _steps(speed) / dt)

    end = [goal.x, goal.y, poses[2, -1] + math.remainder(goal.yaw - poses[2, -1], math.tau)]
    problem.subject_to([pose[:, 0] == 0, pose[:, -1] == end, duration >= 0.1])
    problem.subject_to([rates[:, column] == 0 for rates in (twist, acceleration) for column in (0, -1)])
    for variable, value in ((duration, seconds), (pose, poses), (twist, guess)):
        problem.set_initial(variable, value)
    problem.minimize(duration)
    options = {"print_level": 0, "sb": "yes", "max_iter": 400}
    problem.solver("ipopt", {"print_time": False, "expand": True}, options)
    try:
        return float(problem.solve().value(duration))
    except RuntimeError:
        return math.inf


def compare(config: Config, goal: Pose) -> tuple[float, float]:
    """The seconds that the executive takes on ideal joints, and the least seconds found."""
    trip = Trip(config)
    ours = trip.finish(GoTo(goal, path_tolerance=ROOM, position_tolerance=0.01, yaw_tolerance=0.02))
    if trip.output.task is not Task.DONE:
        raise RuntimeError(f"the goal {goal} failed: {trip.output.reason}")
    rolling = [tick.pose for tick in trip.ticks if any(tick.output.wheel_velocities)]
    driven = np.array([(pose.x, pose.y, pose.yaw) for pose in rolling]).T
    driven[2], shares = np.unwrap(driven[2]), np.linspace(0.0, 1.0, INTERVALS + 1)
    own = driven[:, (shares * (driven.shape[1] - 1)).round().astype(int)]
    line = driven[:, -1:] * shares**2 * (3 - 2 * shares)
    return ours, min(least_time(config, goal, poses, ours) for poses in (own, line))


def random_case(rng: Random, name: str) -> tuple[Config, Pose]:
    """A bundled robot whose limits are each scaled by 0.6 to 1.4, and a goal within 2 m along each axis."""
    config = load_config(f"config/{name}.yaml")
    config = config.with_parameters({key: config.parameters[key] * rng.uniform(0.6, 1.4) for key in _SCALED})
    return config, Pose(rng.uniform(-2, 2), rng.uniform(-2, 2), rng.uniform(-3, 3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=6, help="goals for each kind of robot")
    count = parser.parse_args().count
    print("| Kind of robot | Goals | Not solved | Median ratio | Worst ratio |\n|---|---|---|---|---|")
    for name in ("forklift", "car"):
        times = [compare(*random_case(Random(seed), name)) for seed in range(count)]
        ratios = [ours / least for ours, least in times if least < math.inf]
        cells = f"{statistics.median(ratios):.2f} | {max(ratios):.2f}" if ratios else "- | -"
        print(f"| {name} | {count} | {count - len(ratios)} | {cells} |", flush=True)


def _steps(values: Any) -> Any:
    return values[:, 1:] - values[:, :-1]


def _twists(poses: NDArray[np.float64], seconds: float) -> NDArray[np.float64]:
    """The twists, in the base frame, that pass through evenly timed poses."""
    rates = np.gradient(poses, seconds / INTERVALS, axis=1)
    linear = (rates[0] + 1j * rates[1]) * np.exp(-1j * poses[2])
    return np.array([linear.real, linear.imag, rates[2]])


if __name__ == "__main__":
    main()
