"""The `swerve_executive` node. Start with `executive_node.py`, which connects the parts, and `control_loop.py`."""
