"""The HTML source of a report: one file that needs no network."""

import base64
import re
from collections.abc import Callable, Iterable
from functools import cache
from itertools import count

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from reports.blocks import Equation, Figure
from reports.document import Document
from reports.errors import ReportError
from reports.rendering.columns import column_widths
from reports.rendering.figures import figure_svg, figure_width
from reports.rendering.pandoc import pandoc

_mathml: dict[str, Markup] = {}


def as_html(document: Document) -> bytes:
    def embedded(figure: Figure) -> str:
        svg = figure_svg(figure, document.language).encode("utf-8")
        return "data:image/svg+xml;base64," + base64.b64encode(svg).decode("ascii")

    return html_source(document, embedded).encode("utf-8")


def html_source(document: Document, address: Callable[[Figure], str]) -> str:
    """Fill in the template. `address` says where the format at hand finds a figure."""
    _typeset(part.latex for part in document.parts() if isinstance(part, Equation))
    figures, tables = count(1), count(1)
    return (
        _environment()
        .get_template(document.template)
        .render(
            document=document,
            _=document.language,
            address=address,
            width=lambda figure: figure_width(figure, document.language),
            mathml=_mathml,
            next_figure=figures.__next__,
            next_table=tables.__next__,
        )
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda part: type(part).__name__
    environment.filters["column_widths"] = column_widths
    return environment


def _typeset(equations: Iterable[str]) -> None:
    """Turn new equations into MathML, which browsers set by themselves and pandoc reads back."""
    new = sorted(set(equations) - set(_mathml))
    if not new:
        return
    markdown = "\n\n".join(f"$${' '.join(latex.split())}$$" for latex in new)
    converted = pandoc(markdown, "--from=markdown", "--to=html", "--mathml").decode("utf-8")
    found = re.findall(r"<math\b.*?</math>", converted, re.DOTALL)
    if len(found) != len(new):
        raise ReportError(f"pandoc cannot set one of these equations: {'; '.join(new)}")
    _mathml.update(zip(new, map(Markup, found), strict=True))
