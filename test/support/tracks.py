"""Made-up ticks, whose report can be worked out on paper however the real motion improves."""

import math

from support.recordings import robot

from swerve_executive.model.output import Output, Phase, State
from swerve_executive.model.values import JointSample, Odometry, Pose, Twist
from swerve_executive.report.report import Report
from swerve_executive.report.track import Frame, Track

REST, FORWARD, LEFT = Twist(), Twist(1.0, 0.0, 0.0), Twist(0.0, 0.5, 0.0)


class Script:
    """Adds ticks to a track. The measured steering lags by `lag` rad, and the wheels roll at the twist's speed."""

    def __init__(self, track=None, clock=0.0):
        self.track, self.clock, self.lag = track or Track(robot(), ""), clock, 0.0
        self.twist, self.heading, self.pose = REST, 0.0, Pose()

    def leg(self, seconds, phase, goal, to=None, heading=None, limit="", reason="", state="active", asked=..., tree=()):
        """Change the twist and the heading evenly."""
        config = self.track.config
        ticks, count = round(seconds * config.rate), len(config.modules)
        start, to = self.twist, to or self.twist
        turn = 0.0 if heading is None else (heading - self.heading) / ticks
        for tick in range(1, ticks + 1):
            parts = ((getattr(start, axis), getattr(to, axis)) for axis in ("vx", "vy", "wz"))
            self.twist = twist = Twist(*(old + (new - old) * tick / ticks for old, new in parts))
            self.heading += turn
            self.pose = Pose(self.pose.x + twist.vx / config.rate, self.pose.y + twist.vy / config.rate)
            wheels = (math.hypot(twist.vx, twist.vy) / config.modules[0].wheel.radius,) * count
            odometry = Odometry(self.pose, twist)
            steering = (self.heading,) * count
            output = Output(steering, wheels, Phase(phase), reason, odometry, State(state), twist, goal, limit, 0.0)
            now = self.clock + self.track.ticks / config.rate
            joints = JointSample(now, (math.remainder(self.heading - self.lag, math.tau),) * count, None, wheels)
            self.track.add(Frame(now, output, joints, goal if asked is ... else asked, tree))
        return self


def hesitation(script):
    """Eight seconds: speed up, cruise, then stop, steer for 0.8 s from 4 s on, and go sideways."""
    steering = {"limit": "steering.max_rate", "reason": "waiting for rear_left to steer"}
    tree = ((0, "RUNNING", ""), (1, "FAILURE", ""), (2, "FAILURE", ""), (3, "SUCCESS", "a message"))
    script.leg(1, "drive", FORWARD, FORWARD, limit="body.max_linear_acceleration", reason="on its way")
    script.leg(2, "drive", FORWARD)
    script.leg(1, "stop", LEFT, REST, limit="body.max_linear_acceleration", reason="braking")
    script.leg(0.8, "align", LEFT, heading=math.pi / 2, tree=tree, **steering)
    script.leg(0.5, "drive", LEFT, LEFT, limit="wheel.max_acceleration", reason="on its way")
    return script.leg(2.7, "drive", LEFT)


def write(folder, fill, config=None):
    """The report of what `fill` adds to a `Script`."""
    report = Report("a title")
    fill(Script(report.track(config or robot())))
    report.write(folder / "report.html")
    return folder / "report.html"
