"""The HTML report: one file that shows what the robot did at each tick, and why."""
