"""The robot's limits, one to a file. `limit.py` gives the protocol that each follows."""

from __future__ import annotations

import math

from swerve_executive.model.config import Config
from swerve_executive.model.loads import LoadModel
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.limits.body import BodyLimit
from swerve_executive.motion.limits.centripetal import CentripetalLimit
from swerve_executive.motion.limits.envelope import WORDS
from swerve_executive.motion.limits.forces import ForceLimit
from swerve_executive.motion.limits.limit import Limit


def body_limits(config: Config, geometry: Geometry, emergency: bool) -> tuple[Limit, ...]:
    """The limits on the body's twist that this robot sets. One that is unset costs nothing."""
    limits: list[Limit] = []
    if (body := BodyLimit(geometry, config.body, emergency)).channels:
        limits.append(body)
    if config.body.max_centripetal_acceleration < math.inf:
        limits.append(CentripetalLimit(geometry, config.body.max_centripetal_acceleration))
    if config.loads.limits_tipping or config.loads.limits_grip:
        limits.append(ForceLimit(geometry, LoadModel(config.modules, config.loads)))
    return tuple(limits)


def in_words(parameter: str) -> str:
    """What a reason calls the limit that a parameter sets."""
    return WORDS.get(parameter, parameter)
