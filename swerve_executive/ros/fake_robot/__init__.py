"""The `fake_robot` tool, which simulates imperfect or miswired joints in place of hardware."""
