"""Running users' SQL: the time limit, and DuckDB's complaints in plain words."""

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import duckdb

from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, English, Message, joined

MAX_SECONDS = 60.0


@contextmanager
def guarded(
    connection: duckdb.DuckDBPyConnection,
    what: str,
    max_seconds: float = MAX_SECONDS,
    *,
    columns: Callable[[], Message] | None = None,
) -> Iterator[None]:
    """Stop users' SQL at the time limit, and put DuckDB's complaints in plain words.

    `columns` says which columns there are, should the SQL name another.
    """
    timer = threading.Timer(max_seconds, connection.interrupt)
    timer.daemon = True
    timer.start()
    try:
        yield
    except duckdb.InterruptException:
        raise WarehouseError(
            "{what} was stopped at the limit of {max_seconds:g} s. Make it narrower or simpler.",
            what=what,
            max_seconds=max_seconds,
        ) from None
    except duckdb.PermissionException:
        raise WarehouseError(
            "{what} tries to reach a file. SQL here reads the warehouse only: load the file with "
            "`zapas import`.",
            what=what,
        ) from None
    except duckdb.OutOfMemoryException:
        raise WarehouseError(
            "{what} needs more memory than is allowed. Narrow it.", what=what
        ) from None
    except duckdb.Error as error:
        problem: str = complaint(error)
        if columns and "Referenced column" in problem:
            unknown = English(problem.split(" in FROM clause")[0] + ".")
            problem = joined([unknown, columns(), N_("Text goes in single quotes.")])
        raise WarehouseError(
            "{what} cannot be used. {problem}", what=what, problem=problem
        ) from None
    finally:
        timer.cancel()


def complaint(error: duckdb.Error) -> str:
    """DuckDB's message, less its error class and its echo of the SQL."""
    text = re.sub(r"^[A-Za-z ]+ Error: ", "", str(error)).split("\n\nLINE")[0]
    return English(" ".join(text.split()))
