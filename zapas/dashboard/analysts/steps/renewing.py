"""Bringing a stock level with its stock file."""

import streamlit as st

from reports.advice.staleness import staleness_notice
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.steps.editing import Desk
from zapas.dashboard.shared import jobs, markup
from zapas_core.messages import Control


def show(desk: Desk) -> None:
    """The work under way, or why it stopped, or the offer to do it."""
    _, key = desk.visit.language, desk.key("run")
    with st.container(key="renewing"):
        if job := jobs.show(desk.visit, key):
            st.session_state[key] = job.problem
        if desk.busy or not desk.ready.stale:
            return
        problem = st.session_state.get(key)
        if problem:
            parts.part("problem", _("The stock was not brought up to date"), _(problem.message))
        with st.container(horizontal=True, vertical_alignment="center"):
            lagging = _("The results lag behind the stock file or its records.")
            notice = staleness_notice(desk.dossier, desk.dossier.worded(_))
            markup.paragraph(notice or lagging, "warning")
            if st.button(_("Renew"), type="primary", icon=":material/refresh:"):
                _start(desk, replace=False)
            may_replace = problem and Control("replace") in problem.message
            if may_replace and st.button(_("Let the files' figures replace those loaded")):
                _start(desk, replace=True)


def _start(desk: Desk, *, replace: bool) -> None:
    desk.run(desk.draft, replace=replace)
    st.rerun()
