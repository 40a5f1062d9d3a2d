"""The errors of an import, which carry the option that settles them."""

from collections.abc import Iterable, Sequence
from functools import reduce

from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, Message, joined, listed

# How many rows or names a message gives.
SHOWN = 5
# An option, and its value.
Answer = tuple[str, bool | int]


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
        /,
        **values: object,
    ) -> None:
        super().__init__(message, **values)
        self.option = option
        self.choices = tuple(choices)
        self.column = column


class OptionError(RefusalError):
    """The import's options are wrong, whatever the file holds."""


class QuestionError(RefusalError):
    """Several options would settle it. Its `option` and `choices` are those of the first answer."""

    def __init__(self, message: str, answers: Sequence[Answer]) -> None:
        option, value = answers[0]
        super().__init__(message, option, [] if value is True else [str(value)])
        self.answers = tuple(answers)


def some_of(words: Sequence[str]) -> Message:
    first = joined(words[:SHOWN], ", ")
    more = len(words) - SHOWN
    return N_("{first} and {more:,} more", first=first, more=more) if more > 0 else first


def either(ways: Sequence[str]) -> str:
    """`a or b or c`."""
    return reduce(lambda first, last: listed([first, last], "or"), ways)
