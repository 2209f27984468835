"""The node under Nav2: its actions, its speed limit, its planners' paths, and its parameters for a robot."""
