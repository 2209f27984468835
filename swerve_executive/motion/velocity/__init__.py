"""The velocity controller for twists: `reference` filters the command, and `routes` and `guidance` drive it."""
