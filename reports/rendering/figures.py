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
from reports.common.language import Language

# In the pixels of a chart. It sets the size of the lettering on the page.
_TEXT_WIDTH = 690
_TALLEST = 660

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


def figure_pdf(figure: Figure, _: Language) -> bytes:
    """With its font embedded: vl-convert has one with Cyrillic, which Typst cannot reach."""
    return vl_convert.svg_to_pdf(figure_svg(figure, _))


def figure_png(figure: Figure, _: Language) -> bytes:
    """At about 200 dots to the inch of the page."""
    return vl_convert.svg_to_png(figure_svg(figure, _), scale=2)


def embedded(figure: Figure, _: Language) -> str:
    """An address that holds the figure itself."""
    svg = figure_svg(figure, _).encode("utf-8")
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode("ascii")


def saved_in(folder: Path, suffix: Literal["pdf", "png"]) -> Callable[[Figure, Language], str]:
    """A function that writes a figure into the folder, and gives the file's name."""
    draw, numbers = {"pdf": figure_pdf, "png": figure_png}[suffix], count(1)

    def saved(figure: Figure, _: Language) -> str:
        name = f"figure-{next(numbers)}.{suffix}"
        (folder / name).write_bytes(draw(figure, _))
        return name

    return saved


def figure_size(figure: Figure, _: Language) -> tuple[int, int]:
    """Width and height as percentages of the text's width, with one size of lettering in all."""
    found = re.search(r' width="([\d.]+)" height="([\d.]+)"', figure_svg(figure, _))
    assert found is not None
    width, height = map(float, found.groups())
    scale = 100 / _TEXT_WIDTH * min(1, _TEXT_WIDTH / width, _TALLEST / height)
    return round(scale * width), round(scale * height)
