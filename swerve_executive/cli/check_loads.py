"""The part of `check` that reports the robot's margins against tipping and skidding."""

from __future__ import annotations

import math

from swerve_executive.cli.printing import print_table
from swerve_executive.model.config import Config, check_load
from swerve_executive.model.loads import LoadModel
from swerve_executive.model.values import Acceleration

_WAYS = (
    ("speeding up forward", "m/s²", (Acceleration(1.0),)),
    ("braking from forward", "m/s²", (Acceleration(-1.0),)),
    ("sideways, or in a turn", "m/s²", (Acceleration(0.0, 1.0), Acceleration(0.0, -1.0))),
    ("starting a spin", "rad/s²", (Acceleration(0.0, 0.0, 1.0), Acceleration(0.0, 0.0, -1.0))),
)


def loadings(config: Config) -> dict[str, Config]:
    """The robot empty and loaded; or, with no payload, as it is, under the name ""."""
    if not config.loads.payload.mass:
        return {"": config}
    check_load(loaded := config.with_parameters({"payload.carried": True}))
    check_load(empty := config.with_parameters({"payload.carried": False}))
    return {"empty": empty, "loaded": loaded}


def print_loads(config: Config) -> None:
    if not (config.loads.limits_tipping or config.loads.limits_grip):
        return
    model = LoadModel(config.modules, config.loads)
    rows = [("with their margins", "tipping allows", "grip allows")]
    for name, unit, ways in _WAYS:
        tipping, grip = (_figure(min(sizes), unit) for sizes in zip(*map(model.most, ways)))
        rows.append((name, tipping, grip))
    tipping, grip = (_figure(math.degrees(slope), "°") for slope in model.steepest_slope())
    print()
    print_table([*rows, ("standing on a slope", tipping, grip)])
    if model.in_line:
        print("The wheels stand in one line, so tipping over it is not limited, and they are taken to bear all the")
        print("weight. List body.casters.")


def _figure(value: float, unit: str) -> str:
    return "-" if math.isinf(value) else f"{value:.0f}°" if unit == "°" else f"{value:.2f} {unit}"
