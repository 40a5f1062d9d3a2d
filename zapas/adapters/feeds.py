"""One assessment's output as another's index, named `ASSESSMENT[.QUANTITY][.SERIES]`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from methods.shared.annual_catches import list_years
from warehouse.results.runs import Run
from zapas_core.errors import ZapasError
from zapas_core.estimates import LEGAL, OF_ANIMALS, Check
from zapas_core.messages import N_


def assessment_of(name: str) -> str:
    """The assessment that a series of this name would come from."""
    return name.partition(".")[0]


def as_index(run: Run, name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """The run's yearly rows in the shape of `indices`. A year with no estimate has no value."""
    rows = rows[rows["year"].notna()]
    if rows.dropna(subset="value")["year"].duplicated().any():
        raise ZapasError(
            '"{name}" has several surveys in one year. Give assessment "{assessment}" a '
            "subset with one survey, such as survey = 'summer'.",
            name=name,
            assessment=run.assessment,
        )
    # The error of an index is on the log scale already; a total's is turned into it.
    variation = rows["se"] / rows["value"].where(rows["value"] > 0)
    se_log = rows["se"].where(rows["quantity"] == "index", np.sqrt(np.log1p(variation**2)))
    failed = [checks[-1].name if checks else None for checks in run.failures(rows)]
    return pd.DataFrame(
        {
            "year": rows["year"].astype("int32"),
            "series": name,
            "value": rows["value"],
            "se_log": se_log,
            "unit": rows["unit"],
            "failed_check": pd.Series(failed, rows.index, "str"),
        }
    ).assign(survey_mid_date=pd.Series(dtype="datetime64[us]"))


def feed_checks(indices: pd.DataFrame) -> list[Check]:
    """A warning for each series with figures that failed a check where they were estimated."""
    if "failed_check" not in indices:
        return []
    return [
        Check(
            "feed",
            N_("Years of an input series that failed a check in its own assessment"),
            len(rows),
            0,
            "warn",
            N_("Look at that assessment's checks. Mend it, or leave the years out with --where."),
            subject=f"{series}: {list_years(rows['year'])}",
        )
        for series, rows in indices.dropna(subset="failed_check").groupby("series")
    ]


def series_of(run: Run, name: str) -> str | None:
    """The run's series that the name stands for; None is the total."""
    return _parts(run, name)[1] or (LEGAL if LEGAL in set(run.fitted["series"]) else None)


def _parts(run: Run, name: str) -> tuple[str | None, str]:
    """The quantity, if the name has one, and the series."""
    series = name.partition(".")[2]
    quantity, _, rest = series.partition(".")
    known = set(run.fitted["quantity"]) - set(OF_ANIMALS)
    return (quantity, rest) if quantity in known else (None, series)


def named_rows(run: Run, name: str, prefer: Sequence[str]) -> pd.DataFrame:
    """The estimates that the name stands for: of the first quantity in `prefer` that has any."""
    named, series = _parts(run, name)
    for quantity in [named] if named else prefer:
        rows = run.rows(quantity, series) if series else run.headline(quantity)
        if rows["value"].notna().any():
            return rows
    yearly = run.fitted.dropna(subset=["year", "value"])[["quantity", "series"]]
    yearly = yearly[~yearly["quantity"].isin(OF_ANIMALS)]
    choices = [
        ".".join(part for part in (run.assessment, *pair) if isinstance(part, str))
        for pair in yearly.drop_duplicates().itertuples(index=False)
    ]
    raise ZapasError(
        'Assessment "{assessment}" has no estimates for "{name}". It offers: {choices}.',
        assessment=run.assessment,
        name=name,
        choices=", ".join(choices) or N_("nothing, so look at its checks"),
    )
