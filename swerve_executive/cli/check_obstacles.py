"""The part of `check` that reports how far the obstacle sensors must see for the robot's top speed."""

from __future__ import annotations

from swerve_executive.model.config import Config
from swerve_executive.model.footprint import Footprint
from swerve_executive.simulation.stops import WorstStop


def print_sensor_range(config: Config, worst: WorstStop, top_speed: float) -> None:
    """A point must be seen before the stop begins, even if its scan is as old as a scan may be."""
    if not config.footprint:
        return
    settings = config.obstacles
    late = top_speed * (settings.timeout + config.tracking.delay)
    ahead = worst.stop.distance + late + settings.margin
    print(
        f"To stop for obstacles from top speed, its sensors must see {ahead:.2f} m beyond the footprint, "
        f"or {ahead + Footprint(config.footprint).radius:.2f} m from the base's origin:\n"
        f"  {worst.stop.distance:.2f} m to stop, {late:.2f} m during obstacles.timeout and tracking.delay, "
        f"and a margin of {settings.margin:g} m."
    )
