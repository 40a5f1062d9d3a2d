"""An estimate made elsewhere, from a series of indices or from published figures."""

import pandas as pd

from methods.external.assess import assess
from methods.external.checks import checks
from methods.external.settings import ExternalSettings
from zapas.adapters import doubts
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.source import Source
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, choose_from, joined

_PUBLISHED = ("year", "quantity", "value", "lower", "upper", "unit", "source")


def _table(settings: ExternalSettings) -> str:
    return "indices" if settings.series else "published"


def _read(source: Source, settings: ExternalSettings) -> dict[str, pd.DataFrame]:
    kind, name = _table(settings), settings.series or settings.published
    column = "series" if settings.series else "quantity"
    known = list(source.query(kind, f"SELECT DISTINCT {column} FROM subset ORDER BY 1")[column])
    if name not in known:
        said = N_('The stock\'s {kind} have no "{name}".', kind=kind, name=name)
        raise ZapasError(joined([said, choose_from(known) if known else N_("Import it first.")]))
    if settings.series:
        return {"figures": source.indices([settings.series], prefer=())}
    rows = source.records(kind, _PUBLISHED, where=source.where)
    return {"figures": rows[rows["quantity"] == name].reset_index(drop=True)}


def _compute(inputs: Inputs, settings: ExternalSettings) -> Outcome:
    figures = inputs.tables["figures"]
    named = [settings.source] if settings.source else figures.get("source", [])
    sources = pd.DataFrame({"source": pd.Series(list(dict.fromkeys(named)), dtype="str")})
    estimates = assess(figures, settings, inputs.mean_weight_kg)
    known = inputs.tables.get(doubts.TABLE, doubts.as_table([]))
    flagged = set(known.loc[known["name"] == "year_scale", "year"])
    found = [each for each in checks(estimates) if each.year not in flagged]
    return Outcome(estimates, found, {"sources": sources})


ADAPTER = Adapter(
    name="external",
    role="external",
    main_table="indices",
    settings=ExternalSettings,
    read=_read,
    compute=_compute,
    presented_by="reports.methods.external:PRESENTATION",
    table_by_settings=_table,
)
