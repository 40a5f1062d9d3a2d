"""A stock's status and history."""
