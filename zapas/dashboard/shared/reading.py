"""All that the pages read, each kept until the warehouse changes."""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import Concatenate, ParamSpec, TypeVar, cast

from reports.common.blocks import Block
from reports.common.language import Language
from warehouse.records.stocks import list_stocks, list_zones
from warehouse.storage.database import Warehouse
from zapas.dashboard.shared.glance import Glance, glance_at
from zapas.publishing.dossier import load_dossier
from zapas.readiness import Readiness, readiness
from zapas.recipe.draft import Draft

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


stocks = until_changed(list_stocks)
zones = until_changed(list_zones)
dossier_of = until_changed(load_dossier)


@until_changed
def ready(
    warehouse: Warehouse, stock: str, draft: Draft | None, _files: Hashable = ()
) -> Readiness:
    """`_files` changes with the stock's files."""
    return readiness(warehouse, stock, draft)


@until_changed
def glance_of(warehouse: Warehouse, stock: str, _: Language) -> Glance:
    dossier = dossier_of(warehouse, stock)
    return glance_at(dossier, dossier.worded(_))


@until_changed
def blocks_of(
    warehouse: Warehouse,
    stock: str,
    build: Callable[..., list[Block]],
    _: Language,
    *choices: Hashable,
) -> list[Block]:
    """The result of `build(dossier, _, *choices)`."""
    dossier = dossier_of(warehouse, stock)
    return build(dossier, dossier.worded(_), *choices)
