"""A survey's hauls are all that were towed, in whatever layout they come."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import zapas

AREAS = {"A": 1000, "B": 3000}
HAUL = ["year", "haul", "stratum", "swept_area_km2"]


class Survey:
    """Simulated: every animal of two years' hauls. Many hauls have no crab, and some nothing."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.hauls = pd.DataFrame(
            [
                (year, number + 1, "AB"[number % 2], round(rng.uniform(0.02, 0.06), 3))
                for year in (2022, 2023)
                for number in range(30)
            ],
            columns=HAUL,
        )
        counts = {name: rng.poisson(rng.gamma(0.5, 6, 60)) for name in ("crab", "cod")}
        animals = pd.concat(
            self.hauls.loc[self.hauls.index.repeat(count)].assign(species=name)
            for name, count in counts.items()
        )
        self.animals = animals.assign(
            length_mm=rng.integers(80, 160, len(animals)),
            catch_kg=rng.uniform(0.3, 3, len(animals)).round(3),
        ).sample(frac=1, random_state=seed)
        self.catches = self.animals.groupby([*HAUL, "species"], as_index=False)["catch_kg"].sum()

    def of(self, rows, species="crab"):
        return rows[rows["species"] == species].drop(columns="species")

    def with_empty(self, rows, catch=0):
        return self.hauls.merge(rows, how="left").fillna({"catch_kg": catch})

    def biomass_t(self, species="crab"):
        hauls = self.with_empty(self.of(self.catches, species))
        means = (hauls["catch_kg"] / hauls["swept_area_km2"]).groupby([hauls.year, hauls.stratum])
        return list(means.mean().unstack() @ pd.Series(AREAS) / 1000)


def saved(rows, name="survey.csv", **options):
    rows.to_csv(name, index=False, **options)
    return name


def keyed(rows):
    return rows.drop(columns=HAUL[2:])


def in_russian(survey):
    rows = survey.with_empty(survey.catches)
    rows = rows.assign(
        catch_kg=rows["catch_kg"] * 1000, swept_area_km2=rows["swept_area_km2"] * 100
    )
    rows["species"] = rows["species"].map({"crab": "краб", "cod": "треска"})
    rows.columns = ["Год", "Трал", "Страта", "Площадь облова, га", "Вид", "Улов, г"]
    name = saved(rows, sep=";", decimal=",", encoding="cp1251", float_format="%.1f")
    return name, {"where": "Вид = 'краб'"}


def in_sheets(survey):
    with pd.ExcelWriter("survey.xlsx") as book:
        survey.hauls.to_excel(book, sheet_name="Tows", index=False)
        keyed(survey.catches).to_excel(book, sheet_name="Catch", index=False)
    return "survey.xlsx", {"haul_table": "Tows", "where": "species = 'crab'"}


def with_totals_on_each_animal(survey):
    rows = survey.of(survey.animals)
    totals = rows.groupby(["year", "haul"])["catch_kg"].transform("sum")
    return saved(survey.with_empty(rows.assign(catch_kg=totals))), {"add_up": True}


def in_columns(survey):
    wide = survey.catches.pivot(index=HAUL, columns="species", values="catch_kg").reset_index()
    options = {"map": {"catch_kg": "crab"}, "blank": "zero"}
    return saved(survey.hauls.merge(wide, how="left")), options


LAYOUTS = {
    "plain": lambda s: (saved(s.with_empty(s.of(s.catches))), {}),
    "blank": lambda s: (
        saved(s.with_empty(s.of(s.catches), np.nan), na_rep="NA"),
        {"blank": "zero"},
    ),
    "routed": lambda s: (saved(s.with_empty(s.catches)), {"route": {"crab": "crab"}}),
    "filtered": lambda s: (saved(s.with_empty(s.catches, np.nan)), {"where": "species = 'crab'"}),
    "named": lambda s: (saved(s.with_empty(s.catches)), {"map": {"stock": "species"}}),
    "two tables": lambda s: ([saved(s.hauls, "tows.csv"), saved(keyed(s.of(s.catches)))], {}),
    "two tables, routed": lambda s: (
        [saved(keyed(s.catches)), saved(s.hauls, "tows.csv")],
        {"route": {"crab": "crab"}},
    ),
    "animals": lambda s: (saved(s.with_empty(s.of(s.animals))), {"add_up": True}),
    "animals of all species, and hauls": lambda s: (
        [saved(s.hauls, "tows.csv"), saved(keyed(s.animals))],
        {"add_up": True, "where": "species = 'crab' AND year >= 2022"},
    ),
    "totals on each animal": with_totals_on_each_animal,
    "a column for each species": in_columns,
    "Russian": in_russian,
    "sheets": in_sheets,
}


def biomass_t(stock="crab"):
    settings = {"stratum_areas_km2": AREAS, "replicates": 100}
    found = zapas.assess(stock, "swept_area", settings=settings).estimates
    return list(found.query("quantity == 'biomass'")["value"])


def load(text, **options):
    Path("hauls.csv").write_text(text, encoding="utf-8")
    return zapas.import_records("hauls", "hauls.csv", stock="crab", **options)


def stored(column="catch_kg"):
    rows = zapas.sql(f"SELECT year || '/' || haul AS haul, {column} FROM hauls ORDER BY ALL")
    return {haul: None if pd.isna(catch) else catch for haul, catch in rows.to_numpy()}


pytestmark = pytest.mark.usefixtures("empty_warehouse")


@pytest.mark.usefixtures("kept_open")
@pytest.mark.parametrize(("seed", "layout"), list(enumerate(LAYOUTS)))
def test_one_survey_gives_one_stock_in_every_layout(seed, layout):
    survey = Survey(seed)
    files, options = LAYOUTS[layout](survey)
    zapas.import_records("hauls", files, stock="crab", **options)
    assert len(stored()) == len(survey.hauls)
    assert biomass_t() == pytest.approx(survey.biomass_t())


def test_each_routed_species_has_every_haul():
    survey = Survey(99)
    file = saved(survey.with_empty(survey.catches))
    zapas.import_records("hauls", file, route={"crab": "crab", "cod": "cod"})
    for species in ("crab", "cod"):
        assert biomass_t(species) == pytest.approx(survey.biomass_t(species))


MIXED = """year,haul,zone,valid,species,swept_area_km2,catch_kg
2022,1,61.05.4,1,crab,0.05,4
2022,2,61.05.4,1,cod,0.05,7
2022,3,61.05.4,0,cod,0.05,8
2022,4,61.05.1,1,cod,0.05,9
2022,5,61.05.4,1,crab,0.05,900
2022,5,61.05.4,1,cod,0.05,3
2023,1,61.05.4,1,cod,0.05,2
"""


@pytest.mark.parametrize(
    "options",
    [
        {"where": "valid = 1 AND species = 'crab' AND catch_kg < 500"},
        {"where": "catch_kg < 500 and valid = 1", "route": {"crab": "crab"}},
    ],
)
def test_hauls_that_are_left_out_or_of_another_zone_are_no_zeros(options):
    load(MIXED, zone="61.05.4", **options)
    assert stored() == {"2022/1": 4, "2022/2": 0, "2023/1": 0}
    assert set(stored("valid").values()) == {1}


def test_a_condition_on_both_species_and_hauls_is_refused():
    with pytest.raises(zapas.ZapasError, match="chooses both catches and hauls"):
        load(MIXED, map={"zone": ""}, where="NOT (species <> 'crab' OR valid = 0)")


@pytest.mark.parametrize(("blank", "more"), [("zero", {"2022/3": 0}), ("unknown", {})])
def test_a_file_that_writes_some_zeros_and_not_others_is_asked_about(blank, more):
    text = "year,haul,species,swept_area_km2,catch_kg\n"
    text += "2022,1,crab,1,4\n2022,2,crab,1,0\n2022,3,cod,1,5"
    with pytest.raises(zapas.ZapasError, match="--blank zero"):
        load(text, where="species = 'crab'")
    load(text, where="species = 'crab'", blank=blank)
    assert stored() == {"2022/1": 4, "2022/2": 0} | more


BLANKS = "year,haul,swept_area_km2,catch_kg\n2022,1,0.05,4\n2022,2,0.05,\n2022,3,0.05,-9"


def test_a_blank_catch_needs_a_word_and_a_code_is_never_zero():
    with pytest.raises(zapas.ZapasError, match=r"line 3.*--blank zero.*--blank unknown"):
        load(BLANKS, skip_bad=True, missing="-9")
    load(BLANKS, blank="zero", missing="-9")
    assert stored() == {"2022/1": 4, "2022/2": 0, "2022/3": None}


ANIMALS = "year,haul,swept_area_km2,length_mm,catch_n,catch_kg\n"


def test_rows_for_each_animal_are_not_skipped_as_repeats_and_an_unknown_part_leaves_no_sum():
    text = ANIMALS + "2022,1,0.05,101,1,0.5\n2022,1,0.05,122,1,\n2022,2,0.05,,0,"
    with pytest.raises(zapas.ZapasError, match="--add-up"):
        load(text, skip_bad=True)
    load(text, add_up=True)
    assert stored("catch_n") == {"2022/1": 2, "2022/2": 0}
    assert stored()["2022/1"] is None


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("2022,1,0.05,101,1,0.5\n2022,1,0.08,122,1,0.7", "another swept_area_km2"),
        ("2022,1,0.05,101,7,0.5\n2022,1,0.05,122,7,0.7", "the same on all the rows of a haul"),
        ("2022,1,0.05,101,1,0.5\n2022,1,0.05,122,1,x", "its haul has a bad row on line 3"),
    ],
)
def test_rows_that_may_not_be_parts_are_not_added_up(rows, said):
    with pytest.raises(zapas.ZapasError, match=said):
        load(ANIMALS + rows, add_up=True)


def test_a_table_of_hauls_gives_no_zeros_for_a_year_that_the_catches_lack():
    tows = "year,haul,swept_area_km2\n2022,01,0.05\n2022,02,0.05\n2023,01,0.05"
    Path("tows.csv").write_text(tows, encoding="utf-8")
    with pytest.raises(zapas.ZapasError, match=r"line 3: its haul is not in tows\.csv"):
        load("year,haul,length_mm,catch_n\n2022,1,90,1\n2022,7,95,1", haul_table="tows.csv")
    options = {"haul_table": "tows.csv", "compute": {"catch_n": "1"}, "add_up": True}
    load("year,haul,length_mm\n2022,1,90\n2022,1,95", **options)
    assert stored("catch_n") == {"2022/01": 2, "2022/02": 0}


def test_a_corrected_table_of_hauls_is_noticed_by_the_stock_file():
    recipe = 'id = "crab"\ndata = [{ kind = "hauls", file = "hauls.csv", haul_table = "tows.csv" }]'
    Path("crab.toml").write_text(recipe, encoding="utf-8")
    Path("hauls.csv").write_text("year,haul,catch_kg\n2022,1,3", encoding="utf-8")
    for more in ("", "\n2022,2,0.05"):
        Path("tows.csv").write_text(
            "year,haul,swept_area_km2\n2022,1,0.05" + more, encoding="utf-8"
        )
        zapas.run("crab.toml", formats=())
    assert stored() == {"2022/1": 3, "2022/2": 0}
