"""Keeps the motion on the clock when the caller's loop ticks late or early.

One step advances the motion by 1/`rate`. A loop that runs five times too slowly would so take five times as long to
stop. Such a tick therefore takes the steps that the loop has missed, and returns the commands of the last one.

A single stall is not made up for. The joints held one command through it, and catching up would be a jolt.

A loop that runs too fast would break the limits on acceleration. A tick that is well ahead of the clock takes no step.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.model.config import Config
from swerve_executive.motion.profiles import at_most
from swerve_executive.motion.state import Motion

JITTER = 0.05
"""A gap between two ticks of up to this many seconds is always made up for. A longer one is a stall."""
STALL_MEMORY = 2.0
"""A stall that follows a similar one within this many seconds is the loop's habit, and is made up for."""
LONGEST_GAP = 0.1
LONGEST_GAP_WHILE_BRAKING = 1.0
"""The longest gaps (s) that are made up for."""
MOST_STEPS_AHEAD = 3.0
"""The steps by which the motion may run ahead of the clock, as it does for a moment when ticks come in bursts."""
CLOCK_TOLERANCE = 0.02
"""The fraction by which a loop may exceed `rate` with no step left out. Leaving one out jolts the robot a little."""
ADVICE_WINDOW = 0.5
"""The seconds over which the mean time between ticks is measured."""
TOLERATED_RATIO = 1.2
"""The factor by which that mean may exceed 1/`rate` without advice."""


@dataclass
class TickTiming:
    """How the times of the ticks compare with `rate`."""

    steps_owed: float = 0.0
    """How many steps the motion is behind the clock."""
    stall: float = 0.0
    since_stall: float = 0.0
    """The length of the last stall, and the time since, in s."""
    window_seconds: float = 0.0
    window_ticks: int = 0
    advice: tuple[str, ...] = ()

    def note_step(self, gap: float, config: Config) -> None:
        """Count a step that comes `gap` seconds after the last. A step that makes up for a missed one has no gap."""
        if gap <= 0.0:
            self.steps_owed = max(self.steps_owed - 1.0, 0.0)
            return
        self.since_stall += gap
        if gap > JITTER + 1e-6 and gap > 3 / config.rate + 1e-6:
            habitual = self.since_stall <= STALL_MEMORY and gap <= min(2 * self.stall, LONGEST_GAP_WHILE_BRAKING)
            self.stall, self.since_stall = gap, 0.0
            if not habitual:
                self.steps_owed = 0.0
                return
        owed = at_most(self.steps_owed, 0.99) + gap * config.rate - 1.0
        if owed < 0.0:
            owed = 0.0 if owed > -CLOCK_TOLERANCE else max(owed + CLOCK_TOLERANCE, -MOST_STEPS_AHEAD)
        self.steps_owed = owed
        self.window_seconds += gap
        self.window_ticks += 1
        if self.window_seconds >= ADVICE_WINDOW:
            self._advise(config.rate)

    def is_early(self, gap: float, config: Config) -> bool:
        """Whether a step that came `gap` seconds after the last would take the motion too far ahead of the clock."""
        return gap > 0.0 and self.steps_owed + gap * config.rate - 1.0 < -MOST_STEPS_AHEAD - CLOCK_TOLERANCE

    def missed_steps(self, config: Config, motion: Motion) -> int:
        """How many more steps this tick must take. They stay too few to make the joint states time out."""
        owed = math.floor(self.steps_owed + 1e-6)
        if owed < 1:
            return 0
        braking = math.hypot(*motion.now.module_speeds) < math.hypot(*motion.before.module_speeds)
        if not braking and owed > max(LONGEST_GAP * config.rate, 2):
            return 0
        return min(owed, math.floor(config.joint_state_timeout * config.rate))

    def _advise(self, rate: float) -> None:
        period, self.advice = self.window_seconds / self.window_ticks, ()
        self.window_seconds, self.window_ticks = 0.0, 0
        if period * rate > TOLERATED_RATIO:
            found = f"{float(f'{1 / period:.2g}'):g} times a second, and rate is {rate:g}"
            self.advice = (f"ticks come late, {found}, so the commands take larger steps: tick faster or lower rate",)
