"""PDF: pandoc turns the HTML into Typst, and Typst sets it."""

import json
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
from reports.rendering.templates import template_text
from zapas_core.errors import ReportError
from zapas_core.messages import N_

_OWN_SCRIPTS = ("LATIN", "CYRILLIC", "GREEK", "MODIFIER", "MICRO")
# In points: the room that a figure may leave empty at the foot of a page.
_TOLERATED_GAP = 130
_SMALLEST_SCALE = 0.78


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
        content = converted(html, "typst", folder, f"--metadata=style:{document.style}")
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
            _fit_figures(compiler, folder / "fitted.json")
            return cast(bytes, compiler.compile(format="pdf"))
        except (typst.TypstError, RuntimeError) as error:
            remedy = N_("The other formats do not depend on it.")
            if document.templates:
                remedy = N_(
                    "Look for the cause in your templates: {names}.",
                    names=", ".join(document.templates),
                )
            raise ReportError(
                "The PDF could not be set: {error}. {remedy}", error=str(error), remedy=remedy
            ) from None


def _fit_figures(compiler: typst.Compiler, file: Path) -> None:
    """The choices go through a file, so that Typst sets again only the pages that they alter."""
    fitted: dict[str, float] = {}
    while True:
        file.write_text(json.dumps(fitted), encoding="utf-8")
        if not (gap := _next_gap(compiler, fitted)):
            return
        fitted |= gap


def _next_gap(compiler: typst.Compiler, fitted: dict[str, float]) -> dict[str, float]:
    """The next figure that leaves much of a page empty, and the scale at which it would fit.

    A scale of 0 lets it float to the next page, while the text goes on. Each such choice moves
    all that follows, so they are made one at a time.
    """
    last = max(map(int, fitted), default=0)
    for place in json.loads(compiler.query("<figure-place>", field="value")):
        if place["number"] > last and _TOLERATED_GAP < place["room"] < place["height"]:
            scale = (place["room"] - place["caption"]) / (place["height"] - place["caption"])
            return {str(place["number"]): scale - 0.01 if scale >= _SMALLEST_SCALE else 0}
    return {}


def _needs_other_fonts(text: str) -> bool:
    """Typst's own fonts give the same pages on every machine, but have only three scripts."""
    return any(
        letter.isalpha() and not unicodedata.name(letter, "").startswith(_OWN_SCRIPTS)
        for letter in set(text)
    )
