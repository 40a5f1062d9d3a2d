"""The one path by which files become records."""
