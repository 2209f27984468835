"""The path controller: the geometry of a path, its speed profile, and the tracker that follows it.

    poses ─► reference ─► polyline ─► segment (a curve between two stops) ─► speed profile ─► tracker ─► twist

Nothing here knows how a task starts, is held or is tried again. The phases in `executive/phases/tasks.py` decide that.
`space.py` explains the coordinates that all of these modules use.
"""
