"""Why the TAC has changed: the bridge from the earlier advice, and the stock as seen then."""

from dataclasses import replace

import altair as alt

from reports.common import theme
from reports.common.blocks import Block, Figure, Key, Paragraph, Table
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.series import lead_series, run_series, stock_tonnes, tonnes
from reports.stock.series_chart import (
    axis_title,
    ceiling,
    marks_explained,
    measure_of,
    series_layers,
    stacked,
    years_of,
)
from warehouse.results.advice import Advice
from warehouse.results.hindsight import CAUSES, Cause, Difference
from zapas_core.messages import N_

_MAINLY: dict[Cause, str] = {
    "revised_records": N_("The change comes mainly from revisions of old records."),
    "new_records": N_("The change comes mainly from the new records."),
    "assessment": N_("The change comes mainly from the settings of the assessment."),
    "stock": N_("The change comes mainly from the stock estimate."),
    "rule": N_("The change comes mainly from the settings of the rule."),
    "caps": N_("The change comes mainly from the caps and other limits."),
    "recommendation": N_("The change comes mainly from the authors' recommendation."),
}


def change_blocks(dossier: Dossier, _: Language) -> list[Block]:
    advice = dossier.advice
    if advice is None or advice.tac_t is None:
        return []
    found = advice.difference
    if found is None:
        said = _("There is no advice for {year} to compare with.", year=advice.compared_year)
        return [Paragraph(said, "note")]
    parts, details = found.shown_parts(advice.tac_t), _details(advice, found, _)
    own = (
        _("Corrected TAC for {year}", year=advice.year)
        if advice.correction
        else _("Advice for {year}", year=advice.year)
    )
    rows = [
        [_(found.earlier.title), "", _.tonnes(found.earlier.tac_t)],
        *([_(CAUSES[cause]), details.get(cause, ""), _plus(parts[cause], _)] for cause in parts),
        [own, "", _.tonnes(advice.tac_t)],
    ]
    notes = [_("Each step changes one thing. A rate that follows the stock counts with the stock.")]
    if found.merged:
        notes.append(
            _("A step that could not be worked out is shown as 0, and counts in the next.")
        )
    table = Table(
        caption=_("From the earlier TAC to this one"),
        header=[_("Cause"), _("What changed"), _("TAC, t")],
        rows=rows,
        text_columns=2,
        totals=[len(rows) - 1],
        note=" ".join(notes),
        runs=advice.runs,
    )
    return [Paragraph(" ".join(_in_words(advice, found, _))), table, *_overlay(dossier, advice, _)]


def _details(advice: Advice, found: Difference, _: Language) -> dict[Cause, str]:
    limits = [_(e.title) for e in advice.steps[1:] if e.changed and e.name != "recommendation"]
    lifted = N_("A limit bound last year, and none does now")
    free = lifted if round(found.caps_t) else N_("No limit binds this year")
    details: dict[Cause, str] = {"caps": "; ".join(limits) or _(free)}
    then, now = found.earlier.stock_t, advice.stock_t
    if then is not None and now is not None:
        moved = _(
            "The stock, in all: {then} → {now}",
            then=stock_tonnes(then, _),
            now=stock_tonnes(now, _),
        )
        if any(note.code == "points_slid" for note in advice.notes):
            moved += ". " + _("The reference points moved with it")
        details["stock"] = details["new_records"] = moved
    return details


def _in_words(advice: Advice, found: Difference, _: Language) -> list[str]:
    earlier = found.earlier
    wording = N_("The draft for {year}, which was not signed, gave {tac}.")
    if earlier.signed:
        wording = N_("The signed advice for {year} was {tac}.")
    elif earlier.advice is None:
        wording = N_("From the data in hand a year earlier, the rule gives {tac} for {year}.")
    said = [_(wording, year=earlier.year, tac=tonnes(earlier.tac_t, _))]
    if advice.last_tac_t is not None and _.tonnes(advice.last_tac_t) != _.tonnes(earlier.tac_t):
        said.append(_("The TAC that was approved is {tac}.", tac=tonnes(advice.last_tac_t, _)))
    if _.tonnes(advice.tac_t) == _.tonnes(earlier.tac_t):
        return [*said, _("This year's advice is the same.")]
    parts = found.parts
    return [*said, _(_MAINLY[max(parts, key=lambda cause: parts[cause] * found.total_t)])]


def _overlay(dossier: Dossier, advice: Advice, _: Language) -> list[Block]:
    """This year's stock series over that of the earlier advice."""
    now, known = lead_series(dossier, _), advice.inputs.earlier
    if dossier.earlier is None or now is None or known is None or list(now.runs) != advice.runs:
        return []
    before = run_series(dossier, dossier.earlier, _, now.unit)
    then = next((each for each in before if each.survey == now.survey), None)
    if then is None or then.runs == now.runs:
        return []
    series = [
        replace(then, label=_(known.title), colour=theme.ORANGE),
        replace(now, label=_("This assessment")),
    ]
    divisor, title = axis_title(now.unit, ceiling(series), _)
    drawn = [each.times(1 / divisor) for each in series]
    top, data = ceiling(drawn), stacked(series).assign(unit=now.unit)
    chart = alt.LayerChart(layer=list(series_layers(drawn, years_of(data), top, title, _)))
    caption = _("The stock as it is seen now, and as it was seen for the earlier advice.")
    runs = [*then.runs, *now.runs]
    return [
        Figure(
            chart,
            f"{caption} {marks_explained(drawn, top, _)}",
            caption,
            data,
            runs,
            key=Key(measure_of(now.unit, _)),
        )
    ]


def _plus(value: float, _: Language) -> str:
    return ("+" if value > 0 else "") + _.tonnes(value)
