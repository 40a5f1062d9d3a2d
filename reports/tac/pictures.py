"""An author's picture is drawn afresh, so that nothing but its pixels reaches a report."""

import io
import re
import warnings
from functools import lru_cache
from xml.etree import ElementTree
from xml.parsers import expat

import vl_convert
from PIL import Image, ImageOps

from reports.common.document import Picture
from zapas_core.errors import ReportError

_MOST_MEGAPIXELS = 40
# In pixels: the longer side, which gives over 300 dots to the inch across the text.
_LONGEST_SIDE = 2200
_ACTIVE = ("script", "foreignObject")
_WITHIN = re.compile(r"#|data:image/(png|jpe?g);base64,")
_FETCHES = re.compile(r"@import|url\((?!\s*['\"]?\s*(#|data:))", re.IGNORECASE)
# It comes with vl-convert.
_FONT = "'Liberation Sans'"
_FAMILY = re.compile(r"\bfont(-family)?\s*:[^;}!]+")
_PIXELS_IN = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96}


@lru_cache(maxsize=16)
def as_picture(content: bytes, caption: str, *, is_svg: bool) -> Picture:
    """A photograph is turned upright, and loses its metadata, such as where it was taken."""
    source = io.BytesIO(_drawn(content) if is_svg else content)
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            opened = Image.open(source, formats=["PNG", "JPEG"])
        if opened.width * opened.height > _MOST_MEGAPIXELS * 1_000_000:
            raise Image.DecompressionBombError
        upright = ImageOps.exif_transpose(opened)
        if upright.mode.startswith("I"):
            upright = upright.point(lambda level: level / 256)
        upright = upright.convert("RGBA")
    except Image.DecompressionBombError:
        raise ReportError(
            "It has over {count} million pixels. Make it smaller.", count=_MOST_MEGAPIXELS
        ) from None
    except (OSError, SyntaxError, ValueError):
        raise ReportError("It is not a whole PNG or JPEG picture. Save it again.") from None
    upright.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    page = Image.new("RGB", upright.size, "white")
    page.paste(upright, mask=upright)
    saved, is_png = io.BytesIO(), opened.format == "PNG"
    page.save(saved, "PNG" if is_png else "JPEG", quality=92)
    return Picture(caption, saved.getvalue(), "png" if is_png else "jpeg", page.size)


def _drawn(content: bytes) -> bytes:
    """The renderer gets the tree that was checked, and never the file's own text."""
    try:
        root = _tree(content)
        for element in root.iter():
            _check(element)
            _give_a_font(element)
        root.attrib.setdefault("font-family", _FONT)
        width, height = _size(root)
        root.attrib.setdefault("viewBox", f"0 0 {width} {height}")
        scale = _LONGEST_SIDE / max(width, height)
        root.set("width", str(max(1, round(scale * width))))
        root.set("height", str(max(1, round(scale * height))))
        return vl_convert.svg_to_png(ElementTree.tostring(root, encoding="unicode"))
    except (
        expat.ExpatError,
        ElementTree.ParseError,
        ValueError,
        LookupError,
        ArithmeticError,
        RecursionError,
    ):
        raise ReportError("It is not an SVG picture that can be drawn. Save it as PNG.") from None


def _tree(content: bytes) -> ElementTree.Element:
    def refuse(*_declared: object) -> None:
        raise _not_plain("<!ENTITY>")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.Parse(content, True)
    return ElementTree.fromstring(content)


def _check(element: ElementTree.Element) -> None:
    tag = _local(element.tag)
    if tag in _ACTIVE or (tag == "style" and _FETCHES.search(element.text or "")):
        raise _not_plain(f"<{tag}>")
    for key, value in element.attrib.items():
        name = _local(key)
        leads_out = name == "href" and tag != "a" and not _WITHIN.match(value)
        if leads_out or name.startswith("on") or _FETCHES.search(value):
            raise _not_plain(f"<{tag} {name}>")


def _give_a_font(element: ElementTree.Element) -> None:
    """Text in a font that the machine lacks would not be drawn at all."""
    if family := element.get("font-family"):
        element.set("font-family", f"{family}, {_FONT}")
    if style := element.get("style"):
        element.set("style", _FAMILY.sub(rf"\g<0>, {_FONT}", style))
    if _local(element.tag) == "style" and element.text:
        element.text = _FAMILY.sub(rf"\g<0>, {_FONT}", element.text)


def _size(root: ElementTree.Element) -> tuple[float, float]:
    if box := root.get("viewBox"):
        _left, _top, width, height = map(float, box.replace(",", " ").split())
        return width, height
    sides = [re.findall(r"([\d.]+)\s*(\S*)", root.attrib[side])[0] for side in ("width", "height")]
    width, height = (float(number) * _PIXELS_IN[unit] for number, unit in sides)
    return width, height


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _not_plain(what: str) -> ReportError:
    return ReportError(
        "It holds {what}, which could run code or fetch another file. Save it as PNG.", what=what
    )
