"""How a method describes itself and its runs to readers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from reports.blocks import Block
from reports.language import Language
from warehouse.runs import Run


@dataclass(frozen=True)
class Presentation:
    """One for each method. Its wording is English marked with `N_`, translated when shown.

    `scope` says what the headline figure is: the `whole` stock, the part `available` on the
    fishing ground, a relative `index`, or `other`. `level` is the information level: 1 for a
    structured model, 2 for a production model, 3 for indicators.

    `method` gives the equations with their explanation, for the settings of one run.
    `diagnostics` gives that run's own figures and tables, the most telling first. Stock size by
    year and the list of checks are drawn for every method alike, so they are not among them.
    Both read the run alone, and only those detail tables that are in `run.table_names`.
    """

    title: str
    measures: str
    assumptions: tuple[str, ...]
    references: tuple[str, ...]
    scope: Literal["whole", "available", "index", "other"]
    level: Literal[1, 2, 3]
    colour: str
    method: Callable[[Run, Language], list[Block]]
    diagnostics: Callable[[Run, Language], list[Block]]
