"""Tables with one row a year and a column for each index, fleet or source."""

import math
import re
from itertools import combinations
from pathlib import PurePath
from statistics import median

from warehouse.importing.columns import quantities
from warehouse.importing.columns.headers import Header
from warehouse.importing.columns.layout import Found, Layout
from warehouse.importing.columns.matching import in_unit
from warehouse.importing.columns.parts import unit_column
from warehouse.importing.columns.vocabulary import is_total, label
from warehouse.importing.formats.tables import Table
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import OptionError, RefusalError
from warehouse.importing.values import numbers
from warehouse.importing.values.dates import year_of
from warehouse.importing.values.names import clean
from warehouse.storage.kinds import Column
from zapas_core.messages import N_, Control, listed
from zapas_core.units import MASS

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
_SPECIES = re.compile(
    r"\b(crabs?|cod|pollock|haddock|herring|halibut|salmon|shrimp|squid|grenadier|anchovy|"
    r"краб\w*|треска|минтай|пикша|сельдь|палтус|камбал[аы]|креветк[аи]|кальмар|макрурус|хамса)\b"
)
_WHOLE = re.compile(r"(all|overall|combined|общий|общая|все|весь|вместе|суммарн\w+)( \w+)?")
# Tonnes to kilograms and to pounds, and kilograms to pounds.
_CONVERSIONS = (1000, 2204.62, 2.20462)
_SURVEY = re.compile(r"\b(survey|съемк[аи])\b")
_GEARS = re.compile(r"\b(trawl|longline|seine|gillnet|others?|трал|ярус|снюрревод|невод|прочие)\b")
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
        spare = _wide_unasked(layout, column, spare, rows, table, place)
    # Beside a total, what it is made of adds nothing.
    totals = [at for at in spare if is_total(label(layout.headers[at]).stem)]
    if kind.name == "catches" and options.wide != "sources" and len(totals) == 1:
        after = [layout.headers[at] for at in spare if at > totals[0]]
        spare = (
            totals
            if after and quantities.is_of_which(after[0]) and spare[0] == totals[0]
            else spare
        )
    if not spare:
        return
    if not options.wide:
        _require_plain_meaning(kind.name, [layout.headers[at] for at in spare], table, place)
    if not (spare := _of_one_quantity(layout, spare, options, table)):
        return
    _take_as_wide(layout, column, spare, rows, options, place)
    if layout.wide_holds == "fleets":
        _drop_repeats(layout, rows, table)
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
    layout: Layout,
    column: Column,
    spare: list[int],
    rows: list[list[str]],
    table: Table,
    place: str,
) -> list[int]:
    """Beside a known column, such as the TAC, only headers that name a unit can be fleets."""
    if "catch_n" in layout.found or not _one_row_a_year(layout, rows):
        return []
    if any(layout.found.keys() & need for need in layout.kind.needs[1:]):
        weighed = [at for at in spare if label(layout.headers[at]).size(column)]
        for text in (layout.headers[at] for at in spare if at not in weighed):
            likely = table.turned or (weighed and _GEARS.search(label(text).words))
            if likely and not quantities.is_no_catch(text, layout.headers):
                raise _unclear(layout.kind.name, text, place)
        return weighed
    return spare


def _of_one_quantity(
    layout: Layout, spare: list[int], options: ImportOptions, table: Table
) -> list[int]:
    """Whatever is asked, a TAC is no fleet and an error no index. Such columns are only kept."""
    headers = [layout.headers[at] for at in spare]
    is_other = quantities.is_no_catch if layout.kind.name == "catches" else quantities.is_no_index
    others = [text for text in headers if is_other(text, headers) and not _SE_LOG.search(text)]
    if (
        options.wide == "se_log"
        or not others
        or (others == headers and layout.kind.name == "indices")
    ):
        return spare
    layout.notes.append(
        N_(
            "{file}: the headers {headers} name other quantities, so those columns were only kept.",
            file=table.name,
            headers=listed(f'"{text}"' for text in others),
        )
    )
    return [at for at in spare if layout.headers[at] not in others]


def _take_as_wide(
    layout: Layout,
    column: Column,
    spare: list[int],
    rows: list[list[str]],
    options: ImportOptions,
    place: str,
) -> None:
    headers = [layout.headers[at] for at in spare]
    for text in (text for text in headers if headers.count(text) > 1):
        raise RefusalError(
            '{place}: two columns are headed "{text}". Rename one of them.', place=place, text=text
        )
    layout.wide_holds = options.wide or _HOLDS[layout.kind.name][0]
    # One unit for all cannot be meant where the headers give several.
    sizes = {label(text).size(column) for text in headers}
    own = options.model_copy(update={"unit": {}}) if len(sizes) > 1 else options
    others = layout.spare
    for at, text in zip(spare, headers, strict=True):
        stated = label(text).size(column)
        units = None
        if column.units and not stated and column.name not in options.unit:
            units = unit_column(layout.headers, others, column, at, rows)
        layout.wide.append(
            in_unit(column, at, text, own if stated else options, place)
            if units is None
            else Found(column, at, text, parts=(units,))
        )
    layout.work_out(*MADE[layout.wide_holds], *(["se_log"] if paired_errors(layout) else []))


def _drop_repeats(layout: Layout, rows: list[list[str]], table: Table) -> None:
    """Leave out a column that gives another's catch in a second unit, or sums up its neighbours."""
    years = _figures(layout.wide, rows)
    for one, other in combinations(list(layout.wide), 2):
        pairs = [
            (y[one.header], y[other.header])
            for y in years
            if {one.header, other.header} <= y.keys()
        ]
        if not pairs or one not in layout.wide or other not in layout.wide:
            continue
        alike = label(one.header).stem == label(other.header).stem
        differ = one.scale != other.scale
        ratio = median(max(pair) / min(pair) for pair in pairs)
        steady = len(pairs) > 1 and all(
            math.isclose(max(p) / min(p), ratio, rel_tol=0.01) for p in pairs
        )
        converted = steady and any(
            math.isclose(ratio, each, rel_tol=0.005) for each in _CONVERSIONS
        )
        if differ and (alike or steady) and ratio < 1.02:
            layout.wide.remove(max(other, one, key=lambda each: abs(math.log(each.scale))))
        elif (alike and differ) or converted:
            raise RefusalError(
                '{file}: "{one}" and "{other}" seem to be one catch in two units. Name one with '
                "{map} catch_t=HEADER, or add up the right columns with {compute} catch_t=SQL.",
                file=table.name,
                one=one.header,
                other=other.header,
                map=Control("map"),
                compute=Control("compute"),
            )
    _drop_subtotals(layout, years)
    for found in layout.wide:
        shares = [
            y[found.header] / sum(y.values()) for y in years if found.header in y and len(y) > 1
        ]
        if _SURVEY.search(label(found.header).words) and shares and median(shares) > 0.5:
            raise RefusalError(
                '{file}: "{header}" is too large for a survey\'s own catch, and may be its '
                "biomass. "
                "Add up the right columns with {compute} catch_t=SQL.",
                file=table.name,
                header=found.header,
                compute=Control("compute"),
            )


def _drop_subtotals(layout: Layout, years: list[dict[str, float]]) -> None:
    columns = list(layout.wide)
    for at, found in enumerate(columns):
        others = [each for each in layout.wide if each is not found]
        left = [each for each in others if columns.index(each) < at]
        right = others[len(left) :]
        runs = [side[:n] for side in (left[::-1], right) for n in range(2, min(len(side), 30) + 1)]
        least = 1 if quantities.may_be_total(found.header) else 4
        if not quantities.is_grand_total(found.header) and any(
            len(run) < len(others)
            and _is_sum(found, run, years, least)
            and not _is_sum(found, others, years, 1)
            for run in runs
        ):
            layout.wide.remove(found)


def _is_sum(found: Found, parts: list[Found], years: list[dict[str, float]], least: int) -> bool:
    given = [
        (year[found.header], [year[p.header] for p in parts if p.header in year])
        for year in years
        if found.header in year
    ]
    return sum(len(figures) > 1 for _, figures in given) >= least and all(
        math.isclose(total, math.fsum(figures), rel_tol=0.002) for total, figures in given
    )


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
    filled = [text for text in texts if text.lower() not in numbers.NO_VALUE and text[0] != "#"]
    return 2 * sum(bool(numbers.readings(text)) for text in filled) >= len(filled)


def _figures(columns: list[Found], rows: list[list[str]]) -> list[dict[str, float]]:
    """Each row's positive figures, by header."""
    years = []
    for row in rows:
        figures = {
            each.header: figure_of(row[each.position], each, numbers.ASKED["both"])
            for each in columns
            if each.position is not None and each.position < len(row)
        }
        years.append({key: n for key, n in figures.items() if isinstance(n, float) and n > 0})
    return years


def _sums_of_the_others(columns: list[Found], rows: list[list[str]]) -> list[str]:
    """A column of totals under another name: one such as All, or one that proves to be the sum."""
    years = _figures(columns, rows)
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
    species = {label(text).stem for text in headers if _SPECIES.search(label(text).words)}
    for text in doubts:
        # JABBA's own files of errors have names such as seSWO.csv.
        words = re.sub("^se(?=[A-Z])", "se ", text)
        if kind == "catches":
            other = quantities.is_no_catch(text, headers) or quantities.may_be_no_fleet(text)
            other = other or text in quantities.are_sources(headers)
            other = other or (len(species) > 1 and label(text).stem in species)
            # A count beside weights is plainly not one of them.
            if quantities.is_count(text, headers) and any(
                label(each).units & MASS.keys() for each in headers
            ):
                continue
        else:
            other = text in headers and len(headers) > 1 and quantities.is_no_index(text, headers)
        if other or quantities.may_be_error(words):
            raise _unclear(kind, text, place)


def _unclear(kind: str, text: str, place: str) -> RefusalError:
    first, second = _HOLDS[kind]
    column = _FIGURE[kind]
    return RefusalError(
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
