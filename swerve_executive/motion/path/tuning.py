"""The tuned constants of the path controller, in the order of its work. None of them can break a limit.

test/paths/test_figures.py pins the figures that they buy. "The tolerance" is a task's `path_tolerance`.
"""

from __future__ import annotations

# From poses to a polyline

SHORTEST_EDGE = 1e-5
"""An edge that is shorter than this (m) has no direction to speak of."""
JITTER = 0.001
"""A path jitters where a quarter of its fourth differences exceed this (m), as they do with noise of 0.1 mm."""
AVERAGING_WIDTH, WIDEST_AVERAGE = 12.0, 0.6
"""Jitter is averaged over this many tolerances to either side, and over at most this many metres."""
AVERAGING_SHARE = 0.4
"""The share of the tolerance by which that averaging may move a pose."""
LONGEST_SEAM = 0.1
"""A step backward of up to this (m), in a path that then runs on, is a planner's seam and not a change of gear."""
THINNING = 0.03
"""The share of the tolerance by which the line may move when poses are left out."""
YAW_STEP = 0.1
"""With end stops, no edge turns further than this (rad), so that there is a vertex wherever a stop is needed."""
FACING_CUT = 0.25
"""The share of the tolerance by which a robot that faces along its path cuts a corner."""
CORNER_SLIP = ON_THE_SPOT = 0.0005
"""The sideways motion (m) that its sharp corners may ask for. Poses this close are a turn on the spot."""
GENTLE_CORNER = 0.3
"""A path that turns less than this (rad) at a pose is a sampled curve, whose turn is spread over both edges."""
SPARSE_EDGE = 0.1
"""On such a curve, points are added between poses that are further apart than this (m)."""
SPLINE_SHARE = 0.65
"""The share of the tolerance by which those points may leave the line. Rounding takes some of it back."""

# Joining a path

JOIN_DISTANCE = 0.3
"""A robot that is within this distance (m) of a path is on it."""
LARGEST_SHIFT = 1.0
"""A path that comes again within this distance (m) of where it was keeps its progress."""
MERGE_SLOPE = 0.05
"""A robot that could turn toward its path merges instead, if the gap is at most this share of the path's length."""
LARGEST_MERGE_YAW = 0.3
"""The largest error of yaw (rad) that a robot takes out while it drives on. A car is refused a larger one."""
JOIN_ANGLE = 0.7
"""A segment that starts within this angle (rad) of the present motion is joined without a stop."""

# The candidate paths to a goal

INSIDE_MODULES, OUTSIDE_MODULES = 0.6, 1.5
"""At these multiples of the modules' distance the centre of rotation keeps clear of them, so none must swing round."""
WIDE_TURN = 0.8
"""Turning this far (rad) on the way may take a module to its end stop."""
CURVE_TOLERANCE = 0.02
"""A curve to a goal is smooth as it is, so no more tolerance than this (m) is spent on rounding it."""
STEERING_PACE = 0.8
"""The share of the steering's rate, and of the angular acceleration, that a manoeuvre counts on while it rolls."""
MANOEUVRE_LOCK_RESERVE = 0.03
"""The part of its lock (rad) that a manoeuvre leaves for corrections."""
WORTH_A_SEARCH = 0.8
"""Manoeuvres are looked for only where they could save this many seconds."""

# Stops

STILL_MODULE = 0.02
"""A module with less than this share of the robot's speed is at the centre of rotation, where any heading serves."""
PAST_END_STOP = 0.02
"""A heading that is this far (rad) past an end stop is served at the end stop."""
SPIN_ERROR = 0.002
"""A turn that differs from one on the spot by this angle (rad) counts as one, as with end stops rounded to 1.57."""
LOCK_RESERVE = 0.01
"""The part of its lock (rad) that a car keeps for corrections. With less it ends aside, and cannot mend that."""
END_STOP_ROOM = 0.06
"""The angle (rad) that is left at an end stop for corrections, where the steering's range allows."""
CUSP = 1.9
"""A unit tangent that changes by this much all but reverses."""
ROLLING_STEERING_TIME = 1.3
"""How many times as long the modules take to steer along a rounded corner as at rest."""
STRAIGHT_THROUGH = 0.3
"""A module whose motion reverses to within this (rad) passes through the centre of rotation, and does not steer."""
STRAIGHT_THROUGH_END_STOPS = 0.02
"""The same for steering with end stops. A module that misses that centre does swing round, and would meet one."""

# The curve

CORNER_CUT = 0.5
"""The share of the tolerance that rounding may take. The rest is for the joints' errors."""
CUT_BY_WIDTH = (6.0, 16.0), (1.0, 0.4)
"""The share of that cut which is used, by the corner's width in cuts: a gentle curve is fast, so errors need more."""
WIDENING = 0.5
"""The most by which a corner's width grows with each metre from a narrow one, so that the curvature stays smooth."""
DRIFT_SPAN = 3.0
"""The distance (m) before a stop from which a fixed axle aims beside the curve."""

# The speed profile

LEAST_JERK_SHARE = 0.3
"""The share of a jerk limit that is left for the speed where both of the curve's terms peak at once."""
JERK_RESERVE = 0.9
"""The share of the jerk that is counted on ahead of time."""
TOLERANCE_AT_STOP = 2.7
"""Late steering causes an error of 3/8 of the tolerance, so at a stop this multiple of its precision can be used."""
LEAST_TOLERANCE = 10.0
"""This multiple can always be used. The tracker's own slowing mends so small an error at less cost."""
BEND_EXIT_TIME = 0.32
"""Between bends the robot speeds up at no more than the bound on swerving, times this (s) over the steering's lag."""
ZONE_EXCESS = 0.03
"""The share of a slow zone's speed that lagging wheels may have yet to shed as the robot enters it."""
SAMPLES_A_CORNER = 6
"""The samples in the width of a rounded corner. Fewer would miss its peak."""
TURN_A_SAMPLE = 0.12
"""The most steering (rad) between two samples, for the same reason."""
SMOOTHING_TIME = 0.05
"""The time (s) in which a small excess of speed is shed, and in which the arc length follows the odometry."""

# The lead-in

LEAD_IN_SHARE, LEAD_IN_SHARE_WITH_CORNERS = 0.6, 0.4
"""The share of the tolerance by which a lead-in may take the robot off a straight segment, and off any other."""
TAKE_BACK_SHARE, TAKE_BACK_SPEED = 0.7, 0.75
"""That offset must fall to this share of the segment's end tolerance, at this share of the segment's peak speed."""
LEAD_IN_LENGTH = 0.5
"""The share of the segment by which the steering must have finished, since braking needs the body's limits whole."""
WIDEST_START = 1.2
"""The largest angle (rad) from the curve at which the robot sets off. With more, it would gain next to no ground."""
OVERLAP_GAIN = 0.7
"""The seconds that are saved for each second in which the robot rolls while it steers."""
LEAST_GAIN = 0.02
"""A lead-in must save this many seconds."""
CLEAR_MODULE = 0.1
"""Every module must keep this share of the robot's speed throughout a lead-in, or it would have to swing round."""
LEAD_IN_STEERING, LEAD_IN_BRAKING = 0.99, 0.9
"""The share of the steering's limits that a lead-in takes, and the share of that with which it plans to end."""
LEAD_IN_BODY = 0.6
"""The share of the body's acceleration and jerk with which the motion across the curve ends."""
HAND_OVER = 0.05
"""The lead-in ends, and the correction takes over, once no module has more than this (rad) to steer."""

# The tracker

DAMPING = 1.5
"""An error is taken out in this multiple of the time by which the correction comes late."""
SHORTEST_SPAN = 0.02
"""The least distance (m) that this takes, however slow the robot is, so that the modules do not hunt."""
AXLE_SPAN = 0.3
"""The further distance (m) that a fixed axle takes, since it must turn to get across."""
MAX_CORRECTION = 0.3
"""The largest angle (rad) by which a module, or a fixed axle, is turned from the plan."""
OFF_COURSE = 1.2 * MAX_CORRECTION
"""A unit velocity that is further than this from the plan's shows that the steering has fallen behind."""
CORRECTION_FREQUENCY = 35.0
"""The natural frequency (rad/s) with which the correction follows the one that is wanted."""
CORRECTION_SHARE = 0.5
"""The share of the steering's and the body's limits that the correction may take."""
SLOW_MODULE = 0.05
"""A module with less than this share of the speed counts as having that much, or it would forbid every correction."""
CREEP_SPEED = 0.03
"""Under this speed (m/s) the correction fades, as it has no distance left to work in."""
CREEP_STEP = 0.0012
"""A robot that slows down to correct its error before a stop may go as slowly as this many metres a tick."""
DITHER_COUNTS, DITHER_RATE = 1.5, 12.0
"""The counts of the steering's encoders by which the direction sways, and at how many rad/s."""
FINE_ENCODER, COARSE_ENCODER = 1e-4, 0.004
"""The direction sways only if a count is between these (rad). A finer one needs none, and a coarser one would show."""
SLOWING = (0.5, 1.5), (1.0, 0.3)
"""The share of the profile's speed that is driven, by the tracking error in tolerances."""
SPEED_RECOVERY, BEND_RATE = 0.4, 0.3
"""In a bend, where a module steers faster than this (rad/s), a robot that was slowed for late joints regains this share
of its speed in a second. A quicker recovery would make the joints late again, and the speed would surge."""
WARY_BRAKING = 0.85
"""The share of its braking that a stop counts on on a path that has moved, where corrections need much."""
AXLE_BRAKING = 0.94
"""The share for a fixed axle, whose corrections take from its wheels' acceleration."""
JERK_WHILE_LEADING_IN, JERK_WHILE_CORRECTING = 0.7, 0.85
"""The share of its jerk that a stop counts on while the rest goes to the steering, or to correcting an error."""
BACKLOG_ERROR = 0.05
"""The share by which the estimate of what lagging wheels have yet to roll may be wrong."""
LEAST_BRAKING = 0.5
"""The least share of its braking that it counts on where lagging joints have let the robot stray."""
AT_LIMIT = 0.95
"""The share of a speed limit from which the output names that limit."""
