"""Which kind of record each sheet of a file seems to hold, by its headers."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from warehouse.importing.columns.headers import Header, find_header
from warehouse.importing.columns.vocabulary import names_column
from warehouse.importing.formats.tables import Table
from warehouse.importing.opening import every_table
from warehouse.importing.options import NO_OPTIONS
from warehouse.importing.pairing import names_a_catch
from warehouse.importing.refusals import RefusalError
from warehouse.storage.kinds import COLUMNS, KINDS

_FEWEST_KNOWN_COLUMNS = 2


@dataclass(frozen=True)
class Guess:
    """A text file has no `sheet`. A sheet that lists another's hauls has no `kind` of its own."""

    sheet: str | None
    kind: str | None
    headers: tuple[str, ...] = ()
    haul_table: str | None = None


def guess_sheets(path: Path) -> list[Guess]:
    """A file that cannot be opened gives one blank guess, and leaves the reason to its import."""
    with suppress(RefusalError):
        if guesses := [_guess(readings) for readings in every_table(path)]:
            return _paired(guesses)
    return [Guess(None, None)]


def _guess(readings: list[Table]) -> Guess:
    found = [
        (kind, header)
        for table in readings
        for kind in KINDS
        if (header := find_header(table, KINDS[kind], NO_OPTIONS)) and _may_be(kind, header)
    ]
    if not found:
        return Guess(readings[0].sheet, None)
    kind, header = max(found, key=lambda each: _fit(*each))
    is_known = header.score[1] >= _FEWEST_KNOWN_COLUMNS
    return Guess(readings[0].sheet, kind if is_known else None, header.labels)


def _may_be(kind: str, header: Header) -> bool:
    """A survey's three tables share most headers. A size, a catch or an area tells them apart."""

    def has(*names: str) -> bool:
        return any(names_column(text, COLUMNS[name]) for text in header.labels for name in names)

    sized, swept = has(*KINDS["specimens"].one_of), has("swept_area_km2")
    if kind == "specimens":
        return sized
    if kind == "hauls":
        return swept or not sized
    if kind == "tows":
        return has("haul") and (not names_a_catch(header.labels) if swept else has("effort"))
    return True


def _fit(kind: str, header: Header) -> tuple[int, int]:
    met, known, _with_unit = header.score
    return known, met - len(KINDS[kind].needs)


def _paired(guesses: list[Guess]) -> list[Guess]:
    """One sheet of hauls with no catch in it is the table of hauls of the others."""
    hauls = [each for each in guesses if each.kind in ("hauls", "tows")]
    bare = [each for each in hauls if not names_a_catch(each.headers)]
    hauls = [each for each in hauls if each.kind == "hauls" and each not in bare]
    if len(bare) != 1 or not hauls:
        return guesses
    paired = {each: replace(each, haul_table=bare[0].sheet) for each in hauls}
    paired[bare[0]] = replace(bare[0], kind=None)
    return [paired.get(each, each) for each in guesses]
