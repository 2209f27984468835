"""The routes to a goal, and how long each takes."""
