"""Doubtful records give the right TAC, or a warning. All records here are simulated."""

from pathlib import Path

import pytest

from tests.zapas.advice_cases import RATE, codes, current, run, write
from zapas_core.messages import year_ranges

SURVEY = '[assessments.survey]\nmethod = "swept_area"\nsettings.area_km2 = 1000\n'
SURVEY += RATE.format("survey") + "hindsight_years = 0\n"
HAULS = 'data = [{ kind = "hauls", file = "hauls.csv" }]\n'


def write_hauls(catches):
    rows = [f"2024,{at},0.02,{each}" for at, each in enumerate(catches)]
    write("hauls.csv", "\n".join(["year,haul,swept_area_km2,catch_kg,catch_n", *rows]))


@pytest.mark.parametrize(
    ("catches", "weight", "mean_kg"),
    [
        (["40,20", "20,10", "60,30", "0,20", "0,25", "0,0"], "", 35),
        (["40,20", "0,10", "0,30", "0,20", "0,25", "0,0"], "mean_weight_kg = 2\n", 35),
        (["40,20", "20,10", "60,30", "0,5000", "0,0"], "", 30),
    ],
)
def test_a_haul_that_was_counted_but_not_weighed_is_not_empty(cli, catches, weight, mean_kg):
    write_hauls(catches)
    run(cli, weight + HAULS + SURVEY)
    assert current(cli).tac_t == pytest.approx(0.1 * mean_kg / 0.02)
    assert "not_weighed" in codes(current(cli))


def test_two_entries_for_hauls_and_catches_are_told_how_to_become_one(cli):
    write("tows.csv", "year,haul,swept_area_km2\n" + "".join(f"2024,{n},0.02\n" for n in range(4)))
    write("catch.csv", "year,haul,catch_kg\n2024,1,20\n2024,2,28\n2024,3,32")
    tows, catch = '{ kind = "hauls", file = "tows.csv" }', '{ kind = "hauls", file = "catch.csv"'
    for entries in (f"{tows}, {catch} }}", f"{catch} }}, {tows}"):
        said = run(cli, f"data = [{entries}]\n{SURVEY}", status=1).err
        assert 'add haul_table = "tows.csv" to that of catch.csv' in " ".join(said.split())
    run(cli, f'data = [{catch}, haul_table = "tows.csv" }}]\n{SURVEY}')
    assert current(cli).tac_t == pytest.approx(100)


def test_a_deleted_haul_that_another_listed_file_holds_is_warned_of(cli):
    catches = ["40,20", "20,10", "60,30", "30,15", "0,0"]
    write_hauls(catches)
    lines = Path("hauls.csv").read_text(encoding="utf-8").splitlines()
    write("copy.csv", "\n".join(lines[:-1]))
    data = 'data = [{{ kind = "hauls", file = "hauls.csv"{} }}, '
    data += '{{ kind = "hauls", file = "copy.csv" }}]\n'
    run(cli, data.format("") + SURVEY)
    write("hauls.csv", "\n".join(lines[:2] + lines[3:]))
    assert "another holds them" in run(cli, data.format(", replace = true") + SURVEY).out
    assert "gone_from_file" in codes(current(cli))
    run(cli, data.format(", adds = true") + SURVEY)
    assert "gone_from_file" not in codes(current(cli))


def test_a_computed_catch_that_is_empty_beside_a_tac_is_remarked_on(cli):
    write("c.csv", "year,north,south,tac_t\n2021,5,6,20\n2022,5,,20\n2023,,,20")
    said = cli("import", "catches", "c.csv", "--stock", "crab", "--compute", "catch_t=north+south")
    assert "the computed catch is empty in 2022, because" in " ".join(said.err.split())


def test_only_long_runs_of_years_become_ranges():
    years = [1990, *range(1995, 2001), *range(2003, 2008)]
    assert year_ranges(years) == "1990, 1995-2000, 2003, 2004, 2005, 2006, 2007"


PUBLISHED = """
data = [{ kind = "published", file = "p.csv" }, { kind = "catches", file = "c.csv" }]
[assessments.survey]
method = "external"
settings = { published = "biomass", quantity = "biomass" }
"""
BIOMASS = dict.fromkeys(range(2014, 2024), 5000)
FISHERY = dict.fromkeys(range(2014, 2024), "500,600") | {2024: ",600"}
RULE = '[advice]\nbasis = "survey"\nindex_rule = {{ kind = "{}", source = "custom" }}\n'


def advise(cli, biomass, fishery, rule=None, more="", status=0):
    rows = [f"{year},biomass,{value},t,Simulated" for year, value in biomass.items()]
    write("p.csv", "\n".join(["year,quantity,value,unit,source", *rows]))
    write("c.csv", "\n".join(["year,catch_t,tac_t", *(f"{y},{e}" for y, e in fishery.items())]))
    recipe = PUBLISHED.replace('"biomass" }', f'"biomass"{more} }}')
    return run(cli, recipe + (RULE.format(rule) if rule else RATE.format("survey")), status)


@pytest.mark.parametrize("last", [5, 5e6])
def test_a_published_year_in_another_unit_blocks_advice(cli, last):
    advise(cli, BIOMASS | {2023: last}, FISHERY)
    assert [each.label for each in current(cli).failed_checks] == ["year_scale 2023"]
    assert current(cli).tac_t is None


@pytest.mark.parametrize(
    ("biomass", "fishery", "rule", "warned"),
    [
        (BIOMASS, FISHERY, "target", []),
        (BIOMASS | {2020: ""}, FISHERY, None, []),
        (BIOMASS | {2023: 50000}, FISHERY, None, ["far_figure"]),
        (BIOMASS | {2020: 0}, FISHERY, "ratio", ["zero_figure"]),
        (dict.fromkeys(BIOMASS, 5), FISHERY, None, ["stock_under_catch"]),
        (BIOMASS, FISHERY | {2024: ",0.6"}, "ratio", ["last_tac_scale"]),
        (BIOMASS, FISHERY | {2021: "0.5,600"}, "target", ["mean_catch_scale"]),
        (BIOMASS, dict.fromkeys(range(2012, 2018), "500,600"), "target", ["old_catches"]),
    ],
)
def test_a_slip_behind_an_outside_estimate_or_an_index_rule_warns(
    cli, biomass, fishery, rule, warned
):
    advise(cli, biomass, fishery, rule)
    assert [each.code for each in current(cli).warnings] == warned


def test_a_unit_setting_that_the_records_overrule_is_refused(cli):
    said = advise(cli, BIOMASS, FISHERY, more=', unit = "thousand t"', status=1).err
    assert "the setting unit says" in " ".join(said.split())


def test_uncounted_hauls_do_not_bear_on_a_weighed_survey(cli):
    write_hauls(["40,20", "20,10", "60,30", "30,0", "0,0"])
    run(cli, HAULS + SURVEY)
    assert current(cli).tac_t == pytest.approx(150)
    assert "not_counted" not in codes(current(cli))


KG = [0, 4.5, 12, 31, 8.2, 19, 25, 6.1, 14, 40] * 2


def survey(cli, rows, header="", options="", status=0):
    lines = [row for at, kg in enumerate(KG) for row in rows(at, kg)]
    write("hauls.csv", "\n".join([f"year,haul,swept_area_km2,catch_kg{header}", *lines]))
    return run(cli, HAULS.replace(" }", f"{options} }}") + SURVEY, status)


def with_cod(at, kg, name="107315"):
    return [*([f"2024,{at},0.02,{kg},{name}"] if kg else []), f"2024,{at},0.02,3,126436"]


@pytest.mark.parametrize(
    ("rows", "header", "where"),
    [
        (with_cod, ",AphiaID", "AphiaID = 107315"),
        (lambda at, kg: [f"2024,{at},0.02,{kg}"], "", "catch_kg > 0"),
    ],
)
def test_no_filter_on_the_catch_loses_the_empty_hauls(cli, rows, header, where):
    survey(cli, rows, header, f', where = "{where}"')
    assert current(cli).tac_t == pytest.approx(5 * sum(KG) / len(KG))


def test_a_filter_that_misses_a_spelling_is_refused(cli):
    options = """, where = "species = 'Crab'" """
    said = survey(
        cli, lambda at, kg: with_cod(at, kg, ("Crab", "crab")[at % 2]), ",species", options, 1
    )
    assert "IN ('Crab', 'crab')" in " ".join(said.err.split())


def test_a_hauls_total_is_not_added_to_its_parts(cli):
    def rows(at, kg):
        return [
            f"2024,{at},0.02,{kg * part},{sex}"
            for sex, part in (("M", 0.75), ("F", 0.25), ("Both", 1))
        ]

    assert "is the sum" in " ".join(survey(cli, rows, ",sex", ", add_up = true", 1).err.split())
    survey(cli, rows, ",sex", """, add_up = true, where = "sex <> 'Both'" """)
    assert current(cli).tac_t == pytest.approx(5 * sum(KG) / len(KG))


@pytest.mark.parametrize(
    ("last", "code", "blocked"),
    [
        (lambda at, kg: f"2024,{at},0.02,{kg * 1000 ** (at // 10)},", "far_catch", True),
        (lambda at, kg: f"2024,{at},2,{kg},", "swept_scale", True),
        (lambda at, kg: f"2024,{at},{0.02 if at > 4 else 200},{kg},", "swept_scale", False),
        (lambda at, kg: f"2024,{at},0.02,{kg * 100},", "sudden_change", False),
        (
            lambda at, kg: f"{2024 + (at in (2, 3))},{at},0.02,{kg},2024-06-{at + 1:02}",
            "other_year",
            False,
        ),
    ],
)
def test_a_slip_in_the_last_survey_reaches_the_advice(cli, last, code, blocked):
    survey(
        cli,
        lambda at, kg: [f"2022,{at},0.02,{kg},", f"2023,{at},0.02,{kg},", last(at, kg)],
        ",date",
    )
    assert code in codes(current(cli))
    assert (current(cli).tac_t is None) == blocked
