"""Settings of the polynomial-window Leslie method."""

from typing import Literal

from pydantic import Field

from methods.shared.depletion.settings import SeasonalSettings, StockThresholds
from methods.shared.seasons import EffortKind
from zapas_core.messages import N_


class PolynomialThresholds(StockThresholds):
    """Where the checks of a season warn or fail."""

    min_dates: int = Field(
        default=10, ge=3, description=N_("Warn when the base window has fewer dates than this")
    )
    slope_p: float = Field(
        default=0.05, gt=0, le=1, description=N_("Warn when the p-value of the slope is above this")
    )
    window_drift: float = Field(
        default=0.25,
        gt=0,
        description=N_("Warn when the estimate is further than this share from the first window's"),
    )
    window_drift_fail: float = Field(
        default=1.0,
        gt=0,
        description=N_("Fail when the estimate is further than this share from the first window's"),
    )
    late_catch: float = Field(
        default=0.33,
        ge=0,
        description=N_("Warn when more than this share of the catch comes after the base window"),
    )
    standardisation: float = Field(
        default=0.1,
        gt=0,
        description=N_("Warn when standardising the vessels distorts the estimate by this share"),
    )
    changed_catch: float = Field(
        default=0.05,
        ge=0,
        description=N_("Warn when replacing outliers changes more than this share of the catch"),
    )
    changed_catch_fail: float = Field(
        default=0.2,
        ge=0,
        description=N_("Fail when outliers, or what replaces them, make up over this share of K"),
    )


class PolynomialSettings(SeasonalSettings):
    """How reports become a season's points, and how sure the estimate is said to be."""

    effort: EffortKind = Field(
        default="vessel_days",
        description=N_(
            "Take a vessel's daily catch as it is, or divide it by the effort that it reported"
        ),
    )
    standardise: bool = Field(
        default=True, description=N_("Bring every vessel's catches to those of the abstract vessel")
    )
    cumulative: Literal["standardised", "actual"] = Field(
        default="standardised",
        description=N_(
            "Catches that K adds up: standardised, as published, or actual, which is less biased"
        ),
    )
    outliers: bool = Field(
        default=True, description=N_("Replace outlying catches, and drop outlying estimates")
    )
    area_km2: float | None = Field(
        default=None,
        gt=0,
        description=N_("Fished area, km²; by default the convex hull of each season's positions"),
    )
    replicates: int = Field(
        default=1000, ge=100, le=100_000, description=N_("Number of bootstrap replicates")
    )
    seed: int = Field(default=1, ge=0, description=N_("Seed of the random numbers"))
    thresholds: PolynomialThresholds = Field(
        default=PolynomialThresholds(), description=N_("Limits of the checks")
    )
