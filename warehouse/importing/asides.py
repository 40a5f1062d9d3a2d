"""Rows that stand among the records and are none: totals, repeated headers and notes."""

import re
from collections.abc import Sequence

from warehouse.importing.headers import is_figure

TOTALS = "skipped as totals"
HEADERS = "skipped as repeats of the header"
NOTES = "skipped as notes"

# "Total Fisher" is a name, and "Total for May" is not.
_TOTAL = re.compile(
    r"\W*((итого?|всего|общий итог|промежуточный итог)\b.*|.* итого?\W*"
    r"|((по )?всем? (суда|судам|районы|районам)|весь флот"
    r"|all (vessels|ships|boats|fleets|areas))\W*"
    r"|(сумма|(grand |sub-? ?)?totals?|sum)(\W*|:.*|\W+(за|по|for|by|of|in|all)\b.*))",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r".*\b(totals?|subtotal|итого?|всего)\b.*|\W*(mean|average|среднее|в среднем|all|все|σ)\b.*",
    re.IGNORECASE,
)


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def is_summary(text: str) -> bool:
    """A wider test than `is_total`, for a row that is in any case no record."""
    return is_total(text) or bool(_SUMMARY.fullmatch(text))


def repeats_header(cells: Sequence[str], headers: Sequence[Sequence[str]]) -> bool:
    """Whether a row is one of the header's, as on each page of a printed export."""
    return any(_filled(cells) == _filled(header) for header in headers)


def is_comment(cells: Sequence[str]) -> bool:
    return bool(re.match(r"#( |$)|`{3}|[-=_+|: ]{3,}$", " ".join(cells).strip()))


def may_be_note(cells: Sequence[str], *, identified: bool) -> bool:
    """A signature or a footnote starts with words, and holds no figure in a cell of its own.

    One that could pass for the name of a record, and so is `identified`, needs a colon or a star.
    """
    filled = [text for text in cells if text]
    if not filled or not re.search(r"[^\W\d_]{2}", filled[0]) or is_figure(filled[0]):
        return False
    labelled = len(filled) == 2 and filled[0].endswith(":")
    if identified:
        return len(filled) == 1 and bool(re.search(r"^\*|: ", filled[0]))
    sparse = len(filled) <= 3 and (len(filled) == 1 or len(filled) < len(cells))
    return labelled or (sparse and not re.search(r"\d", "".join(filled[1:])))


def _filled(cells: Sequence[str]) -> list[tuple[int, str]]:
    return [(position, text.lower()) for position, text in enumerate(cells) if text]
