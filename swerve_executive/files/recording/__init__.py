"""Recording every call to an executive, and making the same calls again. docs/recording.md gives the format."""
