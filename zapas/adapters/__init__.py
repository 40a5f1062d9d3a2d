"""One adapter for each method. Internal to Zapas."""
