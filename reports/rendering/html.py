"""The HTML source of a report: one file that needs no network."""

import re
from collections.abc import Callable, Iterable
from itertools import count

from markupsafe import Markup

from reports.common.blocks import Equation
from reports.common.document import Document, Numbered, Subheading
from reports.rendering.citing import counter_of, with_citations
from reports.rendering.figures import Drawn, embedded, figure_size
from reports.rendering.pandoc import pandoc
from reports.rendering.templates import filled
from zapas_core.errors import ReportError

_NUMBER = re.compile(r'<span class="number (Figure|Table)">(\d+)</span>')
# Not wording: markup.
_CITED = re.compile(r'<a class="cited" href="#([^"]+)">(\d+)</a>')
_mathml: dict[str, Markup] = {}


def as_html(document: Document) -> bytes:
    return html_source(document, embedded).encode("utf-8")


def html_source(document: Document, address: Callable[[Drawn, Document], str]) -> str:
    """Fill in the template. `address` says where the format at hand finds a figure.

    A template may print its parts in any order, so a first pass finds their numbers.
    """
    _typeset(part.latex for part in document.parts() if isinstance(part, Equation))
    met: list[Numbered] = []
    _page(document, lambda _figure: "", met.append)
    printed = [*met, *(sheet.figure for sheet in document.sheets), *document.parts()]
    numbers: dict[Numbered, int] = {}
    counters = {"Figure": count(1), "Table": count(1)}
    for part in printed:
        if isinstance(part, Numbered) and part not in numbers:
            numbers[part] = next(counters[counter_of(part)])
    cited = with_citations(document, numbers.__getitem__)
    return _linked(_page(cited, lambda figure: address(figure, document), lambda _part: None))


def _linked(html: str) -> str:
    """Captions' numbers become targets. A citation that has none is left as plain text."""
    html = _NUMBER.sub(r'<span class="number \1" id="\1-\2">\2</span>', html)
    targets = set(re.findall(r' id="([^"]+)"', html))
    return _CITED.sub(lambda found: found[0] if found[1] in targets else found[2], html)


def _page(
    document: Document, address: Callable[[Drawn], str], meet: Callable[[Numbered], None]
) -> str:
    language, figures, tables = document.language, count(1), count(1)
    keys = {section.key for section in document.sections}
    keys |= {part.key for part in document.parts() if isinstance(part, Subheading)}

    def translated(message: str, /, **values: object) -> str:
        # A placeholder can reach into an object's attributes, so it gets only text.
        return language(message, **{name: str(value) for name, value in values.items()})

    def run_key(run: int) -> str:
        return next((key for key in (f"run-{run}", "annex") if key in keys), "")

    def address_of(figure: Drawn) -> str:
        meet(figure)
        return address(figure)

    return filled(
        document,
        {
            "document": document,
            "language": language.code,
            "_": translated,
            "pgettext": lambda context, message: language.pgettext(context, message),
            "address": address_of,
            "meet": meet,
            "size": lambda figure: figure_size(figure, document),
            "run_key": run_key,
            "mathml": _mathml,
            "next_figure": lambda: next(figures),
            "next_table": lambda: next(tables),
        },
    )


def _typeset(equations: Iterable[str]) -> None:
    """Turn new equations into MathML, which browsers set by themselves and pandoc reads back."""
    new = sorted(set(equations) - set(_mathml))
    if not new:
        return
    markdown = "\n\n".join(f"$${' '.join(latex.split())}$$" for latex in new)
    converted = pandoc(markdown, "--from=markdown", "--to=html", "--mathml").decode("utf-8")
    found = re.findall(r"<math\b.*?</math>", converted, re.DOTALL)
    if len(found) != len(new):
        raise ReportError(
            "pandoc cannot set one of these equations: {equations}", equations="; ".join(new)
        )
    _mathml.update(zip(new, map(Markup, found), strict=True))
