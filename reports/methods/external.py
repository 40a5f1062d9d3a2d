"""How an estimate made elsewhere is described: by whose it is."""

from weakref import WeakKeyDictionary

from reports.common import theme
from reports.common.blocks import Block, Paragraph
from reports.common.language import Language
from reports.common.presentation import Presentation
from warehouse.results.runs import Run
from zapas_core.messages import N_

# A run's label is asked for many times, and each reading of a table opens the warehouse.
_credits: WeakKeyDictionary[Run, str] = WeakKeyDictionary()


def _credit(run: Run) -> str:
    if run not in _credits:
        sources = "; ".join(run.table("sources")["source"])
        _credits[run] = sources or run.settings["series"]
    return _credits[run]


def _method(run: Run, _: Language) -> list[Block]:
    said = [
        _(
            "Source: {source}. Zapas has neither computed nor checked these figures.",
            source=_credit(run),
        )
    ]
    if run.estimates["se"].notna().any():
        said.append(_("Their errors are taken to be lognormal."))
    if run.settings["quantity"] == "abundance" and run.mean_weight_kg:
        weight = _.number(run.mean_weight_kg)
        said.append(_("Numbers become tonnes at {weight} kg each.", weight=weight))
    return [Paragraph(" ".join(said))]


PRESENTATION = Presentation(
    title=N_("Outside estimate"),
    measures=N_("The stock, or an index of it, as it was worked out elsewhere."),
    assumptions=(N_("The figures are of the commercial stock, and were made alike in all years."),),
    references=(),
    scope="whole",
    level=3,
    colour=theme.INK,
    method=_method,
    diagnostics=lambda run, _: [],
    credit=_credit,
)
