"""The parameters with which the robot stops for obstacles: `body.footprint` and `obstacles.*`."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.model.errors import InputError
from swerve_executive.model.parameter import Parameter, parameter

MIN_MARGIN = 0.005
"""The least margin, m. A point that gets inside the footprint is taken for a part of the robot."""
FOOTPRINT = Parameter(
    str,
    "",
    'The outline in the base frame, with any payload, as Nav2 writes it: the text `"[[x, y], [x, y], ...]"`.',
    live=True,
)


@dataclass(frozen=True)
class ObstacleSettings:
    """`obstacles.*`: which sensors must report, and how far the robot keeps from what they see."""

    sources: tuple[str, ...] = parameter(
        str, (), "The names of the sensors that must report. For the node, each name is a topic.", is_list=True
    )
    margin: float = parameter(
        float,
        0.1,
        "The distance to keep between the footprint and any point.",
        "m",
        low=MIN_MARGIN,
        high=5.0,
        live=True,
    )
    timeout: float = parameter(
        float, 0.5, "The robot stops once a source's newest points are this old.", "s", low=0.02, high=5.0, live=True
    )
    blind_speed: float = parameter(
        float,
        0.15,
        "The top speed of any corner of the footprint in a direction that no source covers.",
        "m/s",
        low=0.0,
        live=True,
    )
    memory_distance: float = parameter(
        float,
        3.0,
        "A point that has left every source's view counts until the robot has driven this far. With 0, none does.",
        "m",
        low=0.0,
        high=20.0,
        live=True,
    )
    speckle_radius: float = parameter(
        float,
        0.1,
        "A point is ignored if no other lies this near to it, in its scan or the one before. With 0, none is ignored.",
        "m",
        low=0.0,
        high=1.0,
        live=True,
    )
    blocked_timeout: float = parameter(
        float,
        30.0,
        "A task fails once it has stood this long for an obstacle or a silent source.",
        "s",
        low=0.1,
        live=True,
    )
    docking_distance: float = parameter(
        float, 0.5, "A task's `obstacle_margin` holds over this last stretch of its way.", "m", low=0.0, live=True
    )
    min_height: float = parameter(
        float,
        0.05,
        "The node ignores a cloud's points below this z in the base frame, such as the floor.",
        "m",
        live=True,
    )
    max_height: float = parameter(
        float, 2.0, "The node ignores a cloud's points above this z in the base frame.", "m", live=True
    )


def check_obstacle_settings(settings: ObstacleSettings, footprint: tuple[complex, ...]) -> None:
    """Raise `InputError` if the settings cannot protect the robot."""
    if settings.sources and not footprint:
        raise InputError("obstacles.sources needs body.footprint; add the robot's outline, which from-urdf suggests")
    for name in settings.sources:
        if not name.strip():
            raise InputError("obstacles.sources has an empty name; give each sensor's name, such as [scan]")
        if settings.sources.count(name) > 1:
            raise InputError(f"obstacles.sources lists {name} twice; give each sensor its own name")
    if settings.min_height >= settings.max_height:
        raise InputError("obstacles.min_height is not below obstacles.max_height, so every point would be ignored")
