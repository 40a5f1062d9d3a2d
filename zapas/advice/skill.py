"""What a reader must be told of a basis whose past forecasts did badly."""

from collections.abc import Iterator

from warehouse.results.advice import Note
from warehouse.results.runs import Run
from zapas.adapters.consequences import CONSEQUENCES
from zapas_core.estimates import FORECAST_CHECKS, HORIZONS, mase_figure
from zapas_core.messages import N_

# By check, and by the horizons at which it warns.
_HOW_BADLY: dict[str, dict[tuple[int, ...], str]] = {
    "forecast_mase": {
        (1,): N_("MASE, the ratio of their errors, is {first} one year ahead."),
        (2,): N_("MASE, the ratio of their errors, is {second} two years ahead."),
        (1, 2): N_(
            "MASE, the ratio of their errors, is {first} one year ahead and {second} two years "
            "ahead."
        ),
    },
    "forecast_coverage": {
        (1,): N_("One year ahead, {first} were within them."),
        (2,): N_("Two years ahead, {second} were within them."),
        (1, 2): N_("One year ahead {first} were within them, and two years ahead {second}."),
    },
}
_NAMES = {1: "first", 2: "second"}


def poor_forecasts(run: Run) -> Iterator[Note]:
    """A note for each check of past forecasts that warns, with its figures."""
    for name in FORECAST_CHECKS:
        warned = {e.subject: e.value or 0.0 for e in run.checks_that("warn") if e.name == name}
        found = {years: warned[horizon] for years, horizon in HORIZONS.items() if horizon in warned}
        if not found:
            continue
        figures = {
            _NAMES[years]: str(mase_figure(value)) if name == "forecast_mase" else f"{value:.0%}"
            for years, value in found.items()
        }
        known = CONSEQUENCES[name]
        yield Note(
            code=name,
            text=N_('Assessment "{assessment}".'),
            more=(known.fault, _HOW_BADLY[name][tuple(found)], known.effect),
            values={"assessment": run.assessment, **figures},
            figures=tuple(figures),
            warning=True,
        )
