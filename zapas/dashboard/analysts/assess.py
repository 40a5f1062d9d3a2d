"""The Assess page: choose a method, a subset and settings, run, and save what is worth keeping."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from reports.common.dossier import Dossier
from reports.common.language import Language
from warehouse.results.runs import Run
from zapas.adapters.registry import METHODS, adapter
from zapas.assessing.assessment import Assessment
from zapas.dashboard.analysts import parts, recipe, trial
from zapas.dashboard.analysts.form import Form
from zapas.dashboard.analysts.run_view import show_run
from zapas.dashboard.analysts.subset import facets_of, show_subset
from zapas.dashboard.analysts.trial import Trial
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.header import open_stock
from zapas.dashboard.shared.visit import Visit, choose
from zapas_core.errors import ZapasError
from zapas_core.messages import Control

# No assessment has a dot in its name.
_DEFAULTS = "."
_SETTINGS_IN_SIGHT = 3
_JUST_SAVED = "assess-just-saved"
_FIELD: dict[str, Any] = {"width": "stretch", "labelled": True}


@dataclass(frozen=True)
class _Request:
    """What the form holds, not yet checked. `start` is the run that it was filled in from."""

    method: str
    start: Run | None
    where: str | None
    settings: Mapping[str, Any]

    def checked(self, name: str) -> Assessment:
        return Assessment.checked(name, self.method, self.where, self.settings)

    def gave(self, run: Run) -> bool:
        try:
            return self.checked(run.assessment) == Assessment.of(run)
        except ZapasError:
            return False


def show(visit: Visit) -> None:
    dossier = open_stock(visit, resets=("where", "assessment"))
    if dossier is None:
        return
    _ = visit.language
    with st.container(key="desk"):
        with st.container(key="narrow"):
            request = _show_form(visit, dossier)
            with st.container(key="launch"):
                status = st.container()
                asked = st.button(_("Run the method"), type="primary", width="stretch")
        key = f"trial-{dossier.stock.id}-{request.method}"
        on_this_page = replace(_, control=partial(_control_name, _))
        with status, parts.problems_shown(_("The method was not run"), on_this_page):
            if asked:
                assessment = request.checked(_free_name(dossier, request.method))
                with parts.progress_bar(_("Computing…")) as progress:
                    made = trial.try_out(visit.warehouse, dossier.stock.id, assessment, progress)
                    st.session_state[key] = made
        with st.container(key="wide"):
            if key in st.session_state:
                _show_trial(visit, dossier, request, key)
            elif request.start:
                _show_saved(visit, dossier, request, request.start)
            else:
                _show_method(request.method, _)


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
        method = choose("method", _("Method"), _methods(visit, dossier), **_FIELD)
        runs = {e.run.assessment: e.run for e in dossier.assessed if e.run.method == method}
        starts = {name: _("Assessment “{name}”", name=name) for name in runs}
        starts[_DEFAULTS] = _("The method's defaults")
        start = runs.get(choose("assessment", _("Start from"), starts, **_FIELD))
    key = f"{stock}-{method}-{start.id if start else ''}"
    kind = adapter(method).main_table
    with st.container(key="panel-subset"):
        where = show_subset(visit, stock, kind, start.where if start else None, f"filter-{key}")
    with st.container(key="panel-settings"):
        parts.part("heading", _("Settings of the method"))
        form = Form(
            adapter(method).settings,
            f"setting-{key}",
            _,
            lambda setting: _suggestions(visit, dossier, kind, setting),
        )
        settings = form.show(_settings_of(start), in_sight=_SETTINGS_IN_SIGHT)
    return _Request(method, start, where, settings)


def _methods(visit: Visit, dossier: Dossier) -> dict[str, str]:
    """Those that the stock has been assessed with come first."""
    used = {each.run.method for each in dossier.assessed}
    ordered = sorted(METHODS, key=lambda method: method not in used)
    return {method: visit.language(adapter(method).presentation.title) for method in ordered}


def _settings_of(run: Run | None) -> dict[str, Any]:
    return recipe.changed_settings(Assessment.of(run)) if run else {}


def _suggestions(visit: Visit, dossier: Dossier, kind: str, setting: str) -> Sequence[str]:
    """For a list of names: series, the values of a column that it is named after, or columns."""
    facets = facets_of(visit.warehouse, kind, dossier.stock.id)
    if kind == "indices":
        fed = [
            ".".join(filter(None, [each.run.assessment, series]))
            for each in dossier.assessed
            for series in each.run.estimates.dropna(subset="year")["series"].fillna("").unique()
        ]
        return [*facets.choices.get("series", ()), *fed]
    named = (values for column, values in facets.choices.items() if column in setting)
    return next(named, facets.columns)


def _free_name(dossier: Dossier, method: str) -> str:
    in_file = dossier.stock.definition.assessments
    return trial.free_name(method, {*in_file, *(each.run.assessment for each in dossier.assessed)})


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
        if st.session_state.get(_JUST_SAVED) == run.id:
            parts.part("done", _("Saved. Managers' pages now show this run."), ())
        _say_if_form_differs(request, run, _)
    show_run(visit, dossier, run, run.assessment, None)


def _show_trial(visit: Visit, dossier: Dossier, request: _Request, key: str) -> None:
    _ = visit.language
    tried: Trial = st.session_state[key]
    with st.container(key="panel-run"):
        with st.container(horizontal=True, vertical_alignment="center"):
            parts.part("heading", _("A new run, not saved yet"))
            name = st.text_input(
                _("Name of the assessment"),
                tried.run.assessment,
                key=f"{key}-{tried.run.assessment}",
                label_visibility="collapsed",
                icon=":material/label:",
                width=220,
            ).strip()
            standing = dossier.named(name)
            saving = st.button(_("Save and replace") if standing else _("Save"), type="primary")
            st.button(_("Discard"), on_click=st.session_state.pop, args=(key, None))
        if standing:
            warning = _(
                "This run will stand for “{name}” in place of run {run}, on managers' pages too. "
                "The earlier run is kept.",
                name=name,
                run=standing.run.id,
            )
            markup.paragraph(warning, "warning")
        _say_if_form_differs(request, tried.run, _)
        # A name is replaced only once its warning has been on the screen.
        warned_of, st.session_state["assess-name"] = st.session_state.get("assess-name"), name
        if saving and (not standing or warned_of == name):
            with parts.problems_shown(_("The run was not saved"), _):
                run = trial.save(visit.warehouse, tried, name)
                del st.session_state[key]
                st.session_state[_JUST_SAVED] = run.id
                st.query_params.pop("where", None)
                st.query_params.update(method=run.method, assessment=name)
                st.rerun()
    show_run(visit, dossier, tried.run, name, request.start)


def _say_if_form_differs(request: _Request, run: Run, _: Language) -> None:
    if not request.gave(run):
        note = _("The form differs from the run shown here. Run the method to see its result.")
        markup.paragraph(note, "warning")
