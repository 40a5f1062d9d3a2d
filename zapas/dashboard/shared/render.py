"""The dashboard's one renderer of blocks."""

import copy
from collections.abc import Iterable
from itertools import groupby
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st

from reports.common import theme
from reports.common.blocks import Block, Equation, Figure, Paragraph, Table
from reports.common.language import Language
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.downloads import offer_chart_data, offer_data

_PANELS = ("vconcat", "hconcat", "concat", "facet", "repeat")
# In characters.
_NARROWEST_COLUMN, _HALF_PAGE = 11, 90
_ROWS_SHOWN_WHOLE = 16

_specifications: WeakKeyDictionary[Figure, dict[str, Any]] = WeakKeyDictionary()


def show_blocks(blocks: Iterable[Block], _: Language, name: str) -> None:
    """Show blocks in order, with neighbouring figures and tables abreast where the screen allows.

    `name` starts the names of the downloads, and must be unique on the page.
    """
    named = [(block, f"{name}-{number}") for number, block in enumerate(blocks, start=1)]
    for are_cards, neighbours in groupby(
        named, key=lambda each: isinstance(each[0], Figure | Table)
    ):
        group = list(neighbours)
        with st.container(key=f"{'cards' if are_cards else 'text'}-{group[0][1]}"):
            for block, own_name in group:
                _show(block, _, own_name)


def _show(block: Block, _: Language, name: str) -> None:
    match block:
        case Paragraph():
            markup.paragraph(block.text, block.tone)
        case Equation():
            st.latex(block.latex)
        case Table():
            with st.container(key=f"card-{'wide-' if _is_wide(block) else ''}{name}"):
                markup.part("table", block, _scrolling(block, _), _ends_in_the_latest(block))
                offer_data(block.header, lambda: block.rows, _, name)
        case Figure():
            with st.container(key=f"card-{name}"):
                _chart(block, _)
                markup.part("caption", block.caption)
                offer_chart_data(block.data, block.key, _, name)


def _scrolling(table: Table, _: Language) -> str:
    """What is said under a table that is too long to be shown whole."""
    if len(table.rows) <= _ROWS_SHOWN_WHOLE:
        return ""
    return _("Rows: {count}. Scroll the table to see them all.", count=_.number(len(table.rows)))


def _ends_in_the_latest(table: Table) -> bool:
    """Whether its rows go by rising years, so that it should open at its end."""
    years = [row[0][:4] for row in table.rows if row[0][:4].isdigit()]
    return len(years) > len(table.rows) / 2 and years == sorted(years)


def _is_wide(table: Table) -> bool:
    """Whether its longest cells would be cramped in half of the page."""
    longest = (max(map(len, column)) for column in zip(*table.rows, strict=False))
    return sum(max(length, _NARROWEST_COLUMN) for length in longest) > _HALF_PAGE


def chart_specification(figure: Figure, _: Language) -> dict[str, Any]:
    """A copy of the figure's themed Vega-Lite, which is worked out once."""
    if figure not in _specifications:
        _specifications[figure] = _specification(figure, _)
    return copy.deepcopy(_specifications[figure])


def _chart(figure: Figure, _: Language) -> None:
    specification = chart_specification(figure, _)
    sized = specification["autosize"]["type"] == "pad"
    st.vega_lite_chart(
        spec=specification, theme=None, width="content" if sized else "stretch", alt=figure.alt
    )


def _specification(figure: Figure, _: Language) -> dict[str, Any]:
    """The themed chart, with a tooltip on every mark that has none of its own."""
    specification = theme.themed(figure.chart, _)
    # A specification's own height is that of the plot; Streamlit would fit the legend into it too.
    panels = specification.get("vconcat", [specification])
    sized = any(key in panel for panel in panels for key in _PANELS)
    specification["autosize"] = {"type": "pad" if sized else "fit-x", "contains": "padding"}
    if not sized:
        for panel in specification.get("vconcat", ()):
            panel.pop("width", None)
    specification["config"]["mark"]["tooltip"] = True
    return specification
