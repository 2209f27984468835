"""Trees: what one may hold, how it is built, and how one tick of it becomes a decision."""
