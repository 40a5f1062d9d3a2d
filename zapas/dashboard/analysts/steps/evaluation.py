"""Setting up the rule's test in closed loop, beside its answer."""

from functools import partial
from typing import Any

import streamlit as st

from reports.advice.evaluation.section import evaluation_blocks
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.series import run_label
from zapas.adapters.registry import adapter
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.form import Form
from zapas.dashboard.analysts.steps.editing import Desk, Edit
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.header import show_section

_IN_SIGHT = ("assessment", "replicates", "years", "rates", "scenarios")


def show(desk: Desk) -> None:
    dossier, _ = desk.dossier, desk.visit.language
    advice = desk.draft.values().get("advice")
    if not advice:
        markup.paragraph(_("There is no rule to test yet."), "note")
        desk.visit.link("steps", _("Set the rule"), view="rule")
        return
    edit = Edit(desk, "evaluation", ("evaluation",), offer=partial(_models, dossier, _))
    with st.container(key="desk"):
        with st.container(key="narrow"):
            with st.container(key="panel-evaluation"):
                section = _show_form(edit.form, edit.start.get("evaluation", {}), advice)
            with st.container(key="launch"):
                edit.offer_saving(edit.judged({"evaluation": section}))
        with st.container(key="wide"):
            show_section(desk.visit, dossier, "evaluation", evaluation_blocks)


def _show_form(form: Form, start: dict[str, Any], advice: dict[str, Any]) -> dict[str, Any] | None:
    """The section as the form has it; None for a stock file without one."""
    _ = form.language
    parts.part("heading", _("Test of the rule in closed loop"))
    markup.paragraph(
        _("Saving starts the test. With a refit each year it takes minutes, and can be cancelled."),
        "note",
    )
    wanted = form.fields.switch(
        "wanted", _("Test the rule, and again whenever it is out of date"), True
    )
    leading = [*(["model"] if "index_rule" in advice or "model" in start else []), *_IN_SIGHT]
    values = form.members("evaluation", start, leading)
    with st.expander(_("More settings")):
        values |= form.members("evaluation", start, form.keys("evaluation", [*leading, "model"]))
    form.fields.place("")
    return values if wanted else None


def _models(dossier: Dossier, _: Language, _path: str) -> dict[str, str]:
    return {
        each.run.assessment: f"{run_label(dossier, each, _)} · {each.run.assessment}"
        for each in dossier.assessed
        if adapter(each.run.method).truth
    }
