"""The banner over figures that are out of date, with an analyst's button to renew them."""

from functools import partial

import streamlit as st

from reports.advice.staleness import staleness_notice, tac_is_doubtful
from reports.common.dossier import Dossier
from zapas.advice.renewal import renew
from zapas.dashboard.shared import jobs, markup
from zapas.dashboard.shared.visit import Visit


def show_staleness(visit: Visit, dossier: Dossier) -> None:
    _, stock = visit.language, dossier.stock.id
    key, title = f"renew-{stock}", _("Renewing what is out of date")
    if notice := staleness_notice(dossier, dossier.worded(_)):
        with st.container(key="stale", horizontal=True, vertical_alignment="center"):
            markup.paragraph(notice, "warning" if tac_is_doubtful(dossier) else "note")
            if not visit.warehouse.shared:
                st.button(
                    _("Renew"),
                    key=key,
                    icon=":material/refresh:",
                    on_click=jobs.start,
                    args=(visit, key, title, partial(renew, visit.warehouse, stock)),
                    disabled=jobs.is_running(visit, key),
                )
    job = jobs.show(visit, key)
    if job and (problems := [job.problem.message] if job.problem else job.result):
        markup.part("reasons", _("Not all could be renewed"), [_(each) for each in problems])
        visit.link("data", _("Load the missing records"))
