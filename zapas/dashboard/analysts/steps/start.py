"""The ways to begin: a stock of one's own, a colleague's stock file, or the demo."""

import re
from pathlib import Path

import streamlit as st

from warehouse.records.stocks import check_id
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.fields import Fields, typed_in
from zapas.dashboard.analysts.steps.describe import zone_names
from zapas.dashboard.shared import jobs, markup, reading
from zapas.dashboard.shared.arriving import STOCKS_JOB
from zapas.dashboard.shared.visit import Visit
from zapas.demo_basin import build_demo
from zapas.demo_basin.contents import STOCKS
from zapas.pipeline import Request, run_stock_files
from zapas.recipe.home import draft_of, keep
from zapas.recipe.paths import DEMO_FOLDER
from zapas_core.errors import ZapasError

_NO_REPORTS = Request(Path(), (), None, False)


def show(visit: Visit) -> None:
    _, warehouse = visit.language, visit.warehouse
    markup.title(_("Start a stock"))
    with st.container(key="ways"):
        with st.container(key="panel-own"):
            _show_naming(visit)
        with st.container(key="others"):
            # A demo that was cancelled can be finished.
            if all(e.id in STOCKS for e in (reading.stocks(warehouse) if warehouse.exists else ())):
                with st.container(key="panel-demo"):
                    _show_demo(visit)
            show_opening(visit)


def _show_naming(visit: Visit) -> None:
    _, warehouse, typed = visit.language, visit.warehouse, typed_in(visit, "new-stock")
    fields, name_key = Fields("new-stock", typed), f"name_{visit.language.code}"
    parts.part("heading", _("Your own records"))
    markup.paragraph(_("Name the stock. Its files come next."), "note")
    name = fields.text(name_key, _("Name of the stock"), "", _("Tanner crab")).strip()
    zone = fields.choice(
        "zone",
        _("Fishing zone"),
        None,
        zone_names(visit),
        placeholder=_("Choose, or type a code of your own"),
        accept_new_options=True,
    )
    species = fields.text("species", _("Scientific name"), "", "Chionoecetes bairdi").strip()
    proposed = "-".join(re.findall(r"\w+", f"{name} {zone or ''}".lower()))[:80].strip("-")
    stock = fields.text("id", _("Short name, for files and SQL"), "", proposed).strip() or proposed
    if not st.button(_("Create the stock"), type="primary"):
        return
    try:
        if not name:
            fields.explain({name_key: _("Give the stock a name.")})
            return
        known = reading.stocks(warehouse) if warehouse.exists else []
        if check_id(stock).casefold() in {each.id.casefold() for each in known}:
            raise ZapasError("There is such a stock already. Give this one another short name.")
        draft = draft_of(warehouse, stock)
        described = {name_key: name, "zone": zone, "species": species}
        values = {key: value for key, value in described.items() if value}
        usual = {"report": {"languages": [_.code]}}
        keep(warehouse, draft.updated(usual | draft.values() | values))
    except ZapasError as error:
        fields.explain({"id": _(error.message)})
        return
    typed.forget()
    visit.go("steps", stock=stock)


def _show_demo(visit: Visit) -> None:
    _, warehouse = visit.language, visit.warehouse
    parts.part("heading", _("The demo"))
    markup.paragraph(
        _("Simulated stocks, from their records to a TAC. It takes a few minutes to build."), "note"
    )
    if st.button(_("Load the demo"), disabled=jobs.is_running(visit, STOCKS_JOB)):
        folder = warehouse.path.parent / DEMO_FOLDER
        jobs.start(
            visit,
            STOCKS_JOB,
            _("Building the demo"),
            lambda progress: list(build_demo(warehouse, folder, _NO_REPORTS, progress)),
        )
        st.rerun()


def show_opening(visit: Visit) -> None:
    _, fields = visit.language, Fields("open", typed_in(visit, "open"))
    with st.container(key="panel-open"):
        parts.part("heading", _("A stock's folder"))
        markup.paragraph(_("Rerun a colleague's stock, or one whose folder has moved."), "note")
        written = fields.text("path", _("Path of the folder, or of its stock file"), "")
        if not st.button(_("Open and run"), disabled=jobs.is_running(visit, STOCKS_JOB)):
            return
        # Windows copies a path within quotes.
        path = visit.warehouse.path.parent / written.strip().strip('"')
        files = sorted(path.glob("*.toml")) if path.is_dir() else [path]
        if not written.strip() or not files:
            fields.explain({"path": _("There is no stock file (.toml) there.")})
            return
        jobs.start(
            visit,
            STOCKS_JOB,
            _("Running the stock file"),
            lambda progress: list(run_stock_files(visit.warehouse, files, _NO_REPORTS, progress)),
        )
        st.rerun()
