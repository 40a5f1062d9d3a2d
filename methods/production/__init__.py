"""Bayesian state-space surplus production (Kulik et al. 2023, after JABBA)."""
