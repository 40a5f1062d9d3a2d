"""The depletion estimates of one season side by side, as in Buyanovsky's (2019) table 2."""

from collections import Counter

from reports.common.blocks import Block, Paragraph, Table
from reports.common.dossier import Assessed, Dossier
from reports.common.language import Language, is_blank
from reports.methods.depletion.seasons import (
    biomass_cell,
    limits_cell,
    mark_notes,
    season_estimates,
)
from reports.stock.series import run_label
from zapas_core.messages import N_

# The assessments that `zapas variants` stores.
TITLES = {
    "variant_standardised": N_("Polynomial window, standardised catches"),
    "variant_raw": N_("Polynomial window, raw catches"),
    "variant_ten_days": N_("Leslie, ten-day periods"),
    "variant_kalman": N_("Leslie with a Kalman filter"),
}


def variants_blocks(dossier: Dossier, _: Language, season: int | None = None) -> list[Block]:
    """By default for the latest season that two runs share; empty where there is none."""
    depletion = [each for each in dossier.assessed if each.presentation.scope == "available"]
    years = Counter(int(year) for each in depletion for year in each.run.rows("biomass")["year"])
    shared = {year for year, runs in years.items() if runs > 1}
    season = max(shared, default=None) if season is None else season
    if season not in shared:
        return []
    found = [
        (each, row)
        for each in depletion
        for row in season_estimates(each.run).itertuples()
        if row.year == season
    ]
    levels = {row.level for _each, row in found if not is_blank(row.level)}
    limits = _("Limits, t")
    if len(levels) == 1:
        limits = _("{level} limits, t", level=_.level(min(levels)))
    rows = [
        [
            _label(dossier, each, _),
            biomass_cell(row, _),
            _.estimate(row.se),
            limits_cell(row, _)
            + (f" ({_.level(row.level)})" if len(levels) > 1 and row.status == "ok" else ""),
            _.percent(row.exploitation_rate),
        ]
        for each, row in found
    ]
    notes = mark_notes(rows, _)
    if len({each.run.where for each, _row in found}) > 1:
        notes.append(_("These runs use different subsets of the reports."))
    table = Table(
        _("Initial biomass in the season of {year}, by each depletion method", year=season),
        [_("Method"), _("Initial biomass, t"), _("Standard error, t"), limits, _("Share caught")],
        rows,
        note=" ".join(notes),
        runs=[each.run.id for each, _row in found],
    )
    reasons = [
        Paragraph(f"{_label(dossier, each, _)}. {_(row.reason)}", "note")
        for each, row in found
        if not is_blank(row.reason)
    ]
    return [table, *reasons]


def _label(dossier: Dossier, assessed: Assessed, _: Language) -> str:
    title = TITLES.get(assessed.run.assessment)
    return _(title) if title else run_label(dossier, assessed, _)
