"""The documents: the TAC report of each stock, and the annual report of all."""
