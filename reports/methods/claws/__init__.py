"""The claw method, for readers."""
