"""Three ways to drive under real Nav2: `python -m benchmarks.nav2.compare`.

`plain` is Nav2's MPPI controller over plain inverse kinematics, `controller` is the same over the node, and
`follow_path` is the node in place of that controller. It needs a sourced workspace with nav2_bringup and this package.
Run it through scripts/isolated, because it publishes `cmd_vel` and `/clock`.
"""

import argparse
import itertools
import statistics
import tempfile
from pathlib import Path

import rclpy

from benchmarks.nav2.stack import FOOTPRINTS, WAYS
from benchmarks.nav2.tour import Leg, started


def describe(leg: Leg) -> str:
    return (
        f"  {leg.name:17} {leg.status:10} {leg.seconds:5.1f} s, {1e3 * leg.off_plan:4.0f} mm off the plan, missed by "
        f"{1e3 * leg.miss:6.1f} mm and {leg.yaw_miss:.3f} rad, {leg.dragged:.4f} m dragged, "
        f"{leg.clearance:.2f} m clear, {leg.recoveries} recoveries"
    )


def table_row(base: str, way: str, legs: list[Leg]) -> str:
    """The figures of the nine goals that Nav2 is to reach."""
    legs = [leg for leg in legs if leg.name not in ("cancelled", "line up", "dock")]
    reached = sum(leg.status == "succeeded" for leg in legs)
    off_plan, miss = (1e3 * statistics.median(getattr(leg, name) for leg in legs) for name in ("off_plan", "miss"))
    seconds, dragged = sum(leg.seconds for leg in legs), sum(leg.dragged for leg in legs)
    return f"| {base} | {way} | {reached} | {seconds:.0f} | {off_plan:.0f} | {miss:.1f} | {dragged:.3f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--robots", nargs="+", choices=FOOTPRINTS, default=FOOTPRINTS)
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=WAYS)
    parser.add_argument("--amcl", action="store_true", help="localise with AMCL, and not exactly")
    args, rows = parser.parse_args(), []
    rclpy.init()
    for base, way in itertools.product(args.robots, args.ways):
        folder, node, legs = Path(tempfile.mkdtemp(prefix="nav2_")), rclpy.create_node("depot", enable_rosout=False), []
        print(f"{base}, {way}; the log is in {folder}", flush=True)
        with started(node, base, way, folder, args.amcl) as tour:
            for leg in tour.legs():
                legs.append(leg)
                print(describe(leg), flush=True)
        node.destroy_node()
        rows.append(table_row(base, way, legs))
    print("| Robot | Way | Goals reached | Time, s | Off the plan, mm | Miss, mm | Dragged, m |", *rows, sep="\n")


if __name__ == "__main__":
    main()
