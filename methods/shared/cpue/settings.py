"""Settings of CPUE standardisation."""

from pydantic import Field, field_validator

from methods.shared.regression.tweedie import HIGHEST_POWER, LOWEST_POWER
from methods.shared.seasons import EffortKind, YearlySettings, factor_names
from methods.shared.settings import Settings
from zapas_core.messages import N_

FACTORS = N_(
    "What to allow for besides the year: any of month, vessel, gear, area, target, or a kept column"
)


class IndexThresholds(Settings):
    """Where the checks of any index warn."""

    reports: int = Field(
        default=10, ge=1, description=N_("Warn when a year has fewer reports in the fit than this")
    )
    se_log: float = Field(
        default=0.4, gt=0, description=N_("Warn when a year's log-scale error is above this")
    )
    left_out: float = Field(
        default=0.1,
        ge=0,
        le=1,
        description=N_("Warn when more than this share of reports lacks effort, depth or position"),
    )
    largest_report: float = Field(
        default=0.5,
        gt=0,
        le=1,
        description=N_("Warn when one report has more than this share of a year's catch rates"),
    )
    effort_jump: float = Field(
        default=5.0,
        gt=1,
        description=N_("Warn when a report's usual effort changes this many times between years"),
    )
    residual_distance: float = Field(
        default=0.1,
        gt=0,
        le=1,
        description=N_("Warn when the residuals' Kolmogorov distance from normal is above this"),
    )


class IndexSettings(YearlySettings):
    """What the GLM and the GAM have in common."""

    factors: list[str] = Field(default=["month", "vessel"], description=FACTORS)
    effort: EffortKind | None = Field(
        default=None,
        description=N_(
            "Catch per reported effort, or each vessel-day's total catch; "
            "by default reported, if any report has it"
        ),
    )
    power: float | None = Field(
        default=None,
        ge=LOWEST_POWER,
        le=HIGHEST_POWER,
        description=N_("Power of the Tweedie variance; by default estimated"),
    )

    @field_validator("factors")
    @classmethod
    def _the_year_is_always_there(cls, factors: list[str]) -> list[str]:
        return [name for name in factor_names(factors) if name not in ("year", "season")]
