"""One run on the Assess page: its estimates, diagnostics, an earlier run, and its recipe."""

from collections.abc import Callable
from functools import lru_cache

import streamlit as st

from reports.common.blocks import Block, Paragraph, Table
from reports.common.dossier import Dossier
from reports.common.language import Language, is_blank
from reports.methods.assessment import estimates_table, run_stock_blocks
from reports.methods.checks import checks_blocks
from reports.methods.skill import skill_blocks
from reports.stock.series import run_series
from reports.stock.sizes import run_size_blocks
from warehouse.records import browsing
from warehouse.results.runs import Run
from zapas.assessing.assessment import Assessment
from zapas.assessing.loading import load_run
from zapas.dashboard.analysts import parts, recipe
from zapas.dashboard.analysts.quantities import quantity_in_words
from zapas.dashboard.analysts.run_pair import as_assessed, pair_blocks
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.reading import until_changed
from zapas.dashboard.shared.render import show_blocks
from zapas.dashboard.shared.visit import Visit

history_of = until_changed(browsing.run_history)
stored_run = until_changed(load_run)


def show_run(visit: Visit, dossier: Dossier, run: Run, name: str, start: Run | None) -> None:
    """`name` is the run's, or the one it is to be saved under. It is first set against `start`."""
    _ = visit.language
    titles = [
        _("Estimates and checks"),
        _("Diagnostics"),
        _("Against an earlier run"),
        _("Command and stock file"),
    ]
    results, diagnostics, earlier, commands = st.tabs(
        titles, key=f"run-tabs-{_.code}", on_change="rerun"
    )
    for tab, build, part in ((results, _results, "run"), (diagnostics, _diagnostics, "fit")):
        if tab.open:
            with tab:
                show_blocks(_built(build, dossier, run, _), _, f"{run.stock}-{run.method}-{part}")
    if earlier.open:
        with earlier:
            _show_earlier(visit, dossier, run, start or run)
    if commands.open:
        with commands, parts.problems_shown(_("These settings cannot be used"), _):
            _show_recipe(visit, run, Assessment.checked(name, run.method, run.where, run.settings))


@lru_cache(maxsize=16)
def _built(build: Callable[..., list[Block]], *arguments: object) -> list[Block]:
    return build(*arguments)


def _results(dossier: Dossier, run: Run, _: Language) -> list[Block]:
    assessed = as_assessed(dossier, run)
    status = assessed.presentation.status
    return [
        *run_stock_blocks(dossier, assessed, _),
        *checks_blocks(run, _),
        *(status(run, _) if status else ()),
        *(estimates_table(series, _) for series in run_series(dossier, assessed, _)),
        *run_size_blocks(run, _),
        _all_estimates(run, _),
    ]


def _all_estimates(run: Run, _: Language) -> Table:
    rows = run.estimates.sort_values(["quantity", "survey", "series", "year"], na_position="first")
    every: dict[str, tuple[str, Callable[[str], str]]] = {
        "quantity": (_("Quantity"), lambda name: quantity_in_words(name, _)),
        "survey": (_("Survey"), str),
        "series": (_("Data series"), _.label),
        "year": (_("Year"), str),
        "unit": (_("Unit"), _.unit),
    }
    labels = {name: each for name, each in every.items() if rows[name].notna().any()}
    numbers = {
        "value": _("Value"),
        "se": _("standard error").capitalize(),
        "lower": _("lower limit").capitalize(),
        "upper": _("upper limit").capitalize(),
    }
    return Table(
        _("All estimates of the run"),
        [*(heading for heading, _word in labels.values()), *numbers.values()],
        [
            [
                *(
                    "" if is_blank(row[n]) else word(str(row[n]))
                    for n, (_h, word) in labels.items()
                ),
                *(_.number(row[name]) for name in numbers),
            ]
            for row in rows.to_dict("records")
        ],
        text_columns=len(labels),
    )


def _diagnostics(dossier: Dossier, run: Run, _: Language) -> list[Block]:
    blocks = [*as_assessed(dossier, run).presentation.diagnostics(run, _), *skill_blocks(run, _)]
    return blocks or [Paragraph(_("This run has no diagnostics."), "note")]


def _show_earlier(visit: Visit, dossier: Dossier, run: Run, start: Run) -> None:
    _ = visit.language
    others = [each for each in history_of(visit.warehouse, run.stock) if each.id != run.id]
    if not others:
        markup.paragraph(_("This stock has no other run to compare with."), "note")
        return
    names = {
        each.id: _("Run {run}: {name}", run=each.id, name=each.assessment)
        + ("" if each.method == each.assessment else f" ({each.method})")
        + f", {_.date(each.made_at.date())}"
        for each in sorted(
            others,
            key=lambda each: (each.method != run.method, each.assessment != start.assessment),
        )
    }
    chosen = st.selectbox(
        _("Compare with"),
        list(names),
        format_func=names.__getitem__,
        key=f"earlier-{run.stock}-{run.method}-{run.id}-{start.id}-{_.code}",
        width=480,
    )
    other = stored_run(visit.warehouse, chosen)
    show_blocks(_built(pair_blocks, dossier, run, other, _), _, f"{run.stock}-against-{other.id}")


def _show_recipe(visit: Visit, run: Run, assessment: Assessment) -> None:
    _ = visit.language
    with st.container(key="panel-command"):
        parts.part("heading", _("The same run from a terminal"))
        if words := recipe.command_words(visit.warehouse, run.stock, assessment):
            st.code(recipe.command_line(words), language=None, wrap_lines=True)
        else:
            note = _(
                "The stock file gives this name a setting that no command can unset. "
                "Use another name, or the lines below."
            )
            markup.paragraph(note, "note")
    with st.container(key="panel-lines"):
        parts.part("heading", _("The same run in the stock file"))
        st.code(recipe.stock_file_lines(assessment), language=None, wrap_lines=True)
        note = _("With these lines in the stock file, zapas run keeps the assessment up to date.")
        markup.paragraph(note, "note")
