"""The HTML source of a report: one file that needs no network."""

import re
from collections.abc import Callable, Iterable
from itertools import count

from markupsafe import Markup

from reports.common.blocks import Equation, Figure
from reports.common.document import Document, Subheading
from reports.common.language import Language
from reports.rendering.figures import embedded, figure_size
from reports.rendering.pandoc import pandoc
from reports.rendering.templates import filled
from zapas_core.errors import ReportError

_mathml: dict[str, Markup] = {}


def as_html(document: Document) -> bytes:
    return html_source(document, embedded).encode("utf-8")


def html_source(document: Document, address: Callable[[Figure, Language], str]) -> str:
    """Fill in the template. `address` says where the format at hand finds a figure."""
    _typeset(part.latex for part in document.parts() if isinstance(part, Equation))
    language, figures, tables = document.language, count(1), count(1)
    keys = {section.key for section in document.sections}
    keys |= {part.key for part in document.parts() if isinstance(part, Subheading)}

    def translated(message: str, /, **values: object) -> str:
        # A placeholder can reach into an object's attributes, so it gets only text.
        return language(message, **{name: str(value) for name, value in values.items()})

    def run_key(run: int) -> str:
        return next((key for key in (f"run-{run}", "annex") if key in keys), "")

    return filled(
        document,
        {
            "document": document,
            "language": language.code,
            "_": translated,
            "pgettext": lambda context, message: language.pgettext(context, message),
            "address": lambda figure: address(figure, language),
            "size": lambda figure: figure_size(figure, language),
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
