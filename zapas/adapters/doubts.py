"""Doubts about a method's inputs, which become checks of its run whatever the method is.

They are kept with the run as the input table `doubts`. Some are about records; others are the
warnings of an assessment that feeds it, whose names then begin with `feed_`.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping

import pandas as pd

from warehouse.records.doubts import REJECTED, Doubt
from warehouse.records.flags import FLAGS
from warehouse.results.runs import Run, known_cells
from zapas.adapters.consequences import CONSEQUENCES, FED
from zapas_core.estimates import FORECAST_CHECKS, Check
from zapas_core.messages import N_, Message, year_ranges

TABLE = "doubts"
_TEXT = ("name", "kind", "survey", "series", "verdict", "title", "next_step")
_TYPES = dict.fromkeys(_TEXT, "str") | {"year": "Int64", "value": "float64"}
_REJECTED = (
    N_("Share of a file's rows that were rejected"),
    N_("See the view rejected_rows. Mend those rows, and import the file again."),
)
_LEFT_OUT = (
    N_("Years for which an input series has no estimate"),
    N_("See why that assessment gives none. If nothing was caught, the stock may have collapsed."),
)

Row = dict[str, object]


def of_records(doubt: Doubt) -> Row:
    flag = None if doubt.name == REJECTED else FLAGS[doubt.name]
    title, next_step = (flag.title, flag.next_step) if flag else _REJECTED
    return vars(doubt) | {"title": title, "next_step": next_step}


def of_feed(run: Run, series: str, used: pd.DataFrame, left_out: Iterable[int]) -> Iterator[Row]:
    """What a model must be told of the estimates that it takes from a run as `series`."""
    about: Row = {"kind": "indices", "series": series}
    for year in left_out:
        said = dict(zip(("title", "next_step"), _LEFT_OUT, strict=True))
        yield about | said | {"name": "years_left_out", "verdict": "warn", "year": year}
    places = [(row["year"], row["survey"]) for row in known_cells(used[["year", "survey"]])]
    for check in (*run.checks_that("fail"), *run.checks_that("warn")):
        name = check.name.removeprefix(FED)
        if (consequence := CONSEQUENCES.get(name)) is None or name in FORECAST_CHECKS:
            continue
        # A model weighs a noisy year by itself, but cannot tell that one is biased.
        if any(check.bears_on(*at) for at in (places if consequence.biases else places[-1:])):
            yield about | {
                "name": FED + name,
                "verdict": check.verdict if name in FLAGS else "warn",
                **{key: getattr(check, key) for key in ("year", "value", "title", "next_step")},
            }


def as_table(rows: Iterable[Row]) -> pd.DataFrame:
    table = pd.DataFrame(list(rows), columns=list(_TYPES)).astype(_TYPES)
    return table.drop_duplicates().sort_values(list(_TYPES), ignore_index=True)


def as_checks(
    table: pd.DataFrame, years_used: Mapping[str, Collection[int]], *, yearly: bool
) -> Iterator[Check]:
    """A check for each year of a `yearly` method; for a model, one that names all the years."""
    used = [
        pd.isna(year) or kind not in years_used or year in years_used[kind]
        for kind, year in zip(table["kind"], table["year"], strict=True)
    ]
    key = ["name", "verdict", "kind", "series", "survey", *(["year"] if yearly else [])]
    for _key, rows in table[used].groupby(key, dropna=False):
        first, years = known_cells(rows)[0], rows["year"].dropna()
        subject = first["series"] or first["kind"]
        if len(years) and not yearly:
            subject += f": {year_ranges(years)}"
        yield Check(
            first["name"],
            Message(first["title"]),
            rows["value"].max() if rows["value"].notna().any() else None,
            None,
            first["verdict"],
            Message(first["next_step"]),
            year=first["year"] if yearly else None,
            survey=first["survey"],
            subject=None if yearly and first["year"] else subject,
        )
