"""Abundance indices from the fleet's catch rates, by GLM and by GAM."""
