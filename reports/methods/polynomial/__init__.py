"""Polynomial-window Leslie, for readers."""
