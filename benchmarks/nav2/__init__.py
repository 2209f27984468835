"""Real Nav2 drives a simulated robot across its depot map, in both of the ways that this package offers."""
