"""Simulation-based calibration of the production model's sampler (Talts et al. 2018).

python -m benchmarks.production_calibration [--stocks N]    about four CPU minutes

Stocks are drawn from the prior, penalties included, and fitted. If the sampler is right, the rank
of each true value among the draws is uniform. The exit status is 1 if any test of that fails at
1%, after Bonferroni's correction. The prior on q is flat in log q, which any true q calibrates,
or lognormal; the flat prior has no distribution to draw from.
"""

import argparse
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
from scipy import stats

from methods.production.fitting import sample
from methods.production.model import (
    FOX_SHAPE,
    Beta,
    InverseGamma,
    LogNormal,
    ProductionDraws,
    ProductionInput,
    StatusPrior,
)
from tests.methods.production import truth as truth
from zapas_core.arrays import Floats

DRAWS, BINS = 99, 10
YEARS = np.arange(25)
# Three series: long with a gap, late, and short enough to have its q integrated out.
SEEN = np.column_stack([(YEARS > 4) & (YEARS != 12), YEARS > 15, YEARS % 9 == 3])
SCHAEFER = ProductionInput(
    catches=np.interp(YEARS, [0, 12, 17, 18, 19, 24], [10, 90, 60, 0, 40, 50]),
    indices=np.where(SEEN, 1.0, np.nan),
    se_log=np.full(SEEN.shape, 0.1),
    variance_groups=(0, 1, 1),
    k=LogNormal(1000, 0.5),
    r=LogNormal(0.25, 0.4),
    psi=LogNormal(0.9, 0.25),
    q_prior="log_flat",
    extra_obs_variance=InverseGamma(2.0, 0.04),
)
MODELS = {
    "Schaefer, random catch": SCHAEFER,
    "estimated shape, Plim, under-reported catch": replace(
        SCHAEFER, shape=LogNormal(2, 0.5), plim=0.25, catch_error="under", catch_sd=0.2
    ),
    "Fox, exact catch, beta psi, priors on q and status": replace(
        SCHAEFER,
        shape=FOX_SHAPE,
        catch_error="none",
        psi=Beta(5, 2),
        first_q=LogNormal(1, 0.4),
        status=StatusPrior("b_bmsy", 20, LogNormal(1, 0.4)),
    ),
    "index in the last five years only": replace(
        SCHAEFER, indices=np.where(SEEN & (YEARS > 19)[:, None], 1.0, np.nan)
    ),
}


def simulated(
    model: ProductionInput, rng: np.random.Generator
) -> tuple[ProductionInput, SimpleNamespace]:
    """A stock from the prior, by rejection, and the model with that stock's indices."""
    kept = []
    while not len(kept):
        stocks = truth.from_prior(model, rng, 50)
        kept = np.flatnonzero(np.log(rng.random(50)) < stocks.log_weight)
    stock = SimpleNamespace(**{name: values[kept[0]] for name, values in vars(stocks).items()})
    stock.q = np.ones(SEEN.shape[1])
    if model.first_q:
        stock.q[0] = rng.lognormal(np.log(model.first_q.median), model.first_q.log_sd)
    errors = rng.lognormal(0, truth.observation_sd(model, stock.extra_obs_variance))
    indices = model.indices * np.outer(stock.k * stock.depletion, stock.q) * errors
    return replace(model, indices=indices), stock


def tested(model: ProductionInput, x: ProductionDraws | SimpleNamespace) -> dict[str, Floats]:
    """The likelihood is among them because the prior alone would pass on all the others."""
    return {
        "K": x.k,
        "r": x.r,
        "psi": x.psi,
        "shape": x.shape,
        "process sd": x.sigma_process,
        "extra variance": x.extra_obs_variance[..., 0],
        "first q": x.q[..., 0],
        "second q": x.q[..., 1],
        "last q": x.q[..., 2],
        "peak catch": x.catches[..., 12],
        "last B/Bmsy": x.b_bmsy[..., -1],
        "last F/Fmsy": x.f_fmsy[..., -1],
        "log likelihood": truth.log_likelihood(model, x),
    }


def calibrate(label: str, model: ProductionInput, stocks: int) -> list[float]:
    ranks: dict[str, list[int]] = {}
    unconverged = divergences = transitions = 0
    for seed in range(stocks):
        given, stock = simulated(model, np.random.default_rng([seed, len(label)]))
        draws = sample(given, seed=seed, min_ess=300, max_rhat=1.02)
        unconverged += not draws.converged
        divergences, transitions = divergences + draws.divergences, transitions + draws.transitions
        true, spaced = tested(given, stock), np.linspace(0, draws.k.size - 1, DRAWS).astype(int)
        for name, values in tested(given, draws).items():
            if np.ptp(values) > 0:
                ranks.setdefault(name, []).append(np.sum(values.ravel()[spaced] < true[name]))
    p = {
        name: stats.chisquare(np.histogram(each, BINS, (0, DRAWS + 1))[0]).pvalue
        for name, each in ranks.items()
    }
    pooled = np.array(list(ranks.values()))
    print(
        f"{label}: {unconverged} of {stocks} unconverged, {divergences} of {transitions} "
        f"transitions divergent; 90% intervals hold {np.mean((pooled >= 5) & (pooled < 95)):.1%}\n"
        f"  p: {', '.join(f'{name} {value:.3f}' for name, value in p.items())}",
        flush=True,
    )
    return list(p.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=300, help="for each model")
    stocks = parser.parse_args().stocks
    p = [value for label, model in MODELS.items() for value in calibrate(label, model, stocks)]
    print(f"Smallest of {len(p)} p-values: {min(p):.4f}; the limit is {0.01 / len(p):.4f}")
    if min(p) < 0.01 / len(p):
        raise SystemExit("The ranks are not uniform.")


if __name__ == "__main__":
    main()
