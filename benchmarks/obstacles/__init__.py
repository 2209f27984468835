"""The obstacle figures of docs/benchmark.md: the cost of a tick, a comparison with projection, and a real laser log."""
