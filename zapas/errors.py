"""The public error, and the conversion of each layer's own error into it."""

from collections.abc import Iterator
from contextlib import contextmanager

from methods.errors import MethodError
from reports.errors import ReportError
from warehouse.errors import WarehouseError


class ZapasError(Exception):
    """Something cannot be done. The message says what, where, and how to mend it."""


class CallError(ZapasError):
    """The call itself is wrong: an unknown method, option or setting."""


@contextmanager
def plain_errors(place: str = "") -> Iterator[None]:
    """Raise any layer's error as a `ZapasError`, with the place in front."""
    try:
        yield
    except (MethodError, ReportError, WarehouseError, ZapasError) as error:
        kind = type(error) if isinstance(error, ZapasError) else ZapasError
        raise kind(f"{place}: {error}" if place else str(error)) from None
