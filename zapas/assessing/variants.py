"""The four ways of reading a season's reports that Buyanovsky (2019) sets side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from warehouse.results.runs import Run
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.assessing import runner
from zapas.assessing.assessment import requested
from zapas.assessing.loading import LoadedStock
from zapas_core.errors import CallError
from zapas_core.estimates import Verdict
from zapas_core.progress import Progress

# Each assessment's name, its method, and the settings that make it that variant.
VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "variant_standardised": ("polynomial_leslie", {"standardise": True}),
    "variant_raw": ("polynomial_leslie", {"standardise": False}),
    "variant_ten_days": ("leslie", {"standardise": ["vessel"], "step": "ten_days"}),
    "variant_kalman": ("kalman_leslie", {"standardise": ["vessel"], "step": "day"}),
}
# These tell the variants apart, or hold different things in each.
OWN_SETTINGS = ("standardise", "step", "thresholds", "replicates")


def method_with(key: str) -> str:
    """The first of the variants' methods that has this setting, which the caller may change."""
    offered = {
        name: method
        for method, _fixed in reversed(VARIANTS.values())
        for name in adapter(method).settings.model_fields
        if name not in OWN_SETTINGS
    }
    if key not in offered:
        raise CallError(
            '"{key}" cannot be set for the variants. Choose from: {offered}. For anything '
            "else, use `zapas assess`.",
            key=key,
            offered=", ".join(sorted(offered)),
        )
    return offered[key]


def run_variants(
    warehouse: Warehouse,
    stock: str,
    where: str | None,
    settings: Mapping[str, Any],
    progress: Progress,
) -> list[Run]:
    """A setting goes to each variant that has it. A run that is up to date is not repeated."""
    for key in settings:
        method_with(key)
    loaded, wanted = LoadedStock.read(warehouse, stock), []
    for name, (method, fixed) in VARIANTS.items():
        fields = adapter(method).settings.model_fields
        own = {"effort": "vessel_days"} | {k: v for k, v in settings.items() if k in fields}
        wanted.append(requested(loaded.stock, method, name, where, own | fixed)[0])
    return [runner.refresh(loaded, each, progress)[0] for each in wanted]


def side_by_side(runs: Sequence[Run], season: int | None) -> pd.DataFrame:
    """A row for each season and variant, or for those of one season."""
    table = pd.concat(map(_rows, runs)).sort_values("season", kind="stable")
    if season is not None and season not in set(table["season"]):
        known = ", ".join(map(str, table["season"].unique()))
        raise CallError(
            "The subset has no reports in season {season}. It has: {known}.",
            season=season,
            known=known,
        )
    return (table if season is None else table[table["season"] == season]).reset_index(drop=True)


def _rows(run: Run) -> pd.DataFrame:
    biomass = run.rows("biomass").set_index("year")

    def checks(verdict: Verdict) -> list[list[str]]:
        found = run.checks_that(verdict)
        return [[check.name for check in found if check.bears_on(year)] for year in biomass.index]

    columns = {
        "assessment": run.assessment,
        "method": run.method,
        "run": run.id,
        "biomass": biomass["value"],
        **{name: biomass[name] for name in ("se", "lower", "upper", "level")},
        "catch_t": run.table("seasons").set_index("year")["catch_t"],
        "exploitation_rate": run.rows("exploitation_rate").set_index("year")["value"],
        "status": biomass["status"],
        "reason": biomass["reason"],
    }
    table = pd.DataFrame(columns, index=biomass.index)
    return table.assign(failed=checks("fail"), warned=checks("warn")).reset_index(names="season")
