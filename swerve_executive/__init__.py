"""Drives robots with steered wheels. These names are public, and so are `behaviours`, `kinematics` and `testing`."""

from swerve_executive.executive.executive import Executive
from swerve_executive.files.config import load_config
from swerve_executive.files.missions import load_mission
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.model.commands import Align, Drive, Mission, MoveModules, Park
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output, Phase, Progress, State, Task
from swerve_executive.model.tasks import FollowPath, GoTo
from swerve_executive.model.values import ImuSample, JointSample, ModuleState, Odometry, Pose, Twist

__all__ = [
    "Align",
    "Config",
    "Drive",
    "Executive",
    "FollowPath",
    "GoTo",
    "ImuSample",
    "InputError",
    "JointSample",
    "Mission",
    "ModuleState",
    "MoveModules",
    "Odometry",
    "Output",
    "Park",
    "Phase",
    "Pose",
    "Recorder",
    "Progress",
    "State",
    "Task",
    "Twist",
    "load_config",
    "load_mission",
]
