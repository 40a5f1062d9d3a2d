"""The methods that read one survey: swept area, and claw maturity."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import gamma

from benchmarks.coverage.trials import Case, Trial, judge
from methods.claws.assess import assess as claw_maturity
from methods.claws.bands import Line
from methods.claws.settings import ClawSettings
from methods.simulation.claws import Claws, simulate_claws
from methods.simulation.survey import Stage, SurveyDesign, simulate_survey
from methods.swept_area.assess import assess as swept_area
from methods.swept_area.bootstrap import Total
from methods.swept_area.settings import SweptAreaSettings
from zapas_core.estimates import Estimate

YEAR = 2024
STOCK = Stage(abundance=5e6, weight_kg=0.8)
DESIGN = SurveyDesign()
SMALL = replace(DESIGN, strata=tuple(replace(s, hauls=s.hauls // 5) for s in DESIGN.strata))
THREE_STAGES = {"large": STOCK, "middle": Stage(3e6, 0.5), "small": Stage(1e6, 0.2)}
MOSTLY_LARGE = {"large": STOCK, "small": Stage(1.4e6, 0.5)}
SPARSE = {"males": Stage(abundance=3e5, weight_kg=0.8)}
MALES = 1000
SIZE_CLASS_MM = (120, 130)


def swept_area_trial(
    design: SurveyDesign,
    seed: int,
    *,
    stages: Mapping[str, Stage] | None = None,
    unsampled: str | None = None,
    spoil: Callable[[pd.DataFrame], pd.DataFrame] = lambda hauls: hauls,
) -> Trial:
    stages = stages or {"males": STOCK}
    hauls = spoil(simulate_survey(design, stages, year=YEAR, seed=seed).hauls)
    settings = SweptAreaSettings.model_validate({})
    result = swept_area(hauls[hauls["stratum"] != unsampled], design.strata_table(), settings)
    total, found = next(each.total for each in result.estimates if each.main), None
    if isinstance(total, Total) and (limits := total.interval(settings.interval)):
        found = Estimate(
            quantity="biomass", unit="t", value=total.value, lower=limits.lower, upper=limits.upper
        )
    truth = sum(each.abundance * each.weight_kg for each in stages.values()) / 1000
    return judge(found, truth, result.checks)


def _without_empty(hauls: pd.DataFrame) -> pd.DataFrame:
    return hauls[hauls["catch_n"] > 0]


def _nested(hauls: pd.DataFrame) -> pd.DataFrame:
    """The stage `small` is recorded with `large` in it, under a name that does not say so."""
    amounts = ["catch_kg", "catch_n"]
    both = hauls.groupby("haul")[amounts].transform("sum")
    hauls.loc[hauls["stage"] == "small", amounts] = both
    return hauls


def claw_trial(claws: Claws, seed: int) -> Trial:
    males = simulate_claws(claws, MALES, year=YEAR, seed=seed)
    result = claw_maturity(males, ClawSettings.model_validate({}))
    found = None
    if isinstance(result.line, Line):
        row = result.shares.set_index("from_mm").loc[SIZE_CLASS_MM[0]]
        found = Estimate(
            quantity="large_claw_share", unit="share", value=row["share"], **row[["lower", "upper"]]
        )
    return judge(found, _true_share(claws), result.checks)


def _true_share(claws: Claws) -> float:
    """Among the males whose recorded width falls in the class."""
    mean, sd = claws.width_mm
    widths = np.linspace(*SIZE_CLASS_MM, 101) - claws.rounding_mm / 2
    density = gamma.pdf(widths, (mean / sd) ** 2, scale=sd**2 / mean)
    return float(np.average(claws.large_claw_share(widths), weights=density))


_survey = partial(swept_area_trial, DESIGN)

SWEPT_AREA = [
    Case("75 hauls", partial(swept_area_trial, DESIGN), assumptions_hold=True),
    Case("Three stages, far apart in size", partial(_survey, stages=THREE_STAGES), True),
    Case("A sparse stock", partial(_survey, stages=SPARSE), True),
    Case(
        "Its empty hauls left out",
        partial(_survey, stages=SPARSE, spoil=_without_empty),
        fault_for=("missing_empty_hauls",),
    ),
    Case(
        "One stage is 85% of another",
        partial(_survey, stages=MOSTLY_LARGE, spoil=_nested),
        fault_for=("overlapping_stages",),
    ),
    Case("15 hauls", partial(swept_area_trial, SMALL)),
    Case("Patchy hauls, log sd 1", partial(swept_area_trial, replace(DESIGN, patchiness=1.0))),
    Case(
        "Patchy hauls, log sd 2",
        partial(swept_area_trial, replace(DESIGN, patchiness=2.0)),
        fault_for=("largest_haul_share", "replicate_skewness"),
    ),
    Case("A stratum missed", partial(swept_area_trial, DESIGN, unsampled="deep")),
    Case("Catchability 0.7, not 1", partial(swept_area_trial, replace(DESIGN, catchability=0.7))),
]
CLAWS = [
    Case("Distinct bands", partial(claw_trial, Claws()), assumptions_hold=True),
    Case("Whole mm, 3% slips", partial(claw_trial, Claws(rounding_mm=1.0, mistake_share=0.03))),
    Case("Bands 3 sd apart", partial(claw_trial, Claws(scatter=0.08))),
]
