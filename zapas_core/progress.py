"""How long work tells its caller where it is."""

from collections.abc import Callable

# Called with what is being done and, where it is known, the share of it that is finished.
Progress = Callable[[str, float | None], None]


def silent(task: str, done: float | None) -> None:
    """The progress of a caller who is not watching."""
