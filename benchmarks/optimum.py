"""The time that a `GoTo` takes, over the least time that a numerical optimiser finds: `python -m benchmarks.optimum`.

The optimiser (IPOPT, through CasADi) drives the same robot from rest to rest, with the wheels starting straight, within
the limits of the body, the wheels and the steering, and with no wheel sliding. It starts once from the executive's own
motion and once from the straight line. It may stop at a local optimum, so the true ratio can be somewhat higher.

No sliding is a degenerate constraint where the robot stands, because any heading serves there. So sliding is a penalty
instead, whose weight grows from one solution to the next until no wheel slides faster than `MAX_SLIDE`.
"""

from __future__ import annotations

import argparse
import math
import statistics
from random import Random
from typing import Any, NamedTuple

import casadi  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
from numpy.typing import NDArray

from benchmarks.trips import Trip
from swerve_executive import Config, GoTo, Pose, Task, load_config

ROOM = 3.0
"""The metres by which the robot may leave the straight line."""
INTERVALS = 40
MAX_SLIDE = 0.002
"""The speed (m/s) at which a wheel may still slide in a solution."""
_SLIDE_WEIGHTS = (1e2, 1e4, 1e6)  # s for each (m/s)² of the mean squared sliding
_SLOWER = 1.3  # a first guess takes this much longer than the executive, so that it lies well within the limits
_SCALED = ("steering.max_rate", "body.max_linear_acceleration", "body.max_linear_speed")


class Guess(NamedTuple):
    """A motion at `INTERVALS` + 1 evenly spaced times, each in a column."""

    seconds: float
    poses: NDArray[np.float64]
    headings: NDArray[np.float64]
    """A row for each module."""


def least_time(config: Config, goal: Pose, guess: Guess) -> float:
    """The least time found from a first guess. Infinite if the optimiser does not converge."""
    problem, count, body = casadi.Opti(), INTERVALS + 1, config.body
    duration, pose = problem.variable(), problem.variable(3, count)
    twist, acceleration = problem.variable(3, count), problem.variable(3, count)
    dt, cos, sin = duration / INTERVALS, casadi.cos(pose[2, :]), casadi.sin(pose[2, :])
    vx, vy, wz = twist[0, :], twist[1, :], twist[2, :]

    def integrates(value: Any, rate: Any) -> None:
        problem.subject_to(casadi.vec(_steps(value) - dt * (rate[:, 1:] + rate[:, :-1]) / 2) == 0)

    def within(limit: float, *parts: Any, scale: Any = 1.0) -> None:
        """The length of the vector of these parts is at most limit × scale, in each column."""
        if limit < math.inf and len(parts) == 1:
            problem.subject_to([parts[0] / limit <= scale, -scale <= parts[0] / limit])
        elif limit < math.inf:
            problem.subject_to(sum((part / limit / scale) ** 2 for part in parts) <= 1.0)

    integrates(pose, casadi.vertcat(vx * cos - vy * sin, vx * sin + vy * cos, wz))
    integrates(twist, acceleration)
    for rates, linear, angular, scale in (
        (twist, body.max_linear_speed, body.max_angular_speed, 1.0),
        (acceleration, body.max_linear_acceleration, body.max_angular_acceleration, 1.0),
        (_steps(acceleration), body.max_linear_jerk, body.max_angular_jerk, dt),
    ):
        within(linear, rates[0, :], rates[1, :], scale=scale)
        within(angular, rates[2, :], scale=scale)
    within(body.max_centripetal_acceleration, vx * wz, vy * wz)
    if axle := [module for module in config.modules if not module.steers]:
        problem.subject_to(vy + wz * axle[0].x == 0)

    slides, step = [casadi.DM.zeros(1, count)], guess.seconds / INTERVALS
    for module, headings in zip(config.modules, guess.headings):
        forward, left, speed = vx - wz * module.y, vy + wz * module.x, vx - wz * module.y
        if module.steers:
            heading, rate, steering = problem.variable(1, count), problem.variable(1, count), module.steering
            integrates(heading, rate)
            within(steering.max_rate, rate)
            within(steering.max_acceleration, _steps(rate), scale=dt)
            slides.append(left * casadi.cos(heading) - forward * casadi.sin(heading))
            speed = forward * casadi.cos(heading) + left * casadi.sin(heading)
            problem.subject_to(problem.bounded(max(steering.min_angle, -10.0), heading, min(steering.max_angle, 10.0)))
            problem.subject_to([heading[0] == 0, rate[0] == 0])
            problem.set_initial(heading, headings)
            problem.set_initial(rate, np.gradient(headings, step))
        within(module.wheel.max_speed, speed)
        within(module.wheel.max_acceleration, _steps(speed), scale=dt)

    last_yaw, slide, twists = guess.poses[2, -1], casadi.vertcat(*slides), _twists(guess.poses, guess.seconds)
    end = [goal.x, goal.y, last_yaw + math.remainder(goal.yaw - last_yaw, math.tau)]
    problem.subject_to([pose[:, 0] == 0, pose[:, -1] == end, duration >= 0.1])
    problem.subject_to([rates[:, column] == 0 for rates in (twist, acceleration) for column in (0, -1)])
    for variable, value in ((duration, guess.seconds), (pose, guess.poses), (twist, twists)):
        problem.set_initial(variable, value)
    problem.set_initial(acceleration, np.gradient(twists, step, axis=1))
    return _solve(problem, duration, slide)


def compare(config: Config, goal: Pose) -> tuple[float, float]:
    """The seconds that the executive takes on ideal joints, and the least seconds found."""
    trip = Trip(config)
    ours = trip.finish(GoTo(goal, path_tolerance=ROOM, position_tolerance=0.01, yaw_tolerance=0.02))
    if trip.output.task is not Task.DONE:
        raise RuntimeError(f"the goal {goal} failed: {trip.output.reason}")
    own = _own_guess(trip, ours)
    return ours, min(least_time(config, goal, guess) for guess in (own, _line_guess(config, own)))


def random_case(rng: Random, name: str) -> tuple[Config, Pose]:
    """A bundled robot whose limits are each scaled by 0.6 to 1.4, and a goal within 2 m along each axis."""
    config = load_config(f"config/{name}.yaml")
    config = config.with_parameters({key: config.parameters[key] * rng.uniform(0.6, 1.4) for key in _SCALED})
    return config, Pose(rng.uniform(-2, 2), rng.uniform(-2, 2), rng.uniform(-3, 3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=6, help="goals for each kind of robot")
    parser.add_argument("--robot", help="a parameter file: compare this robot on --goal, instead of random ones")
    parser.add_argument("--goal", type=float, nargs=3, default=(0.0, 1.0, 0.0), metavar=("X", "Y", "YAW"))
    arguments = parser.parse_args()
    if arguments.robot:
        ours, least = compare(load_config(arguments.robot), Pose(*arguments.goal))
        verdict = (
            f"{ours / least:.2f} times the least, {least:.2f} s" if least < math.inf else "and no optimum is found"
        )
        print(f"The executive takes {ours:.2f} s, {verdict}.")
        return
    count = arguments.count
    print("| Kind of robot | Goals | Not solved | Median ratio | Worst ratio |\n|---|---|---|---|---|")
    for name in ("swerve", "forklift", "car"):
        times = [compare(*random_case(Random(seed), name)) for seed in range(count)]
        ratios = [ours / least for ours, least in times if least < math.inf]
        cells = f"{statistics.median(ratios):.2f} | {max(ratios):.2f}" if ratios else "- | -"
        print(f"| {name} | {count} | {count - len(ratios)} | {cells} |", flush=True)


def _solve(problem: Any, duration: Any, slide: Any) -> float:
    weight = problem.parameter()
    problem.minimize(duration + weight * casadi.sumsqr(slide) / INTERVALS)
    options = {"print_level": 0, "sb": "yes", "max_iter": 300, "tol": 1e-5, "mu_init": 1e-2}
    problem.solver("ipopt", {"print_time": False, "expand": True}, options)
    for value in _SLIDE_WEIGHTS:
        problem.set_value(weight, value)
        try:
            solution = problem.solve()
        except RuntimeError:
            break
        if abs(solution.value(slide)).max() <= MAX_SLIDE:
            return float(solution.value(duration))
        problem.set_initial(problem.x, solution.value(problem.x))
    return math.inf


def _own_guess(trip: Trip, seconds: float) -> Guess:
    """The executive's motion, with the time that it stands to steer."""
    rows = np.linspace(0, len(trip.ticks) - 1, INTERVALS + 1).round().astype(int)
    poses = np.array([(tick.pose.x, tick.pose.y, tick.pose.yaw) for tick in trip.ticks]).T
    poses[2] = np.unwrap(poses[2])
    signs = np.array([[module.steering_sign] for module in trip.config.modules])
    joints = np.array([tick.output.steering_positions for tick in trip.ticks]).T
    return Guess(_SLOWER * seconds, poses[:, rows], signs * (joints - joints[:, :1])[:, rows])


def _line_guess(config: Config, own: Guess) -> Guess:
    """Straight to the same end, with the modules turning toward their motion in the first fifth of the time."""
    shares = np.linspace(0.0, 1.0, INTERVALS + 1)
    poses = own.poses[:, -1:] * shares**2 * (3 - 2 * shares)
    vx, vy, wz = _twists(poses, own.seconds)
    angles = [np.append(0.0, np.arctan2(vy + wz * module.x, vx - wz * module.y)) for module in config.modules]
    return Guess(own.seconds, poses, np.unwrap(angles, period=math.pi)[:, 1:] * np.minimum(5 * shares, 1.0))


def _steps(values: Any) -> Any:
    return values[:, 1:] - values[:, :-1]


def _twists(poses: NDArray[np.float64], seconds: float) -> NDArray[np.float64]:
    """The twists, in the base frame, that pass through evenly timed poses."""
    rates = np.gradient(poses, seconds / INTERVALS, axis=1)
    linear = (rates[0] + 1j * rates[1]) * np.exp(-1j * poses[2])
    return np.array([linear.real, linear.imag, rates[2]])


if __name__ == "__main__":
    main()
