"""Plans and tracks `GoTo` and `FollowPath`. It asks, and the safety filter decides.

poses ─► route ─► halts ─► curve ─► demands ─► bounds ─► schedule ─► speed ─┐
odometry ─► lag ─► correction ──────────────────────────────────────────────┴─► the next twist

The `tracker` runs a task as one or more `attempt`s, each a series of `leg`s between halts, and `follow` makes one
tick of a leg. `tuning` has the constants.
"""

from swerve_executive.motion.path.attempt import Attempt, Move, Point
from swerve_executive.motion.path.backlog import Backlog, TrailFit
from swerve_executive.motion.path.bounds import Caps, Node
from swerve_executive.motion.path.drift import Drift
from swerve_executive.motion.path.facing import Facing, Mark
from swerve_executive.motion.path.follow import Follower
from swerve_executive.motion.path.journey import Journey
from swerve_executive.motion.path.lag import Lag, Sense
from swerve_executive.motion.path.leg import Leg, Shape
from swerve_executive.motion.path.planning import Check, Entry, Search
from swerve_executive.motion.path.route import Knot, Polyline
from swerve_executive.motion.path.schedule import Schedule
from swerve_executive.motion.path.tracker import Tracker
from swerve_executive.motion.path.ways import Way

__all__ = ["REMEMBERED", "Journey", "Move", "Point", "Sense", "Tracker"]

REMEMBERED = (
    *(Journey, Lag, Backlog, TrailFit, Entry, Check, Search, Way, Caps, Attempt, Follower),
    *(Polyline, Knot, Facing, Mark, Leg, Shape, Drift, Schedule, Node),
)
"""The types of this package that a `Journey` is made of."""
