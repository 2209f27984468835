"""Plants, and running and measuring an executive on them."""
