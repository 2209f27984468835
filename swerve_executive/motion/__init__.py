"""The mathematics of motion: from a twist or a path to the setpoint of each module. docs/design.md explains it.

    twist ─► velocity/reference ─► velocity/routes ─► velocity/guidance ─┬─► request ─► safety ─► setpoint
    path  ─► path ───────────────────────────────────────────────────────┘

Both controllers and the safety filter share one model of the robot (`robot.py`) and one set of limits (`limits/`).

A twist is held as a signed *speed* (m/s) times a unit *direction* (`vector.py`). A module's *speed ratio* is its own
speed over that speed. Outside `path/`, time is counted in ticks: a rate is the change from one tick to the next, so a
steering rate is in rad/tick, an acceleration in m/s/tick and a jerk in m/s/tick².
"""
