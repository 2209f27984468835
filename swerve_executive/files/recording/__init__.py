"""Recording every call to an executive, and making the same calls again. docs/files.md gives the format."""
