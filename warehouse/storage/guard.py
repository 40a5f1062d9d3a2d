"""Running users' SQL: the time limit, and DuckDB's complaints in plain words."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from zapas_core.errors import WarehouseError

MAX_SECONDS = 60.0


@contextmanager
def guarded(
    connection: duckdb.DuckDBPyConnection, what: str, max_seconds: float = MAX_SECONDS
) -> Iterator[None]:
    """Stop users' SQL at the time limit, and put DuckDB's complaints in plain words."""
    timer = threading.Timer(max_seconds, connection.interrupt)
    timer.daemon = True
    timer.start()
    try:
        yield
    except duckdb.InterruptException:
        raise WarehouseError(
            f"{what} was stopped at the limit of {max_seconds:g} s. Make it narrower or simpler."
        ) from None
    except duckdb.PermissionException:
        raise WarehouseError(
            f"{what} tries to reach a file. SQL here reads the warehouse only: "
            "load the file with `zapas import`."
        ) from None
    except duckdb.OutOfMemoryException:
        raise WarehouseError(f"{what} needs more memory than is allowed. Narrow it.") from None
    except duckdb.Error as error:
        raise WarehouseError(f"{what} cannot be used. {complaint(error)}") from None
    finally:
        timer.cancel()


def complaint(error: duckdb.Error) -> str:
    """DuckDB's message, less its error class and its echo of the SQL."""
    text = re.sub(r"^[A-Za-z ]+ Error: ", "", str(error)).split("\n\nLINE")[0]
    return " ".join(text.split())
