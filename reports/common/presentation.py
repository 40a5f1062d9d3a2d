"""How a method describes itself and its runs to readers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from reports.common.blocks import Block
from reports.common.language import Language
from warehouse.results.runs import Run
from zapas_core.arrays import Floats

# From the most informative to the least.
Scope = Literal["whole", "available", "index", "other"]


@dataclass(frozen=True)
class Scenarios:
    """For a model that is run several times on one stock, under different priors.

    `figures` gives one run's row of the comparison, and `blocks` the comparison for readers, with
    the leading run first. `msy_draws` gives a run's draws of MSY in tonnes, or none.
    """

    figures: Callable[[Run], dict[str, float | None]]
    blocks: Callable[[Sequence[Run], Language], list[Block]]
    msy_draws: Callable[[Run], Floats]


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

    `status` gives the run's own picture of the stock's state for managers, such as a Kobe plot.
    It and `scenarios` are reached through `reports.methods.scenarios`. `credit` says whose
    figures a run holds, where they are not ours, and goes wherever the run is named.
    `idle_settings` are those that a run stores but takes no notice of, which reports leave out.
    """

    title: str
    measures: str
    assumptions: tuple[str, ...]
    references: tuple[str, ...]
    scope: Scope
    level: Literal[1, 2, 3]
    colour: str
    method: Callable[[Run, Language], list[Block]]
    diagnostics: Callable[[Run, Language], list[Block]]
    status: Callable[[Run, Language], list[Block]] | None = None
    scenarios: Scenarios | None = None
    credit: Callable[[Run], str] | None = None
    variant: Callable[[Run], "Presentation | None"] | None = None
    idle_settings: Callable[[Run], Sequence[str]] = lambda run: ()

    def of(self, run: Run) -> "Presentation":
        """The one for this run. A `variant` is for runs that measure another thing."""
        return (self.variant and self.variant(run)) or self

    @property
    def dated_by_survey(self) -> bool:
        """Whether its years are those of surveys, where others' are those of the fishery."""
        return self.scope == "whole" and self.level == 3
