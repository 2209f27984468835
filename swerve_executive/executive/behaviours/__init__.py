"""The leaves of a tree. Every class in this folder that a tree may name is found by `tree.py`."""
