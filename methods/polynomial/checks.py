"""The checks of one season's polynomial-window estimate."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from methods.polynomial.engine import BIOMASS, FEWEST_DATES, KEPT, Trace
from methods.polynomial.fit import (
    MOST_OUTLYING_SHARE,
    SeasonFit,
    biomass_by_same_day_power,
    first_window_end,
)
from methods.polynomial.seasons import Season
from methods.polynomial.settings import PolynomialSettings, PolynomialThresholds
from methods.shared.depletion.stock import Stock, decline_check, stock_checks
from methods.shared.estimates import Fitted
from methods.shared.regression.line import autocorrelation_p, fit_line
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_

NEGLIGIBLE_BIAS = 0.01


def check_season(fit: SeasonFit, settings: PolynomialSettings) -> list[Check]:
    """A season with no estimate always fails a check."""
    season, trace, stock, limits = fit.season, fit.trace, fit.outcome, settings.thresholds
    checks = [_dates_check(fit, limits)]
    if trace is not None:
        checks.append(_slope_check(fit))
        checks += _report_checks(season, trace, settings)
    if trace is not None and isinstance(stock, Stock):
        checks += stock_checks(stock, season.catch, limits)
        checks += _window_checks(fit, trace, stock.biomass.value, limits)
        if settings.standardise and len(season.vessels) > 1:
            checks += _standardising_checks(season, trace, stock.biomass, settings)
    return [replace(check, year=season.year) for check in checks]


def _dates_check(fit: SeasonFit, limits: PolynomialThresholds) -> Check:
    dates = fit.season.dates_with_catch if fit.trace is None else int(np.ptp(fit.trace.base)) + 1
    return Check(
        "periods",
        N_("Dates in the base window"),
        dates,
        FEWEST_DATES if dates < FEWEST_DATES else limits.min_dates,
        verdict(warn=dates < limits.min_dates, fail=dates < FEWEST_DATES),
        N_(
            "A few days show the depletion of one patch at most. "
            "Use a wider subset, and check when the season starts."
        ),
    )


def _slope_check(fit: SeasonFit) -> Check:
    slope = -fit.outcome.catchability.value if isinstance(fit.outcome, Stock) else None
    return decline_check(slope, fit.outcome)


def _report_checks(season: Season, trace: Trace, settings: PolynomialSettings) -> Iterator[Check]:
    yield Check(
        "vessels",
        N_("Vessels in the season"),
        len(season.vessels),
        2,
        verdict(warn=len(season.vessels) < 2),
        N_(
            "One vessel's catches follow its own moves as much as the stock. "
            'If each report is a whole fleet\'s, set effort = "reported".'
        ),
    )
    design, limits = season.design, settings.thresholds
    empty = float(np.mean(season.observed == 0))
    if settings.outliers and not season.has_gap_test and empty > MOST_OUTLYING_SHARE:
        yield Check(
            "empty_days",
            N_("Share of vessel-days with no catch"),
            empty,
            MOST_OUTLYING_SHARE,
            "warn",
            N_(
                "They are too many to be outliers, so no catch was tested or replaced. If the "
                'vessels did not fish on those days, use --where "catch_t > 0".'
            ),
        )
    change = (trace.rate / trace.factor[design.vessel] - season.observed) * design.effort
    share, added = (round(float(each.sum()) / season.catch, 9) for each in (abs(change), change))
    # An actual K keeps a gross error; a standardised one takes in what replaces a poor catch.
    spoils_k = (share if settings.cumulative == "actual" else added) > limits.changed_catch_fail
    yield Check(
        "changed_catch",
        N_("Share of the catch that the outlier test changed"),
        share,
        limits.changed_catch_fail if spoils_k else limits.changed_catch,
        verdict(warn=share > limits.changed_catch, fail=spoils_k),
        N_(
            "Look through the changed values for a misplaced decimal point, and mend the record. "
            "The season's catch and an actual K count it as it was reported."
        ),
    )


def _window_checks(
    fit: SeasonFit, trace: Trace, biomass: float, limits: PolynomialThresholds
) -> Iterator[Check]:
    yield Check(
        "slope_p",
        N_("Significance of the decline (p)"),
        fit.decline_p,
        limits.slope_p,
        verdict(warn=fit.decline_p > limits.slope_p),
        N_("The decline may be chance, and the stock far larger."),
    )
    drift = abs(biomass / trace.windows[first_window_end(trace), BIOMASS] - 1)
    fails = drift > limits.window_drift_fail
    yield Check(
        "window_drift",
        N_("Difference between the estimate and the first window's, as a share of that"),
        drift,
        limits.window_drift_fail if fails else limits.window_drift,
        verdict(warn=drift > limits.window_drift, fail=fails),
        N_(
            "The answer depends on where the window ends. If catches rose late, the longer "
            "windows count immigrants or fresh ground: end the subset before the rise."
        ),
    )
    late = float(1 - trace.cumulative[trace.base[1]] / trace.cumulative[-1])
    yield Check(
        "late_catch",
        N_("Share of the catch taken after catches stopped falling"),
        late,
        limits.late_catch,
        verdict(warn=late > limits.late_catch),
        N_(
            "Animals came in, or the fleet moved on. The estimate may include them, "
            "and so overstate the opening stock."
        ),
    )
    window = slice(trace.base[0], np.flatnonzero(trace.windows[:, KEPT] == 1)[-1] + 1)
    x, y = trace.cumulative[window], (trace.total / fit.season.counts)[window]
    line = fit_line(x, y)
    if line is not None and (p_serial := autocorrelation_p(line, x, y)) is not None:
        yield Check(
            "autocorrelation_p",
            N_("Residual autocorrelation (Durbin-Watson p)"),
            p_serial,
            limits.autocorrelation_p,
            verdict(warn=p_serial < limits.autocorrelation_p),
            N_("The limits may be too narrow. Look for a change of ground or of catchability."),
        )


def _standardising_checks(
    season: Season, trace: Trace, biomass: Fitted, settings: PolynomialSettings
) -> Iterator[Check]:
    limit = settings.thresholds.standardisation
    other = biomass_by_same_day_power(season, trace)
    difference = None if np.isnan(other) else biomass.value / other - 1
    yield Check(
        "vessel_timing",
        N_("Excess over the estimate with vessels compared on the same dates, as a share"),
        difference,
        limit,
        verdict(warn=difference is None or abs(difference) > limit),
        N_(
            "Vessels fished different parts of the season, so their means mix power with "
            "depletion. Exclude those that came late or left early."
        ),
    )
    if settings.cumulative == "standardised":
        effort = season.design.effort
        as_caught = trace.rate / trace.factor[season.design.vessel]
        excess = float((trace.rate - as_caught) @ effort) / season.catch
        # A bias of half a standard error brings a 95% interval down to 92%.
        limit = min(limit, max(biomass.se / biomass.value / 2, NEGLIGIBLE_BIAS))
        yield Check(
            "standardised_catch",
            N_("Excess of the standardised catch over the actual one, as a share"),
            excess,
            limit,
            verdict(warn=excess > limit),
            N_(
                "The biomass is too high by about as much, so its limits hold the true stock "
                'less often than stated. Set cumulative = "actual".'
            ),
        )
