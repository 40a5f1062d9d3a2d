"""Tables with one row a year and a column for each index, fleet or source."""

import math
import re
from collections.abc import Mapping
from pathlib import PurePath

import numpy as np

from warehouse.importing.columns.headers import Header
from warehouse.importing.columns.layout import Found, Layout
from warehouse.importing.columns.matching import in_unit
from warehouse.importing.columns.vocabulary import is_total, label
from warehouse.importing.formats.tables import TYPED, Block, Cells, Table
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import OptionError, RefusalError, listed
from warehouse.importing.values import numbers
from warehouse.importing.values.dates import year_of
from warehouse.importing.values.names import clean

_HOLDS = {"indices": ("series", "se_log"), "catches": ("fleets", "sources")}
_ROW_NUMBERS = ("", "n", "no", "id", "x", "п п", "unnamed 0")
_ERRORS = re.compile(
    r"\b(se|ses|cv|sd|var|variance|ci|conf|low|lower|up|upper|lci|uci|err|error|ошибк\w+)\b"
)
_NOT_FLEETS = re.compile(
    r"\b(tac|quota|effort|cpue|biomass|index|stock|official|estimated?|reported|expert|limit|"
    r"ssb|recruits?|recruitment|abundance|vessels|boats|days|hours|price|remaining|balance|"
    r"of which|incl|including|cumulative|в т ч|в том числе|из них|остаток|недолов|судов|суток|"
    r"оду|квота|усилие|биомасса|индекс|запас|лимит|освоение|официальн\w+|эксперт\w+|оценка)\b"
)
_NOT_SERIES = re.compile(r"catch|landings|tac|effort|hauls|tows|stations|вылов|оду|усилие|тралений")
_SPECIES = re.compile(
    r"\b(crabs?|cod|pollock|haddock|herring|halibut|salmon|shrimp|squid|grenadier|anchovy|"
    r"краб\w*|треска|минтай|пикша|сельдь|палтус|камбал[аы]|креветк[аи]|кальмар|макрурус|хамса)\b"
)
_WHOLE = re.compile(r"(all|overall|combined|общий|общая|все|весь|вместе|суммарн\w+)( \w+)?")
_SE_LOG = re.compile(r"[ _.,]+se[ _.]?log$", re.IGNORECASE)


def check_wide(kind: str, options: ImportOptions) -> None:
    if options.wide and options.wide not in _HOLDS.get(kind, ()):
        raise OptionError(
            "--wide takes series or se_log for indices, and fleets or sources for catches."
        )
    if options.add_up and kind != "catches":
        raise OptionError("--add-up is for catches only.")


def find_wide(layout: Layout, table: Table, header: Header, options: ImportOptions) -> None:
    """Take the spare columns of numbers as a wide table's, if asked to or if nothing else fits."""
    kind, place = layout.kind, table.place(header.line)
    name = "value" if kind.name == "indices" else "catch_t"
    long = {name, "series", "se_log"} & layout.found.keys()
    if kind.name not in _HOLDS or "year" not in layout.found or (long and not options.wide):
        return
    if long:
        raise RefusalError(
            f"{place}: the table has a column for {min(long)}, so it is not a wide one. Leave out "
            f'--wide, or pass --map {min(long)}="".',
            "wide",
        )
    rows = [list(map(clean, cells)) for line, cells in table.head if line > header.last_line]
    spare = [
        at
        for at in layout.spare
        if at not in layout.owners.values()
        and label(layout.headers[at]).words not in _ROW_NUMBERS
        and _holds_numbers([row[at] for row in rows if at < len(row)], options)
    ]
    if not options.wide and any(layout.found.keys() & need for need in kind.needs[1:]):
        spare = [at for at in spare if label(layout.headers[at]).size(kind.columns[name])]
        spare = [] if "catch_n" in layout.found else spare
    if not spare or not (options.wide or _one_row_a_year(layout, rows)):
        return
    headers = [layout.headers[at] for at in spare]
    if not options.wide:
        _require_plain_meaning(kind.name, headers, table, place)
    for text in (text for text in headers if headers.count(text) > 1):
        raise RefusalError(f'{place}: two columns are headed "{text}". Rename one of them.')
    holds = layout.wide_holds = options.wide or _HOLDS[kind.name][0]
    layout.wide = [
        in_unit(kind.columns[name], at, layout.headers[at], options, place) for at in spare
    ]
    made = {"series": ["series", name], "se_log": ["series", "se_log"], "sources": ["source", name]}
    layout.work_out(*made.get(holds, [name]), *(["se_log"] if _paired(layout) else []))
    if holds != "fleets":
        return
    layout.totals = [text for text in headers if is_total(label(text).stem)]
    layout.totals = layout.totals or _sums_of_the_others(layout.wide, rows)
    fleets = [text for text in headers if text not in layout.totals]
    if len(fleets) > 1 and not options.wide:
        layout.notes.append(
            f"{table.name}: {listed(fleets)} were added up as fleets. If each is a figure for the "
            "whole catch, pass --wide sources."
        )


def note_unread_errors(layout: Layout, table: Table) -> None:
    """An error that is not on the log scale is only kept, which would be easy to miss."""
    if layout.kind.name != "indices" or "se_log" in layout.found:
        return
    for header in (layout.headers[at] for at in layout.spare):
        if label(header).stem in ("se", "cv", "sd", "ошибка", "коэффициент вариации"):
            layout.notes.append(
                f'{table.name}: "{header}" was only kept, so the index has no errors. If it is on '
                f'the log scale, pass --map se_log="{header}"; from a CV, work them out as in '
                '--compute "se_log=sqrt(ln(1 + cv * cv))".'
            )


def reshape(
    block: Block, layout: Layout, marks: Mapping[int, numbers.Marks]
) -> tuple[Block, dict[str, Cells], int]:
    """A row for each figure, the columns that this makes, and the number of rows with no figure."""
    columns = {at: found for at, found in layout.read.items() if found in layout.wide}
    errors = _paired(layout)
    name = next(each for each in ("value", "catch_t", "se_log") if each in layout.found)
    naming = {"series": "series", "se_log": "series", "sources": "source"}.get(
        str(layout.wide_holds)
    )
    made: dict[str, list[str]] = {name: []}
    tac = layout.found.get("tac_t")
    origins: list[int] = []
    faults: dict[int, str] = {}
    empty = 0
    for row in range(len(block.lines)):
        cells = block.row(row)
        figures = {
            found.header: _figure(cells[at], found, marks[at])
            for at, found in columns.items()
            if cells[at].lower() not in numbers.NO_VALUE
        }
        fault = block.faults.get(row)
        records = [(key, figure) for key, figure in figures.items() if key not in errors.values()]
        if layout.wide_holds == "fleets" and figures:
            total, mismatch = _total(figures, layout.totals)
            records, fault = [("", total)], fault or mismatch
        if not records and tac and tac.position is not None and cells[tac.position]:
            records = [("", "")]
        if not records and not fault:
            empty += any(cells)
        for key, figure in records[:1] or [("", "")] if fault else records:
            faults |= {len(origins): fault} if fault else {}
            origins.append(row)
            made[name].append(_cell(figure))
            if naming:
                made.setdefault(naming, []).append(key)
            if errors:
                made.setdefault("se_log", []).append(_cell(figures.get(errors.get(key, ""), "")))
    rows = np.array(origins, np.int64)
    cells_by_row = [Cells(column.values, column.codes[rows]) for column in block.cells]
    longer = Block(block.lines[rows], cells_by_row, faults, block.done)
    return longer, {each: Cells.of(texts) for each, texts in made.items()}, empty


def _holds_numbers(texts: list[str], options: ImportOptions) -> bool:
    filled = [text for text in texts if text.lower() not in numbers.NO_VALUE]
    return 2 * sum(bool(numbers.readings(text)) for text in filled) >= len(filled)


def _sums_of_the_others(columns: list[Found], rows: list[list[str]]) -> list[str]:
    """A column of totals under another name: one such as All, or one that proves to be the sum."""
    years = []
    for row in rows:
        figures = {
            each.header: _figure(row[each.position], each, numbers.ASKED["both"])
            for each in columns
            if each.position is not None and each.position < len(row)
        }
        years.append({key: n for key, n in figures.items() if isinstance(n, float) and n > 0})
    for header in (each.header for each in columns):
        sums = [
            math.isclose(2 * year[header], math.fsum(year.values()), rel_tol=0.002)
            for year in years
            if header in year and len(year) > 2
        ]
        # All is a total in any case, but All other must prove to be one.
        named = _WHOLE.fullmatch(label(header).stem)
        if sum(sums) >= (bool(named[2]) if named else max(3, 0.8 * len(sums))):
            return [header]
    return []


def _one_row_a_year(layout: Layout, rows: list[list[str]]) -> bool:
    at = layout.found["year"].position
    if at is None or layout.owners or layout.found.keys() & {"stock", "source"}:
        return True
    years = [year for row in rows if at < len(row) and (year := year_of(row[at]))]
    return len(set(years)) > 0.7 * len(years)


def _require_plain_meaning(kind: str, headers: list[str], table: Table, place: str) -> None:
    doubts = [text for text in headers if not _SE_LOG.search(text)]
    if kind == "indices":
        doubts += [table.sheet or "", PurePath(table.file).stem]
    species = [text for text in headers if _SPECIES.search(label(text).words)]
    for text in doubts:
        # JABBA's own files of errors have names such as seSWO.csv.
        words = label(re.sub("^se(?=[A-Z])", "se ", text)).words
        if kind == "catches":
            other = bool(_NOT_FLEETS.search(words)) or (len(species) > 1 and text in species)
        else:
            other = (
                text in headers
                and len(headers) > 1
                and bool(_NOT_SERIES.fullmatch(label(text).stem))
            )
        if other or _ERRORS.search(words):
            first, second = _HOLDS[kind]
            column = "value" if kind == "indices" else "catch_t"
            raise RefusalError(
                f'{place}: there is no column for {column}. The table seems to be wide, but "'
                f'{text}" may not be of {first}. Name a column with --map {column}=HEADER, or say '
                f"what all its columns of numbers hold: --wide {first} or --wide {second}.",
                "wide",
                _HOLDS[kind],
            )


def _paired(layout: Layout) -> dict[str, str]:
    """The header of each series' errors, such as `trawl se_log` for `trawl`."""
    headers = [found.header for found in layout.wide if layout.wide_holds == "series"]
    return {_SE_LOG.sub("", text): text for text in headers if _SE_LOG.search(text)}


def _figure(text: str, found: Found, marks: numbers.Marks) -> float | str:
    number = numbers.plain(text, marks)
    if number is None:
        return text
    return float(number) * found.scale.numerator / found.scale.denominator


def _cell(figure: float | str) -> str:
    return figure if isinstance(figure, str) else f"{TYPED}{figure:.15g}"


def _total(
    figures: Mapping[str, float | str], of_totals: list[str]
) -> tuple[float | str, str | None]:
    """A year's catch, and what is wrong if a column of totals disagrees with the fleets."""
    amounts = {}
    for header, figure in figures.items():
        if isinstance(figure, str) or figure < 0:
            return figure, None
        amounts[header] = figure
    totals = [header for header in amounts if header in of_totals]
    fleets = [amount for header, amount in amounts.items() if header not in totals]
    added = math.fsum(fleets)
    if not totals:
        return added, None
    total = amounts[totals[-1]]
    rounding = len(fleets) / 2 if all(each.is_integer() for each in amounts.values()) else 0
    if fleets and not math.isclose(total, added, rel_tol=0.01, abs_tol=rounding):
        return total, f"{totals[-1]} is {total:g} t, but the fleets add up to {added:g} t"
    return total, None
