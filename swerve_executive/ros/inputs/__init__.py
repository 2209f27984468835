"""The node's subscriptions and services, which turn ROS messages into calls of the executive."""
