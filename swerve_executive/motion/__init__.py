"""The mathematics of motion, with no notion of a phase. docs/motion.md explains it.

command ─► reference ─► routes ─► guidance ─► safety ─► setpoint
           (or, for a pose or a path: paths ───┘)

All of those rest on `robot`, `limits` and `core`. Their tuned constants are in `tuning.py`.

Time is counted in ticks here. A *step* is a change from one tick to the next, and a *bend* a change
of the step. So the steering's rate bounds a heading's step, and the body's jerk a twist's bend.
"""
