"""PDF: pandoc turns the HTML into Typst, and Typst sets it."""

import json
import re
import unicodedata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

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
_WIDE_GAP = 190
_SMALLEST_SCALE = 0.77
_SMALLEST_AT_NEED = 0.68

# What report.typ says of a figure, a table, or a point that floating figures do not pass.
_Place = dict[str, Any]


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
    """Close the gaps that figures and tables leave. Each choice moves all that follows, so they
    are made one at a time, through a file: Typst then sets again only the pages that they alter.

    A figure gets a scale, or 0 to float to the next page. A table gets 0 to run on to it.
    """
    fitted: dict[str, float] = {}

    def places() -> list[_Place]:
        file.write_text(json.dumps(fitted), encoding="utf-8")
        return list(json.loads(compiler.query("<figure-place>", field="value")))

    found, start = places(), 0
    while gaps := [n for n in range(start, len(found)) if _leaves_gap(found[n])]:
        place, start = found[gaps[0]], gaps[0] + 1
        scale = 0.0
        if "caption" in place:
            scale = (place["room"] - place["caption"]) / (place["height"] - place["caption"]) - 0.01
        fitted[str(place["number"])] = scale if scale >= _SMALLEST_SCALE else 0
        found = places()
        if "caption" not in place or scale >= _SMALLEST_SCALE:
            continue
        while stop := _stranding(place, found[start:], fitted):
            if scale >= _SMALLEST_AT_NEED:
                fitted[str(place["number"])] = scale
            elif "number" in stop:
                fitted[stop["number"]] = 0
            else:
                break
            found = places()


def _leaves_gap(place: _Place) -> bool:
    tolerated = _TOLERATED_GAP if "caption" in place else _WIDE_GAP
    return bool(tolerated < place["room"] < place.get("height", 0))


def _stranding(figure: _Place, later: list[_Place], fitted: dict[str, float]) -> _Place | None:
    """The point that a floating figure may not pass, if it leaves much of the page empty."""
    stops = (each for each in later if "height" not in each and each.get("number") not in fitted)
    stop = next(stops, None)
    if stop is None or fitted[str(figure["number"])] or stop["page"] != figure["page"]:
        return None
    return stop if stop["room"] > _WIDE_GAP else None


def _needs_other_fonts(text: str) -> bool:
    """Typst's own fonts give the same pages on every machine, but have only three scripts."""
    return any(
        letter.isalpha() and not unicodedata.name(letter, "").startswith(_OWN_SCRIPTS)
        for letter in set(text)
    )
