"""What can be told of outside figures from their own course."""

from collections.abc import Iterator, Sequence
from statistics import median

from zapas_core.estimates import Check, Estimate
from zapas_core.messages import N_

# As for the flag of the same name.
YEAR_SCALE = 200
# A decimal point that is one place out gives about ten.
FAR_OFF = 7
_NEAREST, _FEWEST = 5, 3


def checks(estimates: Sequence[Estimate]) -> Iterator[Check]:
    """Only of the years that do not pass. Each is set against the median of the nearest ones."""
    figures = {
        each.year or 0: each.value for each in estimates if each.quantity == estimates[0].quantity
    }
    positive = {year: value for year, value in figures.items() if value}
    for year, value in figures.items():
        if not value:
            title = N_("A figure of zero")
            step = N_("If there was no survey that year, leave its figure blank.")
            yield Check("zero_figure", title, None, None, "warn", step, year=year)
            continue
        others = sorted(positive.keys() - {year}, key=lambda other: (abs(other - year), other))
        usual = median([positive[other] for other in others[:_NEAREST]] or [value])
        times = max(value / usual, usual / value)
        title = N_("Times that a figure is off those of the nearest years")
        step = N_("Check that year's unit, mend the file, and import it again.")
        if times > YEAR_SCALE:
            yield Check("year_scale", title, times, YEAR_SCALE, "fail", step, year=year)
        elif times > FAR_OFF and len(others) >= _FEWEST:
            yield Check("far_figure", title, times, FAR_OFF, "warn", step, year=year)
