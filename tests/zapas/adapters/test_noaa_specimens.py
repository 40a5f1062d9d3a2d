"""A survey of measured crab, against NOAA's own totals."""

import re

import pandas as pd
import pytest

import zapas

COLUMNS = {"abundance": ("number", "cv_number"), "biomass": ("biomass_t", "cv_biomass")}


def as_sql(rule):
    rule = re.sub(r"(\d+)<=(\w+)<(\d+)", r"\2 >= \1 and \2 < \3", rule).replace("==", " = ")
    return rule.replace("shell_condition", "shell::INTEGER")


@pytest.fixture(scope="module")
def folder(shared_data):
    return shared_data / "ebs_tanner_specimens"


@pytest.fixture(scope="module")
def expected(folder):
    return pd.read_csv(folder / "expected_totals.csv")


@pytest.fixture(scope="module")
def db(folder, tmp_path_factory):
    db = tmp_path_factory.mktemp("noaa") / "zapas.duckdb"
    crab = folder / "specimens_raw.csv.gz"
    files = {"tows": folder / "tows.csv", "strata": folder / "strata.csv", "specimens": crab}
    for kind, file in files.items():
        zapas.import_records(kind, file, stock="tanner", zone="67.EBS", db=db)
    return db


@pytest.fixture(scope="module")
def runs(db, expected):
    groups = {row.group: as_sql(row.rule) for row in expected.itertuples()}
    return {
        district: zapas.assess(
            "tanner",
            "swept_area",
            name=district,
            where=None if district == "all" else f"district = '{district}'",
            settings={"groups": groups, "replicates": 100},
            db=db,
        )
        for district in ("all", "E166", "W166")
    }


@pytest.mark.parametrize("quantity", COLUMNS)
def test_every_total_and_its_cv_is_noaas(runs, expected, quantity):
    ours = pd.concat(run.estimates.assign(district=name) for name, run in runs.items())
    ours = ours[ours["quantity"] == quantity].rename(columns={"series": "group"})
    both = expected.merge(ours, on=["year", "district", "group"])
    total, cv = COLUMNS[quantity]
    assert len(both) == 207
    assert list(both["value"]) == pytest.approx(list(both[total]), rel=1e-4)
    assert list((both["se"] / both["value"]).fillna(0)) == pytest.approx(
        list(both[cv].fillna(0)), rel=1e-4
    )


def test_size_classes_are_the_derived_ones_and_add_up(db, runs, folder):
    ours = zapas.sql("FROM size_compositions WHERE assessment = 'all'", db=db)
    derived = pd.read_csv(folder / "derived_size_5mm.csv").query("sex in ('male', 'female')")
    both = derived.merge(
        ours, left_on=["year", "sex", "width_from_mm"], right_on=["year", "sex", "size_from_mm"]
    )
    assert len(both) == len(derived) == ours["sex"].count()
    assert list(both["abundance"]) == pytest.approx(list(both["number"]), rel=1e-5)
    assert list(both["biomass_t_y"]) == pytest.approx(list(both["biomass_t_x"]), rel=1e-6, abs=1e-4)
    totals = runs["all"].estimates.query("quantity == 'abundance' and series.isna()")
    assert list(ours.groupby("year")["abundance"].sum()) == pytest.approx(list(totals["value"]))


def test_overlapping_groups_raise_no_alarm_and_the_unsexed_crab_is_reported(runs):
    for run in runs.values():
        assert "fail" not in set(run.checks["verdict"])
        assert not run.checks["name"].str.contains("stage|overlap|size_unit").any()
    unjudged = runs["all"].checks.query("name == 'unjudged_animals'")
    assert list(unjudged["value"]) == [1]
    assert "specimens_raw.csv.gz:" in unjudged["subject"].iloc[0]
