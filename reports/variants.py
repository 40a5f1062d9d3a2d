"""The depletion estimates of one season side by side, as in Buyanovsky's (2019) table 2."""

from typing import Any

from reports.blocks import Block, Paragraph, Table
from reports.dossier import Assessed, Dossier
from reports.language import Language, is_blank
from reports.methods.seasons import limits_cell, mark_notes
from reports.series import level_text, run_label

FAILED = "†"


def variants_blocks(dossier: Dossier, _: Language, season: int | None = None) -> list[Block]:
    """By default for the latest season that two runs share; empty where there is none."""
    depletion = [each for each in dossier.assessed if each.presentation.scope == "available"]
    years = [year for each in depletion for year in each.run.rows("biomass")["year"].dropna()]
    shared = {int(year) for year in years if years.count(year) > 1}
    season = max(shared, default=None) if season is None else season
    if season not in shared:
        return []
    found = [(each, row) for each in depletion for row in _season_rows(each, season)]
    levels = {row.level for _each, row in found if not is_blank(row.level)}
    limits = _("Limits, t")
    if len(levels) == 1:
        limits = _("{level} limits, t", level=level_text(*levels, _))
    rows = [
        [
            run_label(dossier, each, _) + (f" {FAILED}" if row.failed else ""),
            _.tonnes(row.value),
            _.tonnes(row.se),
            limits_cell(row, _)
            + (f" ({level_text(row.level, _)})" if len(levels) > 1 and row.status == "ok" else ""),
            _.percent(row.rate),
        ]
        for each, row in found
    ]
    notes = mark_notes(rows, _)
    if any(row.failed for _each, row in found):
        notes.append(_("† The estimate failed a check."))
    table = Table(
        _("Initial biomass in the season of {year}, by each depletion method", year=season),
        [_("Method"), _("Initial biomass, t"), _("Standard error, t"), limits, _("Share caught")],
        rows,
        note=" ".join(notes),
        runs=[each.run.id for each, _row in found],
    )
    reasons = [
        Paragraph(f"{run_label(dossier, each, _)}. {_(row.reason)}", "note")
        for each, row in found
        if not is_blank(row.reason)
    ]
    return [table, *reasons]


def _season_rows(assessed: Assessed, season: int) -> list[Any]:
    """The run's biomass row, if it has that season, with the catch and whether a check failed."""
    run = assessed.run
    rows = run.rows("biomass").query("year == @season")
    rate = run.rows("exploitation_rate").query("year == @season")["value"].max()
    failed = len(run.checks.query("year == @season and verdict == 'fail'")) > 0
    caught = rows["value"] * rate
    return list(
        rows.assign(
            rate=rate,
            least_t=caught if assessed.presentation.scope == "available" else 0.0,
            failed=failed & rows["value"].notna(),
        ).itertuples()
    )
