"""The production model, for readers."""
