"""The Assess page's controls that keep a run, and that rename or retire what is kept."""

from functools import partial

import streamlit as st

from reports.common.dossier import Dossier
from warehouse.results.runs import Run
from zapas import saved_assessments
from zapas.dashboard.analysts import parts, trial
from zapas.dashboard.analysts.trial import Trial
from zapas.dashboard.shared import jobs, markup
from zapas.dashboard.shared.visit import Visit
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, Message
from zapas_core.progress import Progress

_SAID = "assess-said"


def taken_names(dossier: Dossier) -> set[str]:
    listed = dossier.stock.definition.assessments
    return {*listed, *(each.run.assessment for each in dossier.assessed)}


def show_saving(visit: Visit, dossier: Dossier, key: str) -> tuple[str, bool]:
    """Save the trial that is kept under `key`. Gives the name typed, and whether it was saved."""
    _ = visit.language
    tried: Trial = st.session_state[key]
    # Nothing in this row moves or changes with the name, or a click on Save would miss.
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.part("heading", _("A new run, not saved yet"))
        name = st.text_input(
            _("Name of the assessment"),
            tried.run.assessment,
            key=f"{key}-{tried.run.assessment}",
            label_visibility="collapsed",
            icon=":material/label:",
            autocomplete="off",
            width=220,
        ).strip()
        parts.button(_("Save"), f"save-{tried.id}", type="primary")
        st.button(_("Discard"), on_click=st.session_state.pop, args=(key, None))
    is_taken, replacing = name in taken_names(dossier), f"replace-{tried.id}-{name}"
    if is_taken:
        markup.paragraph(_warning(dossier, name, visit), "warning")
        parts.button(_("Save and replace"), replacing)
    saved = False
    with (
        parts.answering(replacing) as replaces,
        parts.answering(f"save-{tried.id}") as saves,
        parts.problems_shown(_("The run was not saved"), _),
    ):
        if saves and is_taken and not replaces:
            raise ZapasError(
                'The name "{name}" is taken. Type another, or replace that assessment.',
                name=name,
            )
        if saves or replaces:
            run = trial.save(visit.warehouse, tried, name)
            del st.session_state[key]
            st.query_params.pop("where", None)
            st.query_params.update(method=run.method, assessment=name)
            _say(N_("Saved. It is in the stock file, and managers' pages now show this run."))
            saved = True
    return name, saved


def _warning(dossier: Dossier, name: str, visit: Visit) -> str:
    _, standing = visit.language, dossier.named(name)
    if standing is None:
        return _("The stock file already has an assessment “{name}”, not yet run.", name=name)
    return _(
        "This run will stand for “{name}” in place of run {run}, on managers' pages too. "
        "The earlier run is kept.",
        name=name,
        run=standing.run.id,
    )


def show_upkeep(visit: Visit, run: Run) -> None:
    """Rename or retire the assessment that the run stands for."""
    _, key = visit.language, f"upkeep-{run.stock}-{run.id}"
    with st.expander(_("Rename or retire this assessment"), key=key):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input(
                _("New name"), run.assessment, key=f"{key}-name", autocomplete="off", width=260
            ).strip()
            parts.button(_("Rename"), f"rename-{run.id}")
            parts.button(_("Retire"), f"retire-{run.id}")
        note = _(
            "The advice, the reference points and the assessments that it feeds follow a new "
            "name. A retired assessment leaves the stock file, the pages and the report. Its runs "
            "are kept, and signed advice stays as it is."
        )
        markup.paragraph(note, "note")
    retired = False
    with parts.answering(f"rename-{run.id}") as renames:
        if renames:
            jobs.start(visit, _job(run.stock), _("Renaming…"), partial(_rename, visit, run, name))
    with (
        parts.answering(f"retire-{run.id}") as retires,
        parts.problems_shown(_("The assessment was not retired"), _),
    ):
        if retires:
            saved_assessments.retire(visit.warehouse, run.stock, run.assessment)
            st.query_params.pop("assessment", None)
            _say(N_("Assessment “{name}” is retired.", name=run.assessment))
            retired = True
    if renames or retired:
        st.rerun()


def follow_renaming(visit: Visit) -> None:
    """Call it before the stock is read, since work that has just ended has changed it."""
    _ = visit.language
    job = jobs.show(visit, _job(st.query_params.get("stock", "")))
    if job and job.problem:
        parts.part("problem", _("The renaming was not completed"), _(job.problem.message))
    elif job and job.succeeded:
        st.query_params["assessment"] = job.result
        _say(N_("The assessment is now named “{name}”.", name=job.result))


def show_what_was_done(visit: Visit) -> None:
    """It stays while the address does, so that nothing moves under the pointer."""
    said, address = st.session_state.get(_SAID, (None, None))
    if said and address == st.query_params.to_dict():
        parts.part("done", visit.language(said), ())
    else:
        forget_what_was_done()


def forget_what_was_done() -> None:
    st.session_state.pop(_SAID, None)


def _say(message: Message) -> None:
    st.session_state[_SAID] = message, st.query_params.to_dict()


def _job(stock: str) -> str:
    return f"rename-{stock}"


def _rename(visit: Visit, run: Run, name: str, progress: Progress) -> str:
    saved_assessments.rename(visit.warehouse, run.stock, run.assessment, name, progress)
    return name
