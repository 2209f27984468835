"""The safety filter, which turns any request into a setpoint that keeps every limit."""
