"""Leslie's and DeLury's regressions, each of which is the other's cross-check."""
