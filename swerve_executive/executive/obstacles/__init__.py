"""Keeps the points that the sensors report, and turns them into what the safety filter and a task need each tick."""
