"""Profiles, routes and the limiter: mathematics with no notion of a phase."""
