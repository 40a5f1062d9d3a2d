"""The production model as users meet it: imported, assessed, compared and shown."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from methods.production import assess
from reports.common import theme
from reports.common.blocks import Figure, Paragraph, Table
from reports.common.dossier import scenarios_of
from reports.common.language import Language
from reports.methods import scenarios
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.publishing.dossier import load_dossier

NAMES = {
    "K": "k",
    "r": "r",
    "MSY": "msy",
    "B_Bmsy_terminal": "b_bmsy",
    "F_Fmsy_terminal": "f_fmsy",
}
GRENADIERS = ("grenadier-kamchatka", "grenadier-kuril")


def assess_case(cli, folder, *settings):
    for kind in ("catches", "indices"):
        cli("import", kind, folder / f"{kind}.csv", "--stock", "tuna")
    settings = (*settings, "past_forecasts=false")
    found = cli("assess", "tuna", "production", "--json", *(f"--set={s}" for s in settings)).json()
    return pd.DataFrame(found["estimates"]), pd.DataFrame(found["checks"])


def pella_settings(folder):
    given = json.loads((folder / "settings.json").read_text(encoding="utf-8"))
    priors = [
        f"{name.lower()}_prior={{median={given[name]['median']}, log_sd={given[name]['log_sd']}}}"
        for name in ("K", "r", "psi")
    ]
    return [*priors, "shape=pella", "bmsy_k=0.5", "shape_sd=0.5", "plim=0.25", "catch_sd=0.2"]


def assert_jabbas_answer(folder, estimates, checks):
    ours = estimates.drop_duplicates("quantity", keep="last").set_index("quantity")
    theirs = pd.read_csv(folder / "expected_parameters.csv", index_col="quantity")
    for name, quantity in NAMES.items():
        assert ours.at[quantity, "value"] == approx(theirs.at[name, "median"], rel=0.03)
        limits = list(theirs.loc[name, ["q025", "q975"]])
        assert list(ours.loc[quantity, ["lower", "upper"]]) == approx(limits, rel=0.06)
    status = pd.read_csv(folder / "expected_status.csv", index_col="quantity")["value"]
    kobe = estimates[estimates["quantity"] == "kobe_probability"]
    assert list(kobe["value"]) == approx(list(status["p_" + kobe["series"]]), abs=0.03)
    assert ours.at["rmse", "value"] == approx(status["rmse_percent"], abs=0.3)
    assert "fail" not in set(checks["verdict"])
    assert checks.set_index("name").at["min_ess", "value"] >= 1000


@pytest.mark.usefixtures("one_transaction")
def test_an_estimated_shape_gives_jabbas_answer(cli, shared_data):
    folder = shared_data / "peers" / "production" / "bet_pella_m"
    assert_jabbas_answer(folder, *assess_case(cli, folder, *pella_settings(folder)))


@pytest.mark.usefixtures("one_transaction")
def test_fox_gives_jabbas_answer_and_peels_that_keep_the_catches_its_rho_and_mase(cli, shared_data):
    folder = shared_data / "peers" / "production" / "bet_fox"
    estimates, checks = assess_case(cli, folder, "shape=fox", "peels=5", "peel_catches=false")
    assert_jabbas_answer(folder, estimates, checks)
    ours = checks.set_index("name")["value"]
    theirs = pd.read_csv(folder / "retro_mohns_rho.csv", index_col="peel").loc["mean"]
    # JABBA's peels come from its quick chains, whose medians are good to about 5%.
    for name, column in {"": "B", "_b_bmsy": "B_Bmsy", "_f_fmsy": "F_Fmsy"}.items():
        assert ours[f"mohn_rho{name}"] == approx(theirs[column], abs=0.05)
    mase = pd.read_csv(folder / "hindcast_mase.csv", index_col="index").at["JR2_late", "mase"]
    assert ours["mase"] == approx(mase, rel=0.1)


@pytest.fixture
def built(cli, demo_db):
    shutil.copy(demo_db, cli.db)
    return cli


def everything_shown(db, stock, language):
    dossier, _ = load_dossier(Warehouse.at(db), stock), Language(language)
    lead = scenarios_of(dossier)[0]
    return [
        *scenarios.status_blocks(dossier, _),
        *lead.presentation.method(lead.run, _),
        *lead.presentation.diagnostics(lead.run, _),
        *scenarios.scenario_blocks(dossier, _),
    ]


def test_every_chart_is_valid_and_the_words_give_the_stored_status(built):
    blocks = everything_shown(built.db, "grenadier-kuril", "ru")
    figures = [block for block in blocks if isinstance(block, Figure)]
    assert len(figures) == 9
    for figure in figures:
        assert theme.themed(figure.chart, Language("ru"))["datasets"]
    [status] = built.sql(
        "SELECT value FROM estimates WHERE stock = 'grenadier-kuril' AND year = 2025 "
        "AND assessment = 'production' AND quantity = 'b_bmsy'"
    )["value"]
    assert f"{status:.2f}".replace(".", ",") in blocks[0].text


def test_a_run_that_does_not_converge_gives_no_figure_no_advice_and_no_sum(built, monkeypatch):
    sample = assess.sample_many
    monkeypatch.setattr(
        assess,
        "sample_many",
        lambda *models, **options: [
            replace(d, converged=False) for d in sample(*models, **options)
        ],
    )
    found = built("assess", "grenadier-kuril", "production", "--set", "peels=0", "--json").json()
    assert {(row["value"], row["status"]) for row in found["estimates"]} == {
        (None, "not_converged")
    }
    assert "converged" in [row["name"] for row in found["checks"] if row["verdict"] == "fail"]
    blocks = everything_shown(built.db, "grenadier-kuril", "en")
    assert blocks[0] == Paragraph(found["estimates"][0]["reason"], "warning")
    assert any(
        isinstance(b, Table) and b.rows[0][:2] == ["production model †", "—"] for b in blocks
    )
    said = built("scenarios").out
    assert "1 FAIL" in said and "MSY is not summed" in said


def test_the_forecast_starts_from_the_stored_posterior(demo_db):
    run = load_dossier(Warehouse.at(demo_db), "grenadier-kuril").named("production").run
    projector = adapter("production").projector(run)
    assert (projector.first_year, projector.rules.plim) == (2026, 0.25)
    assert (projector.rules.catch_error, projector.rules.catch_sd) == ("under", 0.2)
    biomass = np.median(projector.draws.k * projector.draws.depletion)
    assert biomass == approx(run.rows("biomass")["value"].iloc[-1], rel=0.02)


def test_msy_is_summed_by_its_draws_so_the_limits_are_closer_than_their_sum(built):
    found = built("scenarios", "--json").json()
    rows = pd.DataFrame(found["scenarios"])
    assert rows.groupby("stock").size().to_dict() == dict.fromkeys(GRENADIERS, 5)
    leading, [total] = rows.drop_duplicates("stock"), found["total_msy"]
    assert set(leading["scenario"]) == {"production"}
    assert leading["msy_lower"].sum() < total["msy_lower"] < total["msy_upper"]
    assert total["msy_upper"] < leading["msy_upper"].sum()

    dossiers = [load_dossier(Warehouse.at(built.db), stock) for stock in GRENADIERS]
    first, second = (each.named("production").run.table("draws")["msy"] for each in dossiers)
    every_pair = np.quantile(np.add.outer(first.to_numpy(), second[::8].to_numpy()), [0.025, 0.5])
    assert [total["msy_lower"], total["msy"]] == approx(list(every_pair), rel=0.03)
    twice = scenarios.sum_over_zones([dossiers[0], replace(dossiers[1], zone=dossiers[0].zone)])
    assert twice.total is None and "counted twice" in twice.why_not(Language())


def test_a_new_scenario_starts_from_the_leading_one(built):
    changes = [
        "--set=shape=fox",
        "--set=bmsy_k=",
        "--set=shape_sd=",
        "--set=peels=0",
        "--set=past_forecasts=false",
    ]
    found = built("scenarios", GRENADIERS[1], "--name", "fox", *changes, "--json").json()
    [fox] = [row for row in found["scenarios"] if row["scenario"] == "fox"]
    assert fox["differences"] == 'shape = "fox"; bmsy_k = default; shape_sd = default'
    assert fox["bmsy_k"] == approx(np.exp(-1), abs=0.001)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["anchovy"], 1, "zapas assess anchovy production"),
        ([GRENADIERS[1], "--set=plim=0"], 2, "--name NAME"),
        ([GRENADIERS[1], "--set=plim=0", "--name=survey"], 2, "Choose another --name"),
        ([GRENADIERS[1], "--set=plim=2", "--name=new"], 2, "plim"),
    ],
)
def test_scenarios_says_what_is_wrong_with_a_call(built, arguments, status, message):
    assert message in built("scenarios", *arguments, status=status).err
