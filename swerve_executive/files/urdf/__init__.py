"""Finds a robot's wheels in its URDF, to write a parameter file or to check one."""

from swerve_executive.files.urdf.comparison import compare, remarks
from swerve_executive.files.urdf.description import Urdf
from swerve_executive.files.urdf.differences import Disagreement
from swerve_executive.files.urdf.drive import find_drive
from swerve_executive.files.urdf.parameters import parameter_file
from swerve_executive.files.urdf.reading import parse_urdf, read_urdf

__all__ = ["Disagreement", "Urdf", "compare", "find_drive", "parameter_file", "parse_urdf", "read_urdf", "remarks"]
