"""The description of a robot that all other code shares: value types, parameters, kinematics and odometry."""
