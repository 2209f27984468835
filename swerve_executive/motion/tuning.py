"""The tuning constants of the velocity controller and the safety filter, in the order in which a tick uses them.

None of them can break a limit: a poor value only costs time or accuracy. test/motion/test_figures.py pins the figures
that they buy, and benchmarks/ablation.py switches each heuristic off. A *deviation* is the distance (m) that the robot
drives in a direction that is no mix of the old twist and the new.
"""

from __future__ import annotations

import math
from typing import NamedTuple


class Policy(NamedTuple):
    """The settings that differ between a held command, which is reached exactly, and a stream, which is chased."""

    max_reversal_ratio: float
    """A wheel may reverse instead of steering round only if its speed ratio falls below this on the way."""
    max_reversal_deviation: float
    """Its lowest speed times the route's duration must also be below this (m). The deviation is about half of that."""
    alignment_tolerance: float
    """An alignment that is nearly done and within this angle (rad) of the goal is finished, not restarted."""
    reached: tuple[float, float]
    """The goal counts as reached within this error (m/s) plus this fraction, and as new once it has moved as far."""


HELD = Policy(max_reversal_ratio=0.15, max_reversal_deviation=0.016, alignment_tolerance=0.04, reached=(0.0, 0.0))
STREAM = Policy(max_reversal_ratio=0.35, max_reversal_deviation=math.inf, alignment_tolerance=0.4, reached=(0.01, 0.2))

# The reference: what a command is taken to mean

PREDICTOR_GAINS = ((1.0, 0.0), (1.0, 0.8), (0.6, 0.25), (0.3, 0.05), (0.08, 0.0))
"""For each predictor, the fractions of its residual that correct its value (alpha) and its slope (beta)."""
PREDICTOR_MEMORY = 0.2
"""The weight of the newest residual in a predictor's score."""
LONGEST_GAP = 0.25
"""Commands further apart than this (s) are separate steps, not a stream."""
JUMP_RATIO = 4.0
"""A residual this many times the usual one is a step, which no predictor smooths."""
FILTER_FADE, LEAD_FADE = (0.55, 0.85), (0.25, 0.9)
"""Filtering and leading fade in as the time to follow a usual change grows between these fractions of the period.

A robot that can follow each message at once does best with the messages as they are.
"""
STREAM_LENGTH = 3
"""The number of changes in a row that make a stream."""
LONGEST_LEAD = 0.06
"""The most (s) that the goal may lead a stream which the robot trails. More makes a tight control loop oscillate.

It is doubled for a stream that travels along a line while it spins.
"""
FORGIVEN_LAG = 0.03
"""The lag (s) that is not compensated, unless it adds up to a wrong course."""
LEAD_TIME, LEAD_SMOOTHING = 1.0, 0.1
"""The time (s) in which the lead is learnt, and the delay (s) of the slope that it is learnt from, against noise."""
LEAD_PERIOD = 0.03
"""The time (s) between two adjustments of the lead. A longer one unsettles a tight control loop."""
GOVERNOR_THRESHOLD, GOVERNOR_GAIN = 0.21, 8.0
"""Where more than this fraction of the goal is driven in another direction, the goal is slowed with this gain."""
GOVERNOR_ATTACK, GOVERNOR_RELEASE = 0.5, 2.2
"""The time (s) over which that fraction is averaged, and the time constant (s) with which the speed comes back."""
GOVERNOR_RESTART = 0.25
"""Below this fraction of its goal, the robot is stopping to steer or reversing, and the average starts again."""
GOVERNOR_FLOOR = 0.5
"""A slower goal counts as this fast (m/s), because a slow robot does no harm by trailing."""
NOISE = 0.005
"""A command slower than this (m/s), and than ten times `deadband`, is noise until it has kept its direction."""
PERSISTENCE = (0.25, 0.35)
"""It has to keep within this angle (rad) of one direction for this long (s)."""
COURSE_GAIN = 4.0
"""The rate (1/s) at which a field-relative command removes its cross-track error."""
COURSE_LIMIT = 0.2
"""The largest correction (rad) of such a command. A larger change of its direction starts a new line."""
REVOLUTION_SHARE = 0.8
"""The fraction of each limit that spinning along a line may use. The rest is for holding the line."""
COURSE_SLACK = 0.1
"""How far (m/s) a module's velocity may cut the corner round zero without taking the robot off that line."""
SPEED_RESERVE = 0.05
"""The fraction of the speed limits that spinning along a line leaves for catching up; less if it needs little."""
PIVOT_SNAP = 0.004
"""A goal this near (m/s) to a pivot on a wheel becomes that pivot, so that the wheel need not steer."""
PIVOT_SNAP_SHARE = 0.1
"""Snapping changes no goal by more than this fraction."""
TRAVELLING = 0.1
"""A direction with less translation than this is a spin, which says nothing of where the robot goes next."""
END_STOP_TOLERANCE = math.radians(2.0) + 1e-6
"""A goal that needs a heading up to this far (rad) past an end stop is replaced by the nearest twist inside it."""
END_STOP_DWELL = 0.4
"""A goal that keeps turning is followed at the end stop for this much longer (s), as braking would lose as much."""
END_STOP_MAX_ERROR = 0.25
"""The twist that is driven there differs from the goal by at most this fraction."""

# Routes: which way to the goal

REVERSAL_DEVIATION = 0.004
"""The deviation (m) allowed for steering just before zero speed, and again just after it."""
REVERSAL_HYSTERESIS = 2.0
"""A wheel's planned reversal is kept until its cost is this many times what was allowed."""
CORIOLIS = 0.4
"""Turning the direction during a ramp takes a jerk of 2 × rate × acceleration. This gives it 80% of the limit."""
SEGMENT = 0.45
"""The longest segment (rad of the great circle) that a route is timed in."""
BULGES = (0.0, 0.5, 1.0)
"""The curves that are timed, from the straight line between two twists (0) to the spiral (1)."""
WORTH_BULGING = 0.97
"""A curve further from the straight line must cut the time to this fraction."""
WIDEST_BULGE = 2.3
"""Between directions further apart than this (rad), a spiral would drive more than the whole of the old twist."""
SMALL_TURN = 0.3
"""A route that turns no module and no direction further than this (rad) is taken without being timed."""
CHASE_ANGLE = 0.5
"""So is the route to a moving goal whose direction is within this angle (rad)."""
REPLAN = 0.1
"""The routes to a moving goal are timed again once it has moved by this fraction."""
TIME_MARGIN = 1.03
"""A rolling route's time counts as this many times its estimate, so that stopping to steer wins near ties."""
SETTLING_MARGIN = {False: 0.25, True: 0.4}
"""What a direct route, and one through rest, must gain over stopping, in units of the robot's settling time.

A wheel that reverses adds as much doubt as passing through rest does.
"""
CHASE_BIAS = 1.0
"""The time (s) that chasing a moving goal may lose to stopping, since a rolling robot is partly right on the way."""
NEARLY_DONE = 0.4
"""An alignment with less than this time (s) to go counts as nearly done."""
STALL_PERIOD = 0.3
"""The time (s) between two checks. A route on which nothing has moved from one to the next has stalled."""
STALL_OVERRUN = 1.5
"""So has a route that has not arrived after this many times its predicted time, and a second more."""
STALL_ARRIVED = 0.003
"""The error (m/s) within which a route has arrived at a held goal."""

# Guidance: the step along a route

BRAKING = 0.95
"""The fraction of a jerk or steering acceleration limit that braking counts on, where coordinates share the limits."""
CORNER_DEVIATION = 0.01
"""The deviation (m) that a route to a held goal may build up by cutting the corner round a pivot."""
CORNER_SLACK = 0.02
"""The most (m/s) that it may cut that corner by at any moment."""
CHASE_SLACK = 0.3
"""The most (m/s) that the route to a moving goal may cut that corner by."""
CHASE_OVERDRIVE = 1.5
"""A first-order robot requests this many times what its slowest limit allows, so that the other modules get ahead."""
NEAR_TICKS = 3.0
"""A first-order robot requests the whole of a goal that is within this many ticks of acceleration.

For a goal that is further away, the safety filter would gain speed by adding a turn that nobody asked for.
"""
AT_PIVOT = (0.03, 0.12)
"""A module below this speed (m/s) and this speed ratio is at the centre of rotation, and steers ahead of the rest."""
REVERSAL_END_FRACTION = 0.4
"""A route through rest becomes a direct one above this fraction of the goal's speed."""
STEERING_BRAKING = 0.85
"""The fraction of its acceleration with which a module brakes for its goal. The rest is for keeping in step."""
NEAR_TOP = 0.97
"""Above this fraction of a speed limit, the twist keeps to the straight line. A curve would stall against the limit."""
TRAIL_AT_STOP = 0.001
"""The angle (rad) by which a joint that lags may trail the plan into its end stop."""
MIN_CORNER_SPEED = 0.05
"""Below this speed (m/s), the direction may cut a corner by no larger an angle than at this speed."""
CREEP = 0.004
"""The speed (m/s) that a route through rest keeps while the steering catches up."""
EXIT_DEVIATION = 0.006
"""After zero speed, the speed times the angle and the time left to steer stays under this (m)."""
CAUTION = 0.6
"""The fraction of a limit that braking counts on, to stop short of a bound that other limits press toward."""
DRAG_SHARE, DRAG_FLOOR = 0.015, 0.003
"""Wheels that lag may drag by this fraction of the speed, plus this much (m/s), before the robot slows."""

# The safety filter

OFFSET_SHARE = 0.4
"""The fraction of its speed and acceleration that an offset wheel may spend on rolling round its steering axis."""
LAUNCH_ANGLE = 0.05
"""The wheels may start once no module has more than this angle (rad) left to steer."""
LAUNCH_SCRUB = 0.0005
"""The most (m/s) that starting early may drag a wheel."""
FIRM = 5.0
"""The weight that gives one part of a request priority over the others."""
LINEARISED_SHARE = 0.997
"""The fraction of each linearised limit that is used. The rest covers the error of the linearisation."""
STOP_BRAKING = 0.7
"""The fraction of its acceleration with which a module brakes for an end stop."""
MIN_WEIGHTING_SPEED = 0.15
"""A slower twist's direction is weighted as at this speed (m/s), so that the steering keeps up near rest."""
MIN_POLE_WEIGHT = 0.1
"""The least weight of the heading of the module at the centre of rotation, for the same reason."""
LINEARISATION_PASSES = 4
"""The most times that the limits are linearised in a tick, each time about the last result."""
BACKUP_MAX_TICKS = 400
"""The length of the longest backup trajectory, which bounds the work of a tick."""
EASING_EFFORT = 0.5
"""The fraction of the steering's acceleration that an easing plans with. The rest is for the slack of its bound."""
BACKUP_EFFORT = 0.985
"""The fraction of the jerk and steering acceleration limits that a backup plans with. The rest is for its curvature."""
EASE_SECONDS = 0.25
"""In a module command with an S-curve, each joint takes at least this long (s) to reach its full rate."""
CURVED_SHARE = 0.7
"""The fraction of the body's limits that a module command plans with while it steers, which curves the twist's path."""
