"""PDF: pandoc turns the HTML into Typst, and Typst sets it."""

import unicodedata
from importlib.resources import as_file, files
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from reports.blocks import Figure
from reports.document import Document
from reports.errors import ReportError
from reports.rendering.figures import figure_pdf
from reports.rendering.html import html_source
from reports.rendering.pandoc import pandoc

_TEMPLATES = files("reports") / "templates"
_OWN_SCRIPTS = ("LATIN", "CYRILLIC", "GREEK", "MODIFIER", "MICRO")


def as_pdf(document: Document) -> bytes:
    """Typst works in a folder of its own, and can read nothing outside it."""
    with TemporaryDirectory(prefix="zapas-") as name:
        folder = Path(name)

        def saved(figure: Figure) -> str:
            file = folder / f"figure-{len(list(folder.iterdir()))}.pdf"
            file.write_bytes(figure_pdf(figure, document.language))
            return file.name

        html = html_source(document, saved)
        with as_file(_TEMPLATES / "typst.lua") as script:
            body = pandoc(html, "--from=html", "--to=typst", f"--lua-filter={script}")
        main = folder / "report.typ"
        main.write_bytes((_TEMPLATES / "report.typ").read_bytes() + b"\n" + body)
        try:
            return typst.compile(
                str(main),
                root=name,
                ignore_system_fonts=not _needs_other_fonts(html),
                sys_inputs={
                    "language": document.language.code,
                    "title": document.title,
                    "head": document.running_head,
                    "imprint": document.imprint,
                },
            )
        except typst.TypstError as error:
            raise ReportError(
                f"The PDF could not be set: {error}. The HTML report does not depend on it."
            ) from None


def _needs_other_fonts(text: str) -> bool:
    """Typst's own fonts give the same pages on every machine, but have only three scripts."""
    return any(
        letter.isalpha() and not unicodedata.name(letter, "").startswith(_OWN_SCRIPTS)
        for letter in set(text)
    )
