"""Catch-survey analysis, for readers."""
