"""The CPUE indices, on ten years of a trawl fleet that renews itself while the stock halves."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.coverage.trials import Case, Trial, judge
from methods.cpue_gam.assess import assess as cpue_gam
from methods.cpue_gam.settings import GamSettings
from methods.cpue_glm.assess import assess as cpue_glm
from methods.cpue_glm.settings import GlmSettings
from methods.shared.cpue.index import IndexResult
from methods.simulation.trawl_fleet import TrawlFleet, simulate_trawl_reports

BIOMASS_T = pd.Series(np.geomspace(4e4, 2e4, 10), index=range(2011, 2021))
TRUE_INDEX = BIOMASS_T.iloc[-1] / np.exp(np.log(BIOMASS_T).mean())
TOWS = 200
WITH_ZEROS = TrawlFleet()
NO_ZEROS = TrawlFleet(tweedie_power=1.95, dispersion=0.5)


def trial(
    assess: Callable[[pd.DataFrame], IndexResult], fleet: TrawlFleet, seed: int, creep: float = 0.0
) -> Trial:
    """The last year's index. `creep` is the yearly growth of every vessel's catchability."""
    seeming = BIOMASS_T * (1 + creep) ** np.arange(len(BIOMASS_T))
    result = assess(simulate_trawl_reports(fleet, seeming, seed=seed, tows=TOWS))
    return judge(result.years[-1], TRUE_INDEX, result.checks)


_glm = partial(cpue_glm, settings=GlmSettings())
_tweedie = partial(cpue_glm, settings=GlmSettings(family="tweedie"))
_gam = partial(cpue_gam, settings=GamSettings())

GLM = [
    Case("No empty tows", partial(trial, _glm, NO_ZEROS), assumptions_hold=True),
    Case("Empty tows, `family=tweedie`", partial(trial, _tweedie, WITH_ZEROS), True),
    Case("Empty tows", partial(trial, _glm, WITH_ZEROS), fault_for=("zeros_dropped",)),
    Case("Catchability grows 3% a year", partial(trial, _glm, NO_ZEROS, creep=0.03)),
]
GAM = [
    Case("Empty tows", partial(trial, _gam, WITH_ZEROS), assumptions_hold=True),
    Case("Catchability grows 3% a year", partial(trial, _gam, WITH_ZEROS, creep=0.03)),
]
