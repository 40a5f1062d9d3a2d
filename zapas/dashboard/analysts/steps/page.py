"""A stock's steps at a glance, and under them the step that is open."""

from collections.abc import Callable, Hashable
from pathlib import Path

import streamlit as st

from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.steps import describe, evaluation, renewing, report, rule, start, text
from zapas.dashboard.analysts.steps.editing import Desk
from zapas.dashboard.shared import reading
from zapas.dashboard.shared.header import open_stock
from zapas.dashboard.shared.visit import Visit
from zapas.readiness import Readiness, Stage
from zapas.recipe.draft import Draft
from zapas.recipe.home import draft_of
from zapas.recipe.stockfile import checked
from zapas_core.errors import ZapasError
from zapas_core.messages import N_

_VIEWS: dict[str, Callable[[Desk], None]] = {
    "stock": describe.show,
    "rule": rule.show,
    "evaluation": evaluation.show,
    "text": text.show,
    "report": report.show,
}
_STAGE_OF = {"evaluation": "rule"}
_OTHER_PAGES = {"records": "data", "assess": "assess"}
_STATES = {
    "done": N_("Done"),
    "missing": N_("To do"),
    "optional": N_("Optional"),
    "stale": N_("Out of date"),
}


def show(visit: Visit) -> None:
    _, warehouse = visit.language, visit.warehouse
    asked = st.query_params.get("view", "")
    if asked == "new" or not (warehouse.exists and reading.stocks(warehouse)):
        start.show(visit)
        return
    dossier = open_stock(visit, renewing=False)
    if dossier is None:
        return
    stock = dossier.stock.id
    try:
        draft = draft_of(warehouse, stock)
        on_disk = None if draft.seen is None else draft
        ready = reading.ready(warehouse, stock, on_disk, _files_state(draft))
    except ZapasError as error:
        parts.part("problem", _("The stock file cannot be used"), _(error.message))
        start.show_opening(visit)
        return
    upcoming = ready.next.key if ready.next else "report"
    view = asked if asked in _VIEWS else upcoming
    _show_stages(visit, ready, view)
    desk = Desk(visit, dossier, draft, ready)
    renewing.show(desk)
    if view in _VIEWS:
        # Saving a step must not whisk the visitor on to the next.
        st.query_params["view"] = view
        _VIEWS[view](desk)
    with st.container(horizontal=True, vertical_alignment="center", key="onward"):
        if ready.next and upcoming != st.query_params.get("view"):
            _link(visit, ready.next, _("Next step: {step}", step=_(ready.next.title)))
        st.space("stretch")
        visit.link("steps", _("Another stock…"), view="new")


def _files_state(draft: Draft) -> Hashable:
    """Data files may be large, so they are compared with their imports only when they change."""
    paths = [*(path for _entry, path in checked(draft).files), *draft.path.parent.glob("*.md")]
    return tuple(
        (path, facts.st_mtime_ns, facts.st_size)
        for path, facts in zip(paths, map(Path.stat, paths), strict=True)
    )


def _show_stages(visit: Visit, ready: Readiness, view: str) -> None:
    _ = visit.language
    with st.container(key="stages"):
        for number, stage in enumerate(ready.stages, start=1):
            look = "next" if stage is ready.next else stage.state
            with st.container(key=f"stage-{look}-{stage.key}"):
                title = f"{number}\\. {_(stage.title)}"
                _link(visit, stage, title, current=stage.key == _STAGE_OF.get(view, view))
                state = N_("Next step") if stage is ready.next else _STATES[stage.state]
                parts.part("stage", _(state), _(stage.said))


def _link(visit: Visit, stage: Stage, label: str, *, current: bool = False) -> None:
    if stage.key in _OTHER_PAGES:
        visit.link(_OTHER_PAGES[stage.key], label)
    else:
        visit.link("steps", label, current=current, view=stage.key)
