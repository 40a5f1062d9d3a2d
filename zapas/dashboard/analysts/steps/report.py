"""The last step: recommend, read the report, sign it and take it away."""

from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from reports.advice import summary
from reports.common.language import Language
from reports.rendering import WRITERS
from reports.stock.series import tonnes
from warehouse.storage.database import Warehouse
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.fields import Fields, typed_in
from zapas.dashboard.analysts.form import Form
from zapas.dashboard.analysts.steps.editing import Desk, Edit
from zapas.dashboard.shared import jobs, markup, reading
from zapas.dashboard.shared.downloads import offer_report
from zapas.publishing.sources import report_of
from zapas.recipe.bundle import bundled, lying_outside
from zapas.signing import sign
from zapas_core.messages import N_
from zapas_core.progress import Progress

_WAYS = {
    "": N_("The rule's figure"),
    "tonnes": N_("Another figure"),
    "option": N_("One of the catch options"),
}
_PREVIEW_HEIGHT = 900


def show(desk: Desk) -> None:
    _ = desk.visit.language
    edit = Edit(desk, "report", ("advice", "report"), offer=partial(_options, desk))
    advice, form = edit.start.get("advice"), edit.form
    with st.container(key="desk"):
        with st.container(key="narrow"):
            with st.container(key="panel-recommend"):
                if advice:
                    advice = advice | {"recommend": _show_recommending(desk, form, advice)}
                    advice = {key: value for key, value in advice.items() if value is not None}
                with st.expander(_("Languages, style and title page")):
                    look = form.members("report", edit.start.get("report", {}), form.keys("report"))
                form.fields.place("")
                draft = edit.judged({"advice": advice, "report": look or None})
                edit.offer_saving(draft)
            with st.container(key="panel-sign"):
                _show_signing(desk, unsaved=draft is None or draft.text != desk.draft.text)
            with st.container(key="panel-folder"):
                _show_folder(desk)
        with st.container(key="wide"), st.container(key="panel-preview"):
            _show_preview(desk)


def _options(desk: Desk, path: str) -> dict[str, str]:
    advice = desk.dossier.draft or desk.dossier.advice
    if path != "advice.recommend.option" or advice is None:
        return {}
    _ = desk.visit.language
    offered = {
        each.title if each.name == "own" else each.name: (
            summary.option_title(each, _),
            each.catch_t,
        )
        for each in advice.options
        if each.name not in ("advice", "rule_tac")
    }
    if advice.traditional:
        offered["traditional"] = (_("The traditional figure"), advice.traditional.tac_t)
    return {name: f"{title}: {tonnes(catch_t, _)}" for name, (title, catch_t) in offered.items()}


def _show_recommending(desk: Desk, form: Form, start: Mapping[str, Any]) -> Any:
    _, path, given = form.language, "advice.recommend", start.get("recommend", {})
    advice = desk.dossier.draft or desk.dossier.advice
    parts.part("heading", _("The recommended TAC"))
    if advice and advice.tac_t is not None and not desk.ready.stale:
        said = _(
            "The rule gives {tac} for {year}.", tac=tonnes(advice.by_rule_t, _), year=advice.year
        )
        parts.part("count", said)
    ways = {way: _(name) for way, name in _WAYS.items()}
    way = next((each for each in _WAYS if each in given), "")
    if not (way := form.fields.choice("way", _("Recommend"), way, ways)):
        return None
    labels = {
        way: _("TAC, t") if way == "tonnes" else _("Catch option"),
        "reason": _("Why; the report prints it"),
        "year": _("The TAC year that it is for"),
    }
    given = given or {"year": advice.year if advice else None}
    values = {name: form.field(f"{path}.{name}", given.get(name), labels[name]) for name in labels}
    form.fields.place(path)
    return {name: value for name, value in values.items() if value is not None}


def _show_signing(desk: Desk, *, unsaved: bool) -> None:
    visit, dossier, _ = desk.visit, desk.dossier, desk.visit.language
    parts.part("heading", _("Signature"))
    if (job := jobs.show(visit, desk.key("sign"))) and job.problem:
        parts.part("problem", _("Nothing was signed"), _(job.problem.message))
    elif job and job.succeeded:
        parts.part("done", _("Signed"), [_(remark) for remark in job.result.remarks])
    if dossier.signature:
        markup.paragraph(summary.signature_text(dossier.signature, _))
        with st.container(horizontal=True):
            offer_report(visit, dossier.stock.id, dossier.signature)
    advice = dossier.draft or dossier.advice
    if advice is None or advice.tac_t is None or desk.ready.stale or unsaved:
        why = (
            _("Save or discard your changes first.")
            if unsaved
            else _("There is no up-to-date TAC to sign.")
        )
        markup.paragraph(why, "note")
        return
    by = Fields("signer", typed_in(visit, "signer")).text("by", _("Who signs"), "")
    markup.paragraph(
        _("Signing freezes the advice and its reports. Signing again makes a further version."),
        "note",
    )
    label = _("Sign {tac} for {year}", tac=tonnes(advice.tac_t, _), year=advice.year)
    is_due = dossier.signature is None or dossier.draft is not None
    # A click on the button of another figure than today's must not count.
    key = f"sign-{advice.id}"
    if st.button(label, key=key, type="primary" if is_due else "secondary", disabled=desk.busy):
        jobs.start(
            visit,
            desk.key("sign"),
            _("Signing"),
            lambda progress: sign(visit.warehouse, dossier.stock.id, by, progress=progress),
        )
        st.rerun()


def _show_folder(desk: Desk) -> None:
    _, stock = desk.visit.language, desk.dossier.stock.id
    parts.part("heading", _("For a reviewer"))
    markup.paragraph(
        _(
            "The stock file with its records and text, from which the TAC can be worked out "
            "again. The records may name vessels."
        ),
        "note",
    )
    st.download_button(
        _("The stock's folder (ZIP)"),
        partial(bundled, desk.draft),
        file_name=f"{stock}.zip",
        on_click="ignore",
        icon=":material/download:",
    )
    if outside := lying_outside(desk.draft):
        said = _(
            "These files lie outside the folder, and are left out: {files}.",
            files=", ".join(outside),
        )
        markup.paragraph(said, "warning")


def _show_preview(desk: Desk) -> None:
    visit, _, stock = desk.visit, desk.visit.language, desk.dossier.stock.id
    key = desk.key(f"preview-{_.code}")
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.part("heading", _("The working report"))
        offer_report(visit, stock)
    if job := jobs.show(visit, key):
        st.session_state[key] = (st.session_state.get(f"{key}-of"), job)
    if desk.busy or jobs.is_running(visit, key):
        return
    state = _state(desk)
    of, job = st.session_state.get(key, (None, None))
    if of == state and job.problem:
        parts.part("problem", _("The report cannot be written"), _(job.problem.message))
    elif of == state and job.succeeded:
        st.iframe(job.result, height=_PREVIEW_HEIGHT, alt=_("The working report"))
    elif of != state or st.button(_("Show the report")):
        st.session_state[f"{key}-of"] = state
        jobs.start(visit, key, _("Writing the report"), partial(_page, visit.warehouse, stock, _))
        st.rerun()


def _state(desk: Desk) -> Hashable:
    texts = sorted(desk.draft.path.parent.glob("*.md"))
    return reading.file_state(desk.visit.warehouse), *(path.stat().st_mtime_ns for path in texts)


def _page(warehouse: Warehouse, stock: str, _: Language, progress: Progress) -> str:
    document = report_of(warehouse, stock).edition(_.code).document()
    progress(N_("Drawing the figures"), None)
    return WRITERS["html"](document).decode("utf-8")
