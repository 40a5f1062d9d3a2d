"""Drawing charts without a browser, once for all formats."""

import threading
from weakref import WeakKeyDictionary

import vl_convert

from reports import theme
from reports.blocks import Figure
from reports.language import Language

# In the pixels of a chart. It sets the size of the lettering on the page.
_TEXT_WIDTH = 690

_drawn: WeakKeyDictionary[Figure, str] = WeakKeyDictionary()
# Altair's settings are global, and the dashboard's visitors are threads.
_drawing = threading.Lock()


def figure_svg(figure: Figure, _: Language) -> str:
    with _drawing:
        if figure not in _drawn:
            specification = theme.themed(figure.chart, _)
            _drawn[figure] = vl_convert.vegalite_to_svg(specification, allowed_base_urls=[])
        return _drawn[figure]


def figure_pdf(figure: Figure, _: Language) -> bytes:
    """With its font embedded: vl-convert has one with Cyrillic, which Typst cannot reach."""
    return vl_convert.svg_to_pdf(figure_svg(figure, _))


def figure_width(figure: Figure, _: Language) -> int:
    """As a percentage of the text's width, so that lettering has one size in every figure."""
    pixels = float(figure_svg(figure, _).partition(' width="')[2].partition('"')[0])
    return min(100, round(100 * pixels / _TEXT_WIDTH))
