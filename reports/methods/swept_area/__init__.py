"""The swept-area method, for readers."""
