"""What the ROS programs of this package share: process set-up, clocks, tick pacing and frame names."""
