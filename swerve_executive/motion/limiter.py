"""The one place that makes setpoints. Whatever is asked of it, and in whatever order, it keeps every limit."""

from __future__ import annotations

import math
from cmath import phase
from collections.abc import Sequence
from dataclasses import dataclass

from swerve_executive.motion.chart import Chart, slowest
from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.escape import Step, least_ticks
from swerve_executive.motion.glide import Glide, JointSpace, glide
from swerve_executive.motion.profile import BRAKING, braking_step, clamp, stopping_distance
from swerve_executive.motion.ramp import LAUNCH_ANGLE, Alignment, bounds, can_launch, gains, is_sound, ramp
from swerve_executive.motion.roll import roll
from swerve_executive.motion.setpoint import WITHIN, Setpoint
from swerve_executive.motion.vector import ZERO, length, minus, unit
from swerve_executive.motion.wish import FIRM, Wish

STILL = 1e-11
"""rad or m/s: a step this small is rounding."""


@dataclass
class Motion:
    """All that the limiter remembers."""

    before: Setpoint
    now: Setpoint
    alignment: Alignment | None = None
    """Where the modules are steering to, each by itself; None once the direction ties them together."""
    way_out: tuple[Setpoint, ...] = ()
    """What is left of the way out that the last step was checked with."""


def motion_from(chassis: Chassis, headings: tuple[float, ...], treads: Sequence[float]) -> Motion:
    """The steady motion that measured joints show. Wheels that disagree are taken as they are."""
    twist, speeds = ZERO, tuple(treads)
    for _ in range(30 if chassis.has_offsets else 1):
        speeds = tuple(tread + axis.offset * twist[1] for axis, tread in zip(chassis.axes, treads))
        twist = chassis.fit(headings, speeds)[0]
    loose = Setpoint(twist, headings, speeds, tuple(treads))
    if not chassis.steers or length(twist) < 1e-6:
        return Motion(loose, loose)
    size, direction, targets = length(twist), unit(twist), []
    for axis, heading, speed in zip(chassis.axes, headings, speeds):
        moving = twist[0] + twist[1] * axis.arm
        turn = math.remainder(phase(moving) - heading, math.pi) if abs(moving) > 1e-9 else 0.0
        agrees = abs(turn) < LAUNCH_ANGLE and abs(abs(moving) - abs(speed)) < axis.speed_step / 2
        if not (agrees and axis.low <= heading + turn <= axis.high):
            return Motion(loose, loose)
        targets.append(heading + turn)
    speeds = tuple(size * gain for gain in gains(chassis, direction, tuple(targets)))
    rigid = Setpoint(twist, headings, speeds, tuple(treads), size, direction)
    return Motion(rigid, rigid, Alignment(tuple(targets), direction))


class Limiter:
    """Each of `brake`, `steer`, `launch`, `ramp`, `roll` and `glide` advances `motion` by one tick.

    One that does not suit the present motion, such as steering freely at speed, brakes instead.
    """

    def __init__(self, chassis: Chassis, motion: Motion) -> None:
        self.motion = motion
        self.use(chassis)

    def use(self, chassis: Chassis) -> None:
        """Keep these limits from now on."""
        self.chassis = chassis
        self.charts = [Chart(chassis, pole) for pole in range(len(chassis.axes))]
        self.joints = JointSpace(chassis)

    @property
    def at_rest(self) -> bool:
        """No axis moves, and none has to next. The modules may be steering."""
        now, before = self.motion.now, self.motion.before
        return not any(now.speeds) and (
            now.twist == before.twist or least_ticks(self.chassis, before, now)[0] <= WITHIN
        )

    @property
    def standing(self) -> bool:
        """At rest, and for more than this one tick: so under any limits."""
        return not (any(self.motion.now.speeds) or any(self.motion.before.speeds))

    @property
    def steering(self) -> bool:
        """Whether the last step turned a module."""
        now, before = self.motion.now, self.motion.before
        if now.headings is before.headings:
            return False
        if now.direction and before.direction and length(minus(now.direction, before.direction)) > STILL:
            return True
        return max([abs(a - b) for a, b in zip(now.headings, before.headings)]) > STILL

    @property
    def tied(self) -> bool:
        """Whether the modules follow one direction, as `ramp` and `roll` need."""
        return self.motion.now.direction is not None and self.motion.alignment is None

    def chart(self) -> Chart:
        assert self.motion.now.direction is not None
        return self.charts[slowest(self.chassis, self.motion.now.direction)]

    def stopping_headings(self) -> tuple[float, ...]:
        """Where each module would come to a halt."""
        rows = zip(self.chassis.axes, self.motion.before.headings, self.motion.now.headings)
        return tuple(now + stopping_distance(now - before, axis.turn_bend) for axis, before, now in rows)

    def can_launch(self, alignment: Alignment) -> bool:
        motion, chassis = self.motion, self.chassis
        settled = self.standing or (self.at_rest and all(c.bend == math.inf for c in chassis.channels))
        return settled and chassis.steers and can_launch(chassis, motion.before, motion.now, alignment)

    def brake(self) -> None:
        """Stop as soon as the limits allow, with the steering held."""
        now = self.motion.now
        if not self.chassis.steers or (now.direction is None and not self.at_rest):
            self.glide(Glide(self.stopping_headings(), (0.0,) * len(now.speeds)))
        elif self.at_rest and (self.steering or not self.tied):
            self._align(Alignment(self.stopping_headings()), 0.0)
        else:
            self.ramp(0.0)

    def steer(self, alignment: Alignment) -> None:
        """Turn each module as fast as it can, at rest."""
        if not self.at_rest or not self.chassis.steers:
            return self.brake()
        if not is_sound(self.chassis, alignment):
            alignment = Alignment(tuple(clamp(h, a.low, a.high) for a, h in zip(self.chassis.axes, alignment.headings)))
        return self._align(alignment, 0.0)

    def launch(self, alignment: Alignment, size: float) -> None:
        """Start from rest, as the modules reach their alignment."""
        return self._align(alignment, size) if self.can_launch(alignment) else self.steer(alignment)

    def ramp(self, size: float) -> None:
        """Go toward a signed size, and hold the direction."""
        motion = self.motion
        now, alignment = motion.now, motion.alignment
        if now.direction is None:
            return self.brake()
        if alignment is not None:
            return self.launch(alignment, size) if self.at_rest else self._align(alignment, size)
        if self.steering:
            speeds = gains(self.chassis, now.direction, now.headings)
            most, bend = bounds(self.chassis, now.direction, speeds, now.size, size)
            step = math.copysign(min(most, braking_step(abs(size - now.size), BRAKING * bend)), size - now.size)
            return self.roll(self.chart(), Wish((step, 0.0, 0.0), firmness=FIRM))
        return self._hold(size)

    def roll(self, chart: Chart, wish: Wish) -> None:
        """Take the safe step nearest to a wish."""
        if not self.tied:
            return self.brake()
        return self._take(roll(chart, self.motion.before, self.motion.now, wish))

    def glide(self, goal: Glide) -> None:
        """Move each joint along a straight line to its own goal. Any other motion is stopped first."""
        motion = self.motion
        if not self.chassis.steers or (motion.now.direction is None and motion.alignment is None):
            return self._take(glide(self.joints, motion.before, motion.now, goal))
        return self._align(Alignment(self.stopping_headings()), 0.0) if self.at_rest else self.brake()

    def _hold(self, size: float) -> None:
        now = self.motion.now
        before = self.motion.before
        if before.headings != now.headings:
            before = before._replace(headings=now.headings)
        self._advance(ramp(self.chassis, before, now, Alignment(now.headings, now.direction), size))

    def _align(self, alignment: Alignment, size: float) -> None:
        motion = self.motion
        before = motion.before
        if self.at_rest:
            before, motion.now = before._replace(size=0.0), motion.now._replace(direction=alignment.direction)
        after = ramp(self.chassis, before, motion.now, alignment, size)
        motion.alignment = None if after.headings == motion.now.headings == alignment.headings else alignment
        self._advance(after)

    def _take(self, step: Step | None) -> None:
        """Take a checked step. Without one, follow the last step's way out; after a ramp, ease that off."""
        motion = self.motion
        if step:
            self._advance(*step)
        elif motion.way_out:
            self._advance(motion.way_out[0], motion.way_out[1:])
        elif motion.now.direction is None:
            self._advance(motion.now)
        else:
            self._hold(motion.now.size)

    def _advance(self, setpoint: Setpoint, way_out: tuple[Setpoint, ...] = ()) -> None:
        motion = self.motion
        motion.before, motion.now, motion.way_out = motion.now, setpoint, way_out
