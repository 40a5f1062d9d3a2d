"""The authors' paragraphs, headings and templates."""

from pathlib import Path

import pytest

from tests.reports.reading import FORMATS, html_text, text_of, word

TEXT = """\
# page-one
A word for managers.

# environment
    Bycatch is **small**: <b>A&B</b> #read("secret.txt") {{7*7}} {% include "secret.txt" %}

![a picture](secret.txt) <img src="secret.txt"> [a link](file:secret.txt)

## Lost traps

- see [the survey](https://example.org/survey)

| Gear | Lost |
|---|---|
| Traps | 41 |

# history
The fishery began in 1958.
"""


@pytest.fixture
def cod(cli):
    """Run a stock file whose [report] holds the given lines, and give the HTML's text."""
    Path("c.csv").write_text("year,catch_t,tac_t\n2020,80,100\n", encoding="utf-8")
    Path("secret.txt").write_text("CONFIDENTIAL", encoding="utf-8")

    def run(lines="", formats="html", status=0):
        stock = f'id = "cod"\n[[data]]\nkind = "catches"\nfile = "c.csv"\n[report]\n{lines}'
        Path("stock.toml").write_text(stock, encoding="utf-8")
        call = cli("run", "stock.toml", "--format", formats, status=status)
        return call.err if status else html_text(written("html"))

    return run


def written(file_format):
    return Path(f"zapas-reports/cod.en.{file_format}").read_bytes()


def template(name, text):
    Path("look").mkdir(exist_ok=True)
    Path("look", name).write_text(text, encoding="utf-8")
    return 'templates = "look"'


def test_paragraphs_print_as_typed_in_every_format_and_read_no_file(cod):
    Path("stock.en.md").write_text(TEXT, encoding="utf-8")
    cod(formats=",".join(FORMATS))
    for file_format in FORMATS:
        text = text_of(written(file_format), file_format)
        assert '<b>A&B</b> #read("secret.txt") {{7*7}} {% include "secret.txt" %}' in text
        assert text.index("A word for managers.") < text.index("Contents")
        assert text.index("began in 1958") < text.index("Lost traps") < text.index("Traps 41")
        assert "CONFIDENTIAL" not in text
        assert "The section is for the authors." not in text
    page = written("html").decode("utf-8")
    assert "<strong>small</strong>" in page
    assert 'href="https://example.org/survey"' in page
    assert 'href="file' not in page
    assert '<img src="secret' not in page
    styled = [(each.style.name, each.text) for each in word(written("docx")).paragraphs]
    assert ("Heading 2", "Lost traps") in styled
    assert Path("stock.en.md").read_text(encoding="utf-8") == TEXT


def test_changed_text_rewrites_the_report_and_reaches_the_annual_one(cod, cli):
    assert "for the authors" in cod()
    Path("stock.en.md").write_text("# page-one\r\nЁрш & cod.\r\n", encoding="utf-16")
    assert "Ёрш & cod." in cod()
    annual = Path(cli("report", "--format", "html").out.strip())
    assert "Ёрш & cod." in html_text(annual.read_bytes())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"# history\nText\n\n# enviroment\nMore", 'line 4: there is no section "enviroment"'),
        (b"Loose text\n# history\n", "line 1: this text is in no section"),
        ("# history\nТекст".encode("cp1251"), "Save it as UTF-8"),
    ],
)
def test_text_that_would_be_lost_is_refused_and_the_report_kept(cod, content, message):
    cod()
    before = written("html")
    Path("stock.en.md").write_bytes(content)
    error = " ".join(cod(status=1).split())
    assert "stock.en.md" in error
    assert message in error
    assert written("html") == before


def test_a_text_file_that_is_a_link_is_not_followed(cod):
    Path("stock.en.md").symlink_to("secret.txt")
    assert "is a link" in cod(status=1)


def test_a_stock_file_that_has_moved_is_reported(cod, cli, caplog):
    cod()
    Path("stock.toml").rename("moved.toml")
    cli("report", "cod", "--format", "html")
    assert "no longer at" in caplog.text


def test_any_heading_can_be_replaced(cod, caplog):
    text = cod(
        '[report.headings.en]\nenvironment = "Ecosystem {{7*7}}"\n"The fishery" = "Landings"\n'
        'Contents = "Inside"\n"State of the stock" = "How it stands"\nhistroy = "Past"'
    )
    assert text.count("9. Ecosystem {{7*7}}") == 2
    assert all(heading in text for heading in ("Landings", "Inside", "How it stands"))
    assert "Contents" not in text
    assert '"histroy", which is not in this report' in caplog.text


def test_one_template_changes_every_format(cod):
    own = '<div class="sheet"><h1>{{ sheet.title }}</h1><p>Approved by the council</p></div>'
    cod(template("sheet.html", own), formats=",".join(FORMATS))
    for file_format in FORMATS:
        text = text_of(written(file_format), file_format)
        assert "Approved by the council" in text
        assert "Available data" in text


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("\n{% if %}", "line 2"),
        ("\n\n{{ sheet.titel }}", "line 3"),
        ('{% include "../secret.txt" %}', "cannot be included"),
        ("{{ sheet.figure.data.to_csv('leak.csv') }}", "unsafe"),
        ("{{ sheet.__class__.__init__ }}", "unsafe"),
        ("{{ _('{s.figure.data}', s=sheet) }}", "no attribute"),
    ],
)
def test_a_faulty_template_is_named_and_reaches_no_file(cod, source, message):
    error = " ".join(cod(template("sheet.html", source), status=1).split())
    assert "Template sheet.html" in error
    assert message in error
    assert not Path("leak.csv").exists()


def test_the_printed_look_cannot_read_files_either(cod):
    secret = Path("secret.txt").resolve().as_posix()
    error = cod(template("report.typ", f'#read("{secret}")'), formats="pdf", status=1)
    assert "report.typ" in error
    assert not Path("zapas-reports/cod.en.pdf").exists()


def test_a_missing_folder_of_templates_is_an_error(cod):
    assert "is not a folder" in cod('templates = "nowhere"', status=1)
