"""The annual report of all stocks."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from reports.common.blocks import Paragraph, Table
from reports.common.language import Language
from reports.rendering import WRITERS
from reports.tac.annual import Basin, annual_report
from tests.reports.reading import FORMATS, has_blanks, html_text, pdf_pages, text_of
from warehouse.records.stocks import list_zones
from warehouse.storage.database import Warehouse
from zapas.api.keeping import sql
from zapas.publishing.dossier import load_dossier
from zapas.publishing.writing import report_bytes, report_name


@pytest.fixture(scope="module")
def basin(demo_db):
    """A report of stocks given as (name, zone, TAC, TAC year, simulated)."""
    warehouse = Warehouse.at(demo_db)
    model, zones = load_dossier(warehouse, "anchovy"), list_zones(warehouse)

    def stock(name, zone, tac, year=2027, simulated=False):
        return replace(
            model,
            stock=replace(
                model.stock, id=name, name_en=name, species=name[0], zone=zone, simulated=simulated
            ),
            zone=zones.get(zone),
            advice=model.advice.model_copy(update={"tac_t": tac, "year": year}),
        )

    def report(*stocks):
        dossiers = tuple(stock(*each) for each in stocks)
        return annual_report(Basin(dossiers, zones, "1", date(2026, 1, 1)), Language("en"), {}, {})

    return report


def tacs(document, caption):
    tables = [part for part in document.sections[0].parts if isinstance(part, Table)]
    return [
        [(row[0].strip().split(" *")[0], row[each.header.index("TAC, t")]) for row in each.rows]
        for each in tables
        if caption in each.caption
    ]


def test_a_species_is_summed_over_zones_and_a_zone_is_not_summed_over_species(basin):
    document = basin(
        ("a1", "61.02.1", 100.4), ("a2", "61.02.2", 20.4), ("a3", "61.03", None), ("d", None, 7.0)
    )
    assert tacs(document, "Status") == [
        [
            *[("61.02 East Kamchatka", ""), ("61.02.1 Karaginsky", ""), ("a1", "100")],
            *[("61.02.2 Petropavlovsk-Commander", ""), ("a2", "20")],
            *[("61.03 North Kuril", ""), ("a3", "—"), ("No zone given", ""), ("d", "7")],
        ]
    ]
    assert tacs(document, "species") == [[("a †", "120"), ("a1", "100"), ("a2", "20"), ("a3", "—")]]
    for file_format in FORMATS:
        text = text_of(WRITERS[file_format](document), file_format)
        assert "a † 120" in text
        assert "127" not in text
        assert not has_blanks(text)


def test_other_years_and_simulated_stocks_are_summed_apart(basin):
    document = basin(
        *[("a1", "61.03", 10), ("a2", "61.01", 20), ("a3", "61.03", 200, 2026)],
        *[("a4", "61.03", 3000, 2027, True), ("a5", "61.01", 4000, 2027, True)],
    )
    assert [table[0] for table in tacs(document, "species")] == [("a", "30"), ("a", "7,000")]


def test_one_species_in_a_zone_and_its_subzone_is_flagged(basin):
    parts = basin(("a1", "61.02.1", 10), ("a2", "61.02", 20), ("b", "61.02", 5)).parts()
    [warning] = [part for part in parts if isinstance(part, Paragraph) and part.tone == "warning"]
    assert warning.text.startswith("a2 and a1 are one species")


def test_the_demo_has_the_tacs_of_sql_and_a_page_for_each_stock(demo_db):
    pages = pdf_pages(report_bytes(Warehouse.at(demo_db), None, "pdf", "en"))
    advice = sql("SELECT tac_t FROM advice WHERE tac_t > 0 AND year = 2027", db=demo_db)["tac_t"]
    grenadier = sql("FROM advice WHERE stock LIKE 'grenadier%'", db=demo_db)["tac_t"]
    assert f"Albatrossia pectoralis {grenadier.round().sum():,.0f}" in " ".join(pages[:3])
    sheets = [page for page in pages if "State of the stock " in page]
    assert len(sheets) == len(sql("FROM stocks", db=demo_db))
    assert all(any(f"no more than {tac:,.0f} t" in page for page in sheets) for tac in advice)
    assert not has_blanks(" ".join(pages))


def test_the_command_with_no_stock_writes_only_the_annual_report(cli):
    Path("c.csv").write_text("year,catch_t\n2020,80\n", encoding="utf-8")
    cli("import", "catches", "c.csv", "--stock", "annual-report")
    [path] = map(Path, cli("report", "--format", "html", "--lang", "ru").out.splitlines())
    assert path.name == "annual-report.ru.html" != report_name("annual-report", "html", "ru")
    assert "Зона не указана" in html_text(path.read_bytes())
