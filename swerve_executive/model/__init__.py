"""What a robot is: value types, its parameters, kinematics and odometry."""
