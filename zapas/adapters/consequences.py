"""What each check that does not pass means for a TAC. Advice and fed models both go by it."""

from warehouse.records.doubts import REJECTED
from warehouse.records.flags import FLAGS
from zapas_core.consequences import EITHER, HIGH, LOW, UNSURE, Consequence
from zapas_core.estimates import REMARKS
from zapas_core.messages import N_, Message

# In a model, this goes before the name of a check of an assessment that feeds it.
FED = "feed_"


def _all(effect: Message, faults: dict[str, Message]) -> dict[str, Consequence]:
    """A key may hold several checks' names."""
    return {
        name: Consequence(fault, effect)
        for names, fault in faults.items()
        for name in names.split()
    }


_INPUTS = {name: flag.consequence for name, flag in FLAGS.items() if flag.consequence} | {
    REJECTED: Consequence(N_("Rows of a file were rejected at import, and are left out."), EITHER),
    "years_left_out": Consequence(
        N_(
            "These years are left out of the fit, because the series has no estimate for them. A "
            "collapse would go unseen."
        ),
        HIGH,
    ),
}
_SURVEYS = {
    **_all(
        HIGH,
        {
            "overlapping_stages": N_(
                "Stages that seem to overlap are added up, which counts animals twice."
            ),
            "missing_empty_hauls": N_(
                "No haul is empty, and there are signs that empty hauls were left out of the file."
            ),
        },
    ),
    **_all(
        LOW,
        {
            "uncovered_area": N_(
                "{share} of the area was not surveyed, and its stock is left out."
            ),
            "missing_catch": N_(
                "Hauls whose catch was not weighed or counted are left out, while empty hauls "
                "count."
            ),
            "absent_stage": N_(
                "A stage that is usually {share} of the stock has no record, and counts as zero."
            ),
            "unjudged_animals": N_(
                "Some measured animals lack what a group is defined by, and are left out of it."
            ),
            "unstaged_catch": N_("Some of the catch has no stage, and is left out."),
        },
    ),
    **_all(
        EITHER,
        {
            "zero_figure": N_(
                "A figure of zero is taken as measured, and may stand for no survey."
            ),
            "far_figure": N_("A figure is many times off those of the nearest years."),
            "claw_classes": N_("The division of males by claw is in doubt."),
            "size_unit": N_(
                "The groups' size limits and the animals' sizes seem to differ in unit."
            ),
            "size_weight_fit": N_("Weights come from a size-weight curve that is in doubt."),
            "new_stage": N_("The survey has a stage that most other years lack."),
            "split_survey": N_("One unbroken survey is cut in two by New Year."),
            "pooled_surveys": N_("Hauls made months apart are pooled as one survey."),
            "reverted_area": N_("A stratum that an earlier year redrew is back at its old area."),
            "pooled_strata": N_("Strata are pooled, so those with many hauls weigh too much."),
            "cut_strata": N_("Part of a stratum's hauls stands for its whole area."),
            "no_swept_area": N_("Hauls with no swept area are left out."),
            "incomplete_hauls": N_("Hauls with no weight or no count are left out of some series."),
        },
    ),
    **_all(
        UNSURE,
        {
            "hauls": N_("The survey has few hauls."),
            "one_haul_strata": N_("Some strata have a single haul."),
            "largest_haul_share": N_("One haul gives {share} of the estimate."),
            "interval_fallback": N_("The hauls give no measure of the estimate's error."),
            "replicate_skewness zero_share": N_("A few hauls decide the estimate."),
            "converted_biomass": N_(
                "The animals were counted and not weighed, so the tonnes rest on an assumed mean "
                "weight."
            ),
        },
    ),
}
_REPORTS = {
    **_all(
        HIGH,
        {
            "zeros_dropped zero_catch_periods": N_(
                "Fishing that caught nothing is left out, which hides part of any decline."
            ),
            "late_catch flow_share": N_(
                "Animals seem to have come onto the ground during the season, and may be counted "
                "in its opening stock."
            ),
            "standardised_catch": N_(
                "The standardised catch exceeds the real one by {share}, and raises the stock as "
                "much."
            ),
        },
    ),
    **_all(
        EITHER,
        {
            "split_season": N_("One unbroken fishing season is cut in two, and fitted in parts."),
            "gear_mix": N_(
                "The mix of gears changed, and the catch rate takes that for a change in the stock."
            ),
            "effort_jump": N_("Effort changed so sharply that its unit may have changed."),
            "largest_report": N_("One report makes up {share} of a year's catch rates."),
            "left_out unrated_catch unlinked_catch": N_(
                "Many reports are left out of the catch rate, and the rest may not stand for the "
                "fleet."
            ),
            "changed_catch": N_("{share} of the catch was replaced as outlying."),
            "vessel_timing": N_(
                "Vessels fished different parts of the season, which mixes their power with the "
                "decline."
            ),
            "empty_days": N_(
                "{share} of the vessel-days have no catch, and may not be days of fishing."
            ),
        },
    ),
    **_all(
        UNSURE,
        {
            "slope_p": N_("The fall in catch rate may be chance."),
            "cv se_log symmetric_limits b_bmsy_interval f_fmsy_interval": N_(
                "The estimate is imprecise."
            ),
            "method_difference window_drift": N_(
                "Other ways of reading the same season give quite another stock."
            ),
            "autocorrelation_p changing_flow": N_(
                "Catch rates stray from the model for weeks on end, so its limits are too narrow."
            ),
            "periods vessels reports": N_("The estimate rests on few reports."),
        },
    ),
}
_MODELS = {
    **_all(
        HIGH,
        {
            "zero_index": N_("Years with an index of zero are left out of the fit."),
            "catch_within_stock": N_(
                "More was caught than the model holds to have been in the sea."
            ),
            "plim": N_("MSY ignores the fall in production at a low stock."),
        },
    ),
    **_all(
        EITHER,
        {
            "catch_spike": N_(
                "One year's catch is far above all others, and sets the size of the stock."
            ),
            "outlying_index": N_(
                "One value of an index is far from the model, and takes the weight off its series."
            ),
            "survey_q survey_catchability": N_("The survey finds more than the model holds."),
            "mohn_rho mohn_rho_b_bmsy mohn_rho_f_fmsy": N_(
                "Each new year of data revises the estimates the same way."
            ),
            "q_prior_effect": N_("Priors, and not the data, set the size of the stock."),
            "years_without_index": N_("The last years have no index, and rest on catches alone."),
            "bmsy_k": N_("The production curve is too skewed to be believed."),
        },
    ),
    **_all(
        UNSURE,
        {
            "runs_test": N_(
                "The model misses a series for years on end, so its limits are too narrow."
            ),
            "mase": N_("The model foretells an index worse than its last value does."),
            "forecast_mase": N_(
                "In past years the model forecast worse than repeating the last survey or index."
            ),
            "forecast_coverage": N_(
                "Past observations fell outside the forecast's limits too often."
            ),
            "trace_of_catch": N_(
                "The catches barely show in the survey, so the size of the stock leans on a prior."
            ),
            "unsurveyed_years": N_(
                "Years with no survey of the youngest stage lean on their neighbours."
            ),
            "on_bound refits_on_bound sigma_on_floor depletion_on_bound process_error_on_bound": N_(
                "A bound, and not the data, sets part of the result."
            ),
            "convergence replicates": N_("The fit rests on too few starts or refits."),
        },
    ),
}
CONSEQUENCES = _INPUTS | _SURVEYS | _REPORTS | _MODELS

# These say nothing of the TAC, or only ever fail, and so block it or leave no estimate.
NO_CONSEQUENCE = frozenset(
    [
        *(name for name in REMARKS if name not in CONSEQUENCES),
        "freedom",
        "linked_years",
        "years",
        "aliased_levels",
        "band_separation",
        "bic",
        "biomass_above_catch",
        "blank_level",
        "concurvity",
        "converged",
        "divergences",
        "exploitation_rate",
        "extrapolation",
        "failed_refits",
        "feed",
        "filled_weight",
        "flexibility",
        "flow_aic",
        "geweke",
        "heidelberger_welch",
        "impossible_claws",
        "interval_closed",
        "interval_ratio",
        "lilliefors",
        "method_choice",
        "min_ess",
        "missing_peels",
        "no_animals",
        "parameter_on_bound",
        "periods_with_catch",
        "power_bound",
        "residual_distance",
        "rhat",
        "rounding",
        "shapiro_wilk",
        "slope",
        "stock_left",
        "unweighed_animals",
        "weak_series",
        "weight_for_size",
        "widest_male",
    ]
)
