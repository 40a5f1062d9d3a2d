"""Tables with one row a year and a column for each index, fleet or source."""

import math
import re
from pathlib import PurePath

from warehouse.importing.columns.headers import Header
from warehouse.importing.columns.layout import Found, Layout
from warehouse.importing.columns.matching import in_unit
from warehouse.importing.columns.vocabulary import is_total, label
from warehouse.importing.formats.tables import Table
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import OptionError, RefusalError
from warehouse.importing.values import numbers
from warehouse.importing.values.dates import year_of
from warehouse.importing.values.names import clean
from warehouse.storage.kinds import Column
from zapas_core.messages import N_, Control, listed

_HOLDS = {"indices": ("series", "se_log"), "catches": ("fleets", "sources")}
_FIGURE = {"indices": "value", "catches": "catch_t"}
# What a wide table's columns become: one for their headers, if those are kept, and one of figures.
MADE = {
    "series": ("series", "value"),
    "se_log": ("series", "se_log"),
    "sources": ("source", "catch_t"),
    "fleets": ("catch_t",),
}
_ROW_NUMBERS = ("", "n", "no", "id", "x", "п п", "unnamed 0")
_ERRORS = re.compile(
    r"\b(se|ses|cv|sd|var|variance|ci|conf|low|lower|up|upper|lci|uci|err|error|ошибк\w+)\b"
)
# Not wording: headers as files have them.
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
            "{wide} takes series or se_log for indices, and fleets or sources for catches.",
            wide=Control("wide"),
        )
    if options.add_up and kind not in ("catches", "hauls"):
        raise OptionError("{add_up} is for catches and hauls only.", add_up=Control("add_up"))


def find_wide(layout: Layout, table: Table, header: Header, options: ImportOptions) -> None:
    """Take the spare columns of numbers as a wide table's, if asked to or if nothing else fits."""
    kind, place = layout.kind, table.place(header.line)
    if kind.name not in _HOLDS or "year" not in layout.found:
        return
    column = kind.columns[_FIGURE[kind.name]]
    if long := {column.name, "series", "se_log"} & layout.found.keys():
        if not options.wide:
            return
        raise RefusalError(
            "{place}: the table has a column for {column}, so it is not a wide one. Leave out "
            '{wide}, or pass {map} {column}="".',
            "wide",
            place=place,
            column=min(long),
            wide=Control("wide"),
            map=Control("map"),
        )
    rows = [list(map(clean, cells)) for line, cells in table.head if line > header.last_line]
    spare = _columns_of_numbers(layout, rows)
    if not options.wide:
        spare = _wide_unasked(layout, column, spare, rows)
    if not spare:
        return
    if not options.wide:
        _require_plain_meaning(kind.name, [layout.headers[at] for at in spare], table, place)
    _take_as_wide(layout, column, spare, options, place)
    if layout.wide_holds == "fleets":
        _find_totals(layout, rows, table, asked=bool(options.wide))


def _columns_of_numbers(layout: Layout, rows: list[list[str]]) -> list[int]:
    return [
        at
        for at in layout.spare
        if at not in layout.owners.values()
        and label(layout.headers[at]).words not in _ROW_NUMBERS
        and _holds_numbers([row[at] for row in rows if at < len(row)])
    ]


def _wide_unasked(
    layout: Layout, column: Column, spare: list[int], rows: list[list[str]]
) -> list[int]:
    """Beside a known column, such as the TAC, only headers that name a unit can be fleets."""
    if "catch_n" in layout.found or not _one_row_a_year(layout, rows):
        return []
    if any(layout.found.keys() & need for need in layout.kind.needs[1:]):
        return [at for at in spare if label(layout.headers[at]).size(column)]
    return spare


def _take_as_wide(
    layout: Layout, column: Column, spare: list[int], options: ImportOptions, place: str
) -> None:
    headers = [layout.headers[at] for at in spare]
    for text in (text for text in headers if headers.count(text) > 1):
        raise RefusalError(
            '{place}: two columns are headed "{text}". Rename one of them.', place=place, text=text
        )
    layout.wide_holds = options.wide or _HOLDS[layout.kind.name][0]
    layout.wide = [in_unit(column, at, layout.headers[at], options, place) for at in spare]
    layout.work_out(*MADE[layout.wide_holds], *(["se_log"] if paired_errors(layout) else []))


def _find_totals(layout: Layout, rows: list[list[str]], table: Table, *, asked: bool) -> None:
    headers = [found.header for found in layout.wide]
    layout.totals = [text for text in headers if is_total(label(text).stem)]
    layout.totals = layout.totals or _sums_of_the_others(layout.wide, rows)
    fleets = [text for text in headers if text not in layout.totals]
    if len(fleets) > 1 and not asked:
        layout.notes.append(
            N_(
                "{file}: {fleets} were added up as fleets. If each is a figure for the whole "
                "catch, pass {wide} sources.",
                file=table.name,
                fleets=listed(fleets),
                wide=Control("wide"),
            )
        )


def note_unread_errors(layout: Layout, table: Table) -> None:
    """An error that is not on the log scale is only kept, which would be easy to miss."""
    if layout.kind.name != "indices" or "se_log" in layout.found:
        return
    for header in (layout.headers[at] for at in layout.spare):
        if label(header).stem in ("se", "cv", "sd", "ошибка", "коэффициент вариации"):
            layout.notes.append(
                N_(
                    '{file}: "{header}" was only kept, so the index has no errors. If it is on '
                    'the log scale, pass {map} se_log="{header}"; from a CV, work them out as in '
                    '{compute} "se_log=sqrt(ln(1 + cv * cv))".',
                    file=table.name,
                    header=header,
                    map=Control("map"),
                    compute=Control("compute"),
                )
            )


def _holds_numbers(texts: list[str]) -> bool:
    filled = [text for text in texts if text.lower() not in numbers.NO_VALUE]
    return 2 * sum(bool(numbers.readings(text)) for text in filled) >= len(filled)


def _sums_of_the_others(columns: list[Found], rows: list[list[str]]) -> list[str]:
    """A column of totals under another name: one such as All, or one that proves to be the sum."""
    years = []
    for row in rows:
        figures = {
            each.header: figure_of(row[each.position], each, numbers.ASKED["both"])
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
            column = _FIGURE[kind]
            raise RefusalError(
                "{place}: there is no column for {column}. The table seems to be wide, but "
                '"{text}" may not be of {first}. Name a column with {map} {column}=HEADER, or say '
                "what all its columns of numbers hold: {wide} {first} or {wide} {second}.",
                "wide",
                _HOLDS[kind],
                place=place,
                column=column,
                text=text,
                first=first,
                second=second,
                map=Control("map"),
                wide=Control("wide"),
            )


def paired_errors(layout: Layout) -> dict[str, str]:
    """The header of each series' errors, such as `trawl se_log` for `trawl`."""
    headers = [found.header for found in layout.wide if layout.wide_holds == "series"]
    return {_SE_LOG.sub("", text): text for text in headers if _SE_LOG.search(text)}


def figure_of(text: str, found: Found, marks: numbers.Marks) -> float | str:
    number = numbers.plain(text, marks)
    if number is None:
        return text
    return float(number) * found.scale.numerator / found.scale.denominator
