"""The limit that keeps the robot's footprint, swept along its stop, clear of the points that its sensors see.

`stop.py` predicts the stop, `sweep.py` and `surroundings.py` find what it would meet, and `limit.py` chooses the step.
"""
