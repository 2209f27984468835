"""Swerve and differential kinematics as a library, with no executive and no ROS. See docs/python.md."""

from swerve_executive.model.kinematics.frames import advance, discretize, from_field, to_field
from swerve_executive.model.kinematics.joints import JointKinematics
from swerve_executive.model.kinematics.states import cosine_scale, desaturate, desaturate_for_twist, flip, interpolate
from swerve_executive.model.kinematics.swerve import Kinematics
from swerve_executive.model.values import (
    Acceleration,
    Displacement,
    ModuleAcceleration,
    ModulePosition,
    ModuleState,
    Pose,
    Twist,
)

__all__ = [
    "Acceleration",
    "Displacement",
    "JointKinematics",
    "Kinematics",
    "ModuleAcceleration",
    "ModulePosition",
    "ModuleState",
    "Pose",
    "Twist",
    "advance",
    "cosine_scale",
    "desaturate",
    "desaturate_for_twist",
    "discretize",
    "flip",
    "from_field",
    "interpolate",
    "to_field",
]
