"""The advice in words, tables and figures: the rule, the forecast and the options."""
