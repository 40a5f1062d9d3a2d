"""The one error that reports raise."""


class ReportError(Exception):
    """A report cannot be written. The message names the place and the remedy."""
