"""Step 1 of a tick: from a command to the goal, a twist that this robot can drive."""
