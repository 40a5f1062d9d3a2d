"""What was concluded: runs and advice."""
