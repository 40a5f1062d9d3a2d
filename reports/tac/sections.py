"""What each numbered section of the TAC report holds.

A part stands in the body, unless it comes marked for the technical annex or goes through `_annex`.
"""

from collections.abc import Sequence
from dataclasses import replace

from reports.advice import summary
from reports.advice.bridge import change_blocks
from reports.advice.evaluation.section import evaluation_blocks
from reports.advice.forecast import (
    basis_skill_blocks,
    forecast_blocks,
    forecasting_run,
    rule_blocks,
)
from reports.advice.hindsight import hindsight_blocks
from reports.advice.options import option_years_blocks
from reports.advice.premises import premises_blocks, shares_blocks
from reports.common.blocks import Block, Equation, Figure, Paragraph, Table
from reports.common.document import Bullets, Part, Subheading
from reports.common.dossier import Assessed, Dossier, Material, described
from reports.common.language import Language
from reports.methods.assessment import estimates_table, missing_years, remarks
from reports.methods.checks import checks_blocks
from reports.methods.depletion.variants import variants_blocks
from reports.methods.scenarios import scenario_blocks, status_blocks
from reports.methods.skill import skill_blocks
from reports.stock import comparison
from reports.stock.areas import areas_blocks
from reports.stock.catch_sources import catch_sources_blocks
from reports.stock.fishery import fishery_table, is_of_the_fleet
from reports.stock.history import stock_blocks
from reports.stock.maps import map_blocks
from reports.stock.series import lead_series, run_label
from reports.stock.sizes import sample_blocks, size_blocks
from reports.stock.status import stock_status, stock_trend
from reports.tac import discussion, prose
from warehouse.storage.kinds import KINDS
from zapas_core.messages import N_, year_spans

_FROM_FILES = N_("The source files are listed in the annex.")
_THREE_BANDS = (
    r"E(B) = \begin{cases} E_0, & B \le B_{lim} \\ "
    r"E_0 + (E_{tr} - E_0) (B - B_{lim}) / (B_{tr} - B_{lim}), \quad & B_{lim} < B < B_{tr} \\ "
    r"E_{tr}, & B \ge B_{tr} \end{cases}"
)


def data(material: Material, _: Language) -> list[Part]:
    stock = material.dossier.stock
    if not material.record_counts:
        return [Paragraph(_("There are no records of this stock."), "note")]
    of_fleet = is_of_the_fleet(material.dossier)
    said = [
        *prose.data_in_brief(material.record_counts, _, of_fleet),
        prose.information_level(material.dossier, _),
    ]
    parts: list[Part] = [Paragraph(" ".join(said))]
    if stock.citation:
        parts.append(Paragraph(_("Source of the data: {citation}", citation=stock.citation)))
    rows = [
        [
            _("Totals of the fleet's catch")
            if of_fleet and each.kind == "daily_reports"
            else _(KINDS[each.kind].title),
            year_spans(each.years) or _.number(None),
            _.number(each.records),
        ]
        for each in material.record_counts
    ]
    header = [_("Kind"), _("Years"), _("Records")]
    parts.append(Table(_("Records in use"), header, rows, 2, _(_FROM_FILES)))
    return [*parts, *sample_blocks(material.dossier, _)]


def methods(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    if not dossier.assessed:
        return [Paragraph(_("No assessment has been run for this stock."), "note")]
    parts: list[Part] = [Paragraph(prose.choice_of_methods(dossier, _))]
    assumed_by: dict[tuple[str, ...], str] = {}
    for assessed in described(dossier):
        presentation, label = assessed.presentation, run_label(dossier, assessed, _)
        own: list[Part] = [Paragraph(_(presentation.measures))]
        own += _traced(presentation.method(assessed.run, _), [assessed.run.id])
        first = assumed_by.setdefault(presentation.assumptions, label)
        if first != label:
            own.append(Paragraph(_("The assumptions are those given under “{name}”.", name=first)))
        elif presentation.assumptions:
            own += [Paragraph(_("Assumptions:")), Bullets([*map(_, presentation.assumptions)])]
        parts += [Subheading(label), *(own if _leads(assessed, dossier) else _annex(own))]
    return parts


def history(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    parts: list[Part] = [Subheading(_("The fishery"))]
    parts += map(Paragraph, prose.fishery_in_brief(dossier, _))
    parts += [
        replace(each, note=f"{each.note} {_(_FROM_FILES)}".strip())
        if isinstance(each, Table)
        else each
        for each in fishery_table(dossier, _)
    ]
    parts += _annex(catch_sources_blocks(dossier, _))
    maps = map_blocks(material.grounds, _)
    if any(isinstance(each, Figure) for each in maps):
        shows = N_("The map shows where the survey found the stock.")
        if material.grounds.fishery:
            shows = N_("The map shows where the catches were taken.")
        parts.append(Paragraph(_(shows)))
    parts += maps
    parts.append(Subheading(_("The stock")))
    lead = lead_series(dossier, _)
    sizes = _under(_("Size composition"), size_blocks(dossier, _))
    if lead is None:
        return [*parts, *stock_blocks(dossier, _), *sizes]
    said = [*prose.extremes(lead, _), stock_status(dossier, _).sentence]
    said += [stock_trend(dossier, _).sentence, *prose.decade(lead, _)]
    parts.append(Paragraph(" ".join(said)))
    parts += [*stock_blocks(dossier, _), *status_blocks(dossier, _), estimates_table(lead, _)]
    parts += remarks(lead.assessed, _, next_steps=False)
    parts += sizes
    ours = described(dossier)
    series = [each for each in comparison.compared(dossier, _) if each.assessed in (None, *ours)]
    if len(series) > 1:
        parts += [Subheading(_("The methods compared"))]
        parts += comparison.series_compared(series, _)
        parts += _annex([*areas_blocks(series, _), *variants_blocks(dossier, _)])
    return parts


def reference_points(material: Material, _: Language) -> list[Part]:
    return _traced(summary.points_blocks(material.dossier, _), _basis(material))


def rule(material: Material, _: Language) -> list[Part]:
    advice = material.dossier.advice
    parts: list[Part] = []
    if advice is not None and advice.rule is not None:
        parts.append(Paragraph(prose.rule_in_words(advice, advice.rule, _)))
        if advice.stock_status is not None and advice.points.limit_t and advice.points.target_t:
            parts.append(Equation(_THREE_BANDS))
    parts += _traced(rule_blocks(material.dossier, _), _basis(material))
    if advice is None or advice.tac_t is None:
        return parts
    tested = evaluation_blocks(material.dossier, _)
    heading = (
        [Subheading(_("Test of the rule in closed loop"))] if material.dossier.evaluation else []
    )
    return [*parts, *heading, *tested]


def forecast(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    options = [*summary.options_blocks(dossier, _), *_annex(option_years_blocks(dossier, _))]
    return [
        *map(Paragraph, prose.outlook(dossier, _)),
        *forecast_blocks(dossier, _),
        *premises_blocks(dossier, _),
        *_under(_("Forecast skill"), basis_skill_blocks(dossier, _)),
        *_under(_("Catch options"), options),
    ]


def tac(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    corrects = dossier.advice is not None and dossier.advice.correction
    return [
        Paragraph(summary.advice_sentence(dossier, _)),
        *summary.override_blocks(dossier, _),
        *summary.steps_blocks(dossier, _),
        *map(Paragraph, prose.available_stock(dossier, _)),
        *shares_blocks(dossier, _),
        *_under(
            _("The change from the earlier advice") if corrects else _("The change from last year"),
            change_blocks(dossier, _),
        ),
        *_under(_("Sensitivity of the TAC"), summary.alternatives_blocks(dossier, _)),
    ]


def diagnostics(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    parts: list[Part] = [
        *map(Paragraph, [*prose.risk(dossier, _), *discussion.uncertainty(dossier, _)])
    ]
    if said := summary.caveats(dossier, _):
        parts += [Paragraph(_("Caveats:")), Bullets(said)]
    parts += _under(_("The rule in hindsight"), hindsight_blocks(dossier, _))
    parts += _under(_("Sensitivity to the model's assumptions"), scenario_blocks(dossier, _))
    for assessed in described(dossier):
        parts.append(Subheading(run_label(dossier, assessed, _)))
        parts += _run_diagnostics(assessed, _leads(assessed, dossier), _)
        if assessed.run is not forecasting_run(dossier):
            parts += _annex(skill_blocks(assessed.run, _))
    return parts or [Paragraph(_("No assessment has been run for this stock."), "note")]


def environment(material: Material, _: Language) -> list[Part]:
    return [Paragraph(_("Zapas has no data on this. The section is for the authors."), "note")]


def _run_diagnostics(assessed: Assessed, leads: bool, _: Language) -> list[Part]:
    """What to do about a check is for the analyst, and stays out of the report."""
    checks = [
        replace(each, annex=True) if isinstance(each, Paragraph) and each.tone == "note" else each
        for each in checks_blocks(assessed.run, _, next_steps=False)
    ]
    remarked = remarks(assessed, _, next_steps=False)
    parts = [*checks, *missing_years(assessed, _), *_annex(remarked)]
    parts += _traced(assessed.presentation.diagnostics(assessed.run, _), [assessed.run.id])
    return parts if leads else _annex(parts)


def _leads(assessed: Assessed, dossier: Dossier) -> bool:
    """Whether it is the basis, or with no basis the most informative assessment."""
    return assessed is described(dossier)[0]


def _annex(parts: Sequence[Part]) -> list[Part]:
    """A subheading follows the parts that stand under it."""
    return [
        replace(each, annex=True) if isinstance(each, Block | Bullets) else each for each in parts
    ]


def _under(heading: str, parts: Sequence[Part]) -> list[Part]:
    return [Subheading(heading), *parts] if parts else []


def _basis(material: Material) -> list[int]:
    advice = material.dossier.advice
    return advice.runs if advice else []


def _traced(parts: Sequence[Part], runs: Sequence[int]) -> list[Part]:
    """A table or figure that names no run of its own leads to these."""
    return [
        replace(part, runs=runs) if isinstance(part, Figure | Table) and not part.runs else part
        for part in parts
    ]
