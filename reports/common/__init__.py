"""What every page and document is made of."""
