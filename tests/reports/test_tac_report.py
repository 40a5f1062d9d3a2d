"""The TAC report, read back from the files that users get."""

import base64
import html
import io
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from pypdf import PdfReader

from reports.blocks import Table
from reports.document import Section
from reports.language import Language
from reports.rendering import WRITERS
from reports.tac import tac_report
from reports.tac.sheet import stock_sheet
from warehouse.database import Warehouse
from warehouse.stocks import Stock, save_stock
from zapas.api.querying import sql
from zapas.dossier import load_dossier
from zapas.report_sources import load_material
from zapas.reporting import report_bytes

AWKWARD = '<b>A&B</b> #read("x") {{7*7}} $x$ // _a_ \\ @b ]'


def html_text(content):
    body = content.decode("utf-8").partition("<body>")[2]
    return squeezed(html.unescape(re.sub(r"<[^>]+>", " ", body)))


def pdf_pages(content):
    return [squeezed(page.extract_text()) for page in PdfReader(io.BytesIO(content)).pages]


def squeezed(text):
    return " ".join(text.split())


def has_blanks(text):
    return re.search(r"\b(nan|NaN|None|NaT|null|undefined)\b|<NA>", text)


@pytest.fixture(scope="module")
def crab(demo_db):
    """The demo's Tanner crab in Russian: its document, HTML and PDF pages."""
    document = tac_report(load_material(Warehouse.at(demo_db), "tanner-crab"), Language("ru"))
    return document, WRITERS["html"](document), pdf_pages(WRITERS["pdf"](document))


@pytest.fixture
def catches_only(cli):
    Path("c.csv").write_text("year,catch_t,tac_t\n2020,80,100\n2021,,120\n", encoding="utf-8")
    cli("import", "catches", "c.csv", "--stock", "cod")
    return cli


def test_page_one_gives_the_tac_and_interval_that_sql_gives(crab, demo_db):
    _document, page, pages = crab
    [tac] = sql("SELECT tac_t FROM advice WHERE stock = 'tanner-crab'", db=demo_db)["tac_t"]
    last = sql(
        "FROM estimates WHERE stock = 'tanner-crab' AND method = 'csa' AND quantity = 'biomass' "
        "ORDER BY year DESC",
        db=demo_db,
    ).iloc[0]
    for expected in (f"превышать {tac:,.0f} т", f"{last['lower']:,.0f}–{last['upper']:,.0f}"):
        assert expected.replace(",", " ") in pages[0]
        assert expected.replace(",", " ") in html_text(page)


def test_page_one_is_one_page_and_every_page_says_simulated(crab):
    pages = crab[2]
    assert "Основные оговорки" in pages[0]
    assert "Содержание" in pages[1]
    assert all("Смоделированные данные" in page for page in pages)
    assert "Биомасса, тыс. т" in pages[0], "figures keep their Cyrillic as text"


def test_the_sections_come_in_the_customary_order(crab):
    headings = re.findall(r"<h2[^>]*>\d\. (\w+ \w+)", crab[1].decode("utf-8"))
    assert headings == [
        *("Анализ доступного", "Обоснование выбора", "Ретроспективный анализ"),
        *("Определение биологических", "Обоснование правила", "Прогнозирование состояния"),
        *("Обоснование рекомендованного", "Анализ и", "Оценка воздействия"),
    ]


def test_the_html_needs_nothing_from_outside(crab):
    page = crab[1].decode("utf-8")
    assert {address[:5] for address in re.findall(r'src="([^"]*)', page)} == {"data:"}
    assert all(address.startswith("#") for address in re.findall(r'href="([^"]*)', page))
    assert "<math" in page
    assert not re.search(r"<script|<link|url\(|@import", page)


def test_no_blank_leaks_into_text_or_figures(crab):
    _document, page, pages = crab
    assert not has_blanks(html_text(page) + " ".join(pages))


@pytest.mark.parametrize("stock", ["anchovy", "ilyin-ivanov-2018", "bakanev-2015"])
def test_stocks_with_little_data_get_a_whole_report(demo_db, stock):
    text = html_text(report_bytes(Warehouse.at(demo_db), stock, "html", "en"))
    assert "9. Effect of the fishery" in text
    assert "Status unknown" in text
    assert ("Simulated data" in text) == (stock == "anchovy")
    assert not has_blanks(text)


def test_a_vessel_named_in_a_subset_stays_out_of_the_report(cli):
    lines = [
        f"2020-09-{day:02},{vessel},{40 - day + day % 3},10"
        for day in range(1, 29)
        for vessel in ("Albatros", "Burevestnik", "Chaika")
    ]
    Path("r.csv").write_text("\n".join(["date,vessel,catch_t,effort", *lines]), encoding="utf-8")
    cli("import", "daily_reports", "r.csv", "--stock", "crab")
    subset = ("--where", "vessel <> 'Albatros'", "--set", "exclude=vessel = 'Chaika'")
    cli("assess", "crab", "leslie", *subset)
    page = Path(cli("report", "crab", "--format", "html").out.strip()).read_text(encoding="utf-8")
    figures = [base64.b64decode(each).decode() for each in re.findall(r'base64,([^"]+)', page)]
    assert "vessel <> '…'" in html.unescape(page)
    assert not re.search("Albatros|Burevestnik|Chaika", page + "".join(figures))

    Path("s.csv").write_text("date,vessel,catch_t,effort\n2020-09-30,Chaika,9,10", encoding="utf-8")
    cli("import", "daily_reports", "s.csv", "--stock", "crab")
    sheet = stock_sheet(load_dossier(Warehouse.at(cli.db), "crab"), Language("en"))
    assert sheet.notices[0].startswith("Out of date")


def test_a_stock_with_no_records_prints_its_name_as_typed(tmp_path):
    warehouse = Warehouse.at(tmp_path / "w.duckdb")
    save_stock(warehouse, Stock("odd", name_en=AWKWARD, species="- a / b = c"))
    for text in (
        html_text(report_bytes(warehouse, "odd", "html", "en")),
        " ".join(pdf_pages(report_bytes(warehouse, "odd", "pdf", "en"))),
    ):
        assert AWKWARD in text
        assert "- a / b = c" in text
        assert "There are no records of this stock." in text
        assert not has_blanks(text)


def test_long_caveats_do_not_push_page_one_onto_a_second_page(crab):
    document = crab[0]
    sheet = replace(document.sheets[0], caveats=["Очень длинная оговорка. " * 20] * 5 + ["Конец."])
    pages = pdf_pages(WRITERS["pdf"](replace(document, sheets=[sheet], sections=[])))
    assert "Конец." in pages[0]


def test_a_long_table_runs_on_under_a_repeated_header(crab):
    table = Table("Long", ["Heading", "Number"], [[f"row{n}", "1"] for n in range(120)])
    document = replace(crab[0], sheets=[], sections=[Section("long", "Long", [table])])
    pages = pdf_pages(WRITERS["pdf"](document))
    assert len(pages) == 3
    assert all("Heading" in page for page in pages)
    assert "row119" in pages[-1]


def test_published_units_are_converted_and_never_guessed(cli):
    rows = ["2020,biomass,1.5,тыс. т,A", "2020,abundance,2,million crab,A", "2020,x,3,lb,A"]
    Path("p.csv").write_text("\n".join(["year,quantity,value,unit,source", *rows]), "utf-8")
    cli("import", "published", "p.csv", "--stock", "crab")
    published = load_dossier(Warehouse.at(cli.db, shared=True), "crab").published
    found = set(zip(published["value"], published["unit"], strict=True))
    assert found == {(1500, "t"), (2e6, "individuals"), (3, "lb")}


def test_only_missing_or_outdated_reports_are_rewritten(catches_only):
    def rewritten():
        return "cod.en.html" in catches_only("report", "--format", "html").err

    assert [rewritten(), rewritten()] == [True, False]
    report = Path("zapas-reports/cod.en.html")
    assert "80% of the TAC" in html_text(report.read_bytes())
    report.write_bytes(report.read_bytes()[:100])
    assert rewritten()
    Path("d.csv").write_text("year,catch_t\n2019,777\n", encoding="utf-8")
    catches_only("import", "catches", "d.csv", "--stock", "cod")
    assert rewritten()
    assert "777" in html_text(report.read_bytes())
    shutil.rmtree("zapas-reports")
    assert rewritten()


def test_a_report_that_cannot_be_written_leaves_nothing_behind(catches_only):
    Path("out/cod.en.html").mkdir(parents=True)
    call = catches_only("report", "cod", "--format", "html", "--out", "out", status=1)
    assert "could not be written" in call.err
    assert [path.name for path in Path("out").iterdir()] == ["cod.en.html"]


def test_wrong_calls_name_the_choices(catches_only):
    assert "html, pdf" in catches_only("report", "--format", "rtf", status=2).err
    assert "en, ru" in catches_only("report", "--lang", "de", status=2).err
    assert "Choose from: cod" in catches_only("report", "cot", status=1).err
    assert not Path("zapas-reports").exists()
