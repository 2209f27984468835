"""Step 2 of a tick: the ways to the goal, and how long each takes."""
