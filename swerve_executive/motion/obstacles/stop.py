"""Predicts the stop that the safety filter would make if it were asked to brake from now on.

First the steering comes to rest, while the speed goes on changing as it did. Then the speed follows an S-curve to zero
along one arc. Speeds are the modules' root mean square, as in `vector.py`, and times are in ticks.

A *backup trajectory* is the fallback with which the filter has checked its last step (`safety/backup.py`).
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from swerve_executive.motion.profiles import at_least, at_most, s_curve_stopping_distance, stopping_distance
from swerve_executive.motion.ramp import ramp_limits
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.setpoint import Setpoint
from swerve_executive.motion.state import Motion
from swerve_executive.motion.vector import ZERO, Vector, dot, length, minus, plus, scaled, unit

_UNCOORDINATED_SHARE = 0.4  # of the limits, which is all that modules count on while each steers by itself
_TURN_SHARES = (0.7, 1.6)  # the real change of direction lies between these multiples of `Stop.turn`
_BRIEF_STEERING = 2.0  # ticks: steering that can stop within these does not hold up the braking
_SAME_WAY = 0.006  # m: a turn that moves the end of the stop by less than this is predicted as one way


@dataclass(slots=True)
class Stop:
    direction: Vector
    """The unit twist along which the robot moves now."""
    turn: Vector
    """What that direction still changes by while the steering comes to rest."""
    settling_ticks: float
    speed: float
    acceleration: float
    """The last change of the speed, m/s a tick."""
    deceleration: float
    jerk: float
    rate: float
    """Ticks a second."""
    backup_distances: tuple[float, float] = (0.0, 0.0)
    """The metres forward and backward that the stop takes if the robot must first follow its backup trajectory."""
    backup_turn: tuple[Vector, float] = (ZERO, 0.0)
    """What the direction changes by along that trajectory, and the metres in which it does."""

    def at_speed(self, speed: float) -> Stop:
        """The stop that would follow if the last step had led to this speed instead."""
        return replace(self, speed=speed, acceleration=self.acceleration + speed - self.speed)

    @property
    def peak_speed(self) -> float:
        return self.speed + max(stopping_distance(self.acceleration, self.jerk), 0.0)

    def distances(self) -> tuple[float, float, float]:
        """The metres while the steering settles, those while it is held, and those driven backward.

        A robot that is about to reverse cannot ease off in time, and so rolls back a little.
        """
        speed, acceleration, jerk = self.speed, self.acceleration, self.jerk
        ticks = at_most(self.settling_ticks, speed / -acceleration) if acceleration < 0.0 else self.settling_ticks
        settling, settled = (
            speed / 2 + ticks * (speed + acceleration * ticks / 2),
            at_least(speed + acceleration * ticks, 0.0),
        )
        onset = at_least(acceleration - jerk / 2, -self.deceleration)  # half a tick after the last step
        held = s_curve_stopping_distance(settled, onset, self.deceleration, jerk)
        backward, reverse_speed = 0.0, -speed - stopping_distance(acceleration, jerk)
        if reverse_speed > jerk:
            backward = s_curve_stopping_distance(reverse_speed, 0.0, self.deceleration, jerk)
            backward -= reverse_speed * acceleration / jerk
        settling /= self.rate
        least_forward, least_backward = self.backup_distances
        held = at_least(held / self.rate, least_forward - settling)
        return settling, held, at_least(backward / self.rate, least_backward)

    def arcs(self, further: float = 0.0) -> list[list[Vector]]:
        """One or two series of arcs, between which the real stop lies. Each goes `further` metres past its end."""
        settling, held, backward = self.distances()
        held, backward = (held, backward + further) if backward else (held + further, 0.0)
        forward, (backup_turn, backup_distance) = settling + held, self.backup_turn
        if self.turn == ZERO == backup_turn:
            return [[scaled(self.direction, forward), scaled(self.direction, -backward)]]
        turns = [(scaled(self.turn, share), settling) for share in _TURN_SHARES]
        if length(backup_turn) > length(turns[1][0]):
            turns[1] = backup_turn, at_most(backup_distance, forward)
        if length(turns[1][0]) * forward <= _SAME_WAY:
            turns = [(self.turn, settling)]
        series = []
        for turn, turning in turns:
            mean, last = unit(plus(self.direction, turn, 2 / 3)), unit(plus(self.direction, turn))
            series.append([scaled(mean, turning), scaled(last, forward - turning), scaled(last, -backward)])
        return series

    def last_direction(self) -> Vector:
        return unit(plus(self.direction, self.turn))


def predict_stop(robot: RobotModel, motion: Motion) -> Stop | None:
    """The stop from a motion; None for a robot that stands."""
    before, now = motion.before, motion.now
    speed, turn, ticks, share = length(now.twist), ZERO, 0.0, 1.0
    if speed < 1e-12 and motion.at_rest(robot):
        return None
    direction = unit(now.twist if speed >= 1e-12 else before.twist)
    if direction == ZERO:
        return None
    if now.direction and before.direction:
        sign = math.copysign(1.0, dot(direction, now.direction))
        acceleration, turning = sign * (now.speed - before.speed), scaled(minus(now.direction, before.direction), sign)
        if length(turning) > 1e-9 and speed:
            only_turning = Setpoint(
                plus(before.twist, turning, speed), now.headings, now.module_speeds, now.wheel_speeds
            )
            ticks = at_least(*robot.settling_ticks(before, only_turning))
            turn = scaled(turning, at_least(ticks - 1.0, 0.0) / 2)
    else:
        acceleration = speed - dot(before.twist, direction)
        if motion.is_steering and speed:
            ticks, share = max(robot.settling_ticks(before, now)), _UNCOORDINATED_SHARE
            turn = minus(unit(robot.fit(motion.stopping_headings(robot), now.module_speeds)[0]), direction)
    moving = now if speed >= 1e-12 else before
    size = length(moving.twist)
    ratios = [module_speed / size for module_speed in moving.module_speeds]
    deceleration, jerk = ramp_limits(robot, direction, ratios, size, 0.0)
    deceleration = at_least(share * deceleration, 1e-9)
    jerk = at_most(share * jerk, 1e3 * deceleration)
    stop = Stop(direction, turn, ticks, speed, acceleration, deceleration, jerk, robot.rate)
    if len(motion.backup) > 1 or motion.easing_ticks:
        _allow_for_backup(stop, motion)
    return stop


def _allow_for_backup(stop: Stop, motion: Motion) -> None:
    """Widen a stop for the backup trajectory, which the filter follows if it finds no step that brakes sooner.

    Steering that uses up a jerk limit can keep the robot from braking, and its direction turning, for far longer than
    it takes to stop by itself. A robot that hardly steers, and whose backup only eases off its braking, is not held up.
    """
    earlier, last = (motion.before, motion.now, *motion.backup)[-2:]
    change, easing = minus(last.twist, earlier.twist), motion.easing_ticks
    end = plus(last.twist, change, at_least(easing - 1.0, 0.0) / 2)
    if stop.settling_ticks <= _BRIEF_STEERING and dot(end, stop.direction) >= 0.0 and length(end) <= stop.speed:
        return
    twists = [setpoint.twist for setpoint in motion.backup]
    twists += [plus(last.twist, change, tick * (1 - (tick + 1) / (2 * easing))) for tick in range(1, easing)]
    forward, backward, has_reversed, previous = 0.0, 0.0, False, stop.direction
    for twist in twists:
        if speed := length(twist):
            has_reversed, previous = has_reversed or dot(twist, previous) < 0.0, twist
        forward, backward = (forward, backward + speed) if has_reversed else (forward + speed, backward)
    braking = s_curve_stopping_distance(length(end), 0.0, stop.deceleration, stop.jerk)
    if has_reversed:
        stop.backup_distances = forward / stop.rate, (backward + braking) / stop.rate
    elif end != ZERO:
        stop.backup_distances = (forward + braking) / stop.rate, 0.0
        stop.backup_turn = minus(unit(end), stop.direction), forward / stop.rate
