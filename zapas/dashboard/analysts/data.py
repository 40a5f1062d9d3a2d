"""The Data page: uploading a file, past imports with their undoing, and what is held by year."""

import altair as alt
import pandas as pd
import streamlit as st

from reports.common import theme
from reports.common.blocks import Block, Figure, Paragraph
from reports.common.language import Language
from warehouse.importing.results import RejectedRow
from warehouse.records import browsing, inventory
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.upload import show_upload
from zapas.dashboard.analysts.upload_rejected import show_rejected
from zapas.dashboard.analysts.upload_sheets import history
from zapas.dashboard.analysts.uploaded import Upload, uploads_of
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.downloads import offer_data
from zapas.dashboard.shared.reading import until_changed
from zapas.dashboard.shared.render import show_blocks
from zapas.dashboard.shared.visit import Visit, choose
from zapas.uploads.undoing import file_of, take_back
from zapas_core.messages import English

_UNDONE = "data-undone"
_ROW_PIXELS = 28
_MOST_YEARS_WITH_COUNTS = 25

import_history = until_changed(browsing.import_history)
_rejected = until_changed(browsing.rejected_rows)


def show(visit: Visit) -> None:
    _, warehouse = visit.language, visit.warehouse
    markup.title(_("Data"), _("Load records, take an import back, and see what each year holds."))
    parts.say_if_simulated(visit)
    views = {"upload": _("Upload a file"), "imports": _("Imports"), "coverage": _("Data by year")}
    view = parts.choose_view(visit, views)
    if view == "upload":
        show_upload(visit)
    elif not warehouse.exists or import_history(warehouse).empty:
        markup.next_step(_("Nothing has been imported yet"), _("Upload a file of records first."))
    elif view == "imports":
        _show_imports(visit)
    else:
        _show_coverage(visit)


def _show_imports(visit: Visit) -> None:
    _, imports = visit.language, import_history(visit.warehouse)
    if said := st.session_state.pop(_UNDONE, None):
        parts.part("done", _("The import was undone"), [_(each) for each in said])
    with st.container(key="panel-import"):
        with st.container(horizontal=True, vertical_alignment="center"):
            names = {
                str(row["import"]): f"{row['import']}: {row['file']} → {row['stocks']}"
                for row in imports.to_dict("records")
            }
            number = int(choose("import", _("Choose an import"), names, width=520))
            chosen = imports.set_index("import").loc[number]
            with st.popover(
                _("Undo this import"), disabled=bool(chosen["undone"]), key=f"undo-{number}"
            ):
                markup.paragraph(
                    _(
                        "Its records go, and any that it replaced come back. Runs are kept, and "
                        "those that used it become out of date."
                    )
                )
                confirmed = st.button(_("Undo import {number}", number=number), type="primary")
        if confirmed:
            with parts.problems_shown(_("The import was not undone"), _):
                st.session_state[_UNDONE] = take_back(visit.warehouse, number)
                st.session_state[f"undo-{number}"] = False
                st.rerun()
        if chosen["rejected"] and len(_rejected(visit.warehouse, number)):
            rows = _rejected(visit.warehouse, number).itertuples(index=False)
            parts.part("heading", _("Rejected rows"))
            show_rejected(
                [RejectedRow(line, English(why), text) for line, why, text in rows],
                chosen["rejected"],
                _,
            )
            with parts.problems_shown(_("The file cannot be opened"), _):
                _offer_mending(visit, number)
    with st.container(key="panel-imports"):
        _show_history(imports, _)


def _offer_mending(visit: Visit, number: int) -> None:
    """A listed file is opened as an upload, which remembers how it was read."""
    _, warehouse = visit.language, visit.warehouse
    past = next((e for e in history(warehouse) if e.number == number and not e.superseded_by), None)
    file = past and file_of(warehouse, past)
    if past and file and st.button(_("Mend these rows")):
        with file.open("rb") as content:
            uploads_of(warehouse)[past.stock] = Upload.of(file.name, content)
        st.query_params.update(view="upload", stock=past.stock, kind=past.kind)
        st.rerun()


def _show_history(imports: pd.DataFrame, _: Language) -> None:
    header = [
        *("№", _("Time, UTC"), _("Stock id"), _("Kind of record"), _("File name")),
        *(_("Loaded"), _("Skipped"), _("Rejected"), _("Replaced"), ""),
    ]
    rows = [
        [
            *(row["import"], f"{row['imported_at']:%Y-%m-%d %H:%M}", row["stocks"]),
            *(_(KINDS[row["kind"]].title), row["file"]),
            *(row[fate] for fate in ("loaded", "skipped", "rejected", "replaced")),
            _("undone") if row["undone"] else "",
        ]
        for row in imports.to_dict("records")
    ]
    parts.show_rows(header, rows, _)
    offer_data(header, lambda: rows, _, "imports")


def _show_coverage(visit: Visit) -> None:
    _ = visit.language
    names = {stock.id: stock.id for stock in reading.stocks(visit.warehouse)}
    if not names:
        markup.next_step(_("Nothing has been imported yet"), _("Upload a file of records first."))
        return
    stock = choose("stock", _("Choose a stock"), names)
    show_blocks(_coverage_blocks(visit.warehouse, stock, _), _, f"{stock}-coverage")


@until_changed
def _coverage_blocks(warehouse: Warehouse, stock: str, _: Language) -> list[Block]:
    held = inventory.coverage(warehouse, stock)
    held["row"] = [
        ": ".join(filter(None, [_(KINDS[kind].title), source]))
        for kind, source in zip(held["kind"], held["source"].fillna(""), strict=True)
    ]
    dated, undated = held[held["year"].notna()], held[held["year"].isna()]
    blocks: list[Block] = [_coverage_figure(dated, _)] if len(dated) else []
    if len(undated):
        names = "; ".join(f"{row.row} ({_.number(row.records)})" for row in undated.itertuples())
        blocks.append(Paragraph(_("Records with no year: {names}.", names=names), "note"))
    return blocks or [Paragraph(_("This stock has no records."), "note")]


def _coverage_figure(held: pd.DataFrame, _: Language) -> Figure:
    held = held.astype({"year": int})
    years, rows = list(range(held["year"].min(), held["year"].max() + 1)), held["row"].unique()
    shares = held.assign(share=held["records"] / held.groupby("row")["records"].transform("max"))
    base = alt.Chart(shares[["row", "year", "records", "share"]]).encode(
        x=alt.X(
            "year:O",
            title=None,
            scale=alt.Scale(domain=years),
            axis=alt.Axis(orient="top", labelAngle=0, labelOverlap=True, labelSeparation=6),
        ),
        y=alt.Y(
            "row:N",
            title=None,
            sort=list(rows),
            axis=alt.Axis(labelLimit=280, labelPadding=8, ticks=False, domain=False),
        ),
        tooltip=[
            alt.Tooltip("row:N", title=_("Source")),
            alt.Tooltip("year:O", title=_("Year")),
            alt.Tooltip("records:Q", title=_("Number of records"), format=","),
        ],
    )
    shade = alt.Scale(domain=[0, 1], range=["#EAF3F8", "#8CC3E3"], interpolate="rgb")
    layers = [
        base.mark_rect(stroke="white", strokeWidth=2).encode(
            color=alt.Color("share:Q", scale=shade, legend=None)
        )
    ]
    if len(years) <= _MOST_YEARS_WITH_COUNTS:
        counts = alt.Text("records:Q", format=",")
        layers.append(base.mark_text(color=theme.INK, fontSize=11).encode(text=counts))
    caption = _(
        "Records by year and source; daily reports by season, and each haul counted once. "
        "The darkest cell of a row is its fullest year."
    )
    chart = alt.layer(*layers).properties(height=_ROW_PIXELS * len(rows))
    return Figure(chart, caption, caption, held.drop(columns="row"))
