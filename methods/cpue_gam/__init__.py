"""An abundance index from the fleet's catches, by Tweedie GAM."""
