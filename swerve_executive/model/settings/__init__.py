"""The groups of parameters, each declared as a dataclass. `model/config.py` puts them together into a `Config`."""
