"""How far the real joints trail the plan, as the velocity controller and the path tracker read it.

`executive/joints/lag.py` measures it. A lag that is configured, and so is undone by the commands, does not count here.
"""

from __future__ import annotations

import math
from typing import NamedTuple

FIRST_GUESS = 0.06
"""The lag (s) of joints that have not been measured yet, as of a good servo behind a quick bus."""
SMOOTHING_TIME = 0.1
"""The time (s) over which the steering's lead and its rate are smoothed."""
_SWERVE_ERROR = 0.75  # twice the share of a path's tolerance that lagging steering may cost in a swerve
_LATE_WHEELS = 2.0  # wheels that are later than the steering drag, so each second of that counts this many times


class JointLag(NamedTuple):
    steering: float = FIRST_GUESS
    wheels: float = FIRST_GUESS
    """The seconds by which the steering, and the wheels, trail the plan."""
    lead: float = 0.0
    """The seconds by which the steering must run ahead of the wheels for both to arrive together."""
    backlog: float = 0.0
    """The metres that the wheels have been told to roll, and that the odometry has yet to show."""
    recent_steering_rate: float = 0.0
    """The rate (rad/s) of the fastest module, over the time that the real joint may still be working on."""
    encoder_step: float = math.inf
    """The smallest change (rad) that a steering encoder has shown."""
    steering_doubt: float = 0.0
    """The seconds by which steering that has hardly moved yet may prove later than `steering`."""
    backlog_doubt: float = 0.0
    """The metres by which `backlog` may prove longer, until the wheels have first answered a command."""

    def swerve(self, tolerance: float) -> float:
        """The sideways acceleration (m/s²) that steering may give. Leading a joint leaves an error of that × lag²/2."""
        behind = self.wheels - max(self.steering, FIRST_GUESS)
        return _SWERVE_ERROR * tolerance / (max(self.steering + self.steering_doubt, _LATE_WHEELS * behind) ** 2 + 1e-9)

    def rise(self, tolerance: float) -> float:
        """The acceleration (m/s²) with which the robot may speed up while the steering finishes its last turn."""
        return self.swerve(tolerance) / 3 / (SMOOTHING_TIME * self.recent_steering_rate + 1e-9)
