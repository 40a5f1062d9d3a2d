"""The one error that a method raises."""


class MethodError(ValueError):
    """The input or the settings cannot be used. The message names the place and the remedy.

    A season or year that merely gives no estimate is a result, not this error.
    """
