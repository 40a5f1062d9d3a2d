"""From stored runs and the stock file's harvest rule to a TAC."""
