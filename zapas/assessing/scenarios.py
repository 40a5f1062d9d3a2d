"""Finding the stocks that have scenarios, and deriving a new scenario from the leading one."""

from collections.abc import Sequence

from reports.common.dossier import Dossier, scenarios_of
from warehouse.records.stocks import list_stocks
from warehouse.storage.database import Warehouse
from zapas.assessing.requests import overlaid, parse_settings
from zapas.assessing.runner import Assessment
from zapas.publishing.dossier import load_dossier
from zapas_core.errors import CallError, ZapasError, located


def modelled_stocks(warehouse: Warehouse, named: Sequence[str]) -> list[Dossier]:
    """The named stocks, each of which must have a scenario, or else all that have one."""
    with warehouse.read():
        stocks = dict.fromkeys(named or [stock.id for stock in list_stocks(warehouse)])
        dossiers = [load_dossier(warehouse, stock) for stock in stocks]
    modelled = [dossier for dossier in dossiers if scenarios_of(dossier)]
    lacking = [dossier.stock.id for dossier in dossiers if named and dossier not in modelled]
    if lacking or not modelled:
        stock = lacking[0] if lacking else "STOCK"
        whose = f'Stock "{stock}" has no' if lacking else "No stock has a"
        raise ZapasError(f"{whose} production model. Fit one: zapas assess {stock} production")
    return modelled


def derived(dossier: Dossier, name: str, pairs: Sequence[str]) -> Assessment:
    """The leading scenario with `KEY=VALUE` changes; a key with no value takes its default."""
    leading, *others = (each.run for each in scenarios_of(dossier))
    taken = {each.run.assessment for each in dossier.assessed} - {run.assessment for run in others}
    if name in taken or name in dossier.stock.definition.assessments:
        raise CallError(
            f'"{name}" is the leading scenario, another method\'s assessment or one in the stock '
            "file, which this would replace. Choose another --name."
        )
    with located(name):
        settings = overlaid(leading.settings, parse_settings(pairs, leading.method))
        return Assessment.checked(name, leading.method, leading.where, settings)
