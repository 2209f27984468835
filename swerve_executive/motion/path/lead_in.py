"""Sets off on a segment before the steering has finished, and so saves most of the time of standing to steer.

In a *lead-in* the modules steer together, so that they fit one rigid motion in every tick: the direction turns along a
great circle from where the wheels point to where the segment leads. The wheels may therefore start at any moment. They
start as soon as the offset from the curve that will come of it fits the room, and the tracker takes that offset back.
"""

from __future__ import annotations

import math
from cmath import phase
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swerve_executive.motion.alignment import align_for, steering_ticks
from swerve_executive.motion.limits.path_bounds import UNLIMITED, Floats
from swerve_executive.motion.path import correction, tuning
from swerve_executive.motion.path.segment import Segment
from swerve_executive.motion.path.space import PathSpace
from swerve_executive.motion.profiles import braking_velocity, move_duration
from swerve_executive.motion.ramp import is_valid_alignment, ramp_limits
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Alignment
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import ZERO, Vector, arc, length, minus, plus, scaled, unit

_STEPS = 8  # of the sums along the great circle, and over time
_OVERLAPS, _TIMES = np.linspace(0.0, 1.0, 4 * _STEPS + 1), np.linspace(0.0, 1.0, _STEPS + 1)
_OFFSET_STEP = 1.1  # each offset that is tried is this many times the one before


class Room(NamedTuple):
    """What bounds the offset from the curve that a lead-in may cause."""

    offset: float
    """The most that there may ever be, m."""
    precision: float
    """The most that may be left at the end of the segment, m."""
    steering_lag: float


class Sweep(NamedTuple):
    """Samples of the great circle from one direction to another."""

    directions: list[Vector]
    turns: list[list[float]]
    """For each sample, the angle (rad) that each module has yet to steer."""
    steering: list[float]
    """For each sample, the angle that is yet to be steered by whichever module is the fastest at each moment."""


class LeadIn(NamedTuple):
    start: Alignment
    """The rigid motion that is nearest to the modules' headings."""
    end: Alignment
    """The segment's first direction, or its opposite if the wheels are to roll backward."""
    seconds: float
    """The time that the steering takes, from rest to rest."""
    overlap: float
    """The last part of that time (s), in which the robot may already roll."""
    turns: tuple[float, ...]
    shares: tuple[float, ...]
    """From the end backward: the largest angle that a module has yet to steer, and the share of the steering left."""

    @property
    def delay(self) -> float:
        """About the seconds that the segment takes longer than with the modules aligned from the start."""
        return self.seconds - tuning.OVERLAP_GAIN * self.overlap

    def seconds_left(self, space: PathSpace, headings: Sequence[float]) -> float:
        """The time that the steering still needs once it has got as far as `headings`."""
        left = max([abs(end - now) for now, end in zip(headings, self.end.headings)])
        ramp = _ramp_time(space, self.seconds)
        at_top_rate = float(np.interp(left, self.turns, self.shares)) * (self.seconds - ramp)
        if at_top_rate > self.seconds - 1.5 * ramp:
            return self.seconds - math.sqrt(2 * ramp * (self.seconds - ramp - at_top_rate))
        return at_top_rate + ramp / 2 if at_top_rate > ramp / 2 else math.sqrt(2 * ramp * at_top_rate)


def offset_share(segment: Segment) -> float:
    """The share of the path's tolerance that a lead-in may take. Rounded corners take a share of their own."""
    return tuning.LEAD_IN_SHARE_WITH_CORNERS if segment.shape.has_corners else tuning.LEAD_IN_SHARE


def plan_lead_in(space: PathSpace, segment: Segment, now: Alignment, goal: Alignment, room: Room) -> LeadIn | None:
    """The lead-in from the modules' headings `now` to the segment's `goal`. None where standing to steer is as quick.

    A fixed axle has no lead-in, since it cannot slide back to its curve.
    """
    robot = space.robot
    standing = space.dt * steering_ticks(robot, now.headings, goal.headings) - tuning.LEAST_GAIN
    if space.has_axle or goal.direction is None or min(standing, room.offset, segment.left) <= 0.0:
        return None
    start = now if now.direction else align_for(robot, _nearest_direction(robot, now.headings), now.headings)
    if start.direction is None or not is_valid_alignment(robot, start):
        return None
    best, least = None, standing - space.dt * steering_ticks(robot, now.headings, start.headings)
    for target in (goal.direction, scaled(goal.direction, -1.0)):
        if (sweep := _sweep(robot, start.direction, target)) is None:
            continue
        end = Alignment(tuple(heading + turn for heading, turn in zip(start.headings, sweep.turns[0])), target)
        seconds = move_duration(sweep.steering[0], space.steering_rate, space.steering_acceleration)
        turns = tuple(max(map(abs, row)) for row in reversed(sweep.turns))
        is_flipped = robot.has_end_stops and math.dist(end.headings, goal.headings) > math.pi / 2
        could_win = 0.0 < seconds * (1 - tuning.OVERLAP_GAIN) < least
        if could_win and not is_flipped and turns[-1] <= segment.rules.max_rolling_turn:
            shares = tuple(left / sweep.steering[0] for left in reversed(sweep.steering))
            lead_in = LeadIn(start, end, seconds, _overlap(space, sweep, segment.left, seconds, room), turns, shares)
            best, least = (lead_in, lead_in.delay) if lead_in.delay < least else (best, least)
    return best


def turn_toward(robot: RobotModel, motion: Motion, target: Vector, carried: Vector = ZERO) -> tuple[Vector, float]:
    """The next direction on the great circle to `target`, as far along it as the steering and the body allow.

    With it comes the largest angle (rad) that a module has yet to steer. `carried` is the change that the curve adds to
    both directions in each tick.
    """
    direction, share, largest = motion.now.direction, 1.0, 0.0
    assert direction is not None
    for module, before, now in zip(robot.modules, motion.before.headings, motion.now.headings):
        first, last = direction[0] + direction[1] * module.arm, target[0] + target[1] * module.arm
        turn = phase(last * first.conjugate())
        rate, acceleration = (tuning.LEAD_IN_STEERING * limit for limit in module.steering_limits)
        own_rate = now - before - phase((first + carried[0] + carried[1] * module.arm) * first.conjugate())
        reachable = max(own_rate * math.copysign(1.0, turn), 0.0) + acceleration
        step = min(rate, reachable, braking_velocity(abs(turn), tuning.LEAD_IN_BRAKING * acceleration))
        if step < abs(turn):
            done = abs(first) * math.sin(step)
            share = min(share, done / (done + abs(last) * math.sin(abs(turn) - step) + 1e-15))
        largest = max(largest, abs(turn))
    tangent, angle = arc(direction, target)
    steered = arc(direction, unit(plus(direction, minus(target, direction), share)))[1]
    step = min(steered, _body_step(robot, motion, tangent, angle))
    return _along(direction, tangent, step), largest


def _body_step(robot: RobotModel, motion: Motion, tangent: Vector, angle: float) -> float:
    """The most of `angle` (rad) that the direction may turn by, if the motion across the curve is not to overshoot."""
    across, next_speed = abs(motion.now.speed) * angle, abs(2 * motion.now.speed - motion.before.speed)
    if across * next_speed < 1e-15:
        return angle
    acceleration, jerk = (tuning.LEAD_IN_BODY * limit for limit in robot.ramp_limits_near_rest(tangent))
    return max(angle - (across - min(braking_velocity(across, jerk), acceleration)) / next_speed, 0.0)


def _nearest_direction(robot: RobotModel, headings: Sequence[float]) -> Vector:
    """The unit twist that would drag the wheels least."""
    back = np.exp(-1j * np.array(headings))
    across = np.array([back.imag, back.real, (back * np.array(robot.arms)).imag])
    x, y, spin = np.linalg.eigh(across @ across.T)[1][:, 0].tolist()
    return complex(x, y), spin


def _sweep(robot: RobotModel, start: Vector, end: Vector) -> Sweep | None:
    """None where the centre of rotation comes near a module, which would have to swing round."""
    tangent, angle = arc(start, end)
    directions = [_along(start, tangent, angle * share) for share in _TIMES.tolist()]
    rows = [[velocity + spin * arm for arm in robot.arms] for velocity, spin in directions]
    if tangent == ZERO or min([min(map(abs, row)) for row in rows]) < tuning.CLEAR_MODULE:
        return None
    turns = [[phase(last * now.conjugate()) for now, last in zip(row, rows[-1])] for row in rows]
    steps = [max([abs(a - b) for a, b in zip(*pair)]) for pair in pairwise(turns)]
    return Sweep(directions, turns, [sum(steps[index:]) for index in range(len(turns))])


def _along(start: Vector, tangent: Vector, angle: float) -> Vector:
    return plus(scaled(start, math.cos(angle)), tangent, math.sin(angle))


def _overlap(space: PathSpace, sweep: Sweep, metres: float, seconds: float, room: Room) -> float:
    """The longest time before the end of the steering at which the robot may set off at its full acceleration."""
    robot, dt, ramp, end = space.robot, space.dt, _ramp_time(space, seconds), sweep.directions[-1]
    ratios, top = [abs(end[0] + end[1] * arm) for arm in robot.arms], 1 / robot.speed_usage(end)
    acceleration, jerk = _per_second(ramp_limits(robot, end, ratios, 0.0, top), dt)
    velocities, tangent = list(map(space.from_twist, reversed(sweep.directions))), arc(end, sweep.directions[0])[0]
    askew = np.array([arc(unit(velocities[0]), unit(velocity))[1] for velocity in velocities])
    overlaps = seconds * _OVERLAPS  # a row for each, and a column for each time since setting off
    times = overlaps[:, None] * _TIMES
    left = _ramped(overlaps[:, None] - times, ramp) * (sweep.steering[0] / (seconds - ramp))
    angles, stretch = (np.interp(left, sweep.steering[::-1], each) for each in (askew, list(map(length, velocities))))
    speeds = np.minimum(acceleration * _ramped(times, acceleration / jerk), top) * stretch
    across = speeds * np.sin(angles)
    braking, easing = (tuning.LEAD_IN_BODY * limit for limit in _per_second(robot.ramp_limits_near_rest(tangent), dt))
    overrun = across * np.maximum(np.sqrt(across / (2 * easing)), across / (2 * braking))
    offsets = (across.cumsum(1) * overlaps[:, None] / _STEPS + overrun).max(1)
    most = _largest_offset(space, metres, min(top, math.sqrt(metres * acceleration)), room)
    distances = np.maximum(offsets / most, speeds.mean(1) * overlaps / (tuning.LEAD_IN_LENGTH * metres))
    usage = np.maximum(np.cbrt(distances), angles[:, 0] / tuning.WIDEST_START)  # about linear in the overlap
    return float(np.interp(1.0, np.maximum.accumulate(usage), overlaps))


def _largest_offset(space: PathSpace, metres: float, speed: float, room: Room) -> float:
    """The offset (m) that fits the room, and that the tracker takes back within `metres` at this speed."""
    offset = least = tuning.TAKE_BACK_SHARE * room.precision
    while offset < room.offset:
        tried = _OFFSET_STEP * offset
        seconds = correction.response_time(space, room.steering_lag, tried, speed)
        if (tuning.SHORTEST_SPAN + speed * seconds) * math.log(tried / least) * tuning.TAKE_BACK_SPEED > metres:
            break
        offset = tried
    return min(offset, room.offset)


def _per_second(limits: tuple[float, float], dt: float) -> tuple[float, float]:
    """An acceleration and a jerk per tick, as finite numbers in SI units."""
    return min(limits[0] / dt, UNLIMITED), min(limits[1] / dt**2, UNLIMITED)


def _ramp_time(space: PathSpace, seconds: float) -> float:
    """The time in which the steering reaches its top rate, in a move that takes `seconds`."""
    return min(space.steering_rate / space.steering_acceleration, seconds / 2)


def _ramped(times: Floats, ramp: float) -> Floats:
    """The integral of a rate that rises from 0 to 1 in `ramp` seconds."""
    return np.where(times < ramp, times * times / (2 * ramp), times - ramp / 2)
