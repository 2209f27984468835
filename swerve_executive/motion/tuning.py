"""The tuned constants of the motion, in the order of a tick. None can break a limit: they cost time or error.

test/motion/test_figures.py pins the figures that they buy, and benchmarks/ablation.py switches each heuristic off.
Those of poses and paths are in paths/tuning.py.
"""

from __future__ import annotations

import math
from typing import NamedTuple


class Policy(NamedTuple):
    """What differs between a command that is held, which is reached exactly, and a stream, which is chased."""

    near_pole: float
    """At size 1, only a wheel that gets this slow may reverse instead of swinging round."""
    detour_stray: float
    """m. It does so only where its miss of zero speed, times the route's time, is less. About half is strayed."""
    nearly_right: float
    """rad between two directions. An alignment that is nearly done and this near is finished, not begun again."""
    reached: tuple[float, float]
    """The goal counts as reached within this many m/s and this share, and as new once it has moved as far."""


HELD = Policy(near_pole=0.15, detour_stray=0.016, nearly_right=0.04, reached=(0.0, 0.0))
STREAM = Policy(near_pole=0.35, detour_stray=math.inf, nearly_right=0.4, reached=(0.01, 0.2))

# The reference: what a command is taken to mean

PREDICTOR_GAINS = ((1.0, 0.0), (1.0, 0.8), (0.6, 0.25), (0.3, 0.05), (0.08, 0.0))
"""For each predictor, the shares of a miss that go into its value and into its slope."""
PREDICTOR_MEMORY = 0.2
"""The weight of the newest miss in a predictor's score."""
LONGEST_GAP = 0.25
"""s. Commands further apart than this are steps, and no stream."""
JUMP_RATIO = 4.0
"""A miss this many times the usual one is a step, which no predictor smooths."""
FILTER_FADE, LEAD_FADE = (0.55, 0.85), (0.25, 0.9)
"""The shares of a period that a usual change may take, over which filtering and leading fade in.

A robot that follows each message at once is best served by the messages as they are.
"""
STREAM_LENGTH = 3
"""Changes in a row that make a stream."""
LONGEST_LEAD = 0.06
"""s by which the goal may run ahead of a stream that the robot trails; more makes a tight loop ring. It is twice
that for a stream that travels a line while it spins."""
FORGIVEN_LAG = 0.05
"""s of trailing that is not made up for, unless it adds up to a wrong course."""
LEAD_TIME, LEAD_SMOOTHING = 1.0, 0.1
"""s in which the lead is learnt; and by which the slope that it is learnt from is delayed, so noise teaches nothing."""
GOVERNOR_THRESHOLD, GOVERNOR_GAIN = 0.21, 8.0
"""Where more than this share of the goal is driven in another direction, the goal shrinks with this gain."""
GOVERNOR_ATTACK, GOVERNOR_RELEASE = 0.5, 2.0
"""s over which that share is averaged, and in which the speed comes back."""
GOVERNOR_RESTART = 0.25
"""Below this share of its goal the robot is stopping to steer or reversing, and the average starts afresh."""
GOVERNOR_FLOOR = 0.5
"""m/s. A slower goal counts as this fast: a slow robot does no harm by trailing."""
NOISE = 0.005
"""m/s. A slower command is noise until it has kept its direction; but no more than ten times `deadband` is."""
PERSISTENCE = (0.25, 0.35)
"""It has to keep within this many rad of one direction for this many s."""
COURSE_GAIN = 4.0
"""1/s: how fast a field-relative command wins back its straight line."""
COURSE_LIMIT = 0.2
"""rad: the most that this turns the command; and a change of course that starts a new line."""
REVOLUTION_SHARE = 0.8
"""The share of each limit that spinning along a line may take, round the whole turn. The rest holds the line."""
COURSE_SLACK = 0.1
"""m/s by which a module may cut the corner round its zero on the way, and the line still be held."""
SPEED_RESERVE = 0.05
"""The share of the speed limits that it leaves free, to catch up with; less where it takes little acceleration."""
PIVOT_SNAP = 0.004
"""m/s. A goal this near to a pivot on a wheel becomes that pivot, which spares the wheel a swing."""
PIVOT_SNAP_SHARE = 0.1
"""That changes no goal by more than this share."""
TRAVELLING = 0.1
"""A direction with less translation than this is a spin, which says nothing of where the robot goes next."""
PAST_STOP = math.radians(2.0) + 1e-6
"""A heading this far past an end stop is served by the nearest twist in reach."""
RIDE_SECONDS = 0.4
RIDE_LIMIT = 0.25
"""A goal that keeps turning is served at the stop for this much longer, as braking would fall behind it just as
far; but never more than this share of it off."""

# Routes: which way to the goal

EARLY_STRAY = 0.004
"""m. How far the robot may stray by steering just before zero speed; and as far again just after."""
REVERSAL_HYSTERESIS = 2.0
"""A reversal that is planned stays so until the wheel would miss zero by this many times what was allowed."""
CORIOLIS = 0.4
"""Turning the direction while the size ramps takes jerk, twice the product of their steps; 80% may go to that."""
SEGMENT = 0.45
"""rad of the great circle in each piece that a route is timed in."""
SMALL_TURN = 0.3
"""rad. A route that turns no module further, nor the direction, needs no timing: it wins."""
CHASE_ANGLE = 0.5
"""rad. Nor does the chase of a goal whose direction is this near."""
REPLAN = 0.1
"""A goal that moves with each message is timed again once it has moved by this share."""
EASING_MARGIN = {False: 0.25, True: 0.4}
"""More doubt, in the time that the slowest limit takes to reach its rate: for a direct route, and one through rest.

A wheel that reverses adds as much as passing through rest does.
"""
CHASE_BIAS = 1.0
"""s. A moving goal is better chased than stopped for, since a rolling robot is partly right on the way."""
NEARLY_DONE = 0.4
"""s of steering that an alignment has left, when it counts as nearly done."""
STALL_PERIOD = 0.3
"""s between two looks. A route on which nothing has moved from one to the next has stalled."""
STALL_OVERRUN = 1.5
"""So has one that has not arrived after this many times its time, and a second more."""
STALL_ARRIVED = 0.003
"""m/s from a held goal."""

# Guidance: the step along a route

BRAKING = 0.95
"""The share of a bend that is counted on for braking where several coordinates share the limits."""
CORNER_STRAY = 0.01
CORNER_SLACK = 0.02
"""Round a pivot, a held route may leave its plane by this (m/s), or by `CORNER_STRAY` (m) over its time."""
CHASE_SLACK = 0.3
"""m/s. The same in a chase."""
CHASE_OVERDRIVE = 1.5
"""With no limit on a bend, a chase asks for this many times what the slowest limit allows: the rest get ahead."""
AT_PIVOT = (0.03, 0.12)
"""A module this slow (m/s; and at size 1) is at the centre of rotation, and steers ahead of the rest."""
CLEAR_OF_REST = 0.4
"""A route through rest becomes a direct one above this size (m/s) and this share of its goal."""
TRAIL_AT_STOP = 0.001
"""rad by which a joint that lags may trail the plan into its end stop."""
LEAST_SIZE = 0.05
"""m/s. At a lower size the direction may cut a corner no further than at this one."""
CREEP = 0.004
"""m/s. The size that a route through rest keeps while the steering catches up."""
EXIT_STRAY = 0.006
"""m. Past zero, the size times the angle and the time left to steer stays under this."""
CAUTION = 0.6
"""The share of a bend that is counted on to stop short of a bound which other limits press toward."""
DRAG_SHARE, DRAG_FLOOR = 0.015, 0.003
"""Wheels that are late may drag by this share of the speed, and this many m/s more, before the robot slows."""

# The safety filter

OFFSET_SHARE = 0.4
"""How much of its speed and acceleration a wheel beside its axis may spend on rolling as it steers."""
LAUNCH_ANGLE = 0.05
"""rad. The wheels may start when no module has more than this left to steer."""
LAUNCH_SCRUB = 0.0005
"""m/s: the most that this may drag a wheel."""
FIRM = 5.0
"""A weight that gives one part of a nominal step the last word."""
LINEARISED_SHARE = 0.997
"""The share of each limit that is used; the rest covers what being linear leaves out."""
STOP_BRAKING = 0.7
"""The share of its acceleration with which a module slows for an end stop."""
LEAST_LEVER = 0.15
"""m/s. A slower twist's direction weighs as much as at this size, so that the steering keeps up near rest."""
LEAST_GIRTH = 0.1
"""rad. The same for the heading of the module at the centre of rotation."""
LINEARISATION_PASSES = 4
"""The limits are made linear about a guess, and each pass starts from the last one's result."""
BACKUP_MAX_TICKS = 400
"""The longest backup, which bounds the work of a tick."""
BACKUP_EFFORT = 0.985
"""The share of each bend that a backup plans with; the rest is for its path's curvature."""
EASE_SECONDS = 0.25
"""On an S-curve, each joint takes at least this long to reach its full rate."""
CURVED_SHARE = 0.7
"""The share of the body's limits that is planned with while modules steer, which bends the twist's path."""
