"""The checks of one season's Leslie or DeLury fit."""

from collections.abc import Iterator
from dataclasses import replace

from methods.leslie_delury.estimators import Estimator
from methods.leslie_delury.fit import OUT_OF_RANGE, SeasonFit, fit_season
from methods.leslie_delury.settings import DepletionSettings, DepletionThresholds
from methods.shared.depletion.periods import unrated_check
from methods.shared.depletion.stock import NO_CATCH, NO_EFFORT, Stock, decline_check, stock_checks
from methods.shared.regression.line import Line, autocorrelation_p
from zapas_core.estimates import Check, remark, verdict
from zapas_core.messages import N_

# Bakanev (2015) prefers DeLury where less than this share is removed.
SMALL_REMOVAL = 0.02


def check_season(
    fit: SeasonFit, other: SeasonFit, estimator: Estimator, settings: DepletionSettings
) -> tuple[Check, ...]:
    """`other` is the same season by the other estimator. No estimate always fails a check."""
    limits = settings.thresholds
    checks = list(_data_checks(fit, limits))
    if all(check.verdict != "fail" for check in checks):
        checks.append(_slope_check(fit))
    if isinstance(fit.outcome, Stock) and fit.line is not None:
        checks += _line_checks(fit, fit.line, limits)
        checks += stock_checks(fit.outcome, fit.season.total_catch, limits)
        checks += _method_checks(fit.outcome, other, limits)
        checks.append(_choice_check(fit, fit.outcome, estimator, settings))
        if settings.interval == "krebs":
            checks.append(_symmetry_check(fit.line, estimator, settings))
    return tuple(replace(check, year=fit.season.year) for check in checks)


def _data_checks(fit: SeasonFit, limits: DepletionThresholds) -> Iterator[Check]:
    season, used = fit.season, fit.points.used
    yield Check(
        "periods",
        N_("Periods in the fit"),
        float(used.sum()),
        limits.min_periods,
        verdict(fail=used.sum() < limits.min_periods),
        N_('Exclude fewer reports, or set effort = "vessel_days".')
        if fit.outcome is NO_EFFORT
        else N_("Use a shorter step or a wider subset, and check when the season starts."),
    )
    if fit.outcome is NO_CATCH:
        return
    if (season.rated_catch > 0).sum() == 1:
        yield Check(
            "periods_with_catch",
            N_("Periods with a catch"),
            1,
            2,
            "fail",
            N_("One catch shows no decline, and the line only returns it. Widen the subset."),
        )
    yield unrated_check(season, limits.unrated_catch)
    left_out = (season.effort > 0) & ~used
    if left_out.any():
        yield Check(
            "zero_catch_periods",
            N_("Periods with effort and no catch, left out of the fit"),
            float(left_out.sum()),
            0,
            "warn",
            N_("Leaving out zeros hides part of the decline. Use Leslie or a longer step."),
        )


def _slope_check(fit: SeasonFit) -> Check:
    if fit.outcome is OUT_OF_RANGE:
        return Check(
            "extrapolation",
            N_("The line reaches back to the start of the season"),
            None,
            None,
            "fail",
            N_("Exclude fewer of the early reports, or use Leslie."),
        )
    return decline_check(None if fit.line is None else fit.line.slope, fit.outcome)


def _line_checks(fit: SeasonFit, line: Line, limits: DepletionThresholds) -> Iterator[Check]:
    yield Check(
        "slope_p",
        N_("Significance of the decline (p)"),
        line.slope_p,
        limits.slope_p,
        verdict(warn=line.slope_p > limits.slope_p),
        N_("The decline may be chance, and the stock far larger. Look at Fieller's limits."),
    )
    used = fit.points.used
    p = autocorrelation_p(line, fit.points.x[used], fit.points.y[used])
    if p is not None:
        yield Check(
            "autocorrelation_p",
            N_("Residual autocorrelation (Durbin-Watson p)"),
            p,
            limits.autocorrelation_p,
            verdict(warn=p < limits.autocorrelation_p),
            N_(
                "The limits are too narrow. Look in the residuals for a change of ground "
                "or of catchability, or use a longer step."
            ),
        )


def _symmetry_check(line: Line, estimator: Estimator, settings: DepletionSettings) -> Check:
    krebs = estimator.initial_biomass(line, "krebs", settings.level).upper
    fieller = estimator.initial_biomass(line, "fieller", settings.level).upper
    excess = fieller / krebs - 1 if fieller and krebs else None
    limit = settings.thresholds.symmetric_limits
    return Check(
        "symmetric_limits",
        N_("Excess of Fieller's upper limit over the symmetric one, as a share"),
        excess,
        limit,
        verdict(warn=excess is None or excess > limit),
        N_(
            "With so weak a decline, symmetric limits hold the true stock less often than "
            'stated: the upper one is too low. Set interval = "fieller".'
        ),
    )


def _method_checks(stock: Stock, other: SeasonFit, limits: DepletionThresholds) -> Iterator[Check]:
    difference = None
    if isinstance(other.outcome, Stock):
        ours, theirs = stock.biomass.value, other.outcome.biomass.value
        difference = abs(ours - theirs) / ((ours + theirs) / 2)
    yield Check(
        "method_difference",
        N_("Difference between Leslie and DeLury, as a share of their mean"),
        difference,
        limits.method_difference,
        verdict(warn=difference is None or difference > limits.method_difference),
        N_("The other method gives no estimate. Treat this one with caution.")
        if difference is None
        else N_("Look for periods with a very low catch rate, which weigh more in DeLury."),
    )


def _choice_check(
    fit: SeasonFit, stock: Stock, estimator: Estimator, settings: DepletionSettings
) -> Check:
    """By default DeLury warns only where Ricker's correction would move it by over its error."""
    given, removed = settings.thresholds.method_choice, stock.exploitation_rate.value
    limit = SMALL_REMOVAL if given is None else given
    small_removal = removed < limit
    if given is None and estimator.for_small_removals and not small_removal:
        mended = fit_season(fit.season, estimator, settings.model_copy(update={"ricker": True}))
        ours, theirs = stock.biomass, mended.outcome
        if isinstance(theirs, Stock) and abs(theirs.biomass.value - ours.value) <= ours.se:
            return remark(
                "method_preference",
                N_("With over 2% removed, Leslie is preferred"),
                N_("DeLury's bias is within its standard error here, so it serves as a check."),
            )
    return Check(
        "method_choice",
        N_("The method suits the share removed"),
        removed,
        limit,
        verdict(warn=small_removal != estimator.for_small_removals),
        N_("So little was removed that DeLury is preferred, and either estimate is weak.")
        if small_removal
        else N_(
            "With this much removed, Leslie is preferred. Without ricker = true, DeLury runs "
            "low and its limits hold the true stock less often than stated."
        ),
    )
