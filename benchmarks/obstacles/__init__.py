"""The figures of docs/obstacles.md: the cost of a tick, a comparison with projection, and a real laser log."""
