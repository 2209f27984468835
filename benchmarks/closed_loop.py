"""The executive beside plain inverse kinematics, inside other people's loops: `python -m benchmarks.closed_loop`.

Both drive the same lagging joints, and the loop sees them 100 ms late. Plain inverse kinematics knows no limit on the
body, so the executive runs twice: with the robot's `body` limits, and like for like without them.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable

from benchmarks.loops import Docking, Loop, Pursuit, Result, SlidingPursuit, Smoother, Square, drive
from benchmarks.plain import Plain
from swerve_executive import Config, Executive, load_config
from swerve_executive.files.config import find_config
from swerve_executive.model.config import build_config

LOOPS: dict[str, Callable[[], Loop]] = {
    "pursuit": Pursuit,
    "sliding pursuit": SlidingPursuit,
    "square": Square,
    "docking": Docking,
    "slow docking": lambda: Docking(gain=0.5, turn_gain=0.5, seconds=16.0),
    "smoother": Smoother,
}


def without_body_limits(config: Config) -> Config:
    kept = {name: value for name, value in config.parameters.items() if not name.startswith("body.max_")}
    return build_config(kept, config.tree)


def compare(config: Config, name: str, aligned: bool) -> dict[str, Result]:
    """One loop's result for each controller."""
    controllers = {
        "plain": Plain(config),
        "executive, no body limits": Executive(without_body_limits(config)),
        "executive": Executive(config),
    }
    return {label: drive(controller, LOOPS[name](), aligned=aligned) for label, controller in controllers.items()}


def _row(name: str, label: str, result: Result, plain: Result) -> str:
    time = f"{result.time:.2f}" if math.isfinite(result.time) else f"never: {result.left:.3f} left"
    error = f"{result.error:.4f}"
    if result is not plain:
        time += f" ({result.time / plain.time:.2f}×)" if math.isfinite(result.time + plain.time) else ""
        error += f" ({result.error / plain.error:.2f}×)"
    return f"| {name} | {label} | {time} | {error} | {result.dragged:.3f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--config", default="swerve", help="a parameter file, or a bundled robot")
    parser.add_argument("--loop", choices=LOOPS, action="append", help="default: all")
    parser.add_argument("--aligned", action="store_true", help="start with the wheels set for the first command")
    args = parser.parse_args()
    config = load_config(find_config(args.config))
    print("| Loop | Controller | Settles in, s | Mean error, m or m/s | Dragged, m |\n|---|---|---|---|---|")
    for name in args.loop or LOOPS:
        results = compare(config, name, args.aligned)
        for label, result in results.items():
            print(_row(name, label, result, results["plain"]), flush=True)


if __name__ == "__main__":
    main()
