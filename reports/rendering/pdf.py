"""PDF: pandoc turns the HTML into Typst, and Typst sets it."""

import re
import unicodedata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

import typst

from reports.common.document import Document
from reports.rendering.figures import saved_in
from reports.rendering.html import html_source
from reports.rendering.pandoc import converted
from reports.rendering.pdf_pages import close_gaps
from reports.rendering.templates import template_text
from zapas_core.errors import ReportError
from zapas_core.messages import N_, English

_OWN_SCRIPTS = ("LATIN", "CYRILLIC", "GREEK", "MODIFIER", "MICRO")


def as_pdf(document: Document) -> bytes:
    """Typst works in a folder of its own, and can read nothing outside it."""
    template = "gost.typ" if document.style == "gost" else "report.typ"
    look = template_text(document, template)
    if re.search(r'"@\w+/', look):
        raise ReportError(
            "Template {name} imports a package, which would need the network. Take that out.",
            name=template,
        )
    with TemporaryDirectory(prefix="zapas-") as name:
        folder = Path(name)
        html = html_source(document, saved_in(folder, "pdf"))
        main = folder / "report.typ"
        content = converted(html, "typst", folder)
        main.write_bytes(look.encode("utf-8") + b"\n" + content)
        fonts = typst.Fonts(include_system_fonts=_needs_other_fonts(html))
        inputs = {
            "language": document.language.code,
            "title": document.title,
            "head": document.running_head,
            "imprint": document.imprint,
        }

        try:
            compiler = typst.Compiler(str(main), root=name, font_paths=fonts, sys_inputs=inputs)
            close_gaps(compiler, folder / "fitted.json")
            return cast(bytes, compiler.compile(format="pdf"))
        except (typst.TypstError, RuntimeError) as error:
            remedy = N_("The other formats do not depend on it.")
            if document.templates:
                remedy = N_(
                    "Look for the cause in your templates: {names}.",
                    names=", ".join(document.templates),
                )
            raise ReportError(
                "The PDF could not be set: {error}. {remedy}", error=English(error), remedy=remedy
            ) from None


def _needs_other_fonts(text: str) -> bool:
    """Typst's own fonts give the same pages on every machine, but have only three scripts."""
    return any(
        letter.isalpha() and not unicodedata.name(letter, "").startswith(_OWN_SCRIPTS)
        for letter in set(text)
    )
