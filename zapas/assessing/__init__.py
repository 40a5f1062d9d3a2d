"""From a subset of the records to a stored run."""
