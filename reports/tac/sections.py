"""What each numbered section of the TAC report holds."""

from reports import advice as advising
from reports.assessment import estimates_table, missing_years
from reports.blocks import Equation, Paragraph, Table
from reports.checks import checks_blocks, year_ranges
from reports.comparison import (
    absolute_blocks,
    agreement_blocks,
    base_years,
    compared,
    measures_table,
    relative_blocks,
)
from reports.document import Bullets, Part, Subheading
from reports.fishery import fishery_table
from reports.forecast import forecast_blocks, rule_blocks
from reports.history import stock_blocks
from reports.language import N_, Language
from reports.series import lead_series, ranked, run_label
from reports.status import stock_status, stock_trend
from reports.tac import prose
from reports.tac.material import Material

KINDS = {
    "daily_reports": N_("Vessels' daily reports"),
    "hauls": N_("Survey hauls"),
    "strata": N_("Survey strata"),
    "catches": N_("Annual catches and TACs"),
    "indices": N_("Abundance indices"),
    "specimens": N_("Measured specimens"),
    "published": N_("Published figures"),
}
_THREE_ZONES = (
    r"E(B) = \begin{cases} E_0, & B \le B_{lim} \\ "
    r"E_0 + (E_{tr} - E_0) (B - B_{lim}) / (B_{tr} - B_{lim}), \quad & B_{lim} < B < B_{tr} \\ "
    r"E_{tr}, & B \ge B_{tr} \end{cases}"
)


def data(material: Material, _: Language) -> list[Part]:
    stock = material.dossier.stock
    if not material.holdings:
        return [Paragraph(_("There are no records of this stock."), "note")]
    parts: list[Part] = [Paragraph(prose.information_level(material.dossier, _))]
    if stock.citation:
        parts.append(Paragraph(_("Source of the data: {citation}", citation=stock.citation)))
    rows = [
        [_(KINDS[each.kind]), year_ranges(each.years) or _.number(None), _.number(each.records)]
        for each in material.holdings
    ]
    return [*parts, Table(_("Records in use"), [_("Kind"), _("Years"), _("Records")], rows, 2)]


def methods(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    if not dossier.assessed:
        return [Paragraph(_("No assessment has been run for this stock."), "note")]
    parts: list[Part] = [Paragraph(prose.choice_of_methods(dossier, _))]
    assumed_by: dict[tuple[str, ...], str] = {}
    for assessed in ranked(dossier):
        presentation, label = assessed.presentation, run_label(dossier, assessed, _)
        parts += [Subheading(label), Paragraph(_(presentation.measures))]
        parts += presentation.method(assessed.run, _)
        first = assumed_by.setdefault(presentation.assumptions, label)
        if first != label:
            parts.append(
                Paragraph(_("The assumptions are those given under “{name}”.", name=first))
            )
        elif presentation.assumptions:
            parts += [Paragraph(_("Assumptions:")), Bullets([*map(_, presentation.assumptions)])]
    return parts


def history(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    parts: list[Part] = [Subheading(_("The fishery"))]
    parts += [*map(Paragraph, prose.fishery_in_brief(dossier, _)), *fishery_table(dossier, _)]
    parts.append(Subheading(_("The stock")))
    lead = lead_series(dossier, _)
    if lead is None:
        return [*parts, *stock_blocks(dossier, _)]
    said = [*prose.extremes(lead, _), stock_status(dossier, _).sentence]
    parts.append(Paragraph(" ".join([*said, stock_trend(dossier, _).sentence])))
    parts += [*stock_blocks(dossier, _), estimates_table(lead, _)]
    series = compared(dossier, _)
    if len(series) > 1:
        parts += [Subheading(_("The methods compared")), *absolute_blocks(series, _)]
        if len({each.unit for each in series}) > 1 and (years := base_years(series)):
            parts += relative_blocks(series, years[0], _)
        parts += [*agreement_blocks(series, _), measures_table(series, _)]
    return parts


def reference_points(material: Material, _: Language) -> list[Part]:
    return [*advising.points_blocks(material.dossier, _)]


def rule(material: Material, _: Language) -> list[Part]:
    advice = material.dossier.advice
    parts: list[Part] = []
    if advice is not None and advice.rule is not None:
        parts.append(Paragraph(prose.rule_in_words(advice, advice.rule, _)))
        if advice.zone is not None and advice.points.limit_t and advice.points.target_t:
            parts.append(Equation(_THREE_ZONES))
    return [*parts, *rule_blocks(material.dossier, _)]


def forecast(material: Material, _: Language) -> list[Part]:
    return [*forecast_blocks(material.dossier, _), *advising.options_blocks(material.dossier, _)]


def tac(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    return [
        Paragraph(advising.advice_sentence(dossier, _)),
        *advising.steps_blocks(dossier, _),
        *map(Paragraph, prose.against_last_year(dossier, _)),
    ]


def diagnostics(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    parts: list[Part] = [*map(Paragraph, prose.risk(dossier, _))]
    if caveats := advising.caveats(dossier, _):
        parts += [Paragraph(_("Caveats:")), Bullets(caveats)]
    for assessed in ranked(dossier):
        parts.append(Subheading(run_label(dossier, assessed, _)))
        parts += [*checks_blocks(assessed.run, _), *missing_years(assessed, _)]
        parts += assessed.presentation.diagnostics(assessed.run, _)
    return parts or [Paragraph(_("No assessment has been run for this stock."), "note")]


def environment(material: Material, _: Language) -> list[Part]:
    return [Paragraph(_("Zapas has no data on this. The section is for the authors."), "note")]
