"""Between the plan and the real joints: making their commands, starting from their readings, and monitoring them."""
