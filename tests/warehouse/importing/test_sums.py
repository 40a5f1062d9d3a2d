"""Catches in parts, wide tables, and tables with the years across. All records are made up."""

from pathlib import Path

import pytest

from tests.warehouse.importing.staged_rows import read
from warehouse.importing import RefusalError

TONNES = {"unit": {"catch_t": "t"}}


def table(header, *rows):
    """A row for each year from 2001."""
    mark = ";" if ";" in header else ","
    return "\n".join([header, *(f"{2001 + n}{mark}{row}" for n, row in enumerate(rows))])


def by_fleet(*years, header="year,fleet,catch_t"):
    rows = (f"{2001 + n},{row}" for n, year in enumerate(years) for row in year.split("|"))
    return "\n".join([header, *rows])


def summed(text, column="catch_t", **options):
    years = {}
    for year, figure in read("catches", text, add_up=True, **options)["year", column]:
        years.setdefault(year, []).extend([] if figure is None else [figure])
    return [sum(figures) if figures else None for figures in years.values()]


@pytest.mark.parametrize("options", [{}, TONNES, {"wide": "fleets"}])
@pytest.mark.parametrize(
    "text",
    [
        table("year,retained_number,retained_lbs,retained_t", "400000,2204623,1000"),
        table("Год;Краб, шт;Краб, кг;Краб, т", "400000;1000000;1000"),
        table("year,Trawl (kg),Trawl (t),Pots (t)", "600000,600,400"),
    ],
)
def test_one_catch_in_several_units_counts_once(text, options):
    assert read("catches", text, **options)["catch_t"] == [1000]


@pytest.mark.parametrize(
    "other",
    ["Biomass (t)", "Uptake %", "Price", "Vessels", "Trawl days", "Освоение", "в т.ч. донный"],
)
def test_no_remedy_adds_another_quantity_to_the_fleets(other):
    text = table(f"year;Trawl;Pots;{other}", "10;5;70")
    with pytest.raises(RefusalError, match="may not be of fleets"):
        read("catches", text, **TONNES)
    assert read("catches", text, wide="fleets", **TONNES)["catch_t"] == [15]


def test_a_catch_and_its_pounds_are_not_added_for_want_of_units():
    with pytest.raises(RefusalError, match="one catch in two units"):
        read("catches", table("year,a,b", "1000,2204623", "800,1763698"), **TONNES)


@pytest.mark.parametrize(
    "text",
    [
        table("year,Trawl,Pots,Russia total,Norway", "6,4,10,7"),
        table("Год;Всего;в т.ч. трал;ярус", "17;6;4"),
        table("year,Trawl,Pots,Total", "6,NA,17"),
        table("year,Small boats,Quota fleet", "10,7"),
    ],
)
def test_a_total_is_not_added_to_its_parts(text):
    assert read("catches", text, wide="fleets", **TONNES)["catch_t"] == [17]


def test_fleets_obey_a_column_of_units():
    text = table("year,Trawl,Pots,unit", "6000,4000,kg", "6,5,t")
    assert read("catches", text)["catch_t"] == [10, 11]


@pytest.mark.parametrize("other", ["Catch", "Effort", "TAC", "trawl_cv", "SE", "n_hauls", "lcl"])
def test_not_every_column_is_an_index(other):
    text = table(f"year,trawl,catch per pot,{other}", "1,2,3")
    with pytest.raises(RefusalError, match="may not be of series"):
        read("indices", text)
    assert read("indices", text, wide="series")["series"] == ["trawl", "catch per pot"]


@pytest.mark.parametrize("blank", ["NA", "н/д"])
def test_an_unknown_part_is_not_zero(blank):
    text = table("year,Trawl (t),Pots (t)", "10,20", f"11,{blank}", "12,22")
    rows = by_fleet("A,10|B,20", f"A,11|B,{blank}", "A,12|B,22")
    for refused in (lambda: read("catches", text), lambda: summed(rows)):
        with pytest.raises(RefusalError, match=r"2002.*--blank zero") as refusal:
            refused()
        assert (refusal.value.option, refusal.value.choices) == ("blank", ("zero", "unknown"))
    for word, catch in (("zero", 11), ("unknown", None)):
        assert read("catches", text, blank=word)["catch_t"] == [30, catch, 34]
        assert summed(rows, blank=word) == [30, catch, 34]


def test_a_coded_part_is_unknown_whatever_blanks_are():
    text = table("year,Trawl (t),Pots (t)", "10,20", "11,9999", "12,22")
    assert read("catches", text, missing="9999", blank="zero")["catch_t"] == [30, None, 34]


def test_a_fleet_that_had_not_begun_or_had_ended_caught_nothing():
    found = read("catches", table("Yr,A,B,C", "50,NA,9", "50,5,1", "50,9,NA"), **TONNES)
    assert found["catch_t", "blank_parts"] == [(59, None), (56, None), (59, None)]


def test_a_row_that_vanishes_is_flagged_until_the_user_says_what_it_is(cli):
    Path("a.csv").write_text(by_fleet("A,10|B,20", "A,11", "A,12|B,22"), encoding="utf-8")
    load = ("import", "catches", "a.csv", "--stock=s", "--add-up")
    flagged = "SELECT year, blank_parts FROM catches WHERE flags = 'blank_part'"
    cli(*load)
    assert cli.sql(flagged).to_numpy().tolist() == [[2002, "B"]]
    cli(*load, "--blank=zero", "--replace")
    assert cli.sql(flagged).empty
    cli(*load, "--blank=unknown", "--replace")
    assert list(cli.sql("FROM catches WHERE catch_t IS NULL").year) == [2002]


def test_a_renamed_fleet_is_no_gap():
    text = by_fleet("A,10|B,20", "A,11|C,21", "A,12|C,22")
    assert set(read("catches", text, add_up=True)["blank_parts"]) == {None}


def test_a_part_with_a_bad_year_cannot_be_skipped():
    text = by_fleet("A,10|B,20", "A,11|B,21").replace("2001,B", "20O1,B")
    with pytest.raises(RefusalError, match="Mend the row"):
        summed(text, skip_bad=True)


@pytest.mark.parametrize(
    ("year", "tac"),
    [
        ("A,50,100|B,30,100|C,15,100", 100),
        ("A,50,60|B,30,40", 100),
        ("A,48,50|B,47,50", 100),
        ("A,50,100|B,30,", 100),
        ("A,50,|B,30,|Total,80,100", 100),
    ],
)
def test_a_repeated_tac_is_not_a_part(year, tac):
    assert summed(by_fleet(year, header="year,fleet,catch_t,tac_t"), "tac_t") == [tac]


def test_an_areas_tac_on_each_of_its_fleets_counts_once():
    year = "N,A,50,100|N,B,40,100|S,A,20,50|S,B,25,50"
    assert summed(by_fleet(year, header="year,area,fleet,catch_t,tac_t"), "tac_t") == [150]


def test_equal_tacs_that_the_catch_does_not_explain_are_asked_about():
    text = by_fleet("A,10,100|B,5,100", header="year,fleet,catch_t,tac_t")
    with pytest.raises(RefusalError, match="--repeated once"):
        summed(text)
    assert [summed(text, "tac_t", repeated=how) for how in ("once", "each")] == [[100], [200]]


@pytest.mark.parametrize(
    "year",
    [
        "A,10|B,7|Total,17",
        "Всего,17|в т.ч. трал,6|ярус,4",
        "A,10|of which pots,3|B,7",
        "Итого,17",
        "A,10|B,7|all EBS,17",
        "A,6|B,4|Итого по России,10|C,7",
        "A,10|B,NA|Total,17",
        "A,10|B,7|,17",
        "A,6|B,4|Russia total,10|Norway total,7",
    ],
)
def test_a_row_of_totals_is_not_added_to_its_parts(year):
    assert summed(by_fleet(year)) == [17]


def test_a_total_that_disagrees_with_its_parts_stops_the_import():
    with pytest.raises(RefusalError, match="the total is 30"):
        summed(by_fleet("A,10|B,7|Total,30"))


def test_a_part_is_missed_in_the_one_year_that_has_no_total():
    with pytest.raises(RefusalError, match="--blank zero"):
        summed(by_fleet("A,10|B,7|Total,17", "A,10|B,NA|Total,", "A,10|B,8|Total,18"))


def test_rows_of_one_catch_in_two_units_are_not_parts():
    text = by_fleet("1000,t|2204600,lb", header="year,catch,unit")
    with pytest.raises(RefusalError, match="--repeated once"):
        summed(text)
    assert summed(text, repeated="once") == [1000]


def test_a_survey_larger_than_the_fishery_is_no_fleet():
    header = "year,Trawl (t),Survey (t)"
    assert read("catches", table(header, "100,2"))["catch_t"] == [102]
    with pytest.raises(RefusalError, match="may be its biomass"):
        read("catches", table(header, "100,2000"))


def test_rows_of_another_quantity_are_not_added_up():
    with pytest.raises(RefusalError, match='"TAC" is not a part'):
        summed(by_fleet("Landings,10|TAC,20"))


def test_years_with_no_figure_are_skipped():
    text = table("year,cpue,tac_t,catch_t", "9.5,NA,NA", ",900,880")
    assert read("catches", text)["year"] == [2002]
    assert read("indices", text, map={"value": "cpue"})["year"] == [2001]
    assert summed(by_fleet("A,NA|B,", "A,1|B,2")) == [3]


@pytest.mark.parametrize(
    "text",
    [
        "Показатель;2001;2002\nОДУ, т;20;30\nВылов, т;17;25\nОсвоение, %;85;83",
        "Краб\nГод;2001 г.;2002 г.;Всего\nТрал, т;10;20;30\nЯрус, т;7;5;12\nОДУ, т;20;30;50",
        "Вылов краба, т\n;2001;2002\nТрал;10;20\nЯрус;7;5\nОДУ;20;30",
        ",unit,2002,2001\nTAC,t,30,20\nCatch,kg,25000,17000",
        "Catch (t),2001,2002\nTrawl,10,20\nPots,7,5\nTotal,17,25\nTAC,20,30\nSource: ours",
    ],
)
def test_catches_with_the_years_across(text):
    assert sorted(read("catches", text)["year", "catch_t", "tac_t"]) == [
        (2001, 17, 20),
        (2002, 25, 30),
    ]


def test_indices_with_the_years_across():
    found = read("indices", "series,2001,2002\ntrawl,1.5,NA\npots,2,3")
    assert found["year", "series", "value"] == [
        (2001, "trawl", 1.5),
        (2001, "pots", 2),
        (2002, "pots", 3),
    ]


def test_species_with_the_years_across_are_not_fleets():
    text = "species,2001,2002\nCVB,1,2\nCRQ,30,40"
    with pytest.raises(RefusalError, match="several species"):
        read("catches", text, **TONNES)
    assert read("catches", text, where="species = 'CRQ'", **TONNES)["catch_t"] == [30, 40]


@pytest.mark.parametrize(
    "text",
    [
        "fleet,2001,2002\nA,10,20\nB (t),7,5\nTAC (t),20,30",
        "year,Trawl,B (t),TAC (t)\n2001,10,7,20",
    ],
)
def test_a_fleet_with_no_unit_is_not_left_out_unasked(text):
    with pytest.raises(RefusalError, match="--wide fleets"):
        read("catches", text)
    assert read("catches", text, wide="fleets", **TONNES)["catch_t"][0] == 17
