"""Drives robots whose wheels both steer and roll."""
