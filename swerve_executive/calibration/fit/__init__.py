"""The geometry and the noise that make the odometry agree with the truth. Start reading at `solve`."""
