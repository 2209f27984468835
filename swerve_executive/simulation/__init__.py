"""Simulated robots (plants), and the code that runs an executive on one and measures the result."""
