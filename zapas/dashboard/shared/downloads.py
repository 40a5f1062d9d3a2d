"""Data as a file that a spreadsheet opens correctly and safely."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from numbers import Number

from reports.common.language import Language, is_blank

# A spreadsheet set to another delimiter starts a cell after that one, too.
_FORMULA_START = re.compile(r"(?:^|(?<=[,;\t\r\n]))(?=[\s\"]*[=+\-@＝＋－＠])")


def csv_bytes(header: Sequence[object], rows: Iterable[Sequence[object]], _: Language) -> bytes:
    """UTF-8 with the mark that Excel needs; in Russian, with semicolons and decimal commas.

    Text that a spreadsheet would run as a formula gets an apostrophe in front.
    """
    russian = _.code == "ru"
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if russian else ",")
    for row in (header, *rows):
        writer.writerow([_cell(value, decimal="," if russian else ".") for value in row])
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object, decimal: str) -> str:
    if is_blank(value):
        return ""
    if isinstance(value, float):
        return f"{value:.12g}".replace(".", decimal)
    return str(value) if isinstance(value, Number) else _FORMULA_START.sub("'", str(value))
