"""The report's form: body and annex, citations, the close, and the gost style."""

import io
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import altair as alt
import pandas as pd
import pytest
from pypdf import PdfReader

from reports.common import theme
from reports.common.blocks import Figure, Paragraph, Table
from reports.common.capitals import with_lowered
from reports.common.document import Section, Subheading
from reports.common.language import Language
from reports.rendering.figures import figure_svg
from reports.rendering.html import as_html
from reports.rendering.monochrome import in_black_and_white
from reports.tac.closing import closing_sentence
from reports.tac.report import tac_report
from reports.tac.settings import ReportSettings
from tests.reports.reading import FORMATS, html_text, squeezed, text_of, word
from warehouse.storage.database import Warehouse
from zapas.publishing.sources import load_material

RU = Language("ru")
GOST = """\
id = "cod"
[[data]]
kind = "catches"
file = "c.csv"
[report]
style = "gost"
languages = ["ru"]
[report.title.ru]
institute = "Агентство\\nИнститут <моря>"
approval = "УТВЕРЖДАЮ"
authors = ["А. Петров", "Б. Сидорова"]
town = "Мурманск"
year = 2031
"""


@pytest.fixture(scope="module")
def crab(demo_db):
    return load_material(Warehouse.at(demo_db), "tanner-crab")


@pytest.fixture(scope="module")
def report(crab):
    return tac_report(crab, RU)


def wording(sections):
    parts = [part for section in sections for part in section.parts]
    return " ".join(getattr(part, "text", "") or getattr(part, "caption", "") for part in parts)


def table(caption):
    return Table(caption, ["a"], [["b"]])


def test_the_body_keeps_the_basis_and_the_annex_takes_the_other_methods(report):
    body = wording(each for each in report.sections if each.number)
    technical = wording(report.sections[-1:])
    for kept in ("Наблюдённые индексы", "Остатки, ln", "Ретроспективный анализ:"):
        assert kept in body
        assert kept not in technical
    for moved in ("прямая Лесли", "Пройдены без замечаний", "Самец считается широкопалым"):
        assert moved in technical
        assert moved not in body
    assert not re.search(r"\w(йте|ите)\b", body), "no orders"
    assert "Посмотрите границы" not in technical
    for spelled in ("ОДУ — общий допустимый", "ПРП — правило", "ССД — судовые"):
        assert (body + technical).count(spelled) == 1


def test_without_the_annex_every_number_still_leads_to_its_run(crab):
    stock = crab.dossier.stock
    definition = stock.definition.model_copy(update={"report": {"annex": False}})
    dossier = replace(crab.dossier, stock=replace(stock, definition=definition))
    short = tac_report(replace(crab, dossier=dossier), RU)
    assert [each.key for each in short.sections[-3:]] == ["conclusion", "references", "annex"]
    assert "техническом приложении" not in wording(short.sections)
    listed = {part.key for part in short.parts() if isinstance(part, Subheading)}
    assert {f"run-{run}" for part in short.parts() for run in getattr(part, "runs", ())} <= listed


def test_russian_papers_are_listed_in_russian(report):
    [papers] = next(each.parts for each in report.sections if each.key == "references")
    assert [each.split()[0] for each in papers.items][:5] == [
        *("Баканев", "Буяновский", "Ильин", "Кулик", "Пятинский")
    ]
    assert all(" // " in each and " С. " in each for each in papers.items[:5])


@pytest.mark.parametrize(
    ("before", "captions", "expected"),
    [
        ("Запас вырос.", ["А"], "Запас вырос (табл. 1)."),
        ("Пик был в 2020 г.", ["А", "Б"], "Пик был в 2020 г. (табл. 1, табл. 2)."),
        ("Связь <b>тесная</b> (r = 1).", ["А"], "Связь <b>тесная</b> (r = 1; табл. 1)."),
        ("", ["А"], "Сведения приведены в таблице 1."),
        ("", ["Вылов {x}. Ещё", "CPUE: всё"], "приведены: вылов {x} (табл. 1); CPUE (табл. 2)."),
    ],
)
def test_a_citation_fits_its_sentence(report, before, captions, expected):
    parts = [Paragraph(before) if before else Subheading("Раздел"), *map(table, captions)]
    page = as_html(replace(report, sheets=[], sections=[Section("a", "A", parts)]))
    assert expected in html_text(page)


def test_citations_follow_a_template_that_reorders_the_sections(report):
    sections = [Section(n, n, [Paragraph(f"See {n}."), table(n)]) for n in ("first", "second")]
    own = (
        '{% import "parts.html" as parts with context %}<body>'
        "{% for each in document.sections | reverse %}{{ parts.section(each) }}{% endfor %}"
    )
    page = as_html(replace(report, sheets=[], sections=sections, templates={"tac.html": own}))
    assert "See second (табл. 1). Таблица 1. second." in html_text(page)


def test_a_title_keeps_its_capital_only_where_it_should():
    titles = ["Модель Лесли", "Leslie depletion", "CPUE index"]
    said = "Модель Лесли. Основа — Модель Лесли («Модель Лесли»): Leslie depletion; CPUE index."
    assert with_lowered(said, titles) == said.replace("— Модель", "— модель")


@pytest.mark.parametrize(
    ("advised", "expected"),
    [
        ({"tac_t": 489.2}, "установить ОДУ краба в подзоне на 2027 г. в объёме 0,489 тыс. т."),
        ({"tac_t": 4.56}, "в объёме 0,00456 тыс. т."),
        ({"tac_t": 0}, "на 2027 г. равным нулю."),
        ({"tac_t": 900, "correction": True}, "уменьшив его с 2,000 тыс. т до 0,900 тыс. т."),
        ({"tac_t": 2500, "correction": True}, "увеличив его с 2,000 тыс. т до 2,500 тыс. т."),
        ({"tac_t": 2000, "correction": True}, "без изменения, в объёме 2,000 тыс. т."),
    ],
)
def test_the_close_is_in_the_customary_form(crab, advised, expected):
    advice = crab.dossier.advice.model_copy(update={"last_tac_t": 2000, **advised})
    names = ReportSettings(of_stock_ru="краба", in_zone_ru="в подзоне")
    said = closing_sentence(replace(crab.dossier, advice=advice), names, RU)
    assert squeezed(said).endswith(expected)


def test_the_close_needs_no_inflected_names_but_needs_a_tac(crab):
    said = closing_sentence(crab.dossier, ReportSettings(), RU)
    assert "ОДУ запаса «Краб-стригун Бэрди» в районе «Карагинская (61.02.1)» на 2027" in said
    blocked = replace(crab.dossier, advice=crab.dossier.advice.model_copy(update={"tac_t": None}))
    assert closing_sentence(blocked, ReportSettings(), RU) == ""


def test_the_gost_style_in_every_format(cli):
    Path("c.csv").write_text("year,catch_t,tac_t\n2020,80,100\n2021,70,90\n", encoding="utf-8")
    Path("stock.toml").write_text(GOST, encoding="utf-8")
    cli("run", "stock.toml")
    files = {form: Path(f"zapas-reports/cod.ru.{form}").read_bytes() for form in FORMATS}
    for form, content in files.items():
        text = text_of(content, form)
        assert text.startswith("Агентство"), form
        for expected in ("Институт <моря>", "УТВЕРЖДАЮ", "Б. Сидорова", "Мурманск 2031"):
            assert text.index(expected) < text.index("Состояние запаса")
        for expected in ("Рисунок 1 – ", "Таблица 1 – Использованные данные", "(таблица 1)"):
            assert expected in text, form
        assert "ГОСТ" not in text
    first = PdfReader(io.BytesIO(files["pdf"])).pages[0]
    assert squeezed(first.extract_text()).endswith("Мурманск 2031")
    document = word(files["docx"])
    [page], look = document.sections, document.styles["Body Text"].paragraph_format
    margins = (page.left_margin, page.right_margin, page.top_margin, page.bottom_margin)
    assert [round(each.mm) for each in margins] == [30, 15, 20, 20]
    assert (look.line_spacing, round(look.first_line_indent.cm, 2)) == (1.5, 1.25)
    assert not document.styles.element.xpath(".//w:color")


def test_series_differ_in_black_and_white_as_their_legend_does():
    data = pd.DataFrame({"x": [1, 2] * 3, "y": range(6), "name": [*"aabbcc"]})
    chart = alt.Chart(data).mark_line().encode(x="x", y="y", color="name")
    coloured = figure_svg(Figure(chart, "", "", data), RU)
    plain = in_black_and_white(coloured)
    assert theme.ORANGE in coloured
    assert all(each == 3 * each[:2] for each in re.findall(r'"#(\w{6})"', plain))

    def dashes(role):
        groups = [g for g in ElementTree.fromstring(plain).iter() if role in g.get("class", "")]
        return [group[0].get("stroke-dasharray") for group in groups]

    assert len(set(dashes("mark-line"))) == 3
    assert dashes("role-legend-symbol") == dashes("mark-line")
