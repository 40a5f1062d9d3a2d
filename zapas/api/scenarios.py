"""A model's scenarios side by side, and MSY summed over zones, from Python."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from zapas.recipe.paths import PathLike

if TYPE_CHECKING:
    import pandas as pd

    from reports.common.dossier import Dossier

_TOTAL_COLUMNS = ["species", "stocks", "msy", "msy_lower", "msy_upper", "level", "reason"]


@dataclass(frozen=True, eq=False)
class ScenariosResult:
    """`scenarios` has a row for each stock and scenario, the leading one first. `total_msy` has
    a row for each species with several stocks: its MSY in tonnes, or the `reason` for none."""

    scenarios: "pd.DataFrame"
    total_msy: "pd.DataFrame"


def scenarios(
    stocks: str | Iterable[str] | None = None, *, db: PathLike | None = None
) -> ScenariosResult:
    """Compare the stored runs of the production model, and sum MSY over zones.

    The leading scenario is the basis of advice, else the one named `production`, else the first
    by name. MSY is summed over the leading scenarios' draws.

    Args:
        stocks: One stock's id or several. By default, all that have such a run.
        db: The warehouse file.

    Example:
        >>> found = zapas.scenarios(["grenadier-kuril", "grenadier-kamchatka"])
        >>> found.scenarios["scenario"][0], len(found.total_msy)
        ('production', 1)
    """
    import pandas as pd

    from warehouse.storage.database import Warehouse
    from zapas.publishing.dossier import modelled_stocks

    named = [stocks] if isinstance(stocks, str) else list(stocks or ())
    dossiers = modelled_stocks(Warehouse.at(db), named)
    return ScenariosResult(
        pd.DataFrame([row for dossier in dossiers for row in _rows(dossier)]),
        pd.DataFrame(_totals(dossiers, bool(named)), columns=_TOTAL_COLUMNS),
    )


def _rows(dossier: "Dossier") -> Iterator[dict[str, Any]]:
    from reports.common.dossier import scenarios_of
    from reports.methods.scenarios import differences

    found = scenarios_of(dossier)
    for each in found:
        assert each.presentation.scenarios is not None
        run, verdicts = each.run, each.run.checks["verdict"]
        yield {
            "stock": run.stock,
            "scenario": run.assessment,
            "run": run.id,
            **each.presentation.scenarios.figures(run),
            "warnings": int((verdicts == "warn").sum()),
            "failures": int((verdicts == "fail").sum()),
            "out_of_date": run.out_of_date,
            "differences": "; ".join(differences(found[0].run, run)),
        }


def _totals(dossiers: Sequence["Dossier"], named: bool) -> Iterator[list[Any]]:
    """Stocks that the caller names are summed unless they are known to be unlike."""
    from reports.common.language import Language
    from reports.methods.scenarios import LEVEL, sum_over_zones, summed_msy

    stocks = [dossier.stock for dossier in dossiers]
    species = {stock.species.casefold() for stock in stocks if stock.species}
    alike = len(species) < 2 and len({stock.simulated for stock in stocks}) == 1
    together = named and alike and len(stocks) > 1
    for summed in [sum_over_zones(dossiers)] if together else summed_msy(dossiers):
        total = summed.total
        yield [
            summed.zones[0].dossier.stock.species,
            [zone.run.stock for zone in summed.zones],
            *((total.value, total.lower, total.upper, LEVEL) if total else [None] * 4),
            summed.why_not(Language()) or None,
        ]
