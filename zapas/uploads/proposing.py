"""How each sheet of an upload is to be read, by its headers and by the imports before it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from warehouse.importing.columns.headers import is_header
from warehouse.importing.guessing import Guess, guess_sheets
from warehouse.importing.opening import checksum
from warehouse.records.past_imports import PastImport, past_imports
from warehouse.storage.database import Warehouse
from zapas.uploads.shelf import is_namesake

# These say which rows of one file are meant, and so are not carried to a file of another name.
_OF_ONE_FILE = ("where", "haul_table", "header_line", "encoding", "separator", "missing", "real")


@dataclass(eq=False)
class Sheet:
    """A table of an upload, and the choices made for it. With no `kind` it is left out.

    Its options are for the kind `read_as`, and may be `remembered` from an earlier import. It has
    a `namesake` until the user says whether it corrects that import of another file by its name.
    """

    name: str | None
    kind: str | None
    options: dict[str, Any] = field(default_factory=dict)
    read_as: str | None = None
    remembered: PastImport | None = None
    namesake: PastImport | None = None

    @property
    def hauls(self) -> Path | None:
        """Where its table of hauls was, if it was last read with one in a file of its own."""
        table, past = self.options.get("haul_table"), self.remembered
        return Path(past.path).parent / table if table and past and past.path else None

    def settle(self, *, corrects: bool) -> None:
        if corrects and self.namesake:
            self.options["replaces"] = self.namesake.number
        self.namesake = None

    def mend(self, line: int, column: str, shown: str, typed: str) -> None:
        """What is `shown` may be an earlier mend. Typing the file's own text takes that back."""
        mends = {(each["line"], each["column"]): each for each in self.options.get("mend", ())}
        was = mends.pop((line, column), {"was": shown})["was"]
        if typed != was:
            mends[line, column] = {"line": line, "column": column, "was": was, "now": typed}
        self.options["mend"] = [mends[key] for key in sorted(mends)]

    def taken_for(self, kind: str | None) -> "Sheet":
        """Another kind has other columns. A sheet that is only left out keeps its choices."""
        if kind in (None, self.read_as):
            return replace(self, kind=kind)
        return Sheet(self.name, kind, {k: v for k, v in self.options.items() if k == "sheet"}, kind)

    def with_choices_of(self, earlier: "Sheet") -> "Sheet":
        """The same sheet was first looked at for another stock."""
        if earlier.kind is None:
            return replace(self, kind=None)
        sheet = self.taken_for(earlier.kind)
        chosen = {
            key: value for key, value in earlier.options.items() if value and key != "replaces"
        }
        return replace(sheet, options=sheet.options | chosen)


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
    copy = next((each for each in tables if _is_copy(each, digest)), None)
    named = (e for e in tables if is_namesake(e.file, file))
    namesake = copy or next(
        (e for e in named if guess.kind in (None, e.kind) or _fits(e, guess)), None
    )
    earlier = namesake or next((each for each in newest if _fits(each, guess)), None)
    options = earlier.options if earlier else {}
    if copy:
        options["replaces"] = copy.number
    else:
        stale = ("mend", "skip_bad", "adds", *(() if namesake else _OF_ONE_FILE))
        options = {key: value for key, value in options.items() if key not in stale}
    if not alone:
        options["sheet"] = guess.sheet
    elif not copy:
        options.pop("sheet", None)
    if guess.haul_table:
        options["haul_table"] = guess.haul_table
    kind = kind or (earlier.kind if earlier else guess.kind)
    has_taught = earlier and options.keys() - {"sheet", "replaces"}
    remembered = earlier if has_taught else None
    return Sheet(guess.sheet, kind, options, kind, remembered, None if copy else namesake)


def _is_copy(past: PastImport, digest: str) -> bool:
    """With a table of hauls in another file, the import's checksum is of the two."""
    kept = Path(past.path or "")
    is_paired = "haul_table" in past.options and kept.is_file()
    return digest == past.sha256 or (is_paired and digest == checksum(kept))


def _fits(past: PastImport, guess: Guess) -> bool:
    """Whether the table has every header that the import was told of."""
    asked = [header for header in past.options.get("map", {}).values() if header]
    return bool(asked) and all(any(is_header(each, h) for h in guess.headers) for each in asked)
