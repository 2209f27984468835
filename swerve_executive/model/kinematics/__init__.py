"""Between the body's motion and the modules'. `swerve_executive.kinematics` is the public face of this."""
