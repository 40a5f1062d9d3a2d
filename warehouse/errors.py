"""The errors that the warehouse raises."""


class WarehouseError(Exception):
    """A file, a record or a query cannot be used. The message names the place and the remedy."""


class ConfidentialError(WarehouseError):
    """Vessel names, single records, SQL or a change were asked of a shared warehouse."""
