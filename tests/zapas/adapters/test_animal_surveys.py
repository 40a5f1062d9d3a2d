"""Surveys of measured animals, against plain computations on a small simulated one."""

import shutil

import numpy as np
import pandas as pd
import pytest

import zapas
from warehouse.records.sizes import catch_samples
from warehouse.storage.database import Warehouse
from zapas import saved_assessments
from zapas.assessing.loading import LoadedStock
from zapas_core.errors import ZapasError
from zapas_core.progress import silent

AREAS = {"north": 300.0, "south": 100.0}
INTERCEPT, SLOPE = -2.9, 1.25
MALE = "sex = 'male' AND carapace_width_mm"
GROUPS = {
    "pre": f"{MALE} >= 80 AND carapace_width_mm < 100",
    "small": f"{MALE} >= 100 AND NOT large_claw",
    "large": f"{MALE} >= 100 AND large_claw",
}
PLAIN = {"males": "sex = 'male'", "big": f"{MALE} >= 100"}


def simulated():
    rng = np.random.default_rng(5)
    tows = pd.DataFrame(
        [(year, f"T{n}", list(AREAS)[n % 2]) for year in range(2020, 2024) for n in range(16)],
        columns=["year", "haul", "stratum"],
    )
    tows["swept_area_km2"] = rng.uniform(0.02, 0.04, len(tows)).round(4)
    tows["traps"] = rng.integers(20, 40, len(tows))
    full = tows[~tows["haul"].isin(["T2", "T7"])]
    crab = full[["year", "haul"]].sample(2000, replace=True, random_state=1).reset_index(drop=True)
    width, count = rng.uniform(50, 140, len(crab)).round(1), len(crab)
    male = rng.random(count) < 0.7
    large = rng.random(count) < (width - 50) / 90
    claw = np.exp(INTERCEPT + SLOPE * np.log(width) + np.where(large, 0.15, -0.15)).round(2)
    measured = rng.random(count) < np.where(crab["year"] == 2021, 0.05, 0.5)
    weight = np.where(male, 3e-7, 4e-7) * width**3 * rng.lognormal(0, 0.2, count)
    return tows, crab.assign(
        sex=np.where(male, "male", "female"),
        carapace_width_mm=width,
        chela_height_mm=np.where(measured, claw, np.nan),
        weight_kg=np.where(rng.random(count) < 0.2, weight.round(4), np.nan),
        sampling_factor=rng.choice([1, 1, 2.5], count),
    )


TOWS, CRAB = simulated()
STRATA = pd.DataFrame({"stratum": list(AREAS), "area_km2": list(AREAS.values())})
IS_MALE, WIDTH = CRAB["sex"] == "male", CRAB["carapace_width_mm"]


def load(db, **tables):
    for kind, table in tables.items():
        file = db.with_name(f"{kind}{len(list(db.parent.glob('*.csv'))) // 3 or ''}.csv")
        table.to_csv(file, index=False)
        zapas.import_records(kind, file, stock="crab", zone="61.05", db=db)
    return db


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    db = tmp_path_factory.mktemp("animals") / "zapas.duckdb"
    load(db, tows=TOWS.drop(columns="traps"), strata=STRATA, specimens=CRAB)
    line = {"intercept": INTERCEPT, "slope": SLOPE}
    zapas.assess("crab", "claw_maturity", name="claws", settings=line, db=db)
    survey(db, groups=GROUPS, legal_stages=["small", "large"])
    return db


@pytest.fixture
def db(loaded, tmp_path):
    for file in loaded.parent.iterdir():
        shutil.copy(file, tmp_path)
    return tmp_path / loaded.name


def survey(db, name="survey", where=None, **settings):
    settings = {"replicates": 100} | settings
    return zapas.assess("crab", "swept_area", name=name, where=where, settings=settings, db=db)


def figures(estimates, quantity, series=None, column="value"):
    own = estimates[(estimates["quantity"] == quantity)]
    return list(own[own["series"].fillna("") == (series or "")].sort_values("year")[column])


def stratified(each, divisor="swept_area_km2"):
    """Yearly totals and their errors, of an amount for each measured crab."""
    sums = (each * CRAB["sampling_factor"]).groupby([CRAB["year"], CRAB["haul"]]).sum()
    tows = TOWS.join(sums.rename("caught"), on=["year", "haul"]).fillna(0)
    raised = tows["caught"] / tows[divisor] * tows["stratum"].map(AREAS)
    strata = raised.groupby([tows["year"], tows["stratum"]])
    variance = (strata.var() / strata.size()).groupby("year").sum()
    return strata.mean().groupby("year").sum().to_numpy(), np.sqrt(variance.to_numpy())


def large_clawed():
    large = np.log(CRAB["chela_height_mm"]) > INTERCEPT + SLOPE * np.log(WIDTH)
    known = IS_MALE & CRAB["chela_height_mm"].notna()
    share = large.astype(float)
    for (year, size), rows in CRAB[~known].groupby(["year", WIDTH // 10]):
        pooled = known & (size == WIDTH // 10)
        own = pooled & (CRAB["year"] == year)
        sample = own if own.sum() >= 10 else pooled
        if sample.any():
            share[rows.index] = np.average(large[sample], weights=CRAB["sampling_factor"][sample])
    return share


def weights():
    weight = CRAB["weight_kg"].copy()
    for _sex, rows in CRAB.groupby("sex"):
        x, y = np.log(rows.dropna(subset="weight_kg")[["carapace_width_mm", "weight_kg"]]).T.values
        b, log_a = np.polyfit(x, y, 1)
        variance = np.var(y - log_a - b * x, ddof=2)
        weight = weight.fillna(np.exp(log_a + variance / 2) * rows["carapace_width_mm"] ** b)
    return weight


@pytest.fixture(scope="module")
def estimates(loaded):
    return zapas.sql("FROM estimates WHERE assessment = 'survey'", db=loaded)


def test_males_with_no_claw_measured_are_shared_out(estimates):
    legal, share = IS_MALE & (WIDTH >= 100), large_clawed()
    for series, part in {"large": share, "small": 1 - share, "legal": 1}.items():
        total, se = stratified(legal * part)
        assert figures(estimates, "abundance", series) == pytest.approx(total)
        assert figures(estimates, "abundance", series, "se") == pytest.approx(se)
    assert figures(estimates, "abundance") == pytest.approx(stratified(1)[0])


def test_weights_are_filled_in_by_sex_and_ratios_follow(estimates):
    legal, males = IS_MALE & (WIDTH >= 100), stratified(IS_MALE)[0]
    kg, number = stratified(legal * weights())[0], stratified(legal)[0]
    assert figures(estimates, "biomass") == pytest.approx(stratified(weights())[0] / 1000)
    assert figures(estimates, "biomass", "legal") == pytest.approx(kg / 1000)
    assert figures(estimates, "mean_weight", "legal") == pytest.approx(kg / number)
    assert figures(estimates, "legal_share") == pytest.approx(number / males)
    mm = stratified(IS_MALE * WIDTH)[0]
    assert figures(estimates, "mean_size", "male") == pytest.approx(mm / males)


def test_a_given_curve_and_no_groups(db):
    run = survey(db, "all", weight_a=5e-7, weight_b=3, class_width_mm=20, catchability=0.5)
    weight = CRAB["weight_kg"].fillna(5e-7 * WIDTH**3)
    total = stratified(weight)[0]
    assert figures(run.estimates, "biomass") == pytest.approx(total / 500)
    sizes = run.table("size_compositions")
    assert list(sizes.groupby("year")["biomass_t"].sum()) == pytest.approx(total / 500)
    assert set(sizes["size_to_mm"] - sizes["size_from_mm"]) == {20}
    filled = stratified(weight * CRAB["weight_kg"].isna())[0] / total
    assert list(run.checks.query("name == 'filled_weight'")["value"]) == pytest.approx(filled)


def test_tows_that_are_all_empty_give_zero_and_fail(db):
    run = survey(db, "empty", where="haul IN ('T2', 'T7')", groups=PLAIN)
    assert figures(run.estimates, "abundance", "big") == [0] * 4
    assert set(run.checks.query("name == 'no_animals'")["verdict"]) == {"fail"}


def test_a_curve_in_grams_fails(db):
    run = survey(db, "grams", where="year = 2020", weight_a=3e-4, weight_b=3)
    assert list(run.checks.query("verdict == 'fail'")["name"]) == ["weight_for_size"]


def test_traps_give_an_index_and_with_an_area_a_stock(tmp_path):
    traps = TOWS.drop(columns="swept_area_km2").rename(columns={"traps": "effort"})
    unweighed = CRAB.drop(columns="weight_kg")
    db = load(tmp_path / "zapas.duckdb", tows=traps, strata=STRATA, specimens=unweighed)
    run = survey(db, groups=PLAIN, legal_stages="big")
    total, se = stratified(IS_MALE & (WIDTH >= 100), "traps")
    assert figures(run.estimates, "index", "legal") == pytest.approx(total / 400)
    log_se = np.sqrt(np.log1p((se / total) ** 2))
    assert figures(run.estimates, "index", "legal", "se") == pytest.approx(log_se)
    assert not {"abundance", "biomass"} & set(run.estimates["quantity"])
    classes = run.table("size_compositions").groupby("year")["abundance"].sum()
    assert list(classes) == pytest.approx(figures(run.estimates, "index"))

    run = survey(db, "area", groups=PLAIN, trap_area_km2=0.003)
    assert figures(run.estimates, "abundance", "big") == pytest.approx(total / 0.003)
    assert not figures(run.estimates, "biomass")
    assert "no_weights" in set(run.checks["name"])


def test_overlapping_groups_are_never_added_up(db):
    with pytest.raises(ZapasError, match=r"legal_stages: .*males ∩ big.*specimens\.csv:\d+"):
        survey(db, groups=PLAIN, legal_stages=["males", "big"])
    run = survey(db, "wide", groups=PLAIN | GROUPS, stages=["males", "big", "pre"])
    assert figures(run.estimates, "abundance") == pytest.approx(stratified(IS_MALE)[0])
    stages = {"stages": ["wide.pre", "wide.big", "wide.males"], "natural_mortality": 0.3}
    with pytest.raises(ZapasError, match=r"stages: .*males ∩ big.*specimens\.csv:\d+"):
        zapas.assess("crab", "csa", settings=stages | {"structure": "three_stage"}, db=db)


def test_an_animal_with_no_tow_is_an_error_and_a_sample_of_the_catch_is_not(db):
    load(db, specimens=CRAB.head(3).drop(columns="haul").assign(year=2019, sampling_factor=2))
    load(db, specimens=CRAB.head(2).assign(year=2021, haul="lost"))
    with pytest.raises(ZapasError, match=r"no tow: 2, in 2021/lost.*\.csv:2, .*\.csv:3"):
        survey(db, groups=PLAIN)
    run = survey(db, groups=PLAIN, exclude="haul = 'lost'")
    assert figures(run.estimates, "abundance") == pytest.approx(stratified(1)[0])
    samples = catch_samples(Warehouse(db, shared=True), "crab")
    assert samples.groupby("year")["abundance"].sum().to_dict() == {2019: 6}


def test_limits_in_another_unit_are_reported(db):
    for limit, verdict in {1000: "fail", 10: "warn"}.items():
        run = survey(db, "unit", where="year = 2021", groups={"big": f"{MALE} >= {limit}"})
        [check] = run.checks.query("name == 'size_unit'").itertuples()
        assert check.verdict == verdict
        assert "specimens.csv:" in check.subject


def test_a_year_with_no_sex_is_not_a_year_with_no_males(tmp_path):
    crab = CRAB.assign(sex=CRAB["sex"].mask(CRAB["year"] == 2022))
    db = load(tmp_path / "zapas.duckdb", tows=TOWS, strata=STRATA, specimens=crab)
    run = survey(db, groups=PLAIN, legal_stages="big")
    failed = run.checks.query("verdict == 'fail'").set_index("name")
    assert failed.loc["unjudged_animals", "year"] == 2022
    assert failed.loc["unjudged_animals", "value"] == (CRAB["year"] == 2022).sum()
    assert figures(run.estimates, "abundance", "big", "status")[2] == "not_judged"


@pytest.mark.parametrize(
    "predicate, said",
    [
        ("true) OR (true", "is not one SQL condition"),
        ("width > 1", r"groups\.bad.*carapace_width_mm"),
        ("EXISTS (FROM read_csv('tows.csv'))", "tries to reach a file"),
    ],
)
def test_a_bad_predicate_is_refused(db, predicate, said):
    with pytest.raises(ZapasError, match=said):
        survey(db, groups={"bad": predicate})


def test_the_claw_assessment_is_a_feed(db):
    line = {"intercept": INTERCEPT + 0.05, "slope": SLOPE}
    zapas.assess("crab", "claw_maturity", name="claws", settings=line, db=db)
    stale = "SELECT assessment FROM runs WHERE latest AND out_of_date"
    assert list(zapas.sql(stale, db=db)["assessment"]) == ["survey"]
    survey(db, "named", groups=GROUPS, large_claw_from="claws")
    load(db, catches=pd.DataFrame({"year": range(2020, 2024), "catch_t": 20, "catch_n": 30_000}))
    model = {"stages": [f"survey.{name}" for name in GROUPS], "structure": "three_stage"}
    model |= {"natural_mortality": 0.3, "catchability": 1, "replicates": 50, "peels": 0}
    zapas.assess("crab", "csa", settings=model, db=db)
    saved_assessments.rename(Warehouse(db), "crab", "claws", "chelae", silent)
    assert zapas.sql(stale, db=db).empty
    assert LoadedStock.read(Warehouse(db), "crab").runs["csa"].feeds == ("chelae", "survey")
    assert set(zapas.verify(db=db)["verdict"]) == {"same"}
    zapas.assess("crab", "claw_maturity", name="other", settings=line, db=db)
    with pytest.raises(ZapasError, match=r"Set large_claw_from to one of .*chelae, other"):
        survey(db, "third", groups=GROUPS)


STOCK_FILE = f"""
id = "crab"
data = [
    {{ kind = "tows", file = "tows.csv" }},
    {{ kind = "strata", file = "strata.csv" }},
    {{ kind = "specimens", file = "specimens.csv" }},
    {{ kind = "catches", file = "catches.csv" }},
]

[assessments.traps]
method = "swept_area"
where = "effort > 0"
settings.replicates = 100
settings.groups.legal = "{GROUPS["large"]}"

[assessments.claw_maturity.settings]
intercept = {INTERCEPT}
slope = {SLOPE}

[advice]
basis = "traps"
index_rule = {{ kind = "ratio", multiplier = 1, trigger = 0.001, illustrative = true }}
"""


def test_a_stock_file_takes_traps_from_claws_to_an_index_rule(tmp_path):
    years = range(2018, 2025)
    earlier = {"year": lambda rows: rows["year"] - 2}
    tows, crab = (
        pd.concat([each.query("year < 2022").assign(**earlier), each]) for each in (TOWS, CRAB)
    )
    tables = {
        "tows": tows.drop(columns="swept_area_km2").rename(columns={"traps": "effort"}),
        "strata": STRATA,
        "specimens": crab,
        "catches": pd.DataFrame({"year": years, "catch_t": 100, "tac_t": 100}),
    }
    for kind, table in tables.items():
        table.to_csv(tmp_path / f"{kind}.csv", index=False)
    file, db = tmp_path / "crab.toml", tmp_path / "zapas.duckdb"
    file.write_text(STOCK_FILE.replace("large_claw", "big_claw"))
    with pytest.raises(ZapasError, match=r"\[assessments\.traps\]: groups\.legal: .*big_claw"):
        zapas.run(file, formats=(), db=db)
    file.write_text(STOCK_FILE)
    zapas.run(file, formats=(), db=db)
    index = figures(zapas.sql("FROM estimates", db=db), "index", "legal")
    ratio = np.mean(index[-2:]) / np.mean(index[-5:-2])
    assert list(zapas.sql("FROM advice", db=db)["tac_t"]) == pytest.approx([100 * ratio], rel=0.01)
