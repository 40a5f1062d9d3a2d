"""From stored runs and advice to report files."""
