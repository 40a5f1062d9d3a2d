"""A table's header, and which known column each of its cells names."""
