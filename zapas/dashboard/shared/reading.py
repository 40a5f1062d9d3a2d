"""All that the pages read, each kept until the warehouse changes."""

from collections.abc import Callable, Hashable

from reports.common.blocks import Block
from reports.common.language import Language
from warehouse.records.stocks import list_stocks, list_zones
from warehouse.storage.database import Warehouse
from zapas.dashboard.shared.caching import until_changed
from zapas.dashboard.shared.glance import Glance, glance_at
from zapas.publishing.dossier import load_dossier

stocks = until_changed(list_stocks)
zones = until_changed(list_zones)
dossier_of = until_changed(load_dossier)


@until_changed
def glance_of(warehouse: Warehouse, stock: str, _: Language) -> Glance:
    return glance_at(dossier_of(warehouse, stock), _)


@until_changed
def blocks_of(
    warehouse: Warehouse,
    stock: str,
    build: Callable[..., list[Block]],
    _: Language,
    *choices: Hashable,
) -> list[Block]:
    """The result of `build(dossier, _, *choices)`."""
    return build(dossier_of(warehouse, stock), _, *choices)
