"""Keeping what was read until the warehouse file changes."""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import Concatenate, ParamSpec, TypeVar, cast

from warehouse.storage.database import Warehouse

P = ParamSpec("P")
T = TypeVar("T")


def until_changed(
    read: Callable[Concatenate[Warehouse, P], T],
) -> Callable[Concatenate[Warehouse, P], T]:
    """Cache a function of a warehouse and hashable arguments. Nobody may alter its result.

    A shared warehouse is a key of its own, so its visitors never get what an analyst was shown.
    """

    @lru_cache(maxsize=512)
    def cached(_state: Hashable, warehouse: Warehouse, *args: P.args, **kwargs: P.kwargs) -> T:
        return read(warehouse, *args, **kwargs)

    @wraps(read)
    def current(warehouse: Warehouse, *args: Hashable, **kwargs: Hashable) -> T:
        return cached(file_state(warehouse), warehouse, *args, **kwargs)

    return cast("Callable[Concatenate[Warehouse, P], T]", current)


def file_state(warehouse: Warehouse) -> Hashable:
    """Changes with every commit, whether it has reached the file or only its write-ahead log."""
    state = []
    for path in (warehouse.path, warehouse.path.with_name(warehouse.path.name + ".wal")):
        try:
            facts = path.stat()
        except OSError:
            continue
        state.append((facts.st_ino, facts.st_mtime_ns, facts.st_size))
    return tuple(state)
