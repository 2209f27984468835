"""The phases, one transition to a file. Each plans its own motion, and asks the safety filter for it."""
