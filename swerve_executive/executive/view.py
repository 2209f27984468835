"""What a user's behaviour sees, and what it may ask for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from swerve_executive.model.output import State
from swerve_executive.model.values import Odometry, Twist


@dataclass(frozen=True, slots=True)
class View:
    """One tick, as a user's behaviour sees it."""

    now: float
    """s, on the caller's clock."""
    goal: Twist
    """The standing command in the base frame, within the speed limits. Zero unless it is a twist that may be driven."""
    twist: Twist
    """What the last tick's commands described."""
    odometry: Odometry
    state: State
    signals: Mapping[str, bool | float]
    steering_positions: tuple[float, ...]
    """Joint rad, as planned for the last tick."""


@dataclass(frozen=True, slots=True)
class Follow:
    """Drive this twist instead of the command, by the quickest route. With `stop_to_steer`, as that tree would."""

    twist: Twist
    stop_to_steer: bool = False


class Asked(NamedTuple):
    """A user's request, checked: all that a replay needs of it."""

    reason: str
    twist: Twist | None = None
    """None to brake."""
    stop_to_steer: bool = False
    raised: bool = False
    """The tree has raised, and `reason` says what."""
