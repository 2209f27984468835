"""Follows one segment, a tick at a time.

Each tick starts from the twists that were really sent, so a step that the safety filter cut short does no harm.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.path import correction, tuning
from swerve_executive.motion.path.lead_in import turn_toward
from swerve_executive.motion.path.segment import Segment
from swerve_executive.motion.path.space import PathSpace, Triple
from swerve_executive.motion.path.speed import TickBounds, next_speed
from swerve_executive.motion.profiles import at_least, at_most, s_curve_stopping_distance
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import ZERO, Vector, dot, length, minus, plus, scaled, unit


@dataclass(frozen=True, slots=True)
class Tolerances:
    path: float
    """The metres by which the robot may leave the curve."""
    end: float
    """The metres from the end of the segment within which it is to stop."""
    landing: float
    """The finest of the task's own tolerances, m."""


@dataclass
class PathTracker:
    direction: Vector
    """The planned unit velocity of the last tick."""
    correction: Vector = ZERO
    """What the unit velocity differed from the planned one by, in the tick before that."""
    stretch: float = 1.0
    """The curve's metres for each metre of the polyline."""
    cross_track_error: float = 0.0
    merging_error: float = math.inf
    """The part of that error which the robot began with, or which came because the path moved. It only shrinks."""
    has_strayed: bool = False
    """Whether the error has been more than the segment may end with, and may be so again.

    On a straight run, an error from setting off is forgotten if it is taken back before the robot brakes.
    """
    may_move: bool = False
    """Whether the path has moved, and so may move again."""
    leads_in: bool = False
    """Whether the robot has set off on a lead-in, and the modules have yet to finish it."""
    speed_scale: float = 1.0
    """The share of the profile's speeds that late joints have recently allowed."""
    ticks: int = 0

    @property
    def tracking_error(self) -> float:
        """The cross-track error that is the robot's own doing, m."""
        return self.cross_track_error - self.merging_error if self.cross_track_error > self.merging_error else 0.0

    def step(
        self,
        space: PathSpace,
        segment: Segment,
        lag: JointLag,
        motion: Motion,
        robot: Triple,
        tolerances: Tolerances,
        speed_scale: float,
        max_speed: float,
    ) -> tuple[Vector, str]:
        """The next twist for a robot that the odometry puts at the point `robot`, and the speed limit that it is at.

        `speed_scale` is the share of the profile's speeds that the joints allow, and `max_speed` is on the modules'
        root mean square speed. The tracker also slows down where it would otherwise reach the segment's end with too
        much error left to correct.
        """
        dt, velocity = space.dt, space.from_twist(motion.now.twist)
        speed, speed_before = length(velocity), length(space.from_twist(motion.before.twist))
        applied = minus(unit(velocity), self.direction) if speed else self.correction
        segment.arc_length += dot(velocity, self.direction) * dt / self.stretch
        (x, y, z), (along_x, along_y, along_z) = segment.shape.curve.at_one(
            segment.arc_length - lag.backlog / self.stretch
        )
        direction, self.stretch = _planned_direction(space, segment, lag, speed, self.stretch)
        offset = complex(robot[0] - x, robot[1] - y), space.short_way(robot[2] - z)
        error = self._measure(space, segment, lag, offset, unit((complex(along_x, along_y), along_z)))

        left, self.ticks = at_least(segment.left, 0.0), self.ticks + 1
        seconds = correction.response_time(space, lag.steering, self.cross_track_error, speed)
        shortest = at_most(tuning.SHORTEST_SPAN / 5 + left / 4, tuning.SHORTEST_SPAN)
        if self.leads_in:
            next_correction, off_course = self._lead_in(space, motion, direction, tolerances), math.inf
        else:
            wanted = correction.wanted_correction(space, error, z, direction, shortest + speed * seconds, left)
            if tuning.FINE_ENCODER < lag.encoder_step < tuning.COARSE_ENCODER:
                wanted = plus(wanted, correction.dither(space, lag.encoder_step, self.ticks * dt, left))
            next_correction = correction.next_correction(space, direction, self.correction, applied, wanted, speed)
            off_course = correction.speed_while_off_course(space, next_correction, tolerances.landing)
        self.direction, self.correction = direction, applied
        twist = space.to_twist(unit(plus(direction, next_correction)))

        to_converge, tracking_error = math.inf, self.tracking_error
        if self.leads_in and tracking_error:  # the steering is later than was foreseen, so the robot waits for it
            to_converge = 2 * tuning.CREEP_SPEED
        elif segment.shape.ends and (
            spans := correction.spans_needed(space, direction, self.cross_track_error, tolerances.end)
        ):
            slowest = min(2 * tuning.CREEP_SPEED, tuning.CREEP_STEP / dt)
            to_converge = max((left / spans - shortest) / seconds, slowest)
        usable = tolerances.path
        if usable > tuning.LEAST_TOLERANCE * tolerances.end:
            usable = at_most(usable, correction.usable_tolerance(space, seconds, tolerances.end, left))
        if speed_scale != self.speed_scale:
            recovery = tuning.SPEED_RECOVERY * dt if lag.recent_steering_rate > tuning.BEND_RATE else 1.0
            self.speed_scale = min(speed_scale, self.speed_scale + recovery)
        if tracking_error > tolerances.end:
            self.has_strayed = True
        elif self.has_strayed and speed >= speed_before and self.cross_track_error < tolerances.end / 2:
            self.has_strayed = segment.shape.has_corners or lag.recent_steering_rate > tuning.BEND_RATE
        bounds = TickBounds(
            _speed_share(self.speed_scale, tracking_error / tolerances.path),
            at_most(max_speed / length(twist), at_most(to_converge, off_course)),
            lag.rise(usable),
            self._braking_share(space, segment, lag, tolerances),
            segment.stop_at,
            self._jerk_share(lag, tolerances),
        )
        speed, limit = next_speed(segment.profile, segment.arc_length, speed, (speed - speed_before) / dt, bounds, dt)
        return scaled(twist, speed), limit

    def _lead_in(self, space: PathSpace, motion: Motion, direction: Vector, tolerances: Tolerances) -> Vector:
        """The next correction on a lead-in: what the unit velocity still differs from the planned one by."""
        assert motion.now.direction is not None
        planned = space.to_twist(self.direction)
        sign = math.copysign(1.0, dot(motion.now.direction, planned))
        target, next_target = (scaled(unit(twist), sign) for twist in (planned, space.to_twist(direction)))
        turned, angle = turn_toward(space.robot, motion, target, minus(next_target, target))
        self.leads_in = angle > tuning.HAND_OVER or not motion.now.speed
        self.merging_error = min(self.cross_track_error, tuning.LEAD_IN_SHARE * tolerances.path)
        return minus(unit(space.from_twist(scaled(turned, sign))), self.direction)

    def _measure(self, space: PathSpace, segment: Segment, lag: JointLag, error: Vector, tangent: Vector) -> Vector:
        """Move the segment's arc length toward the odometry's, and return the part of the error across the curve."""
        if segment.shape.drift:
            error = error[0] - segment.shape.drift.at(segment.arc_length - lag.backlog), error[1]
        ahead = dot(error, tangent)
        error = plus(error, tangent, -ahead)
        if ahead < 0.0:  # wheels that may only be late are not made up for, or the robot would pass the end
            ahead = at_most(ahead + lag.backlog_doubt, 0.0)
        segment.arc_length += ahead / self.stretch * space.dt / (space.dt + tuning.SMOOTHING_TIME)
        self.cross_track_error = length(error)
        # A fixed axle that points away from the curve gets further from it before it can turn back.
        coming = abs(error[1]) / space.radius * (tuning.AXLE_SPAN + space.radius) if space.has_axle else 0.0
        if self.merging_error > self.cross_track_error + coming:
            self.merging_error = self.cross_track_error + coming
        return error

    def _jerk_share(self, lag: JointLag, tolerances: Tolerances) -> float:
        if self.leads_in:
            return tuning.JERK_WHILE_LEADING_IN
        to_correct = self.cross_track_error + tuning.BACKLOG_ERROR * lag.backlog
        return tuning.JERK_WHILE_CORRECTING if to_correct > tolerances.end / 4 else 1.0

    def _braking_share(self, space: PathSpace, segment: Segment, lag: JointLag, tolerances: Tolerances) -> float:
        share = tuning.WARY_BRAKING if self.may_move else tuning.AXLE_BRAKING if space.has_axle else 1.0
        if self.has_strayed:  # a hard stop would be over before lagging steering could mend anything
            gentle = lag.swerve(tolerances.path) / segment.profile.samples[-1].deceleration
            share = min(share, max(gentle, tuning.LEAST_BRAKING))
        return share


def track_from_rest(space: PathSpace, segment: Segment, aligned_for: Vector) -> PathTracker:
    """A tracker for a robot that stands at the segment's arc length, with its modules aligned for this direction."""
    direction = segment.direction(space)
    return PathTracker(direction, minus(unit(space.from_twist(aligned_for)), direction))


def track_on_the_move(space: PathSpace, segment: Segment, lag: JointLag, motion: Motion) -> PathTracker | None:
    """A tracker for a robot that passes the segment's arc length as this tick begins.

    None unless the robot moves nearly along the segment, and can slow down in time for what comes on it.
    """
    dt, velocity, before = space.dt, space.from_twist(motion.now.twist), space.from_twist(motion.before.twist)
    speed, turn = length(velocity), max(abs(a - b) for a, b in zip(segment.headings, motion.now.headings))
    if dot(velocity, segment.direction(space)) <= speed * math.cos(tuning.JOIN_ANGLE) or turn > tuning.JOIN_ANGLE:
        return None
    top, allowed = segment.profile.samples[0].max_speed, math.sqrt(segment.profile.squared_speeds[0])
    if (allowed < 0.9 * top and speed > 1.1 * allowed) or not can_stop(space, segment, motion):
        return None
    segment.arc_length -= 2 * speed * dt
    earlier = _planned_direction(space, segment, lag, speed, 1.0)[0]
    segment.arc_length += speed * dt
    applied = minus(unit(before if dot(before, velocity) > 0.0 else velocity), earlier)
    return PathTracker(_planned_direction(space, segment, lag, speed, 1.0)[0], applied, may_move=True)


def can_stop(space: PathSpace, segment: Segment, motion: Motion) -> bool:
    """Whether the robot can stop by the end of a segment whose speed profile starts where the robot is."""
    speed, speed_before = (length(space.from_twist(setpoint.twist)) for setpoint in (motion.now, motion.before))
    here = segment.profile.samples[0]
    needed = s_curve_stopping_distance(speed, (speed - speed_before) / space.dt, here.deceleration, here.jerk)
    return needed <= 1.05 * segment.left


def _planned_direction(
    space: PathSpace, segment: Segment, lag: JointLag, speed: float, stretch: float
) -> tuple[Vector, float]:
    """The unit velocity for the next tick, and the curve's metres there for each metre of the polyline.

    The steering's part of that velocity is taken from further ahead, by as much as the steering lags the wheels.
    """
    half_tick = speed * space.dt / 2
    ahead = speed * lag.lead if space.steered_arms else 0.0
    if ahead > 0.0 and segment.profile.samples:  # a robot that brakes for a bend gets less far in that time
        later = segment.profile.squared_speeds[segment.profile.index(segment.arc_length + ahead) + 1]
        ahead = at_most(ahead, (speed + math.sqrt(later)) / 2 * lag.lead)
    curve, here = segment.shape.curve, segment.arc_length
    point, tangent = curve.at_one(here + half_tick / stretch)
    direction = space.direction(point, tangent)
    if (led := space.direction(*curve.at_one(here + (half_tick + ahead) / stretch))) != direction:
        direction = unit(plus(direction, space.steered_part(direction, minus(led, direction))))
    return direction, at_least(math.hypot(*tangent), 0.1)


def _speed_share(most: float, tolerances: float) -> float:
    """The share of the profile's speed to drive at, up to `most`, with a tracking error of this many tolerances."""
    (first, last), (full, least) = tuning.SLOWING
    if tolerances <= first:
        return most
    return min(most, full + (least - full) * min((tolerances - first) / (last - first), 1.0))
