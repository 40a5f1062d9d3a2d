"""What the CPUE indices share: reports as observations, and a fit as a yearly index."""
