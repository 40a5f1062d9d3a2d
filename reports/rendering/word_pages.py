"""Foreseeing Word's pages, to fill in the contents and to keep figures from leaving wide gaps.

Only Word knows its pages. These are an estimate, and no page break is written down.
"""

import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from reports.rendering.word_sizes import EMU_TO_A_POINT, EXTENT, Ruler, W, style_of

# As shares of the page and of a figure's size.
_TOLERATED_GAP = 0.2
_WIDE_GAP = 0.28
_SMALLEST_SCALE = 0.8
_SMALLEST_AT_NEED = 0.6
# In points: what a figure leaves free, in case the estimate is out.
_SPARE = 28


@dataclass(frozen=True)
class _Line:
    """A line or a table's row. `space` is the gap above it, which a page's top swallows."""

    block: Element
    height: float
    space: float = 0
    kept: bool = False
    new_page: bool = False


@dataclass
class _Gap:
    """The room that was left on a page, since these lines, which stay together, did not fit.

    `above` are the blocks that start on that page.
    """

    room: float
    lines: list[_Line]
    above: list[Element]


@dataclass
class _Pages:
    numbers: dict[Element, int] = field(default_factory=dict)
    room_under: dict[Element, float] = field(default_factory=dict)
    gaps: list[_Gap] = field(default_factory=list)


def laid_out(document: bytes, styles: bytes, width: float, height: float) -> bytes:
    """`width` and `height` are those of the text on a page, in points."""
    for prefix, address in re.findall(
        r'xmlns:(\w+)="([^"]+)"', document[:4000].decode("utf-8", "ignore")
    ):
        ElementTree.register_namespace(prefix, address)
    root = ElementTree.fromstring(document)
    body, ruler = root[-1], Ruler(ElementTree.fromstring(styles), width)
    layout = _Layout(body, ruler, height)
    layout.close_gaps()
    pages = layout.pages()
    _fill_contents(body, pages.numbers)
    for block in (each for each in body if style_of(each) == "Town"):
        _lower(block, pages.room_under[block] - _SPARE)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


class _Layout:
    def __init__(self, body: Element, ruler: Ruler, height: float) -> None:
        self._body, self._ruler, self._height = body, ruler, height
        self._measured: dict[Element, list[tuple[float, bool]]] = {}
        self._shrunk: set[Element] = set()

    def close_gaps(self) -> None:
        """Each change moves all that follows, so they are made one at a time."""
        tried: set[Element] = set()
        while gap := next((g for g in self.pages().gaps if g.lines[-1].block not in tried), None):
            tried.add(gap.lines[-1].block)
            blocks = list(dict.fromkeys(line.block for line in gap.lines))
            if figure := [each for each in blocks if style_of(each) == "Figure"]:
                self._fit(figure[0], blocks[-1], gap)
            for table in (each for each in blocks if each.tag == f"{W}tbl"):
                self._let_break(table)

    def pages(self) -> _Pages:
        pages, number, used = _Pages(), 1, 0.0
        for chain in self._chains():
            needed = sum(line.space + line.height for line in chain)
            room, first = self._height - used, chain[0]
            spare = _SPARE if any(style_of(line.block) == "Figure" for line in chain) else 0
            if (
                used
                and not first.new_page
                and _TOLERATED_GAP * self._height < room < needed + spare
            ):
                above = [block for block, page in pages.numbers.items() if page == number]
                pages.gaps.append(_Gap(room, chain, above))
            if used and (first.new_page or needed > room):
                repeats_header = first.block.tag == f"{W}tbl" and first.block in pages.numbers
                number, used = number + 1, self._lines(first.block)[0][0] if repeats_header else 0
            for line in chain:
                if used and used + line.space + line.height > self._height:
                    number, used = number + 1, 0
                used += line.height + (line.space if used else 0)
                pages.numbers.setdefault(line.block, number)
                pages.room_under[line.block] = self._height - used
        return pages

    def _chains(self) -> list[list[_Line]]:
        chains: list[list[_Line]] = []
        after = 0.0
        for block in self._body:
            if block.tag not in (f"{W}p", f"{W}tbl"):
                continue
            own = self._ruler.format_of(block)
            before = 0 if block.tag == f"{W}tbl" else own.before
            for position, (height, kept) in enumerate(self._lines(block)):
                space = 0 if position else max(after, before)
                line = _Line(block, height, space, kept, own.new_page and not position)
                if chains and chains[-1][-1].kept and not line.new_page:
                    chains[-1].append(line)
                else:
                    chains.append([line])
            after = 0 if block.tag == f"{W}tbl" else own.after
        return chains

    def _lines(self, block: Element) -> list[tuple[float, bool]]:
        """Each one's height, and whether it is kept with the next. None is left alone on a page."""
        if block not in self._measured and block.tag == f"{W}tbl":
            self._measured[block] = list(self._ruler.rows(block))
        elif block not in self._measured:
            own, heights = self._ruler.format_of(block), self._ruler.lines(block, self._ruler.width)
            last = len(heights) - 1
            self._measured[block] = [
                (height + own.frame, own.keep_next)
                if n == last
                else (height, own.keep_lines or n in (0, last - 1))
                for n, height in enumerate(heights)
            ]
        return self._measured[block]

    def _fit(self, figure: Element, caption: Element, gap: _Gap) -> None:
        """Shrink it a little; else let the text after it fill the page; else shrink it more,
        together with any figure above it."""
        lacking = sum(line.space + line.height for line in gap.lines) + _SPARE - gap.room
        figures = [figure]
        if lacking > (1 - _SMALLEST_SCALE) * _height(figure):
            deferred = self._defer(figure, caption, gap.room, ("Figure", "Heading"))
            if deferred or gap.room < _WIDE_GAP * self._height:
                return
            figures += [e for e in gap.above if style_of(e) == "Figure" and e not in self._shrunk]
        scale = 1 - lacking / max(1, sum(map(_height, figures)))
        if scale < _SMALLEST_AT_NEED:
            self._defer(figure, caption, gap.room, ("Figure", "Heading1"))
            return
        for each in figures:
            for size in (part for part in each.iter() if "cy" in part.attrib):
                size.attrib |= {k: str(round(scale * int(size.attrib[k]))) for k in ("cx", "cy")}
            self._shrunk.add(each)
            del self._measured[each]

    def _defer(
        self, figure: Element, caption: Element, room: float, stops: tuple[str, ...]
    ) -> bool:
        """It passes no style named in `stops`, and parts no blocks that are kept together."""
        blocks = list(self._body)
        start, end = blocks.index(figure), blocks.index(caption) + 1
        place, passed, filled = end, 0.0, 0.0
        for position, block in enumerate(blocks[end:], start=end):
            if block.tag not in (f"{W}p", f"{W}tbl"):
                continue
            own, lines = self._ruler.format_of(block), self._lines(block)
            if passed > room or style_of(block).startswith(stops) or own.new_page:
                break
            passed += sum(height for height, _kept in lines) + own.before
            if lines and not lines[-1][1] and not _list_goes_on(blocks, position):
                place, filled = position + 1, passed
        if room - filled > _WIDE_GAP * self._height:
            return False
        self._body[start:place] = [*blocks[end:place], *blocks[start:end]]
        return place > end

    def _let_break(self, table: Element) -> None:
        """Its first and last two rows still stay with their neighbours."""
        for row in table.findall(f"{W}tr")[2:-2]:
            for style in row.iterfind(f".//{W}pStyle[@{W}val='TableTextKept']"):
                style.set(f"{W}val", "TableText")
        del self._measured[table]


def _height(figure: Element) -> float:
    return sum(int(each.attrib["cy"]) for each in figure.iter(EXTENT)) / EMU_TO_A_POINT


def _lower(paragraph: Element, points: float) -> None:
    spacing = Element(f"{W}spacing", {f"{W}before": str(max(0, round(20 * points)))})
    paragraph[0].insert(1, spacing)


def _list_goes_on(blocks: list[Element], position: int) -> bool:
    return blocks[position + 1].find(f"{W}pPr/{W}numPr") is not None


def _fill_contents(body: Element, numbers: dict[Element, int]) -> None:
    """Each PAGEREF field gets the page of its bookmark."""
    pages: dict[str | None, int] = {}
    waiting = []
    for block in body:
        waiting += [mark.get(f"{W}name") for mark in block.iter(f"{W}bookmarkStart")]
        if block in numbers:
            pages |= dict.fromkeys(waiting, numbers[block])
            waiting = []
    for entry in body.iter(f"{W}fldSimple"):
        kind, name, *_switches = entry.get(f"{W}instr", "").split()
        for text in entry.iter(f"{W}t") if kind == "PAGEREF" else ():
            text.text = str(pages.get(name, ""))
