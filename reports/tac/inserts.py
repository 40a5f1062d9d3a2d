"""The authors' own pictures and tables, from files under the stock file's folder.

Errors say what is wrong with the file. The caller adds the place that names it.
"""

import csv
import io
import re
from pathlib import Path, PurePosixPath

from reports.common.blocks import Table
from reports.common.document import Picture
from reports.tac.pictures import as_picture
from zapas_core.errors import ReportError, system_reason

_PICTURES = (".png", ".jpg", ".jpeg", ".svg")
_TABLES = (".csv", ".tsv")
_LARGEST_PICTURE_MB = 10
_LARGEST_TABLE_MB = 1
_MOST_ROWS = 500
_MOST_COLUMNS = 15
_LONGEST_CELL = 500
_NUMBER = re.compile(r"[-−–—+<>≤≥±%\d\s.,]{0,20}")


def plain_name(written: str) -> str:
    """A path that stays under its folder on any system, with `/` between its parts."""
    path = PurePosixPath(written.replace("\\", "/"))
    climbs = any(not part.strip(". ") for part in path.parts)
    if path.is_absolute() or climbs or re.search(r"[:\x00-\x1f]", written):
        raise ReportError(
            "It is not under the stock file's folder. Copy it there, and give its path from that "
            "folder."
        )
    if path.suffix.lower() not in (*_PICTURES, *_TABLES):
        raise ReportError(
            "It is neither a picture nor a table. Save it as one of: {kinds}.",
            kinds=", ".join((*_PICTURES, *_TABLES)),
        )
    return str(path)


def read_insert(folder: Path, name: str) -> bytes:
    """`name` is a `plain_name`. No link is followed, to a file or to a folder."""
    megabytes = _LARGEST_TABLE_MB if _is_table(name) else _LARGEST_PICTURE_MB
    try:
        home = folder.resolve()
        path = home / name
        steps = [path, *(home / step for step in PurePosixPath(name).parents[:-1])]
        if any(step.is_symlink() for step in steps) or not path.resolve().is_relative_to(home):
            raise ReportError("Its path goes through a link. Put the file itself there.")
        if not path.is_file():
            raise ReportError(
                "There is no such file in {folder}. Mend the path, or put the file there.",
                folder=home,
            )
        if path.stat().st_size > megabytes * 1_000_000:
            raise ReportError("It is over {size} MB. Make it smaller.", size=megabytes)
        return path.read_bytes()
    except OSError as error:
        raise ReportError(
            "It cannot be read: {why}. Close it if another program has it open.",
            why=system_reason(error),
        ) from None


def as_insert(name: str, content: bytes, caption: str) -> Picture | Table:
    if _is_table(name):
        return _table(content, caption)
    return as_picture(content, caption, is_svg=name.lower().endswith(".svg"))


def _is_table(name: str) -> bool:
    return name.lower().endswith(_TABLES)


def _table(content: bytes, caption: str) -> Table:
    """The first row is the header. Cells print as they are typed."""
    header, *rows = _rows(content)
    if len(rows) > _MOST_ROWS or len(header) > _MOST_COLUMNS:
        raise ReportError(
            "It has over {rows} rows or {columns} columns. Split it.",
            rows=_MOST_ROWS,
            columns=_MOST_COLUMNS,
        )
    worded = [n for n in range(len(header)) if not all(_NUMBER.fullmatch(row[n]) for row in rows)]
    return Table(caption, header, rows, text_columns=max(worded, default=0) + 1)


def _rows(content: bytes) -> list[list[str]]:
    try:
        wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise ReportError("It is not UTF-8 text. Save it as CSV UTF-8.") from None
    # A comma may be a decimal mark, or part of a heading such as "Catch, t".
    heading = re.sub(r'"[^"]*"', "", text).strip().partition("\n")[0]
    delimiter = next((mark for mark in "\t;" if mark in heading), ",")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    rows: list[list[str]] = []
    try:
        for cells in reader:
            row = [re.sub(r"[\x00-\x1f]", " ", cell).strip() for cell in cells]
            if not any(row):
                continue
            if rows and len(row) != len(rows[0]):
                raise ReportError(
                    "Its line {line} does not have as many cells as its header ({count}). Mend "
                    "that line.",
                    line=reader.line_num,
                    count=len(rows[0]),
                )
            if max(map(len, row)) > _LONGEST_CELL:
                raise ReportError(
                    "Its line {line} has a cell of over {count} characters. Shorten it.",
                    line=reader.line_num,
                    count=_LONGEST_CELL,
                )
            rows.append(row)
    except csv.Error:
        raise ReportError(
            "Its line {line} is not valid CSV. Look for a stray quotation mark.",
            line=reader.line_num,
        ) from None
    if len(rows) < 2:
        raise ReportError("It needs a header and at least one row.")
    return rows
