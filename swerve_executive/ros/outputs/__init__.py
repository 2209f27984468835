"""The node's publishers: joint commands, odometry, diagnostics, markers and the live tree."""
