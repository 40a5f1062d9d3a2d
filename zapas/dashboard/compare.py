"""The methods side by side, in their own unit or relative to a base year."""

from reports.comparison import base_years, compared, comparison_blocks
from reports.language import Language
from warehouse.database import Warehouse
from zapas.dashboard.caching import until_changed
from zapas.dashboard.header import open_stock, show_how_to_assess, show_section
from zapas.dashboard.reading import dossier_of
from zapas.dashboard.visit import Visit, choose


def show_comparison(visit: Visit) -> None:
    dossier = open_stock(visit)
    if dossier is None:
        return
    _ = visit.language
    scales = {"": _("Absolute values")} | {
        str(year): _("Relative to {year}", year=year)
        for year in _base_years(visit.warehouse, dossier.stock.id)
    }
    base = choose("base", _("Scale"), scales, width=260) if len(scales) > 1 else ""
    show_section(visit, dossier, "comparison", comparison_blocks, int(base) if base else None)
    if not dossier.assessed:
        show_how_to_assess(visit, dossier)


@until_changed
def _base_years(warehouse: Warehouse, stock: str) -> list[int]:
    return sorted(base_years(compared(dossier_of(warehouse, stock), Language())), reverse=True)
