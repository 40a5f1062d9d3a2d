"""The file itself: connections, locks, the format and its public views."""
