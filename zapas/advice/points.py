"""Reference points in tonnes, from the amounts and rules in the stock file."""

from collections.abc import Iterable
from statistics import fmean

from warehouse.records.stocks import Stock
from warehouse.results.advice import Note, Points, ReferencePoint
from warehouse.results.runs import Run
from zapas.advice import estimates
from zapas.advice.notes import note
from zapas.advice.settings import AdviceSettings, Estimates, Point, ReferencePoints
from zapas.settings.validation import validated
from zapas_core.errors import ZapasError


def reference_points(stock: Stock, runs: Iterable[Run]) -> Points:
    """A stock's points from its latest runs, whether or not it has advice.

    A point that cannot be worked out has no `tonnes`, and its `derivation` says why.
    """
    advice, given = stock.definition.advice, stock.definition.reference_points
    wanted = validated(ReferencePoints, given, noun="key")
    named = {run.assessment: run for run in runs if run.stock == stock.id}
    chosen = wanted.basis
    if chosen is None and advice:
        chosen = validated(AdviceSettings, advice, noun="key").basis
    if chosen is None and len(named) == 1:
        chosen = Estimates(assessment=next(iter(named)))
    run = named.get(chosen.assessment) if chosen else None
    weight_kg = (estimates.mean_weight_kg(run) if run else None) or stock.mean_weight_kg
    try:
        return in_tonnes(wanted, run, chosen, weight_kg)
    except ZapasError:
        # The basis does not say which survey or series it means.
        return in_tonnes(wanted, None, None, weight_kg)


def in_tonnes(
    wanted: ReferencePoints, run: Run | None, chosen: Estimates | None, weight_kg: float | None
) -> Points:
    """Rules are read from the run, and numbers become tonnes by the weight."""
    return Points(
        limit=_point(wanted.limit, run, chosen, weight_kg) if wanted.limit else None,
        target=_point(wanted.target, run, chosen, weight_kg) if wanted.target else None,
    )


def _point(
    point: Point, run: Run | None, chosen: Estimates | None, weight_kg: float | None
) -> ReferencePoint:
    tonnes: float | None
    if point.tonnes is not None:
        tonnes, derivation = point.tonnes, note("in_tonnes")
    elif point.individuals is not None:
        tonnes = point.individuals * weight_kg / 1000 if weight_kg else None
        derivation = note("in_individuals" if weight_kg else "point_needs_weight")
    elif run is None or chosen is None:
        tonnes, derivation = None, note("point_needs_basis")
    elif point.rule == "bmsy":
        tonnes = estimates.parameter(run, "bmsy")
        derivation = note("bmsy" if tonnes else "point_needs_bmsy", assessment=run.assessment)
    else:
        tonnes, derivation = _observed(point, run, chosen)
    return ReferencePoint(
        tonnes=None if tonnes is None else tonnes * point.times,
        derivation=derivation,
        run=run.id if run and point.rule else None,
        **point.model_dump(
            include={"individuals", "rule", "times", "source", "illustrative", "reason"}
        ),
    )


def _observed(point: Point, run: Run, chosen: Estimates) -> tuple[float | None, Note]:
    """A year that failed a check of its own sets no point."""
    failed = [check for check in run.checks_that("fail") if check.year is not None]
    years = [
        each
        for each in estimates.stock_estimates(run, chosen)
        if point.covers(each.year)
        and not any(check.bears_on(each.year, each.survey) for check in failed)
    ]
    name = run.assessment
    if not years:
        return None, note("point_needs_estimates", assessment=name)
    if point.rule == "mean_observed":
        said = note(
            "mean_observed",
            assessment=name,
            first=years[0].year + run.lag,
            last=years[-1].year + run.lag,
        )
        return fmean(each.value_t for each in years), said
    pick = min if point.rule == "lowest_observed" else max
    extreme = pick(years, key=lambda each: each.value_t)
    return extreme.value_t, note(str(point.rule), assessment=name, year=extreme.year + run.lag)
