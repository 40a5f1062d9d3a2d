"""How each sheet of an upload is to be read, by its headers and by the imports before it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path
from typing import Any

from warehouse.importing.columns.headers import is_header
from warehouse.importing.guessing import Guess, guess_sheets
from warehouse.importing.opening import checksum
from warehouse.records.past_imports import PastImport, past_imports
from warehouse.storage.database import Warehouse
from zapas.uploads.shelf import is_namesake

# These say which rows of one file are meant, and so are not carried to a file of another name.
_OF_ONE_FILE = ("where", "header_line", "encoding", "separator", "missing", "real")


@dataclass
class Sheet:
    """A table of an upload, and the choices made for it. With no `kind` it is left out.

    Its options were `remembered` from an earlier import, which may be its `namesake`.
    """

    name: str | None
    kind: str | None
    options: dict[str, Any] = field(default_factory=dict)
    remembered: PastImport | None = None
    namesake: PastImport | None = None


def propose_sheets(
    warehouse: Warehouse, stock: str | None, file: Path, kind: str | None = None
) -> list[Sheet]:
    """A file of one table is taken for `kind`, if that is given."""
    past = [e for e in past_imports(warehouse) if stock in (None, e.stock) and not e.superseded_by]
    guesses, digest = guess_sheets(file), checksum(file)
    alone = len(guesses) == 1
    return [_sheet(e, file.name, digest, past, kind if alone else None, alone) for e in guesses]


def _sheet(
    guess: Guess, file: str, digest: str, past: Sequence[PastImport], kind: str | None, alone: bool
) -> Sheet:
    newest = [each for each in reversed(past) if kind in (None, each.kind)]
    tables = [each for each in newest if alone or each.sheet == guess.sheet]
    copy = next((each for each in tables if each.sha256 == digest), None)
    named = (e for e in tables if is_namesake(e.file, file))
    namesake = copy or next((e for e in named if guess.kind in (None, e.kind) or _fits(e, guess)), None)
    earlier = namesake or next((each for each in newest if _fits(each, guess)), None)
    options = earlier.options if earlier else {}
    if copy:
        options["replaces"] = copy.number
    else:
        stale = ("mend", "skip_bad", "adds", "haul_table", *(() if namesake else _OF_ONE_FILE))
        options = {key: value for key, value in options.items() if key not in stale}
    if not alone:
        options["sheet"] = guess.sheet
    elif not copy:
        options.pop("sheet", None)
    if guess.haul_table:
        options["haul_table"] = guess.haul_table
    kind = kind or (earlier.kind if earlier else guess.kind)
    has_taught = earlier and options.keys() - {"sheet", "replaces"}
    return Sheet(guess.sheet, kind, options, earlier if has_taught else None, namesake)


def _fits(past: PastImport, guess: Guess) -> bool:
    """Whether the table has every header that the import was told of."""
    asked = [header for header in past.options.get("map", {}).values() if header]
    return bool(asked) and all(any(is_header(each, h) for h in guess.headers) for each in asked)
