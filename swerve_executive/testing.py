"""A simulated robot with ordinary, imperfect joints, for testing your own program in closed loop."""

from swerve_executive.model.imperfections import LAGGING, Imperfections
from swerve_executive.simulation.plant import JointPlant

__all__ = ["LAGGING", "Imperfections", "JointPlant"]
