"""An abundance index from the fleet's catch rates, by GLM."""
