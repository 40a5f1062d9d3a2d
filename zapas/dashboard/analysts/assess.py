"""The Assess page: choose a method, a subset and settings, run, and save what is worth keeping."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from reports.common.dossier import Dossier
from reports.common.language import Language
from warehouse.results.runs import Run
from zapas.adapters.registry import adapter
from zapas.assessing.assessment import Assessment
from zapas.assessing.offers import offers
from zapas.dashboard.analysts import keeping, parts, trial
from zapas.dashboard.analysts.fields import Typed, typed_in
from zapas.dashboard.analysts.form import Form
from zapas.dashboard.analysts.run_view import show_run
from zapas.dashboard.analysts.subset import facets_of, show_subset
from zapas.dashboard.analysts.trial import Trial
from zapas.dashboard.shared import jobs, markup
from zapas.dashboard.shared.header import open_stock
from zapas.dashboard.shared.reading import until_changed
from zapas.dashboard.shared.visit import Visit, choose
from zapas.recipe.references import changed_settings
from zapas_core.errors import ZapasError
from zapas_core.messages import Control

# No assessment has a dot in its name.
_DEFAULTS = "."
_SETTINGS_IN_SIGHT = 3
_NOT_OF_AN_ANIMAL = ("stock", "zone", "import", "file", "line", "flags")
_FIELD: dict[str, Any] = {"width": "stretch", "labelled": True}

_offers = until_changed(offers)


@dataclass(frozen=True)
class _Request:
    """What the form holds, not yet checked. `start` is the run that it was filled in from."""

    method: str
    start: Run | None
    where: str | None
    settings: Mapping[str, Any]
    form: Form

    def checked(self, name: str) -> Assessment:
        return Assessment.checked(name, self.method, self.where, self.settings)

    def gave(self, run: Run) -> bool:
        try:
            is_same = self.checked(run.assessment) == Assessment.of(run)
        except ZapasError:
            return False
        return is_same and not self.form.fields.problems


def show(visit: Visit) -> None:
    keeping.follow_renaming(visit)
    dossier = open_stock(visit, resets=("where", "assessment"))
    if dossier is None:
        return
    _ = visit.language
    with st.container(key="desk"):
        with st.container(key="narrow"):
            request = _show_form(visit, dossier)
            key = f"trial-{dossier.stock.id}-{request.method}"
            with st.container(key="launch"):
                _show_launch(visit, dossier, request, key)
        with st.container(key="wide"):
            with st.container():
                keeping.show_what_was_done(visit)
            if key in st.session_state:
                _show_trial(visit, dossier, request, key)
            elif request.start:
                _show_saved(visit, dossier, request, request.start)
            else:
                _show_method(request.method, _)


def _show_launch(visit: Visit, dossier: Dossier, request: _Request, key: str) -> None:
    """It follows the whole form, so a run takes every field. The trial is kept under `key`."""
    _ = replace(visit.language, control=partial(_control_name, visit.language))
    with st.container(), parts.problems_shown(_("The method was not run"), _):
        with parts.answering("run") as asked:
            if asked:
                if not request.form.judge(request.settings):
                    raise ZapasError("Some settings need mending. The reason stands beside each.")
                name = trial.free_name(request.method, keeping.taken_names(dossier))
                work = partial(
                    trial.try_out, visit.warehouse, dossier.stock.id, request.checked(name)
                )
                jobs.start(visit, key, _("Computing…"), work)
        job = jobs.show(visit, key)
        if job and job.problem:
            raise job.problem
        if job and job.succeeded:
            st.session_state[key] = job.result
            keeping.forget_what_was_done()
    running = jobs.is_running(visit, key)
    parts.button(_("Run the method"), "run", type="primary", width="stretch", disabled=running)


def _control_name(_: Language, control: Control) -> str:
    """The form's field for a flag. A flag that has none here is left as the command takes it."""
    if control.name == "where":
        return _("“{label}”", label=_("SQL condition"))
    if control.name == "set" and control.value:
        return _("“{label}”", label=control.value.partition("=")[0])
    return str(control)


def _show_form(visit: Visit, dossier: Dossier) -> _Request:
    _, stock = visit.language, dossier.stock.id
    with st.container(key="panel-method"):
        method = _choose_method(visit, dossier)
        runs = {e.run.assessment: e.run for e in dossier.assessed if e.run.method == method}
        starts = {name: _("Assessment “{name}”", name=name) for name in runs}
        starts[_DEFAULTS] = _("The method's defaults")
        chosen = choose("assessment", _("Start from"), starts, resets=("where",), **_FIELD)
    start, key, typed = runs.get(chosen), f"{stock}-{method}", _typed(visit, stock, method)
    if typed.over != chosen:
        typed.forget()
        typed.over = chosen
    kind = _main_kind(visit, stock, method, start)
    with st.container(key="panel-subset"):
        where = show_subset(visit, stock, kind, start.where if start else None, typed)
    with st.container(key="panel-settings"):
        parts.part("heading", _("Settings of the method"))
        suggest = partial(_suggestions, visit, dossier, kind)
        form = Form(adapter(method).settings, f"setting-{key}", _, suggest, typed=typed)
        if kind == "tows":
            _say_what_groups_take(visit, stock)
        first = ("groups", "legal_stages") if kind == "tows" else ()
        settings = form.show(_settings_of(method, start), in_sight=_SETTINGS_IN_SIGHT, first=first)
    return _Request(method, start, where, settings, form)


def _main_kind(visit: Visit, stock: str, method: str, start: Run | None) -> str:
    chosen = adapter(method)
    kind = chosen.table(Assessment.of(start).settings) if start else chosen.main_table
    return chosen.held(kind, lambda each: facets_of(visit.warehouse, each, stock).records > 0)


def _say_what_groups_take(visit: Visit, stock: str) -> None:
    _, facets = visit.language, facets_of(visit.warehouse, "specimens", stock)
    said = _(
        "Under groups, give each stage a name and a condition, such as {example}. The animals "
        "have these columns: {columns}.",
        example="sex = 'male' AND carapace_width_mm >= 120",  # Not wording: SQL.
        columns=", ".join(name for name in facets.columns if name not in _NOT_OF_AN_ANIMAL),
    )
    markup.paragraph(said, "note")


def _typed(visit: Visit, stock: str, method: str) -> Typed:
    return typed_in(visit, f"assess-{stock}-{method}")


def _choose_method(visit: Visit, dossier: Dossier) -> str:
    """Those that the records allow come first, and of them those that have been used."""
    _, used = visit.language, {each.run.method for each in dossier.assessed}
    offered = _offers(visit.warehouse, dossier.stock.id)
    ordered = sorted(offered, key=lambda each: (each.lacks is not None, each.method not in used))
    titles = {each.method: _(adapter(each.method).presentation.title) for each in ordered}
    lacking = {each.method: each.lacks for each in ordered if each.lacks}
    names = titles | {
        name: _("{method} (records are lacking)", method=titles[name]) for name in lacking
    }
    method = choose("method", _("Method"), names, resets=("assessment",), **_FIELD)
    if method in lacking:
        markup.paragraph(_(lacking[method]), "warning")
        visit.link("data", _("Upload a file"))
    elif lacking:
        with st.expander(_("What the other methods lack")):
            for name, lacks in lacking.items():
                markup.paragraph(f"{titles[name]}. {_(lacks)}", "note")
    return method


def _settings_of(method: str, run: Run | None) -> dict[str, Any]:
    return changed_settings(Assessment.of(run)) if run else dict(adapter(method).proposed)


def _suggestions(visit: Visit, dossier: Dossier, kind: str, setting: str) -> Sequence[str]:
    """For a list of names: series, the values of a column that it is named after, or columns."""
    facets = facets_of(visit.warehouse, kind, dossier.stock.id)
    if kind == "indices":
        fed = [
            ".".join(filter(None, [each.run.assessment, series]))
            for each in dossier.assessed
            for series in each.run.fitted.dropna(subset="year")["series"].fillna("").unique()
        ]
        return [*facets.choices.get("series", ()), *fed]
    if kind == "tows":
        groups = (each.run.settings.get("groups", {}) for each in dossier.assessed)
        return list(dict.fromkeys(name for names in groups for name in names))
    named = (values for column, values in facets.choices.items() if column in setting)
    return next(named, facets.columns)


def _show_method(method: str, _: Language) -> None:
    presentation = adapter(method).presentation
    with st.container(key="panel-about"):
        parts.part("heading", _(presentation.title))
        markup.paragraph(_(presentation.measures))
        for assumption in presentation.assumptions:
            markup.paragraph(f"• {_(assumption)}", "note")
        advice = _("Choose the records and settings, then run. Nothing is stored until you save.")
        parts.part("count", advice)


def _show_saved(visit: Visit, dossier: Dossier, request: _Request, run: Run) -> None:
    _ = visit.language
    with st.container(key="panel-run"):
        with st.container(horizontal=True, vertical_alignment="center", key="onward"):
            parts.part("heading", _("Run {run}: {name}", run=run.id, name=run.assessment))
            visit.link("compare", _("See it in the comparison"))
            parts.link_to_steps(visit)
        keeping.show_upkeep(visit, run)
        _say_if_form_differs(request, run, _)
    show_run(visit, dossier, run, run.assessment, None)


def _show_trial(visit: Visit, dossier: Dossier, request: _Request, key: str) -> None:
    _ = visit.language
    tried: Trial = st.session_state[key]
    with st.container(key="panel-run"):
        name, saved = keeping.show_saving(visit, dossier, key)
        if saved:
            _typed(visit, dossier.stock.id, request.method).forget()
            st.rerun()
        _say_if_form_differs(request, tried.run, _)
    show_run(visit, dossier, tried.run, name, request.start)


def _say_if_form_differs(request: _Request, run: Run, _: Language) -> None:
    if not request.gave(run):
        note = _("The form differs from the run shown here. Run the method to see its result.")
        markup.paragraph(note, "warning")
