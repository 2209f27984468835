"""Every tuned constant of poses and paths, in the order of the work. None can break a limit: they cost time or error.

test/paths/test_figures.py pins the figures that they buy.
"""

from __future__ import annotations

# The line: from poses to knots

POSES_A_TICK = 256
"""The most that are read in one tick, which bounds its work."""
KNOTS = 160
"""The most that are held, and so how far ahead the end stops are seen."""
JITTER_SAMPLE = 128
"""Poses from the middle of a path, by which it is judged clean or not."""
JITTER = 0.001
"""m. A path jitters where a quarter of its fourth differences pass this, as with noise of 0.1 mm."""
AVERAGING, WIDEST_AVERAGE = 12.0, 0.6
"""Tolerances, and the most m, to either side over which it is averaged: a turn of radius 1 m then shrinks by 4 mm."""
AVERAGING_SHARE = 0.4
"""Of the tolerance, by which that may move a pose."""
THINNING = 0.03
"""The share of the tolerance by which the line may move when poses are left out."""
SHORTEST_EDGE = 1e-5
"""m. A shorter edge has no direction to speak of."""
YAW_STEP = 0.1
"""rad. Between end stops no edge turns further, so that a knot is at hand wherever a halt is needed."""
JOINING = 0.3
"""m. A robot that moves this near to a new path joins it there, and does not go back to its first pose."""
FACING_CUT = 0.25
"""The share of the tolerance by which a robot that faces its way cuts a corner."""
SLIP = 0.0005
"""m of sideways motion that its sharp corners may ask for. The correction makes up for that much."""
GENTLE = 0.3
"""rad. A path that bends less at a pose is a sampled curve, whose turn is spread over both edges."""
SPARSE = 0.1
"""m. Between poses that are further apart on such a curve, more are put."""
BULGE = 0.65
"""The share of the tolerance by which those may leave the line. Rounding takes some of it back."""
ON_THE_SPOT = 0.0005
"""m. Poses this close have no way of travel between them."""
ASKEW = 0.3
"""rad. A robot that cannot turn on the spot takes a yaw this far from its way of travel as a wish to go sideways."""

# Ways to a goal

INSIDE, OUTSIDE = 0.6, 1.5
"""At these multiples of the modules' distance the centre of rotation keeps clear of them, so none must swing."""
WIDE_TURN = 0.8
"""rad. Turning this far on the way may take a module to its end stop."""
HALT = 0.05
"""s that a halt takes besides its steering."""
MOST_LEGS = 4
"""Of one way, that are timed, which bounds the work of a tick."""
CURVE_POSES = 24
"""That stand for the curve on which a fixed axle reaches a goal that is nearly ahead."""
CURVE_TOLERANCE = 0.02
"""m. That curve is smooth as it is, so a wider tolerance is not spent on rounding it."""

# Halts

STILL = 0.02
"""A module with less than this share of the robot's speed is at the centre of rotation: any heading serves."""
PAST_STOP = 0.02
"""rad. A heading this far past an end stop is served at the stop."""
LOCK_SPARE = 0.01
"""rad of its lock that a car keeps for the correction. With less it ends millimetres aside, and cannot mend that."""
STOP_ROOM = 0.06
"""rad that is left at an end stop for the correction, where the range allows."""
CUSP = 1.9
"""A unit tangent that changes by this much all but reverses."""
ROLLING_SWING = 1.3
"""How much longer the modules take to steer along a rounded corner than at rest."""
STRAIGHT_THROUGH = 0.3
"""rad. A module whose motion reverses to within this passes through the centre of rotation, and does not steer."""

# The curve

CUT = 0.5
"""The share of the tolerance that rounding may take. The rest is for the joints' errors."""
THRIFT = (6.0, 16.0), (1.0, 0.4)
"""The share of the cut that is used, by the width in cuts: a gentle curve is driven fast, so errors need more."""
NEIGHBOURS = 16
"""No corner is spread past this many knots, which bounds the work."""
WIDENING = 0.5
"""The most by which a corner's width grows with each metre from a narrow one, so that the curvature stays smooth."""
DRIFT_SPAN = 3.0
"""m before a halt from which a fixed axle aims beside the curve: several times what its correction needs."""
DRIFT_STEPS = 96
"""In that span."""

# The schedule

SPEED_SHARE = 0.995
"""Of each speed limit. The rest is for what the steps between nodes leave out."""
ASIDE = 0.02
"""rad by which the correction may turn the direction at full speed, and meet no speed limit."""
ACCELERATION_SHARE = 0.96
"""Of each acceleration. The rest is for the correction."""
STEERING_SHARE = 0.9
"""Of the steering's limits and the centripetal one, of which the correction needs more."""
STEADY_SHARE = 0.85
"""How much of an acceleration the curve may take at a steady speed, so that the speed can still change."""
JERK_SHARE = 0.5
"""How much of a jerk each of the curve's two terms may take."""
LEAST_JERK = 0.3
"""The share of a jerk that is left for the speed where both terms peak at once, which is brief."""
JERK_RESERVE = 0.9
"""The share of the jerk that is counted on ahead of time."""
STEPS = 48
"""Of even length, in the piece that one tick schedules."""
PIECE = 96
"""The most nodes in one piece, once more are put where the curve is tight."""
STEPS_A_WIDTH = 6
"""Fewer would miss the peak of a rounded corner."""
FINEST_TURN = 0.12
"""rad of steering between two nodes, for the same reason."""
LOOK_AHEAD = 1.4
"""Each time at which the schedule is looked at is this much later than the one before."""
EASING = 0.05
"""s in which a small excess of speed is shed."""

# The joints' lag

FIRST_GUESS = 0.06
"""s, as of a good servo behind a quick bus."""
LONGEST_LAG = 0.5
"""s. A joint that trails by more is not led by more."""
WHEEL_DOUBT, STEERING_DOUBT = 1e-5, 1e-3
"""m²/s and rad²/s: the weights of the first guesses, about what an encoder's noise would add."""
FORGETTING = 20.0
"""s of changing motion after which a fit has mostly forgotten, so that it follows a new payload."""
LAG_MEMORY = 0.3
"""s over which the wheels' gains in speed and in backlog are compared. A steady loss of speed then counts little."""
LAG_SMOOTHING = 0.1
"""s, against the steps of the steering's encoders."""
LAG_CENTRE = 0.75
"""The backlog is the lag times the speed of this share of the lag ago: 0.5 for a pure delay, 1 for a soft wheel."""
BACKLOG_BAND = (0.4, 2.0)
"""The multiples of that between which the backlog of either kind stays."""
BACKLOG_BLUR = 0.0003
"""m more, for the wheels' encoders."""
JUMP = 0.01
"""m. A pose that gains this much more than twice what was told has been moved, and has not rolled."""
LAG_ERROR = 0.75
"""Twice the share of the tolerance that lagging steering may cost in a swerve."""
LATE_WHEELS = 2.0
"""Wheels that are later than the steering drag in a swerve. Each s of that counts as this much lag of the steering."""

# The correction

DAMPING = 1.5
"""An error is taken out in this multiple of the time by which the correction comes late."""
SHORTEST_SPAN = 0.02
"""m of travel that this takes, however slow, so that the modules do not hunt."""
AXLE_RESPONSE = 0.3
"""m of travel, more, that a fixed axle takes: it must turn to get across."""
MOST_ASIDE = 0.3
"""rad by which a module, or a fixed axle, is turned from the plan."""
ASIDE_FREQUENCY = 35.0
"""rad/s: the natural frequency with which the direction follows what is wanted."""
CORRECTION_SHARE = 0.5
"""Of the steering's and the body's limits."""
SLOW_MODULE = 0.05
"""A module with less than this share of the speed counts as having that much, or it would forbid every correction."""
CREEP = 0.03
"""m/s. Under this the correction fades, as it has no distance left to work in."""
DITHER = 1.5
"""Counts of the steering's encoders by which the direction sways, so that their rounding averages out."""
DITHER_RATE = 12.0
"""rad/s: slow enough for a servo to follow."""
COARSE = 0.004
"""rad. To sway by a larger count would show."""
CATCHING_UP = 0.05
"""s in which the robot's place along the leg follows the odometry."""
SLOWING = (0.5, 1.5), (1.0, 0.3)
"""The share of the schedule's speed, by the error in tolerances."""

# Starting, ending and trying again

ROLLING_TURN = 0.7
"""rad. A leg that sets off within this of the present motion is joined without a stop."""
RETRY = 0.1
"""s between attempts to join a plan, while the robot brakes."""
LOST = 3.0
"""The multiple of the tolerance at which the robot has lost its path."""
STALL = 1.0
"""s of standing on a leg after which the robot has lost it too."""
WARY_BRAKING = 0.85
"""The share of its braking that a halt counts on where the correction needs much: a moving goal, or a fixed axle."""
LEAST_BRAKING = 0.5
"""The least share that it counts on where lagging joints have let the robot stray."""
LANDING = 0.25
"""The share of the tolerance that is left to go when plain braking takes over."""
SETTLING = 0.05
"""s, besides four times the wheels' lag, before the odometry is believed to have stopped."""
SETBACKS = 5
"""In a row, with no headway between them, after which the task fails."""
