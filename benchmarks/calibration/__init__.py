"""Benchmarks of `calibrate`: `gain`, `poor_drives`, `coverage` and `hour` run with python -m. See docs/benchmark.md."""
