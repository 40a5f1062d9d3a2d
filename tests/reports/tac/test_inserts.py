"""The authors' own pictures and tables."""

import base64
import io
import re
from pathlib import Path

import pytest
from PIL import Image

from reports.tac.authors import read_text
from tests.reports.reading import AWKWARD, FORMATS, text_of, word
from warehouse.records.stocks import load_stock
from warehouse.storage.database import Warehouse
from zapas.publishing.sources import authors_files, report_of
from zapas_core.errors import ReportError

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 10">{}</svg>'


def png(colour="red", size=(60, 40), form="PNG", **options):
    saved = io.BytesIO()
    Image.new("RGB", size, colour).save(saved, form, **options)
    return saved.getvalue()


@pytest.fixture
def inserted(tmp_path):
    """The last part of a text that names a file, which is written if its content is given."""
    folder = tmp_path / "stock"
    folder.mkdir()
    (tmp_path / "outside.png").write_bytes(png())

    def read(name, content=None, caption="Caption", section="history"):
        if content is not None:
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        text = f"# {section}\nText.\n![{caption}]({name})\n"
        (folder / "s.en.md").write_text(text, encoding="utf-8")
        return read_text(folder / "s.en.md", ["history"]).text[section][-1]

    return read


def refusal(inserted, *given, **options):
    with pytest.raises(ReportError, match=r"s\.en\.md, line 3") as raised:
        inserted(*given, **options)
    return str(raised.value)


def test_they_are_numbered_cited_fingerprinted_and_signed(cli):
    Path("maps").mkdir()
    Path("maps/ground.jpg").write_bytes(png(form="JPEG"))
    Path("bycatch.csv").write_text(f"Species;Catch, t\n{AWKWARD};1,5\n", encoding="utf-8")
    text = f"# environment\nLittle is lost.\n![Map {AWKWARD}](maps\\ground.jpg)\n"
    text += "![Bycatch](bycatch.csv)"
    Path("stock.en.md").write_text(text, encoding="utf-8")
    Path("stock.toml").write_text('id = "cod"', encoding="utf-8")
    cli("run", "stock.toml")
    for file_format in FORMATS:
        said = text_of(Path(f"zapas-reports/cod.en.{file_format}").read_bytes(), file_format)
        assert "Little is lost (Figure 1, Table 1)." in said
        assert f"Figure 1. Map {AWKWARD}" in said
        assert f"Table 1. Bycatch. Species Catch, t {AWKWARD} 1,5" in said
    assert len(word(Path("zapas-reports/cod.en.docx").read_bytes()).inline_shapes) == 1
    [shown] = re.findall(r'base64,([^"]+)', Path("zapas-reports/cod.en.html").read_text("utf-8"))
    assert Image.open(io.BytesIO(base64.b64decode(shown))).size == (60, 40)

    warehouse = Warehouse.at(cli.db)
    files = authors_files(load_stock(warehouse, "cod"), ["en"])
    assert files == {
        n: Path(n).read_bytes() for n in ("stock.en.md", "maps/ground.jpg", "bycatch.csv")
    }
    before = report_of(warehouse, "cod").edition("en").fingerprint
    Path("maps/ground.jpg").write_bytes(png("blue", form="JPEG"))
    assert report_of(warehouse, "cod").edition("en").fingerprint != before


@pytest.mark.parametrize(
    "name",
    [
        "../outside.png",
        "..\\outside.png",
        "{home}/outside.png",
        "C:outside.png",
        "file:outside.png",
    ],
)
def test_no_path_leads_out_of_the_folder(inserted, tmp_path, name):
    assert "not under the stock file's folder" in refusal(inserted, name.format(home=tmp_path))


def test_no_link_is_followed(inserted, tmp_path):
    (tmp_path / "stock/link.png").symlink_to(tmp_path / "outside.png")
    (tmp_path / "stock/up").symlink_to(tmp_path)
    for name in ("link.png", "up/outside.png"):
        assert "through a link" in refusal(inserted, name)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("absent.png", None, "no such file"),
        ("notes.txt", "text", "neither a picture nor a table"),
        ("a.png", SVG.format(""), "not a whole PNG"),
        ("a.png", lambda: png()[:60], "not a whole PNG"),
        ("a.png", lambda: bytes(10_000_001), "over 10 MB"),
        ("a.svg", "<svg", "can be drawn"),
        ("a.svg", SVG.format("<script>1</script>"), "<script>"),
        ("a.svg", SVG.format('<rect onload="1"/>'), "<rect onload>"),
        ("a.svg", SVG.format('<image href="../outside.png"/>'), "<image href>"),
        ("a.svg", SVG.format('<image href="data:image/svg+xml;base64,"/>'), "<image href>"),
        ("a.svg", SVG.format('<style>@import "a.css";</style>'), "<style>"),
        ("a.svg", SVG.format('<rect fill="url(b.svg#c)"/>'), "<rect fill>"),
        ("a.svg", '<!DOCTYPE svg [<!ENTITY a "b">]>' + SVG.format(""), "<!ENTITY>"),
        ("a.csv", "a,b\n1,2\n3\n", "line 3 does not have as many cells"),
        ("a.csv", 'a,b\n"1,2\n', "not valid CSV"),
        ("a.csv", "a,b\n", "at least one row"),
        ("a.csv", lambda: "a\n" * 502, "over 500 rows"),
        ("a.csv", lambda: "Год\n1".encode("cp1251"), "UTF-8"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(inserted, name, content, message):
    said = refusal(inserted, name, content() if callable(content) else content)
    assert name in said
    assert message in said


def test_it_needs_a_caption_and_a_place_past_page_one(inserted):
    assert "no caption" in refusal(inserted, "a.png", png(), caption=" ")
    assert "page one" in refusal(inserted, "a.png", section="page-one")


def test_only_a_pictures_pixels_are_kept(inserted):
    drawn = inserted("a.svg", SVG.format('<rect width="20" height="10" fill="blue"/>'))
    image = Image.open(io.BytesIO(drawn.content))
    assert (image.format, image.size) == ("PNG", (2200, 550))
    assert [image.getpixel((x, 9)) for x in (9, 2000)] == [(0, 0, 255), (255, 255, 255)]
    exif = Image.Exif()
    exif.update({0x0112: 6, 0x010E: "On board the Albatros"})
    photograph = inserted("a.jpg", png(form="JPEG", exif=exif))
    assert photograph.pixels == (40, 60)
    assert b"Albatros" not in photograph.content


@pytest.mark.parametrize("font", ["", 'font-family="Absent"', 'style="font: 9px Absent"'])
def test_an_svgs_text_is_drawn_whatever_its_font(inserted, font):
    drawn = inserted("a.svg", SVG.format(f'<text y="9" {font}>Улов</text>'))
    assert Image.open(io.BytesIO(drawn.content)).convert("L").getextrema() == (0, 255)
