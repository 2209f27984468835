"""The part of `check` that reports a robot's speeds, stops and turns, and the gains that an outer loop may have."""

from __future__ import annotations

import math
from collections.abc import Mapping

from swerve_executive.cli.check_obstacles import print_sensor_range
from swerve_executive.cli.printing import print_table, seconds
from swerve_executive.model.config import Config
from swerve_executive.simulation.abilities import Ability
from swerve_executive.simulation.loop_advice import DELAY, least_look_ahead, most_gain
from swerve_executive.simulation.stops import Stop, WorstStop, worst_stop
from swerve_executive.simulation.turning import tightest_turn

Found = Mapping[str, Ability | str]


def print_motions(config: Config, found: Found) -> None:
    rows = [("motion", "top speed", "bound by", "from rest", "stop", "emergency stop")]
    for name, can in found.items():
        if isinstance(can, Ability):
            stops = _stop(can.stop, can.unit), _stop(can.emergency_stop, can.unit)
            rows.append((name, f"{can.speed:.2f} {can.unit}/s", can.bound_by, seconds(can.start), *stops))
    print_table(rows)
    print()
    for name, reason in found.items():
        if isinstance(reason, str):
            print(f"No {name} motion: {reason}.")
    if 0 < (radius := tightest_turn(config.modules)) < math.inf:
        spins = "but it can also" if isinstance(found["spin"], Ability) else "and it cannot"
        print(f"Its tightest turn has a radius of {radius:.2f} m, {spins} turn on the spot.")
    ordinary, emergency = worst_stop(config, emergency=False), worst_stop(config, emergency=True)
    print(f"The worst stop takes {_worst(ordinary)}.\nThe worst emergency stop takes {_worst(emergency)}.")
    speeds = [can.speed for can in found.values() if isinstance(can, Ability) and can.unit == "m"]
    blind = max(speeds, default=0.0) * config.command_timeout + ordinary.stop.distance
    print(f"If commands cease, it goes up to {blind:.2f} m (command_timeout is {config.command_timeout:g} s).")
    print_sensor_range(config, ordinary, max(speeds, default=0.0))


def print_loops(config: Config, found: Found) -> None:
    forward, sideways, spin = (
        can if isinstance(can := found[name], Ability) else None for name in ("forward", "sideways", "spin")
    )
    if forward is None:
        return
    radius = tightest_turn(config.modules)
    gains = [f"{most_gain(can):.2f}/s on {what}" for can, what in ((forward, "position"), (spin, "yaw")) if can]
    aheads = [least_look_ahead(config, forward.speed * share) for share in (0.5, 1.0)]
    turn = spin.speed if spin else min(forward.speed / radius if radius else 0.0, config.body.max_angular_speed)
    limits = {"vx_max": forward.speed, "vy_max": sideways.speed if sideways else 0.0, "wz_max": turn}
    limits |= {"ax_max": forward.speed / forward.start, "ax_min": -forward.speed / forward.stop.seconds}
    limits |= {"az_max": spin.speed / spin.stop.seconds} if spin else {"min_turning_r": radius}
    model = "Omni" if sideways else "DiffDrive" if spin else "Ackermann"
    print(f"\nIn a loop with up to {DELAY:g} s of delay, it can bear:")
    print_table(
        [
            ("  gains", "at most " + " and ".join(gains)),
            ("  look-ahead", "at least " + " and ".join(f"{a.distance:.2f} m at {a.speed:.2f} m/s" for a in aheads)),
            ("  Nav2", f"motion_model {model}, " + ", ".join(f"{key} {value:.2f}" for key, value in limits.items())),
        ]
    )


def _stop(stop: Stop, unit: str) -> str:
    return f"{seconds(stop.seconds)}, {stop.distance:.2f} {unit}"


def _worst(worst: WorstStop) -> str:
    twist = worst.twist
    start = f"{math.hypot(twist.vx, twist.vy):.2f} m/s" + f" in a turn of {abs(twist.wz):.2f} rad/s" * (
        abs(twist.wz) > 0.005
    )
    return (
        f"{worst.stop.distance:.2f} m and {seconds(worst.stop.seconds)}, from {start}"
        + ", still speeding up" * worst.speeding_up
    )
