"""From a wired robot to a calibrated one. See docs/commissioning.md.

`first_start` checks the wiring. `sources` reads drives, `fit` and `lags` find the values, `findings` and `picture`
tell of them, and `parameter_file` writes them down.
"""
