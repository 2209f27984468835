"""What xacro asks for `$(find PKG)`, made to answer with no ROS and no build. Only the worker imports it."""
