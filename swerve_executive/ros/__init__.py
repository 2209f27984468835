"""The ROS 2 node round the executive, its guard, and a fake robot."""
