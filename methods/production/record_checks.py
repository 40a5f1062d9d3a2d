"""Checks of the records behind a production model: gaps, slips, and a survey that it denies."""

from collections.abc import Iterator

import numpy as np

from methods.production.inputs import Prepared
from methods.production.settings import ProductionThresholds
from methods.production.summaries import Summary
from methods.shared.annual_catches import list_years
from methods.shared.left_out import series_gaps
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_
from zapas_core.units import tonnes_per_unit

# A series in one of these is taken for a survey of the whole stock.
SURVEY_UNITS = ("t", "т", "tonnes", "тонн", "thousand t", "тыс. т")


def record_checks(prepared: Prepared, limits: ProductionThresholds) -> Iterator[Check]:
    """What can be told before any fit."""
    for series in prepared.series:
        if series.zero_years:
            yield Check(
                "zero_index",
                N_("Index values of zero, left out"),
                len(series.zero_years),
                0,
                "warn",
                N_("A zero has no logarithm. Leaving it out makes the stock look larger."),
                subject=f"{series.name}: {list_years(series.zero_years)}",
            )
    years = np.array(prepared.years)
    observed = {
        series.name: {*years[np.isfinite(values)].tolist(), *series.zero_years}
        for series, values in zip(prepared.series, prepared.model.indices.T, strict=True)
    }
    yield from series_gaps(observed, prepared.years[-1])
    blind = len(prepared.years) - 1 - int(prepared.indexed_rows[-1])
    yield Check(
        "years_without_index",
        N_("Years since the last index"),
        blind,
        limits.years_without_index,
        verdict(warn=blind > limits.years_without_index),
        N_("The last years rest on catches alone. Add a recent index, or set last_year."),
    )
    catches = prepared.model.catches
    second, largest = np.sort(catches)[-2:].tolist()
    if largest > limits.catch_spike * second > 0:
        yield Check(
            "catch_spike",
            N_("Largest catch over the next largest"),
            largest / second,
            limits.catch_spike,
            "warn",
            N_("That year sets the size of the stock. Check its unit and its decimal point."),
            subject=str(prepared.years[int(catches.argmax())]),
        )


def misfit_checks(summary: Summary, limits: ProductionThresholds) -> Iterator[Check]:
    """Where a converged fit is at odds with a series."""
    for column, series in enumerate(summary.prepared.series):
        rows = [row for row in summary.observed if row.series == series.name]
        worst = max(rows, key=lambda row: abs(row.standardised_residual))
        if abs(worst.standardised_residual) > limits.outlying_index:
            yield Check(
                "outlying_index",
                N_("Largest standardised residual"),
                abs(worst.standardised_residual),
                limits.outlying_index,
                "warn",
                N_("One wrong value takes the weight off its whole series. Check that record."),
                subject=f"{series.name}: {worst.year}",
            )
        unit = series.unit.strip().casefold()
        if unit in SURVEY_UNITS and (tonnes := tonnes_per_unit(unit)):
            q = float(np.median(summary.draws.q[..., column])) * tonnes
            fails = q > limits.survey_q_fail
            yield Check(
                "survey_q",
                N_("Biomass in the series over biomass in the model"),
                q,
                limits.survey_q_fail if fails else limits.survey_q,
                verdict(warn=q > limits.survey_q, fail=fails),
                N_(
                    "The model takes its scale from the catches and k_prior, and finds less than "
                    "the survey saw. Set catchability_prior or k_prior, and check the units."
                ),
                subject=series.name,
            )
