"""Leslie and DeLury, for readers."""
