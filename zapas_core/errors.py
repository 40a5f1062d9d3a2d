"""The errors that users meet. Each names the place and the remedy."""

from collections.abc import Iterator
from contextlib import contextmanager

from zapas_core.messages import English, Message, joined


class ZapasError(Exception):
    """Something cannot be done. The message says what, where, and how to mend it."""

    def __init__(self, *args: object, **values: object) -> None:
        """Takes wording and its values as `N_` does, or a finished message."""
        super().__init__(*([Message(str(args[0]), values)] if values else args))

    def __str__(self) -> str:
        return str.__str__(super().__str__())

    @property
    def message(self) -> Message:
        said = self.args[0] if self.args else None
        return said if isinstance(said, Message) else Message(str(self))


class CallError(ZapasError):
    """The call itself is wrong: an unknown method, option or setting."""


class MethodError(ZapasError, ValueError):
    """A method cannot use its input or its settings.

    A season or year that merely gives no estimate is a result, not this error.
    """


class WarehouseError(ZapasError):
    """A file, a record or a query cannot be used."""


class ConfidentialError(WarehouseError):
    """Vessel names, single records, SQL or a change were asked of a shared warehouse."""


class ReportError(ZapasError):
    """A report cannot be written."""


def system_reason(error: OSError) -> English:
    """Why the system refused, without the path or the error's number."""
    return English(error.strerror or error)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of any error."""
    try:
        yield
    except ZapasError as error:
        kind = CallError if isinstance(error, CallError) else ZapasError
        raise kind(joined([place, error.message], ": ")) from None
