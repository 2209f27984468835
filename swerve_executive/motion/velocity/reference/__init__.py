"""The reference: from a command to the goal, which is a twist that this robot can drive."""
