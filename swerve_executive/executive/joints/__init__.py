"""Between the plan and the real joints: what is sent, what is believed, and whether they follow."""
