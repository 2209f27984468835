"""Profiles, routes and the limiter: mathematics with no notion of a phase.

Time is counted in ticks here. A *step* is a change from one tick to the next, and a *bend* a change
of the step. So the steering's rate bounds a heading's step, and the body's jerk a twist's bend.
"""
