"""Markov chain Monte Carlo for any smooth density. Nothing here knows of fish."""
