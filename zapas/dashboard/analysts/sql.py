"""The SQL page: an editor, worked queries and the data dictionary."""

from collections.abc import Hashable
from dataclasses import dataclass

import pandas as pd
import streamlit as st

from reports.common.language import Language
from warehouse.export import spreadsheets, worker
from warehouse.export.queries import PLAN
from warehouse.records import browsing
from warehouse.storage import dictionary
from zapas.dashboard.analysts import parts, worked
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.downloads import csv_bytes
from zapas.dashboard.shared.reading import file_state, until_changed
from zapas.dashboard.shared.visit import Visit

_ROWS_SHOWN = 200
_EDITOR, _RESULT, _WORKED = "sql-editor", "sql-result", "sql-worked"

_columns = until_changed(browsing.public_columns)


@dataclass(frozen=True)
class _Result:
    answer: worker.Answer
    state: Hashable


def show(visit: Visit) -> None:
    _ = visit.language
    markup.title("SQL", _("Ask the warehouse anything. A query only reads, and reaches no file."))
    parts.say_if_simulated(visit)
    with st.container(key="desk"):
        with st.container(key="wide"):
            if _show_editor(visit):
                _run(visit)
            if result := st.session_state.get(_RESULT):
                _show_result(visit, result)
        with st.container(key="panel-dictionary"):
            _show_dictionary(visit)


def _show_editor(visit: Visit) -> bool:
    """Whether the query is to be run."""
    _ = visit.language
    stocks = [stock.id for stock in reading.stocks(visit.warehouse)]
    stock = st.query_params.get("stock", "")
    stock = stock if stock in stocks else stocks[0]

    def take_worked_query() -> None:
        if name := st.session_state[_WORKED + _.code]:
            st.session_state[_EDITOR] = worked.worked_query(name, stock)
            st.session_state.pop(_RESULT, None)

    st.session_state.setdefault(_EDITOR, worked.worked_query("season_totals", stock))
    with st.container(key="panel-editor"):
        with st.container(horizontal=True, vertical_alignment="center"):
            parts.part("heading", _("Query"))
            st.selectbox(
                _("Worked queries"),
                list(worked.TITLES),
                index=None,
                format_func=lambda name: _(worked.TITLES[name]),
                placeholder=_("Worked queries"),
                label_visibility="collapsed",
                key=_WORKED + _.code,
                on_change=take_worked_query,
                width=420,
            )
        with st.form("sql", border=False):
            st.text_area(
                _("Query"),
                key=_EDITOR,
                height=180,
                label_visibility="collapsed",
                persist_state="session",
            )
            with st.container(horizontal=True, vertical_alignment="center"):
                asked = st.form_submit_button(_("Run the query"), type="primary")
                markup.paragraph("Ctrl+Enter", "note")
    return asked


def _run(visit: Visit) -> None:
    _ = visit.language
    st.session_state.pop(_RESULT, None)
    with parts.problems_shown(_("The query was not run"), _), st.spinner(_("Running the query…")):
        state = file_state(visit.warehouse)
        answer = worker.ask(visit.warehouse, st.session_state[_EDITOR])
        st.session_state[_RESULT] = _Result(answer, state)


def _show_result(visit: Visit, result: _Result) -> None:
    _, answer = visit.language, result.answer
    table = answer.table
    with st.container(key="panel-result"):
        with st.container(horizontal=True, vertical_alignment="center"):
            said = [_("Rows: {count}", count=_.number(len(table)))]
            if not answer.complete:
                said = [_("Rows: over {count}", count=_.number(len(table)))]
            if len(table) > _ROWS_SHOWN:
                said.append(_("the first {count} are shown", count=_ROWS_SHOWN))
            said.append(_("{seconds} s", seconds=_.number(answer.seconds, 1)))
            parts.part("count", " · ".join(said))
            if answer.complete:
                _offer_downloads(answer, _)
        if not answer.complete:
            advice = _(
                "That is too many to download here. Narrow the query, or use zapas sql or "
                "zapas export in a terminal."
            )
            markup.paragraph(advice, "warning")
        if result.state != file_state(visit.warehouse):
            markup.paragraph(_("The warehouse has changed since. Run the query again."), "warning")
        if table.column_names == [PLAN]:
            st.code("\n".join(map(str, table[PLAN].to_pylist())), language=None)
            return
        shown = table.slice(0, _ROWS_SHOWN).to_pylist()
        parts.show_rows(table.column_names, [list(row.values()) for row in shown], _)


def _offer_downloads(answer: worker.Answer, _: Language) -> None:
    """A file is written only when it is asked for."""

    def frame() -> pd.DataFrame:
        columns = answer.table.to_pydict().items()
        return pd.DataFrame({name: pd.Series(cells, dtype=object) for name, cells in columns})

    writers = {
        ("CSV", "csv"): lambda: csv_bytes(
            answer.table.column_names, frame().itertuples(index=False), _
        ),
        ("Excel", "xlsx"): lambda: spreadsheets.xlsx_bytes({"query": frame()}),
    }
    for (label, suffix), write in writers.items():
        st.download_button(
            label, write, f"query.{suffix}", on_click="ignore", icon=":material/download:"
        )


def _show_dictionary(visit: Visit) -> None:
    _ = visit.language
    parts.part("heading", _("Data dictionary"))
    table = st.selectbox(
        _("Table"), list(dictionary.TABLES), key="sql-table", label_visibility="collapsed"
    )
    markup.paragraph(_(dictionary.TABLES[table]), "note")
    columns = _columns(visit.warehouse)
    own = columns[columns["table"] == table]
    parts.part(
        "dictionary",
        [
            (name, sql_type.lower(), _(dictionary.describe(table, name)))
            for name, sql_type in zip(own["column"], own["type"], strict=True)
        ],
    )
