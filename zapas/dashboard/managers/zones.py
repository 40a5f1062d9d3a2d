"""A stock beside the others of its species."""

from reports.common.blocks import Block
from reports.common.language import Language
from reports.methods.scenarios import summed_msy_blocks
from reports.methods.zones.blocks import zones_blocks
from warehouse.records.stocks import Stock
from warehouse.storage.database import Warehouse
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.header import open_stock
from zapas.dashboard.shared.render import show_blocks
from zapas.dashboard.shared.visit import Visit


def show_zones(visit: Visit) -> None:
    dossier = open_stock(visit)
    if dossier is None:
        return
    _, own = visit.language, dossier.stock
    alike = [each.id for each in reading.stocks(visit.warehouse) if _one_species(each, own)]
    if blocks := _side_by_side(visit.warehouse, tuple(alike), _):
        show_blocks(blocks, _, f"{own.id}-zones")
    elif own.species:
        markup.paragraph(_("Fewer than two stocks of this species have been assessed."), "note")
    else:
        markup.paragraph(_("This stock's file names no species to compare zones by."), "note")


def _one_species(first: Stock, second: Stock) -> bool:
    """A simulated stock is never set beside a real one."""
    names = {(each.species or "").casefold() for each in (first, second)}
    return len(names) == 1 and "" not in names and first.simulated == second.simulated


@reading.until_changed
def _side_by_side(warehouse: Warehouse, stocks: tuple[str, ...], _: Language) -> list[Block]:
    dossiers = [reading.dossier_of(warehouse, stock) for stock in stocks]
    return [*zones_blocks(dossiers, _), *summed_msy_blocks(dossiers, _)]
