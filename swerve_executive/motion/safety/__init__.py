"""Step 4 of a tick: the safety filter, which turns any request into a setpoint that keeps every limit."""
