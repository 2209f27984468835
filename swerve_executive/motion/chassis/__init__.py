"""One robot with its limits: coordinates for its motion, its ramps, and what may be asked of it."""
