"""Depletion methods: the stock at the start of a season, from the fall of the catch rate."""
