"""One species in several zones, side by side, as in Kulik et al. (2023)."""
