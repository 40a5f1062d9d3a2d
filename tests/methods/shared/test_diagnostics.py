"""The tests of chains and residuals, held to R's coda and to JABBA."""

import io
import subprocess

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import lfilter

from methods.shared.diagnostics import control_limit, runs_test
from methods.shared.sampling.stationarity import geweke_z, heidelberger_welch

CODA = """
chains <- coda::mcmc(read.csv(file("stdin")))
welch <- coda::heidel.diag(chains)
write.csv(data.frame(z = coda::geweke.diag(chains)$z, start = welch[, 2], p = welch[, 3]))
"""


def chains(length):
    """White, sticky, alternating and skewed chains, and two that settle late."""
    noise = np.random.default_rng(length).standard_normal((6, length))
    steps = np.arange(length) / length
    return pd.DataFrame(
        {
            "white": noise[0],
            "sticky": lfilter([1], [1, -0.9], noise[1]),
            "alternating": lfilter([1], [1, 0.5, -0.2], noise[2]),
            "skewed": np.exp(noise[3]),
            "settling": noise[4] + 0.45 * (steps < 0.15),
            "slow": noise[5] + 0.3 * (steps < 0.35),
        }
    )


@pytest.mark.parametrize("length", [1000, 2003])
def test_geweke_and_heidelberger_welch_agree_with_coda(program, tmp_path, length):
    table, script = chains(length), tmp_path / "coda.R"
    script.write_text(CODA, encoding="utf-8")
    done = subprocess.run(
        [program("Rscript"), script],
        input=table.to_csv(index=False),
        capture_output=True,
        text=True,
        check=True,
    )
    coda = pd.read_csv(io.StringIO(done.stdout), index_col=0)
    assert coda["start"].max() > 1
    for name, theirs in coda.iterrows():
        chain = table[name].to_numpy()
        assert geweke_z(chain) == approx(theirs["z"], abs=1e-9)
        welch = heidelberger_welch(chain)
        # coda drops the terms of its series that are under 1e-5.
        assert welch.p == approx(theirs["p"], abs=1e-5)
        assert welch.discarded + 1 == theirs["start"]


def test_a_chain_that_jumps_is_not_stationary():
    chain = np.random.default_rng(1).standard_normal(1000) + 30 * (np.arange(1000) < 480)
    assert heidelberger_welch(chain).p < 1e-6


@pytest.mark.parametrize("case", ["bet_fox", "bet_pella_m"])
def test_jabbas_residuals_give_its_runs_test_and_control_limit(shared_data, case):
    folder = shared_data / "peers" / "production" / case
    residuals = pd.read_csv(folder / "default_run_residuals.csv").sort_values("year")
    for name, p, limit in pd.read_csv(folder / "default_run_runs_test.csv").to_numpy():
        own = residuals.loc[residuals["index"] == name, "residual"]
        assert runs_test(own) == approx(p, abs=0.001)
        assert control_limit(own) == approx(limit, abs=0.0001)
