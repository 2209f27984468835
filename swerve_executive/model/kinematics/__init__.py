"""Converts between the body's motion and the modules' motion. `swerve_executive.kinematics` exports this."""
