"""Step 3 of a tick: the nominal step along a route. It may be wrong, which only costs time."""
