"""One cell's text as a number, a date, a position or a name."""
