"""What everything else is made of: twists as vectors, setpoints, profiles, and a small solver."""
