"""The managers' pages, which are all that a shared dashboard has."""
