"""What the forecast assumes, and what the advice would be under the other plausible choices."""

from collections.abc import Iterator
from dataclasses import replace

from methods.advice.forecast import Forecast, direction
from methods.advice.rule import HarvestRule
from methods.advice.tac import Limits, set_tac
from warehouse.results.advice import Advice, Note, Premise, in_tonnes
from zapas.adapters.registry import adapter
from zapas.advice.case import Case
from zapas.advice.notes import as_note, chained, note


def premises(
    case: Case, advice: Advice, forecast: Forecast, rule: HarvestRule, limits: Limits
) -> Iterator[Premise]:
    """The model's own choice first. Each is followed under the advised TAC."""
    catches = [advice.tac_t or 0.0] * case.settings.forecast_years
    for said, projector in adapter(case.run.method).premises(case.run):
        under = replace(forecast, projector=projector) if projector else forecast
        ahead = under.under(catches)
        yield Premise(
            what=as_note("premise", said),
            tac_t=set_tac(rule, under, limits, case.settings.percentile).tac_t,
            first_t=ahead.at(advice.year).median_t,
            last_t=ahead.years[-1].median_t,
            risk=ahead.at(advice.year + 1).risk,
        )


def on_the_premises(advice: Advice) -> Iterator[Note]:
    """Where the forecast's direction turns on one, a reader must hear of it at once."""
    ways = [direction(each.first_t, each.last_t) for each in advice.premises]
    for way, other in zip(ways[1:], advice.premises[1:], strict=True):
        if way != ways[0]:
            said = [note(f"premise_{way}"), other.what]
            if in_tonnes(other.tac_t) != in_tonnes(advice.by_rule_t):
                said.append(note("premise_tac", tac=other.tac_t))
            yield chained("premise", said)
            return
