"""One stock: the answer, then its history, the reasoning behind the TAC, and the checks."""

import streamlit as st

from reports.advice import bridge, forecast, hindsight, options, premises, summary
from reports.common.blocks import Block, Paragraph
from reports.common.dossier import Dossier, ranked
from reports.common.language import Language
from reports.methods import scenarios
from reports.methods.assessment import remarks as run_remarks
from reports.methods.assessment import run_stock_blocks
from reports.methods.checks import checks_blocks
from reports.methods.swept_area.animals import size_weight_blocks
from reports.stock import history, sizes
from reports.stock.fishery import fishery_table
from reports.stock.series import lead_series, run_label
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.downloads import offer_report
from zapas.dashboard.shared.header import (
    link_to_next_step,
    open_stock,
    show_how_to_assess,
    show_section,
)
from zapas.dashboard.shared.visit import Visit, choose
from zapas_core.messages import N_


def show_stock(visit: Visit) -> None:
    dossier = open_stock(visit)
    if dossier is None:
        return
    _ = visit.language
    link_to_next_step(visit, dossier)
    if not (dossier.assessed or dossier.advice):
        if not (dossier.catches.empty and dossier.published.empty):
            show_section(visit, dossier, "history", _history)
        _show_sizes(visit, dossier)
        show_how_to_assess(visit)
        return
    markup.part("answer", reading.glance_of(visit.warehouse, dossier.stock.id, _))
    views = {
        "history": (N_("Stock and fishery"), _show_history),
        "tac": (N_("Why this TAC"), _show_reasoning),
        "sizes": (N_("Size composition"), _show_sizes),
        "checks": (N_("Checks and diagnostics"), _show_assessment),
    }
    if not dossier.assessed:
        del views["checks"]
    if not sizes.has_sizes(dossier):
        del views["sizes"]
    asked = st.query_params.get("view", "")
    chosen = asked if asked in views else "history"
    with st.container(key="views", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for view, (title, _show) in views.items():
            visit.link("stock", _(title), current=view == chosen, view=view)
        st.space("stretch")
        with st.container(key="reports", horizontal=True, width="content", gap="xsmall"):
            offer_report(visit, dossier.stock.id, dossier.signature)
    with st.container(key=f"view-{chosen}"):
        views[chosen][1](visit, dossier)


def _show_history(visit: Visit, dossier: Dossier) -> None:
    _ = visit.language
    show_section(visit, dossier, "history", _history)
    for each in reversed(dossier.signed):
        with st.container(horizontal=True, vertical_alignment="center"):
            said = _("Signed advice for {year}", year=each.advice.year)
            markup.paragraph(f"{said}. {summary.signature_text(each.signature, _)}", "note")
            offer_report(visit, dossier.stock.id, each.signature, key="past")


def _history(dossier: Dossier, _: Language) -> list[Block]:
    lead = lead_series(dossier, _)
    drawn = [
        *history.stock_blocks(dossier, _),
        *run_remarks(lead.assessed if lead else None, _),
        *history.catch_blocks(dossier, _),
        *history.exploitation_blocks(dossier, _),
        *scenarios.status_blocks(dossier, _),
        *fishery_table(dossier, _),
    ]
    remarks = [block for block in drawn if isinstance(block, Paragraph)]
    if citation := dossier.stock.citation:
        remarks.append(Paragraph(_("Source of the data: {source}", source=citation), "note"))
    caveats = [Paragraph(text, "warning") for text in summary.caveats(dossier, _)]
    shown = [block for block in drawn if not isinstance(block, Paragraph)]
    return [*shown[:2], *caveats, *shown[2:], *remarks]


def _show_sizes(visit: Visit, dossier: Dossier) -> None:
    show_section(visit, dossier, "sizes", _sizes)


def _sizes(dossier: Dossier, _: Language) -> list[Block]:
    fits = (size_weight_blocks(each.run, _) for each in ranked(dossier))
    return [
        *sizes.size_blocks(dossier, _),
        *next(filter(None, fits), []),
        *sizes.sample_blocks(dossier, _),
    ]


def _show_reasoning(visit: Visit, dossier: Dossier) -> None:
    _ = visit.language
    if dossier.advice is None:
        markup.next_step(
            _("There is no advice for this stock"),
            _("An analyst can set its reference points and its harvest rule."),
        )
    show_section(visit, dossier, "tac", _reasoning)


def _reasoning(dossier: Dossier, _: Language) -> list[Block]:
    if dossier.advice is None:
        return summary.points_blocks(dossier, _)
    return [
        *summary.steps_blocks(dossier, _),
        *premises.shares_blocks(dossier, _),
        *summary.override_blocks(dossier, _),
        *bridge.change_blocks(dossier, _),
        *summary.alternatives_blocks(dossier, _),
        *summary.options_blocks(dossier, _),
        *options.option_years_blocks(dossier, _),
        *forecast.forecast_blocks(dossier, _),
        *premises.premises_blocks(dossier, _),
        *forecast.basis_skill_blocks(dossier, _),
        *forecast.rule_blocks(dossier, _),
        *summary.points_blocks(dossier, _),
        *hindsight.hindsight_blocks(dossier, _),
    ]


def _show_assessment(visit: Visit, dossier: Dossier) -> None:
    _ = visit.language
    ranked = sorted(dossier.assessed, key=lambda each: each is not dossier.basis)
    names = {each.run.assessment: run_label(dossier, each, _) for each in ranked}
    with st.container(horizontal=True, vertical_alignment="center"):
        name = choose("assessment", _("Choose an assessment"), names)
        run = next(each.run for each in ranked if each.run.assessment == name)
        said = [_("Run {run}, made on {date}", run=run.id, date=_.date(run.made_at.date()))]
        if run.where and not visit.warehouse.shared:
            said.append(_("Subset: {where}", where=run.where))
        markup.paragraph(" · ".join(said), "note")
    show_section(visit, dossier, f"run-{run.id}", _assessment, name)


def _assessment(dossier: Dossier, _: Language, name: str) -> list[Block]:
    assessed = dossier.named(name)
    if assessed is None:
        return []
    return [
        Paragraph(_(assessed.presentation.measures)),
        *checks_blocks(assessed.run, _),
        *run_stock_blocks(dossier, assessed, _),
        *assessed.presentation.diagnostics(assessed.run, _),
    ]
