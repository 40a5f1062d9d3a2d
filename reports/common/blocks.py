"""The pieces that both the dashboard and the report are made of.

All text is plain and already in the reader's language; each renderer escapes it.
In a TAC report, a block whose `annex` is set leaves the body for the technical annex.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import altair as alt
import pandas as pd


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Literal["plain", "note", "warning"] = "plain"
    annex: bool = False


@dataclass(frozen=True)
class Key:
    """What a figure's data mean, beyond the usual columns that `figure_data` knows.

    `measure` names the column `value` and its limits, with the unit. `columns` are the headings of
    others, blank for one to leave out, and `cells` the words for codes.
    """

    measure: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    cells: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Figure:
    """A chart with its caption, its description for those who cannot see it, and its data.

    A single or layered chart leaves its width to the renderer. One with panels sets their size,
    to at most `theme.WIDTH` by `theme.MAX_HEIGHT` in all. The renderer applies the theme.
    `runs` are the runs that it is drawn from. A `dashboard_only` one stays out of reports.
    """

    chart: alt.TopLevelMixin
    caption: str
    alt: str
    data: pd.DataFrame
    runs: Sequence[int] = ()
    dashboard_only: bool = False
    annex: bool = False
    key: Key = field(default_factory=Key)


@dataclass(frozen=True, eq=False)
class Table:
    """Formatted cells. The first `text_columns` are set to the left, the others to the right.

    `totals` are the positions of the rows that sum up others.
    """

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    note: str = ""
    runs: Sequence[int] = ()
    dashboard_only: bool = False
    totals: Sequence[int] = ()
    annex: bool = False


@dataclass(frozen=True)
class Equation:
    """LaTeX of our own, never a user's."""

    latex: str
    annex: bool = False


Block = Paragraph | Figure | Table | Equation


def annexed(blocks: Iterable[Block | None]) -> list[Block]:
    """These blocks, for the technical annex. The dashboard shows them where they stand."""
    return [replace(block, annex=True) for block in blocks if block is not None]
