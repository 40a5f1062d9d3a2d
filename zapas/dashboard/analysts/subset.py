"""Narrowing a method's records by filters and SQL, with a count of what is left."""

import math
from collections.abc import Sequence
from typing import Any

import streamlit as st

from reports.common.language import Language
from warehouse.records import browsing
from warehouse.records.browsing import Facets
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import literal
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.fields import Typed
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.reading import until_changed
from zapas.dashboard.shared.visit import Visit

facets_of = until_changed(browsing.facets)
count_of = until_changed(browsing.count_records)


def show_subset(visit: Visit, stock: str, kind: str, start: str | None, typed: Typed) -> str | None:
    """Give the predicate. Its written part is the address's `where`, or else `start`."""
    _ = visit.language
    facets = facets_of(visit.warehouse, kind, stock)
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.part("heading", _("Subset: {where}", where=_(KINDS[kind].title).lower()))
        filters = _show_filters(facets, kind, typed, _)
    written = _show_editor(facets, kind, start, f"subset-where-{typed.generation}", _)
    where = joined(filters, written)
    if filters:
        st.code(where, language=None, wrap_lines=True)
    with parts.problems_shown(_("This subset cannot be used"), _):
        count = count_of(visit.warehouse, kind, stock, where)
        if facets.records:
            said = {"count": _.number(count), "total": _.number(facets.records)}
            parts.part("count", _("Records chosen: {count} of {total}", **said))
        elif kind == "indices":
            note = _("No index is imported. Name other assessments' series in the settings.")
            markup.paragraph(note, "note")
        else:
            note = _("This stock has no such records. Import them, or choose another method.")
            markup.paragraph(note, "warning")
    return where


def joined(filters: Sequence[str], written: str) -> str | None:
    """All of the conditions at once. The written one may hold an OR, or end in a comment."""
    written = written.strip()
    if filters and written:
        written = f"({written}\n)" if "--" in written else f"({written})"
    return " AND ".join(filter(None, [*filters, written])) or None


def _show_filters(facets: Facets, kind: str, typed: Typed, _: Language) -> list[str]:
    conditions: list[str] = []
    with st.popover(_("Filters"), icon=":material/filter_list:", disabled=not facets.records):
        if len(facets.years) > 1:
            years = (facets.years[0], facets.years[-1])
            conditions += _range(KINDS[kind].year, _("Years"), years, typed)
        if facets.depths:
            depths = (math.floor(facets.depths[0]), math.ceil(facets.depths[1]))
            conditions += _range("depth_m", _("Depth, m"), depths, typed)
        for column, values in facets.choices.items():
            if len(values) > 1 and (chosen := _some_of(column, values, typed, _)):
                conditions.append(f"{column} IN ({', '.join(map(literal, chosen))})")
        if facets.flagged:
            label = _("Leave out doubtful records ({count})", count=_.number(facets.flagged))
            if st.checkbox(label, **_kept(typed, "flags", False)):
                conditions.append("flags = ''")
    return conditions


def _range(column: str, label: str, whole: tuple[int, int], typed: Typed) -> list[str]:
    kept = _kept(typed, f"{column}-{whole}", whole)
    low, high = st.slider(label, *whole, format="%d", width=340, **kept)
    return [] if (low, high) == whole else [f"{column} BETWEEN {low} AND {high}"]


def _some_of(column: str, values: list[str], typed: Typed, _: Language) -> list[str]:
    kept = _kept(typed, f"{column}-{hash(tuple(values))}", [])
    return st.multiselect(
        f"`{column}`", values, placeholder=_("Any"), select_all=False, width=340, **kept
    )


def _kept(typed: Typed, name: str, start: object) -> dict[str, Any]:
    """The arguments that keep a filter with what else is typed into the form, and as long."""
    path, key = f"filter {name}", f"filter-{typed.generation}-{name}"
    st.session_state[key] = typed.values.get(path, start)
    return {"key": key, "on_change": lambda: typed.values.update({path: st.session_state[key]})}


def _show_editor(facets: Facets, kind: str, start: str | None, key: str, _: Language) -> str:
    # A condition on one kind of record is dropped when the method changes to read another.
    last_kind, last_where = st.session_state.get("subset-last", (kind, None))
    if last_kind != kind and last_where == st.query_params.get("where"):
        st.query_params.pop("where", None)
    st.session_state["subset-last"] = (kind, st.query_params.get("where"))
    written = st.session_state[key] = st.query_params.get("where", start or "")

    def into_address() -> None:
        st.query_params["where"] = st.session_state[key]

    st.text_area(
        _("SQL condition"),
        key=key,
        on_change=into_address,
        placeholder=f"{KINDS[kind].year} >= {min(facets.years, default=2015)}",
        help=_("Columns: {names}", names=parts.literally(", ".join(facets.columns))),
        height=68,
    )
    return written
