"""One tick along a leg. It starts from the twists that were really sent, so a step that was cut short does no harm."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.correction import dither, next_aside, response, spans_needed, wanted_aside
from swerve_executive.motion.path.lag import Lag, Sense
from swerve_executive.motion.path.leg import Leg
from swerve_executive.motion.path.speed import Restraint, next_speed
from swerve_executive.motion.path.vehicle import Floats, Triple, Vehicle, triple


@dataclass
class Follower:
    planned: Triple
    """The plan's unit motion on the last tick."""
    aside: Triple = (0.0, 0.0, 0.0)
    """What the unit motion differed from the plan's by, on the tick before that."""
    stretch: float = 1.0
    """The curve's metres for each of the line's."""
    error: float = 0.0
    """m from the curve."""
    strayed: bool = False
    """Whether that has ever been more than the leg may end with."""
    ticks: int = 0
    wary: bool = False
    """Whether the goal has moved, and so may move again."""

    def step(
        self, vehicle: Vehicle, leg: Leg, lag: Lag, sense: Sense, place: Floats, tolerance: float, precision: float
    ) -> Floats:
        """The next motion, for a robot that the odometry puts at `place`.

        It slows where it would otherwise reach the leg's end with more than `precision` left to correct.
        """
        dt, motion, planned = vehicle.dt, vehicle.motion(sense.twist), np.array(self.planned)
        speed, before = math.hypot(*motion), math.hypot(*vehicle.motion(sense.twist_before))
        aside = motion / speed - planned if speed else np.array(self.aside)
        leg.along += float(motion @ planned) * dt / self.stretch
        places, tangents, direction = _look(vehicle, leg, lag, speed, self.stretch)
        self.stretch = max(math.hypot(*tangents[1]), 0.1)
        error, tangent = place - places[0], tangents[0] / math.hypot(*tangents[0])
        if leg.shape.drift:
            error -= leg.shape.drift.at(leg.along - lag.backlog)
        ahead = float(error @ tangent)
        error -= ahead * tangent
        self.error = math.hypot(*error)
        leg.along += ahead / self.stretch * dt / (dt + tuning.CATCHING_UP)

        left, seconds = max(leg.left, 0.0), response(vehicle, lag.steering, self.error, speed)
        shortest = min(tuning.SHORTEST_SPAN, tuning.SHORTEST_SPAN / 5 + left / 4)
        wanted = wanted_aside(vehicle, error, places[0], direction, shortest + speed * seconds, left)
        self.ticks += 1
        wanted += dither(vehicle, lag.encoder_step, self.ticks * dt, left)
        turned = direction + next_aside(vehicle, direction, np.array(self.aside), aside, wanted, speed)
        self.planned, self.aside = triple(direction), triple(aside)
        pace = min(sense.pace, float(np.interp(self.error / tolerance, *tuning.SLOWING)))
        spans = spans_needed(vehicle, direction, self.error, precision) * leg.shape.ends
        most = max((left / spans - shortest) / seconds, 2 * tuning.CREEP) if spans else math.inf
        braking = tuning.WARY_BRAKING if self.wary or vehicle.has_axle else 1.0
        self.strayed = self.strayed or self.error > precision
        if self.strayed:  # a halt that brakes hard is over before lagging steering can mend anything
            gentle = lag.swerve(tolerance) / leg.schedule.nodes[-1].fall
            braking = min(braking, max(gentle, tuning.LEAST_BRAKING))
        restraint = Restraint(pace, most, lag.rise(tolerance), braking)
        speed = next_speed(leg.schedule, leg.along, speed, (speed - before) / dt, restraint, dt)
        return np.asarray(turned * (speed / math.hypot(*turned)))


def start_following(vehicle: Vehicle, leg: Leg, lag: Lag, sense: Sense) -> Follower:
    """For a robot that is at the leg's start as this tick begins."""
    if sense.at_rest:
        return Follower(triple(leg.direction(vehicle)), triple(leg.start - leg.direction(vehicle)))
    dt, motion, before = vehicle.dt, vehicle.motion(sense.twist), vehicle.motion(sense.twist_before)
    speed = math.hypot(*motion)
    leg.along -= 2 * speed * dt
    earlier = _look(vehicle, leg, lag, speed, 1.0)[2]
    leg.along += speed * dt
    before = before if before @ motion > 0.0 else motion
    aside = before / (math.hypot(*before) + 1e-300) - earlier
    return Follower(triple(_look(vehicle, leg, lag, speed, 1.0)[2]), triple(aside))


def _look(vehicle: Vehicle, leg: Leg, lag: Lag, speed: float, stretch: float) -> tuple[Floats, Floats, Floats]:
    """The curve where the odometry should be and where the plan is; and the unit motion, with the steering led."""
    half_tick = speed * vehicle.dt / 2
    spread = np.array([-lag.backlog, half_tick, half_tick + speed * lag.lead]) / stretch
    places, tangents = leg.shape.curve.at(leg.along + spread)
    direction, led = vehicle.directions(places[1:], tangents[1:])
    direction = direction + vehicle.steered_part(direction, led - direction)
    return places, tangents, direction / math.hypot(*direction)
