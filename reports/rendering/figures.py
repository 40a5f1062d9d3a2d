"""Drawing charts without a browser, once for all formats."""

import base64
import json
import re
import threading
from collections.abc import Callable
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Literal
from weakref import WeakKeyDictionary

import vl_convert

from reports.common import theme
from reports.common.blocks import Figure
from reports.common.document import Document, Picture
from reports.common.language import Language
from reports.rendering.monochrome import in_black_and_white

# In the pixels of a chart. It sets the size of the lettering on the page.
_TEXT_WIDTH = 690
_TALLEST = 660
_TALLEST_PICTURE = 520
_PIXELS_TO_A_CHART_PIXEL = 1.5

Drawn = Figure | Picture

_drawn: WeakKeyDictionary[Figure, str] = WeakKeyDictionary()
_drawing = threading.Lock()


def figure_svg(figure: Figure, _: Language) -> str:
    with _drawing:
        if figure not in _drawn:
            _drawn[figure] = _svg(json.dumps(theme.themed(figure.chart, _)))
        return _drawn[figure]


@lru_cache(maxsize=128)
def _svg(specification: str) -> str:
    """The annual report repeats each stock's first figure, and a download all of the last one's."""
    # Given as text, its numbers would be read with errors in the last digit.
    return vl_convert.vegalite_to_svg(json.loads(specification), allowed_base_urls=[])


def embedded(figure: Drawn, document: Document) -> str:
    """An address that holds the figure itself."""
    kind: str
    if isinstance(figure, Picture):
        kind, content = figure.suffix, figure.content
    else:
        kind, content = "svg+xml", _in_style(figure, document).encode("utf-8")
    return f"data:image/{kind};base64,{base64.b64encode(content).decode('ascii')}"


def saved_in(folder: Path, suffix: Literal["pdf", "png"]) -> Callable[[Drawn, Document], str]:
    """A function that writes a figure into the folder, and gives the file's name."""
    numbers = count(1)

    def saved(figure: Drawn, document: Document) -> str:
        kind: str = suffix
        if isinstance(figure, Picture):
            kind, content = figure.suffix, figure.content
        elif suffix == "pdf":
            # With its font embedded: vl-convert has one with Cyrillic, which Typst cannot reach.
            content = vl_convert.svg_to_pdf(_in_style(figure, document))
        else:
            # At about 200 dots to the inch of the page.
            content = vl_convert.svg_to_png(_in_style(figure, document), scale=2)
        name = f"figure-{next(numbers)}.{kind}"
        (folder / name).write_bytes(content)
        return name

    return saved


def figure_size(figure: Drawn, document: Document) -> tuple[int, int]:
    """Width and height as percentages of the text's width, with one size of lettering in all."""
    if isinstance(figure, Picture):
        width, height = (side / _PIXELS_TO_A_CHART_PIXEL for side in figure.pixels)
        tallest = _TALLEST_PICTURE
    else:
        svg = figure_svg(figure, document.language)
        found = re.search(r' width="([\d.]+)" height="([\d.]+)"', svg)
        assert found is not None
        (width, height), tallest = map(float, found.groups()), _TALLEST
    scale = 100 / _TEXT_WIDTH * min(1, _TEXT_WIDTH / width, tallest / height)
    return max(1, round(scale * width)), max(1, round(scale * height))


def _in_style(figure: Figure, document: Document) -> str:
    svg = figure_svg(figure, document.language)
    return in_black_and_white(svg) if document.style == "gost" else svg
