"""A file, whatever its format, as a table of text cells."""
