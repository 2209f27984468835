"""Writes the Gazebo world: the ground that the robot drives on."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

from swerve_executive.files.bundled import bundled
from swerve_executive.model.errors import InputError
from swerve_executive.model.loads import GRAVITY
from swerve_executive.simulation.gazebo.elements import words

Plank = tuple[float, float, float, float, float, float]
"""A flat piece of a ramp: x and z where it starts, x and z where it ends, and the y of its right and left edges."""
_THICKNESS = 0.05  # m


@dataclass(frozen=True)
class Ramp:
    """From `x` on, it rises for a third of its length, is level for a third, and falls. `y` is its middle. In m."""

    x: float
    y: float
    height: float
    length: float
    width: float

    def __post_init__(self) -> None:
        sizes = (self.height, self.length, self.width)
        if not (math.isfinite(self.x + self.y + sum(sizes)) and min(sizes) > 0.0):
            raise InputError(f"{self} has no shape; give finite numbers, with a height, length and width above 0")

    def planks(self) -> list[Plank]:
        corners = [(self.x + self.length * i / 3, z) for i, z in enumerate((0.0, self.height, self.height, 0.0))]
        return [(*a, *b, self.y - self.width / 2, self.y + self.width / 2) for a, b in zip(corners, corners[1:])]


def world(step: float, friction: float, slope: float, planks: Sequence[Plank], contacts: bool) -> str:
    """The bundled world with the robot in it, at this step, as fast as it will go, and with only its physics.

    The floor stays the plane z = 0: for a slope, gravity leans.
    """
    if not (0.0 <= friction <= 10.0 and abs(slope) <= 1.5):
        raise InputError(f"the floor has friction {friction:g} and slope {slope:g}; give 0 to 10, and at most 1.5 rad")
    sdf = ElementTree.parse(bundled("worlds") / "floor.sdf").getroot()
    inside = sdf[0]
    for element in inside.findall("plugin") + inside.findall("physics"):
        if element.get("filename") != "gz-sim-physics-system":
            inside.remove(element)
    additions = [
        f"<physics name='lock_step' type='dart'><max_step_size>{step!r}</max_step_size>"
        "<real_time_factor>0</real_time_factor></physics>",
        f"<gravity>{words((-GRAVITY * math.sin(slope), 0.0, -GRAVITY * math.cos(slope)))}</gravity>",
        "<include><uri>robot.urdf</uri></include>",
    ]
    if contacts:
        additions.append("<plugin filename='gz-sim-contact-system' name='gz::sim::systems::Contact'/>")
    inside.extend(map(ElementTree.fromstring, additions))
    inside.findall("model/link")[0].extend(_box(f"plank{i}", plank) for i, plank in enumerate(planks))
    for element in (*inside.iter("mu"), *inside.iter("mu2")):
        element.text = repr(float(friction))
    return ElementTree.tostring(sdf, encoding="unicode")


def _box(name: str, plank: Plank) -> ElementTree.Element:
    x0, z0, x1, z1, right, left = plank
    length, rise = cmath.polar(complex(x1 - x0, z1 - z0))
    middle = complex(x0, z0) + complex(length, -_THICKNESS) / 2 * cmath.rect(1.0, rise)
    return ElementTree.fromstring(
        f"<collision name='{name}'><pose>{words((middle.real, (right + left) / 2, middle.imag, 0, -rise, 0))}</pose>"
        f"<geometry><box><size>{words((length, left - right, _THICKNESS))}</size></box></geometry>"
        "<surface><friction><ode><mu/><mu2/></ode></friction></surface></collision>"
    )
