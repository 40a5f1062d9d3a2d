"""What a table of specimens leaves unsaid: a row's number of animals, and its weights' unit."""

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

from warehouse.importing.columns.layout import Found, Layout
from warehouse.importing.columns.vocabulary import label
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.values import numbers, sexes
from warehouse.importing.values.names import clean, mentions
from warehouse.storage.kinds import Column
from zapas_core.messages import N_, Control
from zapas_core.units import MASS

COUNT = Column("count", type="number", required=True)

# Not wording: headers as files have them.
_ANIMALS = r"(animals|individuals|specimens|crabs?|fish|особей|рыб|крабов|экз|экземпляров|шт|штук)"
# Not wording: headers as files have them.
_COUNTS = re.compile(
    r"(counts?|freq|frequency|количество|кол во|численность|частота)"
    rf"( (of )?{_ANIMALS})*( (measured|n))?|(n|no|num|numbers?|число) (of )?{_ANIMALS}( экз| шт)?"
    r"|(n|no|num|numbers?) (measured|at length|at size)|numbers|individuals|экз|шт|особей"
)
# These head a count as often as an animal's own number.
_MAY_COUNT = ("n", "no", "num", "number", "nos")
# Not wording: headers as files have them.
_MAY_RAISE = re.compile(
    r"пересч|\b(raising|expansion|sub ?sampl\w+ (ratio|fraction|rate)|"
    r"sampl\w+ (ratio|fraction)|доля (пробы|промер\w+)|кратность)\b|^(factor|коэф\w*)$"
)
# Grams for each cubic centimetre of size, within which the weights can only be in one unit.
_USUAL_BUILD = {"carapace_width_mm": (0.03, 3), "length_mm": (0.003, 0.1)}


def find_count(
    layout: Layout, mapped: int | None, rows: list[list[str]], options: ImportOptions, place: str
) -> None:
    """A row of a size-frequency table stands for its count times its sampling factor."""
    _require_no_unread_factor(layout, options, place)
    at = mapped if "count" in options.map else _counting(layout, rows, options, place)
    if at is None:
        return
    layout.count = Found(COUNT, at, layout.headers[at])
    if "sampling_factor" not in layout.found:
        layout.work_out("sampling_factor")
    layout.notes.append(
        N_(
            '{place}: "{header}" is the number of animals in a row, and is multiplied into '
            "sampling_factor.",
            place=place,
            header=layout.headers[at],
        )
    )


def weigh_by_size(layout: Layout, at: int, rows: list[list[str]], place: str) -> None:
    """Take weights with no unit as grams or kilograms, if only one suits the animals' sizes."""
    name = next((name for name in _USUAL_BUILD if name in layout.found), None)
    if name is None or (size := layout.found[name]).position is None:
        return
    # 45 and 0.7 are centimetres and kilograms as well as millimetres and grams.
    if name == "length_mm" and not label(size.header).size(size.column):
        return
    pairs = ((_figure(row, at), _figure(row, size.position)) for row in rows)
    builds = [weight / (mm * size.scale / 10) ** 3 for weight, mm in pairs if weight and mm]
    least, most = _USUAL_BUILD[name]
    for unit in ("g", "kg") if builds else ():
        if least < median(builds) * MASS[unit] < most:
            found = Found(layout.kind.columns["weight_kg"], at, layout.headers[at])
            layout.found["weight_kg"] = replace(found, scale=MASS[unit] / MASS["kg"], unit=unit)
            layout.notes.append(
                N_(
                    '{place}: "{header}" names no unit. It was read in {unit}, which suits the '
                    "animals' sizes.",
                    place=place,
                    header=found.header,
                    unit=unit,
                )
            )


def _counting(
    layout: Layout, rows: list[list[str]], options: ImportOptions, place: str
) -> int | None:
    formula = options.compute.get("sampling_factor", "")
    if any(mentions(formula, layout.headers[at]) for at in layout.spare if _may_count(layout, at)):
        return None
    _require_no_column_for_each_sex(layout, rows, place)
    plain = [at for at in layout.spare if _COUNTS.fullmatch(label(layout.headers[at]).words)]
    doubtful = plain or [
        at for at in layout.spare if _may_count(layout, at) and not _is_serial(rows, at)
    ]
    if len(plain) == 1 or not doubtful:
        return next(iter(plain), None)
    header = layout.headers[doubtful[0]]
    raise RefusalError(
        '{place}: "{header}" may be the number of animals in a row. Pass {counts} if it is, or '
        "{single} if each row is one animal.",
        "map",
        [*(layout.headers[at] for at in doubtful), ""],
        "count",
        place=place,
        header=header,
        counts=Control("map", f'count="{header}"'),
        single=Control("map", "count="),
    )


def _may_count(layout: Layout, at: int) -> bool:
    words = label(layout.headers[at]).words
    return words in _MAY_COUNT or bool(_COUNTS.fullmatch(words)) or bool(sexes.sex_of(words))


def _is_serial(rows: list[list[str]], at: int) -> bool:
    """Whether a column numbers the animals, right through or anew in each haul."""
    figures = [figure for row in rows if (figure := _figure(row, at)) is not None]
    steps = [after - before for before, after in pairwise(figures)]
    is_unique = len(set(figures)) == len(figures) > 20
    return not figures or is_unique or steps.count(1) >= 0.7 * len(steps)


def _require_no_column_for_each_sex(layout: Layout, rows: list[list[str]], place: str) -> None:
    headers = {
        sexes.sex_of(stem): layout.headers[at]
        for at in layout.spare
        if not (stem := label(layout.headers[at]).stem or layout.headers[at]).isdigit()
        and any(_figure(row, at) for row in rows)
    }
    if {"male", "female"} <= headers.keys():
        raise RefusalError(
            '{place}: "{males}" and "{females}" seem to count the animals of each sex. Give each '
            "sex rows of its own, with the columns sex and count.",
            place=place,
            males=headers["male"],
            females=headers["female"],
        )


def _require_no_unread_factor(layout: Layout, options: ImportOptions, place: str) -> None:
    if "sampling_factor" in layout.found.keys() | options.map.keys():
        return
    for header in (layout.headers[at] for at in layout.spare):
        if _MAY_RAISE.search(label(header).words):
            raise RefusalError(
                '{place}: "{header}" may say how many animals a row stands for. Pass {factor} if '
                "it does, {share} if it is the share that was measured, or {neither}.",
                "map",
                [header, ""],
                "sampling_factor",
                place=place,
                header=header,
                factor=Control("map", f'sampling_factor="{header}"'),
                share=Control("compute", f"sampling_factor='1 / \"{header}\"'"),
                neither=Control("map", "sampling_factor="),
            )


def _figure(row: list[str], at: int) -> float | None:
    """A cell's number, with any doubtful mark taken as decimal."""
    readings = numbers.readings(clean(row[at])) if at < len(row) else {}
    return min(map(float, readings.values()), default=None)
