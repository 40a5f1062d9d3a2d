"""The numerics of advice: the harvest rule, its limits, and summaries of forecasts."""
