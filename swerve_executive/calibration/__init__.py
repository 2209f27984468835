"""Take a wired robot to a calibrated one. The user's guide is docs/commissioning.md.

`first_start` checks the wiring, and `pattern` plans the calibration drive. The rest is the `calibrate` command:

- `sources` reads drives from files.
- `result` runs the steps below. Start reading there.
- `fit` and `lags` find the values, and `validation` measures their error on driving that the fit did not see.
- `checks` and `wiring` refuse drives that cannot be trusted.
- `findings` and `page` report the result, and `parameter_file` writes it.
"""
