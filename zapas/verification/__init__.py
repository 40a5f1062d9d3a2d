"""Recomputing stored runs and advice, and saying where they differ."""
