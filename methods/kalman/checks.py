"""The checks of one season's Kalman-filter estimate."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from methods.kalman.fit import FEWEST_PERIODS, NAMES, Model, SeasonFit, periods_with_catch
from methods.kalman.likelihood import PERSISTENCE
from methods.kalman.settings import KalmanSettings
from methods.shared.depletion.stock import Stock, stock_checks
from zapas_core.estimates import Check, verdict
from zapas_core.messages import N_

# A flow that ends the season under this share of what it was is not steady.
FADED = 0.15
# Nor is one whose random change in a period is over this share of it.
STEADY = 0.01
NARROW_IT = N_(
    "Flow and catchability cannot be told apart in these data. Bound them from outside "
    "knowledge, such as tagging, or set flow = false."
)


def check_season(fit: SeasonFit, settings: KalmanSettings) -> list[Check]:
    """A season with no estimate always fails a check."""
    periods, fewest = periods_with_catch(fit.season), FEWEST_PERIODS[settings.flow]
    checks = [
        Check(
            "periods",
            N_("Periods in the fit"),
            periods,
            fewest,
            verdict(fail=periods < fewest),
            N_("Use a shorter step or a wider subset, and check when the season starts."),
        )
    ]
    if periods >= fewest:
        checks += _identification_checks(fit, settings)
    if isinstance(fit.outcome, Stock) and fit.model is not None:
        checks += _biomass_checks(fit, fit.outcome, fit.model, settings)
        checks += _flow_checks(fit.model, settings)
    return [replace(check, year=fit.season.year) for check in checks]


def _identification_checks(fit: SeasonFit, settings: KalmanSettings) -> Iterator[Check]:
    biomass = fit.outcome.biomass if isinstance(fit.outcome, Stock) else None
    advice = (
        NARROW_IT if settings.flow else N_("The decline may be chance, and the stock far larger.")
    )
    yield Check(
        "interval_closed",
        N_("The profile-likelihood interval is closed on both sides"),
        None,
        None,
        verdict(fail=biomass is None or None in (biomass.lower, biomass.upper)),
        advice,
    )
    if fit.model is None or biomass is None:
        return
    if settings.flow and biomass.lower and biomass.upper:
        ratio, limit = biomass.upper / biomass.lower, settings.thresholds.interval_ratio
        yield Check(
            "interval_ratio",
            N_("Upper limit of the biomass over the lower"),
            ratio,
            limit,
            verdict(fail=ratio > limit),
            NARROW_IT,
        )
    # A flow that is steady, or forgotten at once, is a model like any other, and no runaway.
    natural = round(fit.model.parameters[PERSISTENCE], 4) in (0, 1)
    names = [name for name in fit.model.on_bounds if not (natural and name == "persistence")]
    yield Check(
        "on_bound",
        N_("Parameters on a bound"),
        len(names),
        0,
        verdict(fail=bool(names)),
        N_("The bound, and not the data, sets the estimate. Widen it, or set flow = false."),
        subject=", ".join(names) or None,
    )


def _biomass_checks(
    fit: SeasonFit, stock: Stock, model: Model, settings: KalmanSettings
) -> Iterator[Check]:
    limits = settings.thresholds
    for check in stock_checks(stock, fit.season.total_catch, limits):
        if not (settings.flow and check.name == "biomass_above_catch"):
            yield check
    if settings.flow:
        share = abs(model.net_flow) / stock.biomass.value
        yield Check(
            "flow_share",
            N_("Net flow over the season, as a share of the initial biomass"),
            share,
            limits.flow_share,
            verdict(fail=share > limits.flow_share),
            N_(
                "The flow, and not the initial biomass, explains the season. A slow start or a "
                "change of catchability looks the same: exclude the first days, or bound the flow."
            ),
        )
        left = float((model.biomass + model.flow - fit.season.catch).min())
        yield Check(
            "stock_left",
            N_("Least stock left after a period's catch and flow (t)"),
            left,
            0,
            verdict(fail=left < 0),
            N_("More was caught than the model says was there. Do not use the estimate."),
        )


def _flow_checks(model: Model, settings: KalmanSettings) -> Iterator[Check]:
    if model.aic_gain is not None:
        yield Check(
            "flow_aic",
            N_("Fall in AIC when the flow is added"),
            model.aic_gain,
            0,
            verdict(warn=model.aic_gain < 0),
            N_("The data show no flow. Leslie's method fits as well, with narrower limits."),
        )
        if model.aic_gain >= 0 and settings.bounds.sigma_flow_max != 0:
            # One season cannot rule it out, so it is remarked on even where the flow looks steady.
            fades = model.parameters[PERSISTENCE] ** len(model.flow) < FADED
            varies = model.parameters[NAMES.index("sigma_flow")] > STEADY * abs(model.flow).mean()
            yield Check(
                "changing_flow",
                N_("The flow may change at random"),
                None,
                None,
                verdict(warn=bool(fades or varies)),
                N_(
                    "If it does, the limits hold the true stock less often than stated. "
                    "Compare the estimate with a survey before relying on it."
                ),
            )
    errors = model.residuals[~np.isnan(model.residuals)]
    if len(errors) >= FEWEST_PERIODS[True] and errors.std() > 0.1:
        errors = errors - errors.mean()
        correlation = errors[1:] @ errors[:-1] / (errors @ errors)
        p = float(ndtr(-(correlation + 1 / len(errors)) * len(errors) ** 0.5))
        yield Check(
            "autocorrelation_p",
            N_("Autocorrelation of the prediction errors (p)"),
            p,
            settings.thresholds.autocorrelation_p,
            verdict(warn=p < settings.thresholds.autocorrelation_p),
            N_("The limits may be too narrow. Look for a change of ground or of catchability."),
        )
