"""The production model, on 30 years of a stock that is overfished and then partly rebuilt."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from benchmarks.coverage.trials import Case, Trial, judge
from methods.production.assess import assess
from methods.production.settings import ProductionSettings
from methods.simulation.production import Index, ProductionStock, simulate_production

FIRST_YEAR = 1991
F_FMSY = np.interp(np.arange(30), [0, 12, 18, 23, 29], [0.2, 1.7, 1.7, 0.6, 0.6])
YEARLY = Index()
SHORT_CHAINS = {"min_ess": 300, "rhat": 1.03}


def trial(
    seed: int,
    *,
    indices: Sequence[Index] = (YEARLY,),
    unreported_share: float = 0.0,
    late_gain: float = 1.0,
    late_years: int = 6,
    **settings: Any,
) -> Trial:
    """The last year's biomass. Each stock's r is drawn from the default prior.

    The first index is multiplied by `late_gain` in the last `late_years`.
    """
    rng = np.random.default_rng(seed)
    stock = simulate_production(
        ProductionStock(r=rng.lognormal(np.log(0.2), 0.5)),
        F_FMSY,
        seed=rng,
        first_year=FIRST_YEAR,
        indices=indices,
        catch_sd=0.1,
        unreported_share=unreported_share,
    )
    given = ProductionSettings.model_validate(
        {"thresholds": SHORT_CHAINS, "past_forecasts": False, **settings}
    )
    seen = stock.indices.copy()
    late = (seen["year"] >= FIRST_YEAR + len(F_FMSY) - late_years) & (
        seen["series"] == indices[0].name
    )
    seen.loc[late, "value"] *= late_gain
    result = assess(seen, stock.catches, given)
    last = stock.truth.index[-1]
    found = next(
        each for each in result.estimates if (each.quantity, each.year) == ("biomass", last)
    )
    truth = stock.truth.loc[last, "biomass_t"]
    return judge(found, truth, result.checks)


_peeled = partial(trial, peels=5)
_three = partial(_peeled, indices=[Index(name) for name in ("first", "second", "third")])

PRODUCTION = [
    Case("A yearly survey", _peeled, assumptions_hold=True),
    Case("Three indices", _three, assumptions_hold=True),
    Case(
        "One of three indices triples",
        partial(_three, late_gain=3),
        fault_for=("mase", "runs_test"),
    ),
    Case(
        "The only index falls to a third",
        partial(_peeled, late_gain=1 / 3, late_years=3),
        fault_for=("mohn_rho", "mohn_rho_b_bmsy", "mohn_rho_f_fmsy"),
    ),
    Case(
        "Two surveys in three missing", partial(trial, indices=[Index(years=range(1991, 2021, 3))])
    ),
    Case("Catchability grows 2% a year", partial(trial, indices=[Index(creep=0.02)])),
    Case("30% of catch unreported", partial(trial, unreported_share=0.3)),
]
