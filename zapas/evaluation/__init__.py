"""Stored advice -> its rule tested in closed loop -> a stored evaluation."""
