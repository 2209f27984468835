"""Find the geometry and the noise that make the wheel odometry agree with the truth. Start reading at `solve`.

The *truth* is an independent measurement of the robot's motion: poses of a marker, or a gyro. A *track* is one truth
beside one drive. It is cut into *segments* of up to about a metre, and the fit makes the segments' errors least.
"""
