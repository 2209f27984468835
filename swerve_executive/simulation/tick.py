"""`Tick`, the record of one simulated tick: the command, the executive's output and the robot's true motion."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from swerve_executive.model.commands import Command, Mission
from swerve_executive.model.output import Output
from swerve_executive.model.values import JointSample, Pose, Twist


@dataclass(slots=True)
class Tick:
    """The inputs, the output and the truth."""

    t: float
    """Seconds since the run began. It goes on evenly, whatever the executive's clock does."""
    command: Command | Mission | None
    """The message that came in this tick."""
    asked: Twist | None
    """The standing command in the base frame, zero once it has timed out; None for module commands and tasks."""
    joints: JointSample | None
    output: Output
    sent: Twist
    """The rigid motion that fits the joint commands best; where those lead a lag, their plan."""
    scrub: float
    """The speed at which the joint commands would drag the worst wheel, m/s."""
    pose: Pose
    """Where the base really was at `t`, when the joints were read."""
    twist: Twist
    """How the base really moved once it had the commands."""
    calls: tuple[tuple[str, tuple[Any, ...]], ...] = ()
    """The executive's other methods that were called since the tick before, each with its arguments."""
