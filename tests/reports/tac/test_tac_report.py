"""The TAC report, read back from the files that users get."""

import base64
import html
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from reports.common import theme
from reports.common.blocks import Figure, Table
from reports.common.document import Section
from reports.common.language import Language
from reports.rendering import WRITERS
from reports.rendering.figures import figure_svg
from reports.stock.fishery import exploitation, fishery_table
from reports.stock.history import stock_blocks
from reports.tac.report import tac_report
from reports.tac.sections import reference_points
from reports.tac.sheet import stock_sheet
from tests.reports.reading import (
    AWKWARD,
    FORMATS,
    has_blanks,
    html_text,
    pdf_pages,
    squeezed,
    text_of,
    word,
    word_text,
)
from warehouse.records.stocks import Stock, save_stock
from warehouse.storage.database import Warehouse
from zapas.api.keeping import sql
from zapas.dashboard.shared.glance import glance_at
from zapas.publishing.dossier import load_dossier
from zapas.publishing.sources import load_material
from zapas.publishing.writing import report_bytes


@pytest.fixture(scope="module")
def crab(demo_db):
    """The demo's Tanner crab in Russian: its document, HTML and PDF pages."""
    document = tac_report(load_material(Warehouse.at(demo_db), "tanner-crab"), Language("ru"))
    return document, WRITERS["html"](document), pdf_pages(WRITERS["pdf"](document))


@pytest.fixture(scope="module")
def crab_word(crab):
    return WRITERS["docx"](crab[0])


@pytest.fixture
def fleet(cli):
    """One season's daily reports of three vessels, in a file named after one of them."""
    lines = [
        f"2020-09-{day:02},{vessel},{40 - day + day % 3},10"
        for day in range(1, 29)
        for vessel in ("Albatros", "Burevestnik", "Chaika")
    ]
    file = Path("ssd_albatros.csv")
    file.write_text("\n".join(["date,vessel,catch_t,effort", *lines]), encoding="utf-8")
    cli("import", "daily_reports", file, "--stock", "crab")
    return cli


@pytest.fixture
def catches_only(cli):
    Path("c.csv").write_text("year,catch_t,tac_t\n2020,80,100\n2021,,120\n", encoding="utf-8")
    cli("import", "catches", "c.csv", "--stock", "cod")
    return cli


def test_one_tac_interval_and_label_in_sql_the_dashboard_and_every_format(crab, crab_word, demo_db):
    _document, page, pages = crab
    [tac] = sql("SELECT tac_t FROM advice WHERE stock = 'tanner-crab'", db=demo_db)["tac_t"]
    last = sql(
        "FROM estimates WHERE stock = 'tanner-crab' AND assessment = 'csa' "
        "AND quantity = 'biomass' ORDER BY year DESC",
        db=demo_db,
    ).iloc[0]
    dossier, russian = load_dossier(Warehouse.at(demo_db), "tanner-crab"), Language("ru")
    assert f"превышать {tac:,.0f} т".replace(",", " ") in squeezed(
        glance_at(dossier, russian).advice
    )
    [chart] = stock_blocks(dossier, russian)
    assert list(chart.data.iloc[-1][["lower", "upper"]]) == [last["lower"], last["upper"]]
    assert f"{last['level']:.0%}" in chart.caption
    lower, upper = (float(f"{last[limit]:.3g}") for limit in ("lower", "upper"))
    interval = f"Интервал ({last['level']:.0%}): {lower:,.0f}–{upper:,.0f}"
    for text in (html_text(page), pages[0], word_text(crab_word)):
        for expected in (f"превышать {tac:,.0f} т", interval):
            assert expected.replace(",", " ") in text


def test_word_has_real_styles_fields_repeated_headers_and_alt_text(crab, crab_word):
    document = word(crab_word)
    body = document.element.body
    styled = [(each.style.name, each.text) for each in document.paragraphs]
    assert ("Title", "Краб-стригун Бэрди") in styled
    headings = [text for style, text in styled if style == "Heading 1"]
    assert headings == [section.title for section in crab[0].sections]
    used = set(body.xpath(".//w:pStyle/@w:val | .//w:tblStyle/@w:val | .//w:rStyle/@w:val"))
    assert used <= {style.style_id for style in document.styles}

    fields = [each.split()[:2] for each in body.xpath(".//w:instrText/text()")]
    tables = [each for each in document.tables if each.style.name == "Table"]
    assert fields.count(["SEQ", "Table"]) == len(tables) > 10
    assert fields.count(["SEQ", "Figure"]) == len(document.inline_shapes) > 10
    assert ["TOC", "\\o"] in fields
    captions = body.xpath(
        ".//w:bookmarkStart/@w:name[starts-with(., 'Figure_') or starts-with(., 'Table_')]"
    )
    assert len(captions) == len(tables) + len(document.inline_shapes)
    assert {name for kind, name in fields if kind == "REF"} == set(captions)
    pages = [*map(int, body.xpath(".//w:fldSimple[contains(@w:instr, 'PAGEREF')]//w:t/text()"))]
    assert pages == sorted(pages)
    assert (pages[0], len(pages)) == (2, len(headings))
    assert all(each._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader") for each in tables)
    assert all(len(text) > 10 for text in body.xpath(".//wp:docPr/@descr"))
    assert len(body.xpath(".//wp:docPr/@descr")) == len(document.inline_shapes)
    assert body.xpath(".//m:oMath"), "equations can be edited"
    assert set(body.xpath(".//w:hyperlink/@w:anchor")) <= set(body.xpath(".//@w:name"))

    [section] = document.sections
    assert (round(section.page_width.mm), round(section.page_height.mm)) == (210, 297)
    assert "Смоделированные данные" in section.header.paragraphs[0].text
    assert "PAGE" in section.footer._element.xpath(".//w:fldSimple/@w:instr")


def test_libreoffice_keeps_page_one_of_the_word_file_to_one_page(crab, program, tmp_path):
    opening = replace(crab[0], sections=crab[0].sections[:1])
    (tmp_path / "r.docx").write_bytes(WRITERS["docx"](opening))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", "pdf", "r.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    first, second = pdf_pages((tmp_path / "r.pdf").read_bytes())
    assert "Основные оговорки" in first
    assert "Содержание" in second
    assert "2 / 2" in second


def test_every_result_leads_to_a_run_in_the_annex_and_on_to_its_files(crab, demo_db):
    document, page, _pages = crab
    computed = [each for each in document.sections if each.number and each.key != "data"]
    for part in (part for section in computed for part in section.parts):
        if isinstance(part, Figure | Table):
            assert part.runs or "Исходные файлы" in part.note, part.caption
    source = page.decode("utf-8")
    runs = sql("SELECT run FROM runs WHERE stock = 'tanner-crab' AND latest", db=demo_db)["run"]
    assert set(re.findall(r'id="run-(\d+)"', source)) == set(map(str, runs))
    assert set(re.findall(r'href="#([^"]+)"', source)) <= set(re.findall(r'id="([^"]+)"', source))
    assert 'href="#annex">' not in source.partition("<h2")[2]
    files = sql("SELECT sha256 FROM imports WHERE stock = 'tanner-crab'", db=demo_db)
    assert all(checksum in source for checksum in files["sha256"])
    assert '"terminal_moult"' in html_text(page).partition("Приложение: расчёты")[2]


def test_the_text_cites_every_figure_and_table_and_the_body_is_short(crab):
    source = crab[1].decode("utf-8")
    numbered = re.findall(r'id="((?:Figure|Table)-\d+)"', source)
    assert len(numbered) == source.count('class="number ') > 20
    assert re.findall(r'class="cited" href="#([^"]+)"', source) == numbered
    assert int(re.search(r"Заключение[ .]*(\d+)", crab[2][1])[1]) <= 14


def test_the_contents_give_the_pages_of_the_headings(crab):
    document, _page, pages = crab
    for section in document.sections:
        number = re.search(re.escape(section.title) + r"[ .]*(\d+)", pages[1])[1]
        assert section.title in pages[int(number) - 1]


def test_the_prose_gives_the_trend_the_disagreement_and_the_uncertainty(demo_db):
    dossier = load_material(Warehouse.at(demo_db), "tanner-crab")
    text = " ".join(
        getattr(part, "text", "") for part in tac_report(dossier, Language("en")).parts()
    )
    [ratio] = sql(
        "SELECT median(l.value / c.value) AS ratio FROM estimates AS l JOIN estimates AS c "
        "USING (stock, quantity, year) WHERE stock = 'tanner-crab' AND quantity = 'biomass' "
        "AND l.assessment = 'leslie' AND c.assessment = 'csa'",
        db=demo_db,
    )["ratio"]
    assert "From 2021 to 2025 the stock fell" in text
    assert f"over 10 years in common, is typically {1 - ratio:.0%} lower" in text
    assert "only the stock on the fishing ground" in text
    assert "no independent check" in text
    assert "is taken each year, the median stock" in text
    assert "The TAC year lies 2 years after the last estimate" in text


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


def test_every_chart_keeps_to_the_vega_lite_schema(crab):
    figures = [part for part in crab[0].parts() if isinstance(part, Figure)]
    assert len(figures) > 10
    for figure in figures:
        figure.chart.validate(theme.themed(figure.chart, crab[0].language) | {"datasets": {}})


def test_no_blank_leaks_into_text_or_figures(crab, crab_word):
    _document, page, pages = crab
    assert not has_blanks(" ".join([html_text(page), *pages, word_text(crab_word)]))


@pytest.mark.parametrize("stock", ["anchovy", "ilyin-ivanov-2018", "bakanev-2015"])
def test_stocks_with_little_data_get_a_whole_report(demo_db, stock):
    text = html_text(report_bytes(Warehouse.at(demo_db), stock, "html", "en"))
    assert "9. Effect of the fishery" in text
    assert "Status unknown" in text
    assert ("Simulated data" in text) == (stock == "anchovy")
    assert not has_blanks(text)


def test_a_vessel_in_a_subset_or_a_file_name_stays_out_of_the_report(fleet):
    cli = fleet
    subset = ("--where", "vessel <> 'Albatros'", "--set", "exclude=vessel = 'Chaika'")
    cli("assess", "crab", "leslie", *subset)
    page = Path(cli("report", "crab", "--format", "html").out.strip()).read_text(encoding="utf-8")
    figures = [base64.b64decode(each).decode() for each in re.findall(r'base64,([^"]+)', page)]
    assert "vessel <> '…'" in html.unescape(page)
    assert not re.search("Albatros|Burevestnik|Chaika", page + "".join(figures), re.IGNORECASE)
    assert "ssd_….csv" in page

    Path("s.csv").write_text("date,vessel,catch_t,effort\n2020-09-30,Chaika,9,10", encoding="utf-8")
    cli("import", "daily_reports", "s.csv", "--stock", "crab")
    sheet = stock_sheet(load_dossier(Warehouse.at(cli.db), "crab"), Language("en"))
    assert sheet.notices[0].startswith("Out of date")


def test_the_annex_keeps_the_file_of_a_run_whose_import_was_undone(fleet):
    fleet("assess", "crab", "leslie")
    [checksum] = fleet.sql("SELECT sha256 FROM imports")["sha256"]
    fleet("undo", "1")
    text = html_text(report_bytes(Warehouse.at(fleet.db), "crab", "html", "en"))
    assert "Out of date" in text.partition("Contents")[0]
    assert checksum in text
    assert "This import has been undone." in text
    assert "albatros" not in text.lower()


def test_records_of_a_whole_fleet_give_no_count_of_vessels(cli):
    Path("r.csv").write_text("date,vessel,catch_t\n2020-09-01,fleet,5\n", encoding="utf-8")
    cli("import", "daily_reports", "r.csv", "--stock", "crab")
    [table] = fishery_table(load_dossier(Warehouse.at(cli.db), "crab"), Language("en"))
    assert table.header == ["Year", "Reported by the fleet, t"]


def test_no_interval_of_the_share_caught_passes_100_percent(demo_db):
    dossier = load_dossier(Warehouse.at(demo_db), "tanner-crab")
    run = dossier.basis.run
    rates = run.estimates["quantity"] == "exploitation_rate"
    widened = run.estimates.assign(upper=run.estimates["upper"].mask(rates, 1.7))
    basis = replace(dossier.basis, run=replace(run, estimates=widened))
    found = exploitation(replace(dossier, basis=basis, assessed=(basis,)), Language("en"))
    assert set(found.rows["upper"]) == {1}
    assert "cut off at 100%" in found.measures


def test_a_long_history_is_given_in_full_in_the_annex(cli):
    rows = [f"{year},{year + 7000},{year},{year}000" for year in range(1960, 2021)]
    Path("c.csv").write_text("\n".join(["year,catch_t,tac_t,catch_n", *rows]), encoding="utf-8")
    cli("import", "catches", "c.csv", "--stock", "cod")
    text = html_text(report_bytes(Warehouse.at(cli.db), "cod", "html", "en"))
    body, _heading, annex = text.rpartition("Technical annex")
    assert "2020 2,020 9,020" in body
    assert "8,960" not in body
    assert all(f"{year} {year:,} {year + 7000:,}" in annex for year in range(1960, 2021))


def test_an_edited_word_file_is_kept_when_the_report_is_written_again(catches_only, caplog):
    report = Path(catches_only("report", "cod", "--format", "docx").out.strip())
    edited = word(report.read_bytes())
    edited.add_paragraph("A day's work.")
    edited.save(report)
    catches_only("report", "cod", "--format", "docx")
    assert "A day's work." not in word_text(report.read_bytes())
    assert "A day's work." in word_text(report.with_name("cod.en.edited-1.docx").read_bytes())
    assert "edited-1" in caplog.text
    Path("d.csv").write_text("year,catch_t\n2019,777\n", encoding="utf-8")
    catches_only("import", "catches", "d.csv", "--stock", "cod")
    catches_only("report", "cod", "--format", "docx")
    assert len(list(report.parent.glob("*.docx"))) == 2


def test_no_vessel_of_the_demo_is_in_the_text_or_the_figures(crab, demo_db):
    page = crab[1].decode("utf-8")
    figures = [base64.b64decode(each).decode() for each in re.findall(r'base64,([^"]+)', page)]
    text = html_text(crab[1]) + "".join(figures)
    vessels = sql("SELECT DISTINCT vessel FROM daily_reports", db=demo_db)["vessel"]
    assert len(vessels) > 20
    assert [name for name in vessels if name in text] == []


def test_a_reference_point_that_is_not_set_stays_blank(demo_db):
    material = load_material(Warehouse.at(demo_db), "tanner-crab")
    points = material.dossier.points.model_copy(update={"target": None})
    material = replace(material, dossier=replace(material.dossier, points=points))
    [table] = reference_points(material, Language("en"))
    assert table.rows[1] == ["Target (Btr)", "Not set", "—", "—"]
    sheet = stock_sheet(material.dossier, Language("en"))
    assert "Btr" not in sheet.figure.caption + figure_svg(sheet.figure, Language("en"))


def test_a_stock_with_no_records_prints_its_name_as_typed(tmp_path):
    warehouse = Warehouse.at(tmp_path / "w.duckdb")
    save_stock(warehouse, Stock("odd", name_en=AWKWARD, species="- a / b = c"))
    for file_format in FORMATS:
        text = text_of(report_bytes(warehouse, "odd", file_format, "en"), file_format)
        assert AWKWARD in text
        assert "- a / b = c" in text
        assert "There are no records of this stock." in text
        assert not has_blanks(text)


@pytest.mark.parametrize("file_format", FORMATS)
def test_awkward_names_print_as_typed_in_headings_tables_and_captions(cli, file_format):
    warehouse = Warehouse.at(cli.db)
    save_stock(warehouse, Stock("odd", name_en=AWKWARD))
    document = tac_report(load_material(warehouse, "odd"), Language("en"))
    table = Table(f"Caption {AWKWARD}", [f"Header {AWKWARD}"], [[f"Cell {AWKWARD}"]])
    sections = [Section("odd", f"Heading {AWKWARD}", [table])]
    text = text_of(WRITERS[file_format](replace(document, sections=sections)), file_format)
    assert all(f"{place} {AWKWARD}" in text for place in ("Caption", "Header", "Cell"))
    assert text.count(f"Heading {AWKWARD}") == 2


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
        return "cod.en.html" in catches_only("report", "cod", "--format", "html").err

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
    assert "html, pdf, docx" in catches_only("report", "--format", "rtf", status=2).err
    assert "en, ru" in catches_only("report", "--lang", "de", status=2).err
    assert "Choose from: cod" in catches_only("report", "cot", status=1).err
    assert not Path("zapas-reports").exists()
