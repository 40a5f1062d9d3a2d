"""The stock file: reading, checking and editing it, and the one that `zapas init` starts."""
