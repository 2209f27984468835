"""How well `calibrate` does on random robots, and how long an hour of data takes.

python -m benchmarks.calibration [--count N] [--plant gazebo] [--truth mocap|localiser|gyro] [--hour]
"""

from __future__ import annotations

import argparse
import contextlib
import math
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from swerve_executive import Executive, ImuSample, Twist, load_config
from swerve_executive.calibration.drive import Drive, Series
from swerve_executive.calibration.pattern import RATE, pattern
from swerve_executive.calibration.result import calibrate
from swerve_executive.cli.main import main as command_line
from swerve_executive.files.config import find_config
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.config import Config
from swerve_executive.simulation.gazebo import GazeboPlant
from swerve_executive.testing import LAGGING, JointPlant

TRUTHS = {"mocap": (0.05, 0.001, 0.002), "localiser": (0.5, 0.02, 0.01)}
"""The period in s, and the noise in m and rad."""
MakePlant = Callable[[Config], Any]


def misbuilt(config: Config, random: np.random.Generator) -> Config:
    """The robot as it really is: zeros up to 5° off, and radii up to 3%."""
    changes = {}
    for module in config.modules:
        if module.steers:
            changes[f"module.{module.name}.steering_zero"] = module.steering_zero + math.radians(random.uniform(-5, 5))
        if module.driven:
            changes[f"module.{module.name}.wheel.radius"] = module.wheel.radius * random.uniform(0.97, 1.03)
    return config.with_parameters(changes)


def random_layout(random: np.random.Generator) -> Config:
    """The bundled robot, with its corners moved by up to 40%."""
    config = load_config(find_config("swerve")).with_parameters({"rate": 50.0})
    length, width = random.uniform(0.6, 1.4, 2)
    moved = {f"module.{m.name}.{k}": v for m in config.modules for k, v in (("x", m.x * length), ("y", m.y * width))}
    return config.with_parameters({name: float(value) for name, value in moved.items()})


def record(executive: Executive, plant: Any, twists: Iterable[Twist], gyro: bool = False) -> dict[str, Any]:
    """Drive with a twist for each 1/RATE s. Returns rows of a time and its values, by name."""
    rows: dict[str, list[Sequence[float]]] = {}
    tick, rate = 0, executive.config.rate
    for number, twist in enumerate(twists, 1):
        executive.command(twist, tick / rate + 1)
        while tick / rate < number / RATE:
            now, pose = tick / rate + 1, plant.pose
            sample = plant.sample(now)
            output = executive.tick(now, sample, ImuSample(now, plant.twist.wz) if gyro else None)
            for name, values in (
                ("steering", sample.steering_positions),
                ("wheels", sample.wheel_positions),
                ("poses", (pose.x, pose.y, pose.yaw)),
                ("gyro", (plant.twist.wz,)),
                ("steering_commands", output.steering_positions),
                ("wheel_commands", output.wheel_velocities),
                ("odometry", (output.odometry.pose.x, output.odometry.pose.y, output.odometry.pose.yaw)),
            ):
                rows.setdefault(name, []).append((now, *values))
            plant.step(output.steering_positions, output.wheel_velocities)
            tick += 1
    return {name: np.array(values) for name, values in rows.items()}


def as_drive(rows: dict[str, Any], truth: str, random: np.random.Generator) -> Drive:
    """The rows with one kind of truth, and its noise."""
    series = {
        name: Series.of(name, rows[name]) for name in ("steering", "wheels", "steering_commands", "wheel_commands")
    }
    if truth == "gyro":
        noise = random.normal(0.004, 0.005, len(rows["gyro"]))
        return Drive("drive", gyro=Series.of("gyro", rows["gyro"] + np.outer(noise, [0, 1])), **series)
    period, place, yaw = TRUTHS[truth]
    poses = rows["poses"][:: max(1, round(period / np.diff(rows["poses"][:2, 0])[0]))]
    return Drive(
        "drive", poses=Series.of("poses", poses + random.normal(0, [0, place, place, yaw], poses.shape)), **series
    )


def ten_metres(config: Config, plant: Any, bearing: float = 0.0) -> float:
    """How far the truth ends from the odometry, after 10 m in a straight line at 0.5 m/s."""
    twists = [Twist(0.5 * math.cos(bearing), 0.5 * math.sin(bearing))] * round(20 * RATE) + [Twist()] * round(RATE)
    with contextlib.closing(plant):
        rows = record(Executive(config), plant, twists)
    return float(np.hypot(*(rows["poses"][-1] - rows["odometry"][-1])[1:3]))


def trial(seed: int, make_plant: MakePlant, truth: str = "mocap", rounds: int = 1) -> list[float]:
    """The error of a 10 m drive in a random direction: as drawn, and after each round of calibration."""
    random = np.random.default_rng(seed)
    config = random_layout(random)
    real, bearing = misbuilt(config, random), random.uniform(-math.pi, math.pi)
    errors = [ten_metres(config, make_plant(real), bearing)]
    for _ in range(rounds):
        with contextlib.closing(make_plant(real)) as plant:
            drive = as_drive(record(Executive(config), plant, pattern(config, 2.0)), truth, random)
        config = config.with_parameters(calibrate(config, [drive]).changes)
        errors.append(ten_metres(config, make_plant(real), bearing))
    return errors


def _hour() -> None:
    config, random = load_config(find_config("swerve")), np.random.default_rng(0)
    twists = (pattern(config, 2.0) * 30)[: round(3600 * RATE)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with Recorder(config, folder / "recording") as recorder:
            rows = record(recorder, JointPlant(misbuilt(config, random), LAGGING), twists)
        joints = [f"{module.name}.{key}" for key in ("steering", "wheel_position") for module in config.modules]
        table = np.hstack([rows["steering"], rows["wheels"][:, 1:], rows["poses"][:, 1:]])
        for file, header, values in (("drive", ["t", *joints], table), ("truth", ["t"], rows["poses"][::5])):
            np.savetxt(folder / f"{file}.csv", values, "%.5f", ",", header=",".join([*header, "x,y,yaw"]), comments="")
        for inputs in (["drive.csv"], ["recording", f"--truth={folder}/truth.csv"]):
            began = time.process_time()
            command_line(
                ["calibrate", f"{folder}/{inputs[0]}", *inputs[1:], "--config=swerve", f"--output={folder}/{began}"]
            )
            print(f"an hour at 100 Hz from {inputs[0]}: {time.process_time() - began:.0f} s of CPU", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--plant", choices=("lagging", "gazebo"), default="lagging")
    parser.add_argument("--truth", choices=(*TRUTHS, "gyro"), default="mocap")
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--hour", action="store_true")
    args = parser.parse_args()
    if args.hour:
        _hour()
        return
    make_plant: MakePlant = GazeboPlant if args.plant == "gazebo" else lambda real: JointPlant(real, LAGGING)
    errors = []
    for seed in range(args.count):
        errors.append(trial(seed, make_plant, args.truth, args.rounds))
        print(f"robot {seed}: " + " → ".join(f"{error:.3f} m" for error in errors[-1]), flush=True)
    before, *_, after = np.array(errors).T
    print(f"median {np.median(before):.3f} m → {np.median(after):.3f} m; least gain {np.min(before / after):.1f}×")


if __name__ == "__main__":
    main()
