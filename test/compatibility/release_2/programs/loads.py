# The examples of docs/loads.md in release 2.
# ruff: noqa: E402, I001
from swerve_executive import Executive, load_config

empty = load_config("config/swerve.yaml").with_parameters({"body.mass": 60.0, "body.centre_of_mass": [0.0, 0.0, 0.2]})
executive = Executive(empty)
executive.reconfigure(empty.with_parameters({"payload.mass": 60.0, "payload.centre_of_mass": [0.0, 0.0, 1.8]}))
