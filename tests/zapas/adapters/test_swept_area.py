"""Swept area through import, `zapas assess`, the stored run and its presentation."""

import pandas as pd
import pytest
import vl_convert

from reports.common.blocks import Figure, Paragraph, Table
from reports.common.language import Language
from reports.common.theme import themed
from reports.methods.swept_area.presentation import PRESENTATION
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse

pytestmark = pytest.mark.usefixtures("one_transaction")

# Simulated. Haul 3 has no row for big crab. The big crab of A are 4 t, those of B 12 t.
HAULS = """year,haul,stratum,depth_m,swept_area_km2,stage,catch_kg
2020,1,A,50,1,big,8
2020,1,A,50,1,small,1
2020,2,A,60,1,big,4
2020,3,A,200,1,small,5
2020,4,B,70,1,big,5
2020,5,B,80,1,big,7
"""


def load(cli, tmp_path, hauls=HAULS):
    for kind, text in (("hauls", hauls), ("strata", "stratum,area_km2\nA,1000\nB,2000\n")):
        (tmp_path / f"{kind}.csv").write_text(text, encoding="utf-8")
        cli("import", kind, tmp_path / f"{kind}.csv", "--stock", "crab")


def assess(cli, *settings, where=None, status=0):
    options = [word for setting in settings for word in ("--set", setting)]
    subset = ["--where", where] if where else []
    return cli("assess", "crab", "swept_area", *options, *subset, status=status)


def stored(cli):
    [run] = latest_runs(Warehouse(cli.db))
    return run


def failed(cli):
    return list(cli.sql("SELECT name FROM checks WHERE verdict = 'fail'")["name"])


def blocks(run, code="en"):
    language = Language(code)
    return PRESENTATION.method(run, language) + PRESENTATION.diagnostics(run, language)


def test_tanner_crab_equals_noaa_through_the_warehouse(cli, shared_data):
    folder = shared_data / "ebs_tanner_crab"
    for kind in ("hauls", "strata"):
        cli("import", kind, folder / f"{kind}.csv", "--stock", "crab")
    assess(
        cli, 'stages=["male_ge125_new", "male_ge125_old"]', "interval=classical", "replicates=100"
    )
    ours = cli.sql("FROM estimates WHERE quantity = 'biomass' AND series IS NULL")
    noaa = pd.read_csv(folder / "published.csv").query("quantity == 'biomass_male_ge125'")
    both = ours.merge(noaa, on="year", suffixes=("", "_noaa"))
    assert len(both) == 32
    for column in ("value", "lower", "upper"):
        assert list(both[column]) == pytest.approx(list(both[f"{column}_noaa"]), rel=1e-3)


def test_legal_stages_are_the_headline_and_all_five_intervals_are_kept(cli, tmp_path):
    load(cli, tmp_path)
    assess(cli, "legal_stages=big", "interval=basic")
    run = stored(cli)
    [legal] = run.headline().itertuples()
    assert (legal.value, legal.unit, legal.level) == (pytest.approx(16), "t", 0.95)
    intervals = run.table("intervals").query("series == 'legal'").set_index("kind")
    assert list(intervals.index) == ["classical", "percentile", "normal", "basic", "bca"]
    assert legal.upper == intervals.loc["basic", "upper"]


def test_a_negative_limit_is_cut_off_in_estimates_only(cli, tmp_path):
    load(cli, tmp_path)
    assess(cli, "stages=small", "interval=classical")
    run = stored(cli)
    assert run.headline()["lower"].item() == 0
    assert run.table("intervals").query("kind == 'classical'")["lower"].max() < 0


def test_a_subset_that_cuts_a_stratum_needs_a_new_area(cli, tmp_path):
    load(cli, tmp_path)
    assess(cli, where="depth_m < 100")
    assert failed(cli) == ["cut_strata"]
    assess(cli, "stratum_areas_km2={A=500}", "stages=big", where="depth_m < 100")
    assert (failed(cli), stored(cli).headline()["value"].item()) == ([], pytest.approx(15))
    assess(cli, "stages=big", where="stratum = 'B'")
    assert (failed(cli), stored(cli).headline()["value"].item()) == ([], pytest.approx(12))
    assess(cli, "stages=big", "exclude=depth_m > 100")
    assert (failed(cli), stored(cli).headline()["value"].item()) == ([], pytest.approx(18))


def test_a_subset_of_stages_is_refused_and_names_the_setting(cli, tmp_path):
    load(cli, tmp_path)
    assert "stages=" in assess(cli, where="stage = 'big'", status=1).err
    assert cli.sql("FROM runs").empty


def test_converted_biomass_is_labelled(cli, tmp_path):
    load(cli, tmp_path, HAULS.replace("catch_kg", "catch_n"))
    assess(cli, "legal_stages=big", "mean_weight_kg=2.5")
    run = stored(cli)
    assert run.headline()["value"].item() == pytest.approx(40)
    warnings = [b.text for b in blocks(run) if isinstance(b, Paragraph) and b.tone == "warning"]
    assert "converted from numbers at 2.50 kg" in warnings[0]
    assert sum(isinstance(block, Figure) for block in blocks(run)) == 4


def test_figures_and_tables_render_in_russian(cli, tmp_path):
    load(cli, tmp_path)
    assess(cli)
    shown = blocks(stored(cli), "ru")
    figures = [block for block in shown if isinstance(block, Figure)]
    assert len(figures) == 4
    for figure in figures:
        assert (
            "биомасса, т"
            in vl_convert.vegalite_to_svg(themed(figure.chart, Language("ru"))).lower()
        )
    [strata] = [b for b in shown if isinstance(b, Table) and b.header[0] == "Страта"]
    assert [(row[0], row[4], row[6]) for row in strata.rows] == [
        ("A", "6", "33%"),
        ("B", "12", "67%"),
    ]


@pytest.mark.parametrize("rows", ["2020,1,A,1,0\n2020,2,A,1,0\n", "2020,1,A,1,5\n"])
def test_a_survey_with_no_spread_is_shown_without_interval_figures(cli, tmp_path, rows):
    load(cli, tmp_path, "year,haul,stratum,swept_area_km2,catch_kg\n" + rows)
    assess(cli)
    shown = blocks(stored(cli))
    assert not any(isinstance(block, Figure) for block in shown)
    assert [block.header[0] for block in shown if isinstance(block, Table)] == ["Stratum", "Year"]
