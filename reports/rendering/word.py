"""Word: pandoc turns the HTML into a document, which then gets our styles, page and margins."""

import io
import re
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from reports.common.document import Document
from reports.rendering.figures import saved_in
from reports.rendering.html import html_source
from reports.rendering.pandoc import converted
from reports.rendering.templates import template_text
from reports.rendering.word_pages import laid_out
from zapas_core.errors import ReportError
from zapas_core.messages import English

_SCHEMAS = "http://schemas.openxmlformats.org"
_LOCALES = {"en": "en-GB", "ru": "ru-RU"}
# In twentieths of a point: A4, and each style's margins at the top, right, bottom and left.
_PAPER = (11906, 16838)
_MARGINS = {"zapas": (1191, 1134, 1134, 1134), "gost": (1134, 850, 1134, 1701)}
_STYLES = {"zapas": "word-styles.xml", "gost": "gost-styles.xml"}
# The first page has no running head.
_SECTION = (
    '<w:sectPr><w:headerReference w:type="default" r:id="header"/>'
    '<w:footerReference w:type="default" r:id="footer"/>'
    '<w:footerReference w:type="first" r:id="footer-first"/>'
    '<w:pgSz w:w="{}" w:h="{}"/><w:pgMar w:top="{}" w:right="{}" w:bottom="{}" '
    'w:left="{}" w:header="567" w:footer="567" w:gutter="0"/><w:titlePg/></w:sectPr>'
)


def as_word(document: Document) -> bytes:
    with TemporaryDirectory(prefix="zapas-") as temporary:
        folder = Path(temporary)
        html = html_source(document, saved_in(folder, "png"))
        plain = converted(html, "docx", folder, f"--metadata=style:{document.style}")
    with zipfile.ZipFile(io.BytesIO(plain)) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    parts["word/styles.xml"] = _styles(document)
    body = "word/document.xml"
    top, right, bottom, left = _MARGINS[document.style]
    section = _SECTION.format(*_PAPER, top, right, bottom, left)
    _change(parts, body, r"(?:<w:sectPr\b(?:(?!<w:sectPr\b).)*)?</w:body>", f"{section}</w:body>")
    # LibreOffice takes no heed of this in a table's style.
    whole_rows = re.sub(rb"<w:tr>(?!\s*<w:trPr>)", b"<w:tr><w:trPr></w:trPr>", parts[body])
    parts[body] = whole_rows.replace(b"<w:trPr>", b"<w:trPr><w:cantSplit/>")
    width, height = (_PAPER[0] - left - right) / 20, (_PAPER[1] - top - bottom) / 20
    parts[body] = laid_out(parts[body], parts["word/styles.xml"], width, height)
    if document.style == "gost":
        parts["word/numbering.xml"] = _lists_as_paragraphs(parts["word/numbering.xml"])
    _change(parts, "docProps/core.xml", r"<dc:title ?/>|<dc:title>.*?</dc:title>", _title(document))
    _add_margins(parts, document)
    written = io.BytesIO()
    with zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)
    return written.getvalue()


def _styles(document: Document) -> bytes:
    styles = template_text(document, _STYLES[document.style])
    try:
        ElementTree.fromstring(styles)
    except ElementTree.ParseError as error:
        raise ReportError(
            "Template {name} is not valid XML: {error}. Mend it.",
            name=_STYLES[document.style],
            error=English(error),
        ) from None
    locale = _LOCALES[document.language.code]
    return re.sub(r'(<w:lang w:val=")[^"]*', rf"\g<1>{locale}", styles).encode("utf-8")


def _lists_as_paragraphs(numbering: bytes) -> bytes:
    """An item opens with a dash or its number at the indent, and runs on from the margin."""
    hanging = rb'<w:ind w:left="720" w:hanging="360" ?/>'
    numbering = re.sub(hanging, b'<w:ind w:left="0" w:firstLine="709"/>', numbering)
    numbering = re.sub(rb"<w:rFonts\b[^>]*/>", b"", numbering)
    numbering = re.sub(rb'(<w:lvlText w:val=")[^%"]*"', '\\1–"'.encode(), numbering)
    return numbering.replace(b"<w:lvlText ", b'<w:suff w:val="space"/><w:lvlText ')


def _add_margins(parts: dict[str, bytes], document: Document) -> None:
    foot = f"{_run(document.imprint)}<w:r><w:tab/></w:r>"
    foot = first = f"{foot}{_field('PAGE')}{_run(' / ')}{_field('NUMPAGES')}"
    if document.style == "gost":
        foot, first = _field("PAGE"), ""
    _add_margin(parts, "header", "header", _run(document.running_head))
    _add_margin(parts, "footer", "footer", foot)
    _add_margin(parts, "footer", "footer-first", first)


def _add_margin(parts: dict[str, bytes], kind: str, name: str, runs: str) -> None:
    """A header or a footer, known to the section by `name`."""
    tag = {"header": "w:hdr", "footer": "w:ftr"}[kind]
    parts[f"word/{name}.xml"] = (
        '<?xml version="1.0" encoding="UTF-8"?>'
        f'<{tag} xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main">'
        f'<w:p><w:pPr><w:pStyle w:val="{kind.title()}"/></w:pPr>{runs}</w:p></{tag}>'
    ).encode()
    relation = f"{_SCHEMAS}/officeDocument/2006/relationships/{kind}"
    link = f'<Relationship Id="{name}" Type="{relation}" Target="{name}.xml"/>'
    _change(parts, "word/_rels/document.xml.rels", "(?=</Relationships>)", link)
    media_type = f"application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"
    entry = f'<Override PartName="/word/{name}.xml" ContentType="{media_type}"/>'
    _change(parts, "[Content_Types].xml", "(?=</Types>)", entry)


def _change(parts: dict[str, bytes], name: str, pattern: str, new: str) -> None:
    text = parts[name].decode("utf-8")
    parts[name] = re.sub(pattern, lambda _found: new, text, count=1, flags=re.DOTALL).encode()


def _title(document: Document) -> str:
    return f"<dc:title>{_text(document.title)}</dc:title>"


def _run(text: str) -> str:
    return f'<w:r><w:t xml:space="preserve">{_text(text)}</w:t></w:r>'


def _field(instruction: str) -> str:
    return f'<w:fldSimple w:instr="{instruction}">{_run("1")}</w:fldSimple>'


def _text(text: str) -> str:
    """XML has no way to write a control character."""
    return escape(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text))
