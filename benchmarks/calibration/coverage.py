"""How often what `calibrate` claims holds the truth: each value's ±1.96σ, and the odometry's 95% ellipse.

python -m benchmarks.calibration.coverage [--count N] [--robot NAME] [--truth mocap|localiser]
"""

from __future__ import annotations

import argparse
import math
import operator

import numpy as np

from benchmarks.calibration.drives import POSES, Rows, as_drive, bundled, misbuilt, on_rough_floor, record
from swerve_executive import Executive, JointSample, Twist
from swerve_executive.calibration.fit.unknowns import RADIUS, ZERO
from swerve_executive.calibration.pattern import pattern
from swerve_executive.calibration.result import calibrate
from swerve_executive.kinematics import JointKinematics
from swerve_executive.model.config import Config
from swerve_executive.model.odometry import Odometer
from swerve_executive.testing import JointPlant

ARCS = 20  # for each robot
CHI_SQUARE = 5.991  # of 95%, in two dimensions


def joint_rows(config: Config) -> Rows:
    """The joints hold their commands whatever the robot is really like, so one drive serves every robot."""
    rows = record(Executive(config), JointPlant(config), pattern(config, 2.0))
    return {name: rows[name] for name in ("steering", "wheels")}


def trial(seed: int, config: Config, rows: Rows, truth: str = "mocap") -> tuple[list[bool], list[bool], float]:
    """For each zero and radius, and for each arc, whether the truth is held; and the fitted noise over the true."""
    random = np.random.default_rng(seed)
    real, noise = misbuilt(config, random), math.exp(random.uniform(math.log(0.002), math.log(0.02)))
    found = calibrate(config, [as_drive(on_rough_floor(rows, real, noise, random), truth, random)])
    modules, calibrated = {module.name: module for module in real.modules}, config.with_parameters(found.changes)
    values = [
        abs(value.new - operator.attrgetter(value.key)(modules[value.modules[0]])) < 1.96 * value.sigma
        for value in found.values
        if value.key in (ZERO, RADIUS)
    ]
    arcs = [_ellipse_holds(calibrated, real, noise, random) for _ in range(ARCS)]
    return values, arcs, calibrated.odometry.wheel_noise / noise


def _ellipse_holds(config: Config, real: Config, noise: float, random: np.random.Generator) -> bool:
    """At the end of an arc of 5 m."""
    bearing = random.uniform(-math.pi, math.pi) * all(module.steers for module in config.modules)
    twist = Twist(math.cos(bearing), math.sin(bearing), random.uniform(-0.4, 0.4))
    steering, speeds = JointKinematics(config).inverse(twist, [0.0] * len(config.modules))
    t, odometer = 1 + np.arange(51) / 10, Odometer(config)
    for now in t.tolist():
        odometry = odometer.update(now, JointSample(now, steering, [now * speed for speed in speeds], speeds))
    rows = {"steering": np.c_[t, np.tile(steering, (len(t), 1))], "wheels": np.c_[t, np.outer(t, speeds)]}
    error = on_rough_floor(rows, real, noise, random)["poses"][-1, 1:3] - [odometry.pose.x, odometry.pose.y]
    return bool(error @ np.linalg.solve(np.reshape(odometry.covariance, (3, 3))[:2, :2], error) < CHI_SQUARE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--robot", default="swerve")
    parser.add_argument("--truth", choices=POSES, nargs="+", default=["mocap"])
    args = parser.parse_args()
    rows = joint_rows(config := bundled(args.robot, 20.0))
    for truth in args.truth:
        values, arcs, noise = zip(*(trial(seed, config, rows, truth) for seed in range(args.count)))
        low, middle, high = np.quantile(noise, [0.05, 0.5, 0.95])
        print(f"{truth}: ±1.96σ holds {np.mean(values):.0%} of the values, the ellipse {np.mean(arcs):.0%} of the ends")
        print(f"  the fitted noise is {middle:.2f} of the true; {low:.2f} to {high:.2f} in nine robots of ten")


if __name__ == "__main__":
    main()
