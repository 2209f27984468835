"""The public behaviours, for trees and missions that are built in Python. docs/trees.md teaches them.

`Drive`, `Park` and `MoveModules` are also the names of commands. A program that needs both should write
`from swerve_executive import behaviours`, and then `behaviours.Park()` for the behaviour.
"""

from py_trees.behaviour import Behaviour

from swerve_executive.executive.missions.steps import Do, SendEvent, SetPayload, WaitFor
from swerve_executive.executive.phases.align import AlignModules
from swerve_executive.executive.phases.base import PhaseBehaviour
from swerve_executive.executive.phases.drive import Drive
from swerve_executive.executive.phases.modules import MoveModules
from swerve_executive.executive.phases.reverse import Reverse
from swerve_executive.executive.phases.rotate import RotateInPlace
from swerve_executive.executive.phases.stand import Idle, Park
from swerve_executive.executive.phases.stop import Halt, LimitSpeed, Stop
from swerve_executive.executive.phases.tasks import RunTask
from swerve_executive.executive.tree.build import DEFAULT, build_tree
from swerve_executive.executive.tree.conditions import (
    HasGoal,
    RollingIsQuicker,
    SignalAbove,
    SignalBelow,
    SignalOn,
    SignalSilent,
    SpeedBelow,
    SteeringChangeBelow,
)
from swerve_executive.executive.tree.waits import Timeout, Wait
from swerve_executive.executive.view import Follow, View
from swerve_executive.motion.requests import Brake

__all__ = [
    "AlignModules",
    "Brake",
    "Do",
    "Drive",
    "Follow",
    "Halt",
    "HasGoal",
    "Idle",
    "LimitSpeed",
    "MoveModules",
    "Park",
    "PhaseBehaviour",
    "Reverse",
    "RollingIsQuicker",
    "RotateInPlace",
    "RunTask",
    "SendEvent",
    "SetPayload",
    "SignalAbove",
    "SignalBelow",
    "SignalOn",
    "SignalSilent",
    "SpeedBelow",
    "SteeringChangeBelow",
    "Stop",
    "Timeout",
    "View",
    "Wait",
    "WaitFor",
    "default_tree",
]


def default_tree() -> Behaviour:
    """A new copy of the bundled tree `default`. Each executive needs its own."""
    return build_tree(DEFAULT)
