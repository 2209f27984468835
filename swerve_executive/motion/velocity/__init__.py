"""The velocity controller: it follows twists. `reference` filters the command, and `routes` and `guidance` drive it."""
