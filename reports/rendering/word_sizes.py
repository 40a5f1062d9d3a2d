"""How tall Word will set a paragraph or a table's row, reckoned in points for Times New Roman."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
EXTENT = "{http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing}extent"
_MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
EMU_TO_A_POINT = 12700
_LINE = 1.15
_CELL_MARGINS = 7
_LIST_INDENT = 36
# In ems. Any other small letter or figure takes half of one.
_WIDTHS = {
    letter: width
    for letters, width in (
        (" .,\N{NO-BREAK SPACE}", 0.25),
        (":;/ijlt", 0.28),
        ("()-[]fr", 0.33),
        ('s"згэ', 0.4),
        ("acezаеёстья", 0.445),
        ("вк", 0.48),
        ("ийнпцъ=", 0.535),
        ("мфыж", 0.65),
        ("wюmшщ%", 0.77),
        ("—", 1.0),
    )
    for letter in letters
}
_CAPITAL = 0.67
_BOLD = 1.07


@dataclass(frozen=True)
class Format:
    """`frame` is the room that its borders take, and `lines` the spacing, in lines."""

    size: float = 10
    bold: bool = False
    before: float = 0
    after: float = 0
    lines: float = 1
    indent: float = 0
    first_line: float = 0
    frame: float = 0
    keep_next: bool = False
    keep_lines: bool = False
    new_page: bool = False


class Ruler:
    """It knows a document's styles, and the width of its text."""

    def __init__(self, styles: Element, width: float) -> None:
        self.width = width
        self._default = Format()
        for defaults in styles.iterfind(f"{W}docDefaults/*"):
            self._default = _with_own(self._default, defaults)
        self._styles = {each.get(f"{W}styleId"): each for each in styles.iter(f"{W}style")}
        self._known: dict[str, Format] = {}

    def format_of(self, paragraph: Element) -> Format:
        return self._format(style_of(paragraph))

    def lines(self, paragraph: Element, width: float) -> list[float]:
        """The height of each."""
        own = self.format_of(paragraph)
        line = _LINE * own.size * own.lines
        if (picture := next(paragraph.iter(EXTENT), None)) is not None:
            return [int(picture.get("cy", 0)) / EMU_TO_A_POINT + 1]
        if (equation := next(paragraph.iter(f"{_MATH}oMath"), None)) is not None:
            rows = max(1, len(equation.findall(f".//{_MATH}mr")))
            tall = any(equation.find(f".//{_MATH}{tag}") is not None for tag in ("f", "nary"))
            return [rows * (32 if tall else 17)]
        listed = paragraph.find(f"{W}pPr/{W}numPr") is not None and not own.first_line
        width -= _LIST_INDENT if listed else own.indent
        text = "".join(each.text or "" for each in paragraph.iter(f"{W}t"))
        em = own.size * (_BOLD if own.bold else 1)
        count = _wrapped(text, max(width / em, 1), own.first_line / em)
        return [line] * (count + len(paragraph.findall(f".//{W}br")))

    def rows(self, table: Element) -> Iterator[tuple[float, bool]]:
        """Each row's height, and whether it is kept with the next."""
        grid = [float(each.get(f"{W}w", 1)) for each in table.iter(f"{W}gridCol")]
        for row in table.iterfind(f"{W}tr"):
            cells = row.findall(f"{W}tc")
            shares = grid if len(grid) == len(cells) and all(grid) else [1.0] * len(cells)
            heights = [
                self._cell(cell, self.width * share / sum(shares) - _CELL_MARGINS)
                for cell, share in zip(cells, shares, strict=True)
            ]
            kept = any(self.format_of(each).keep_next for each in row.iter(f"{W}p"))
            yield max(heights, default=0) + 0.5, kept

    def _cell(self, cell: Element, width: float) -> float:
        return sum(
            sum(self.lines(each, width)) + self.format_of(each).before + self.format_of(each).after
            for each in cell.iter(f"{W}p")
        )

    def _format(self, name: str) -> Format:
        if name not in self._known:
            # Set first, so that styles based on each other in a ring come to an end.
            self._known[name] = self._default
            if (style := self._styles.get(name)) is not None:
                parent = style.find(f"{W}basedOn")
                base = self._default if parent is None else self._format(parent.get(f"{W}val", ""))
                self._known[name] = _with_own(base, style)
        return self._known[name]


def style_of(paragraph: Element) -> str:
    style = paragraph.find(f"{W}pPr/{W}pStyle")
    return "Normal" if style is None else style.get(f"{W}val", "")


def _with_own(base: Format, style: Element) -> Format:
    def number(path: str, name: str, to_a_point: float, usual: float) -> float:
        found = style.find(f".//{W}{path}")
        written = "" if found is None else found.get(W + name, "")
        return int(written) / to_a_point if written.isdecimal() else usual

    def flag(name: str, usual: bool) -> bool:
        found = style.find(f".//{W}{name}")
        return usual if found is None else found.get(f"{W}val") not in ("0", "false")

    exact = style.find(f".//{W}spacing[@{W}lineRule='exact']") is not None
    sides = number("ind", "left", 20, base.indent) + number("ind", "right", 20, 0)
    frame = sum(number(f"pBdr/{W}{side}", "space", 1, 0) for side in ("top", "bottom"))
    return replace(
        base,
        size=number("sz", "val", 2, base.size),
        bold=flag("b", base.bold),
        before=number("spacing", "before", 20, base.before),
        after=number("spacing", "after", 20, base.after),
        lines=1 if exact else number("spacing", "line", 240, base.lines),
        indent=sides,
        first_line=number("ind", "firstLine", 20, base.first_line),
        frame=frame or base.frame,
        keep_next=flag("keepNext", base.keep_next),
        keep_lines=flag("keepLines", base.keep_lines),
        new_page=flag("pageBreakBefore", base.new_page),
    )


def _wrapped(text: str, ems: float, used: float) -> int:
    count = 1
    for word in text.split(" "):
        width = sum(_WIDTHS.get(each, _CAPITAL if each.isupper() else 0.5) for each in word)
        if used and used + width > ems:
            count, used = count + 1, 0
        count, used = count + int(width // ems), used + width % ems + _WIDTHS[" "]
    return count
