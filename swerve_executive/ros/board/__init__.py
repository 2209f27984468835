"""The bridge to a microcontroller that speaks lines of numbers. Only `main` needs ROS."""
