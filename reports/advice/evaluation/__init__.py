"""The harvest rule's test in closed loop: a sentence, two figures, and tables."""
