"""A harvest rule tested in closed loop, entered by `evaluate.evaluate`."""
