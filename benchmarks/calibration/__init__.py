"""How well `calibrate` does: `gain`, `coverage` and `hour` each run with python -m. See docs/commissioning.md."""
