"""What the managers' and the analysts' pages are both made of."""
