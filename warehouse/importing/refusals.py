"""The errors of an import, which carry the option that settles them."""

from collections.abc import Iterable, Sequence

from zapas_core.errors import WarehouseError

# How many rows or names a message gives.
SHOWN = 5


class RefusalError(WarehouseError):
    """A file is not loaded.

    `option` is the field of `ImportOptions` (or "stock") that settles it, if one does; `column` is
    the key to set where that option is a table, and `choices` are the values worth offering.
    """

    def __init__(
        self,
        message: str,
        option: str | None = None,
        choices: Iterable[str] = (),
        column: str | None = None,
    ) -> None:
        super().__init__(message)
        self.option = option
        self.choices = tuple(choices)
        self.column = column


class OptionError(RefusalError):
    """The import's options are wrong, whatever the file holds."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Iterable[str], last: str = "and") -> str:
    *others, final = words
    return f"{', '.join(others)} {last} {final}" if others else final


def some_of(words: Sequence[str]) -> str:
    more = f" and {len(words) - SHOWN:,} more" if len(words) > SHOWN else ""
    return ", ".join(words[:SHOWN]) + more
