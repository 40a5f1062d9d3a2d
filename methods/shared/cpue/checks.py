"""The checks that a GLM and a GAM have in common."""

from collections.abc import Iterator, Sequence

import numpy as np

from methods.shared.cpue.index import (
    NOT_COMPARABLE,
    NOT_CONVERGED,
    TOO_FEW_REPORTS,
    TOO_FEW_YEARS,
    IndexResult,
    YearIndex,
    yearly,
)
from methods.shared.cpue.observations import Observations
from methods.shared.cpue.settings import IndexThresholds
from methods.shared.regression.design import BLANK, Codes, Identification
from methods.shared.regression.tweedie import HIGHEST_POWER, LOWEST_POWER
from zapas_core.estimates import Check, NoEstimate, verdict
from zapas_core.messages import N_

# The 1% point of the Kolmogorov distance, times the root of the sample's size.
KOLMOGOROV = 1.63
# Among fewer catches, one is often the greater part by chance.
MANY_CATCHES = 30
_REFUSALS = {
    NOT_COMPARABLE: (
        "linked_years",
        N_("The year can be compared with the others"),
        N_(
            "Fleets that share no year cannot be joined. Index each period on its own with "
            "--where, or leave out the factor that splits them."
        ),
    ),
    TOO_FEW_YEARS: (
        "years",
        N_("At least two years have a catch"),
        N_("Widen the subset, or import more years."),
    ),
    TOO_FEW_REPORTS: (
        "freedom",
        N_("There are more reports than coefficients"),
        N_("Use fewer terms, or widen the subset."),
    ),
    NOT_CONVERGED: (
        "convergence",
        N_("The fit converged"),
        N_("Look for impossible catches or efforts, use fewer terms, or fix the power."),
    ),
}


def refused(
    data: Observations,
    reasons: Sequence[NoEstimate | None],
    limits: IndexThresholds,
    otherwise: NoEstimate | None = None,
) -> IndexResult:
    """The result where no year has an index."""
    years = yearly(data, data.by_year(), [reason or otherwise for reason in reasons])
    return IndexResult(years, data.effort_kind, tuple(data_checks(data, years, limits)))


def data_checks(
    data: Observations, years: Sequence[YearIndex], limits: IndexThresholds
) -> Iterator[Check]:
    """A year with no index always fails a check."""
    offered: Codes = data.offered
    left_out = int(offered.sum()) - len(data)
    yield Check(
        "left_out",
        N_("Reports left out for lack of effort, depth or position"),
        left_out,
        limits.left_out * float(offered.sum()),
        verdict(warn=left_out > limits.left_out * offered.sum()),
        N_(
            "Make sure that the rest stand for the fleet. Otherwise set "
            'effort = "vessel_days", or leave out the smooth that lacks data.'
        ),
    )
    for factor in data.factors:
        if factor.levels[0] == BLANK and (blanks := int((factor.codes == 0).sum())):
            yield Check(
                "blank_level",
                N_("Reports with a blank in a factor, fitted as a level of their own"),
                blanks,
                0,
                "warn",
                N_("Fill the column in, or leave those reports or the factor out."),
                subject=factor.name,
            )
    for each in years:
        if each.no_estimate in _REFUSALS:
            name, title, next_step = _REFUSALS[each.no_estimate]
            yield Check(name, title, None, None, "fail", next_step, each.year)
            continue
        yield Check(
            "reports",
            N_("Reports of the year in the fit"),
            0 if each.no_estimate else each.reports,
            limits.reports,
            verdict(warn=each.reports < limits.reports, fail=each.no_estimate is not None),
            N_("Widen the subset, or leave the year out of it."),
            each.year,
        )
        if each.se is not None:
            yield Check(
                "se_log",
                N_("Error of the index on the log scale"),
                each.se,
                limits.se_log,
                verdict(warn=each.se > limits.se_log),
                N_("The year has few reports, or few vessels in common with other years."),
                each.year,
            )


def slip_checks(data: Observations, limits: IndexThresholds, *, by_mean: bool) -> Iterator[Check]:
    """Signs of a wrong unit or decimal point. One slip moves a mean, but hardly one of logs."""
    before = np.nan
    for code, year in enumerate(data.years.tolist()):
        rows = np.flatnonzero(data.year.codes == code)
        if not len(rows):
            continue
        effort = data.effort[rows]
        rate, usual = data.catch[rows] / effort, float(np.median(effort))
        jump, before = max(usual / before, before / usual), usual
        if jump > limits.effort_jump:
            yield Check(
                "effort_jump",
                N_("Change in a report's median effort since the year before, times"),
                jump,
                limits.effort_jump,
                "warn",
                N_("If the unit of effort changed, so did the index. Convert it to one unit."),
                year,
            )
        if by_mean and np.count_nonzero(rate) >= MANY_CATCHES:
            share = float(rate.max() / rate.sum())
            if share > limits.largest_report:
                yield Check(
                    "largest_report",
                    N_("One report's share of the year's summed catch rates"),
                    share,
                    limits.largest_report,
                    "warn",
                    N_("It may set the year's index. Check its catch and its effort."),
                    year,
                )


def model_checks(
    identified: Identification, distance: float, reports: int, limits: IndexThresholds
) -> Iterator[Check]:
    name, title, next_step = _REFUSALS[NOT_CONVERGED]
    yield Check(name, title, None, None, "pass", next_step)
    aliased = {term: count for term, count in identified.aliased.items() if count}
    yield Check(
        "aliased_levels",
        N_("Levels that cannot be told apart from other terms"),
        sum(aliased.values()),
        0,
        verdict(warn=bool(aliased)),
        N_(
            "The index of linked years is not affected, but these terms' effects and influence "
            "cannot be separated. Leave out the one that repeats another."
        ),
        subject=", ".join(aliased) or None,
    )
    limit = max(limits.residual_distance, KOLMOGOROV / reports**0.5)
    yield Check(
        "residual_distance",
        N_("Distance of the residuals from the assumed distribution"),
        distance,
        limit,
        verdict(warn=distance > limit),
        N_("Look at the Q-Q plot. Try another family, or look for misplaced decimal points."),
    )


def power_check(power: float) -> Check:
    """At either bound the Tweedie is a neighbouring family, whose index is still valid."""
    return Check(
        "power_bound",
        N_("The Tweedie power is inside its range"),
        power,
        LOWEST_POWER if power < 1.5 else HIGHEST_POWER,
        verdict(warn=not LOWEST_POWER < power < HIGHEST_POWER),
        N_("The catches may be coarsely rounded. Fix the power, and see if the index changes.")
        if power < 1.5
        else N_("With few or no zeros the model is in effect a gamma one. The index holds."),
    )
