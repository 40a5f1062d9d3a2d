"""A drawn chart in black and white: each series' colour becomes a grey, a dash and a marker."""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from reports.common import theme

_SVG = "http://www.w3.org/2000/svg"
_GROUP = f"{{{_SVG}}}g"
_COLOUR = re.compile(r"#([0-9a-f]{6})|rgb\((\d+), *(\d+), *(\d+)\)", re.IGNORECASE)
_CIRCLE = re.compile(r"M([\d.]+),0A")
_SERIES = set(theme.SERIES) - {theme.GREY}
# More colours than this are taken for a scale.
_MOST_KINDS_OF_BAR = 3
_LEGEND_LINE = "M-13,0L7,0"

ElementTree.register_namespace("", _SVG)


@dataclass(frozen=True)
class _Pen:
    """`corners` are those of its marker, in radii. With none, the marker stays a circle."""

    line: str
    fill: str
    dash: str = ""
    corners: tuple[tuple[float, float], ...] = ()


_SQUARE = ((-1, -1), (1, -1), (1, 1), (-1, 1))
_UP = ((0, -1.4), (1.3, 1), (-1.3, 1))
_DOWN = ((0, 1.4), (1.3, -1), (-1.3, -1))
_DIAMOND = ((0, -1.4), (1.4, 0), (0, 1.4), (-1.4, 0))
_PENS = (
    _Pen("#000000", "#303030"),
    _Pen("#555555", "#b0b0b0", "7,3", _SQUARE),
    _Pen("#000000", "#707070", "1.5,2.5", _UP),
    _Pen("#777777", "#d8d8d8", "8,2,2,2", _DIAMOND),
    _Pen("#333333", "#909090", "3,3", _DOWN),
    _Pen("#999999", "#505050", "", _SQUARE),
    _Pen("#000000", "#c4c4c4", "12,3", _DIAMOND),
    _Pen("#888888", "#808080", "1.5,2.5", _DOWN),
    _Pen("#444444", "#a0a0a0", "6,2,1,2,1,2", _UP),
)


@lru_cache(maxsize=128)
def in_black_and_white(svg: str) -> str:
    """A legend's symbol changes with its series. A scale of colours keeps only its lightness."""
    root = ElementTree.fromstring(svg)
    marks = list(_marks(root))
    lined = [shape.get("stroke") for kind, _group, shape in marks if kind == "line"]
    others = [shape.get(paint) for _kind, _group, shape in marks for paint in ("fill", "stroke")]
    bars = {shape.get("fill") for kind, _group, shape in marks if kind == "rect"}
    bars &= {shape.get("fill") for kind, _group, shape in marks if kind == "legend"}
    bars -= {None, theme.INK, theme.GREY, *_SERIES}
    series = _SERIES | (bars if len(bars) <= _MOST_KINDS_OF_BAR else set())
    colours = [each for each in dict.fromkeys([*lined, *others]) if each in series]
    pens = dict(zip(colours, _PENS, strict=False))
    for kind, group, shape in marks:
        colour = next((c for c in (shape.get("fill"), shape.get("stroke")) if c in pens), None)
        if colour is None:
            continue
        if kind == "legend" and colour in lined:
            is_marker = _CIRCLE.match(shape.get("d", ""))
            line = deepcopy(shape) if is_marker else shape
            if is_marker or shape.get("fill", "none") in ("none", "transparent"):
                line.attrib |= {"d": _LEGEND_LINE, "stroke": colour, "fill": "none", "opacity": "1"}
                _redraw(line, "line", pens[colour], colour)
            if is_marker:
                group.insert(0, line)
        _redraw(shape, kind, pens[colour], colour)
    for element in root.iter():
        is_text = element.tag == f"{{{_SVG}}}text"
        for paint in ("fill", "stroke", "stop-color"):
            if found := _COLOUR.fullmatch(element.get(paint, "")):
                level = _lightness(found)
                level = 0 if is_text and level < 230 else level
                element.set(paint, "#" + 3 * f"{level:02x}")
    return ElementTree.tostring(root, encoding="unicode")


def _marks(root: Element) -> Iterator[tuple[str, Element, Element]]:
    """Each drawn shape, with its kind and its group."""
    for group in root.iter(_GROUP):
        classes = group.get("class", "")
        if "role-legend-symbol" in classes:
            yield from (("legend", group, shape) for shape in group)
        elif found := re.match(r"mark-(line|symbol|rect|area|rule|shape|arc) role-mark", classes):
            yield from ((found[1], group, shape) for shape in group)


def _redraw(shape: Element, kind: str, pen: _Pen, colour: str) -> None:
    if shape.get("stroke") == colour:
        shape.set("stroke", pen.line)
    if shape.get("fill") == colour:
        shape.set("fill", pen.fill)
        if kind in ("symbol", "legend", "rect") and shape.get("stroke") is None:
            shape.attrib |= {"stroke": pen.line, "stroke-width": "0.6"}
    if kind == "line" and pen.dash and shape.get("stroke-dasharray", "1,0") in ("", "1,0"):
        shape.set("stroke-dasharray", pen.dash)
    if circle := _CIRCLE.match(shape.get("d", "")):
        radius = float(circle[1])
        if kind == "legend":
            radius = min(radius, 3.2)
            shape.set("d", f"M{radius},0A{radius},{radius},0,1,1,{radius},-0.01Z")
        if pen.corners:
            corners = (f"{x * radius:.2f},{y * radius:.2f}" for x, y in pen.corners)
            shape.set("d", f"M{'L'.join(corners)}Z")


def _lightness(found: re.Match[str]) -> int:
    red, green, blue = bytes.fromhex(found[1]) if found[1] else map(int, found.groups()[1:])
    return round(0.299 * red + 0.587 * green + 0.114 * blue)
