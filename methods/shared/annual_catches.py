"""One catch for each year of a model: missing is not zero, and sources are not added up."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date

import pandas as pd

from zapas_core.errors import MethodError
from zapas_core.messages import N_, Message, joined

IN_TONNES_ONLY = N_(
    "The catch of {year} is in tonnes only, and there is no mean weight to convert it. "
    "Set mean_weight_kg, or import catch_n for that year."
)
IN_NUMBERS_ONLY = N_(
    "The catch of {year} is in numbers only, and there is no mean weight to convert it. "
    "Set mean_weight_kg, or import catch_t for that year."
)


@dataclass(frozen=True)
class AnnualCatch:
    """A calendar year's catch as recorded: in tonnes, in numbers, or both."""

    year: int
    catch_t: float | None
    catch_n: float | None
    mid_date: date | None = None

    def individuals(self, mean_weight_kg: float | None) -> float:
        """The recorded number, or else the tonnes over the mean weight."""
        if self.catch_n is not None:
            return self.catch_n
        if not self.catch_t:
            return 0.0
        return self.catch_t * 1000 / self._weight(mean_weight_kg, IN_TONNES_ONLY)

    def tonnes(self, mean_weight_kg: float | None) -> float:
        """The recorded tonnes, or else the number times the mean weight."""
        if self.catch_t is not None:
            return self.catch_t
        if not self.catch_n:
            return 0.0
        return self.catch_n * self._weight(mean_weight_kg, IN_NUMBERS_ONLY) / 1000

    def _weight(self, mean_weight_kg: float | None, refusal: Message) -> float:
        if mean_weight_kg is None:
            raise MethodError(refusal, year=self.year)
        return mean_weight_kg


def annual_catches(
    catches: pd.DataFrame,
    years: Iterable[int],
    *,
    closed_years: Collection[int] = (),
    other_remedy: Message | None = None,
) -> list[AnnualCatch]:
    """The catch of each of `years`, in that order.

    `catches` has `year` and any of `catch_t`, `catch_n`, `source`, `catch_mid_date`. A row with
    neither amount (a TAC alone) is no record. A closed year with no record is zero; one with a
    record, such as a research catch, keeps it. `other_remedy` is a sentence that the method adds
    to the refusal of several sources.
    """
    years = [int(year) for year in years]
    records = _records(catches)
    records = records[records["year"].isin(years)]
    _refuse_several_sources(records, other_remedy)
    found = {int(row["year"]): _catch(row) for row in records.to_dict("records")}
    missing = [year for year in years if year not in found and year not in closed_years]
    if missing:
        raise MethodError(
            "There is no catch record for {years}, and missing is not zero. Import the catch, "
            "set closed_years = {missing} if the fishery was closed, or narrow first_year and "
            "last_year.",
            years=list_years(missing),
            missing=str(missing),
        )
    return [found.get(year, AnnualCatch(year, 0.0, 0.0)) for year in years]


def largest_records(catches: pd.DataFrame, mean_weight_kg: float | None) -> pd.DataFrame:
    """Of each year's records, the one with the greatest weight."""
    records = _records(catches).reset_index(drop=True)
    tonnes = [_catch(row).tonnes(mean_weight_kg) for row in records.to_dict("records")]
    heaviest_first = records.assign(tonnes=tonnes).sort_values("tonnes", ascending=False)
    return records.loc[heaviest_first.drop_duplicates("year").index]


def recorded_years(catches: pd.DataFrame) -> list[int]:
    """The years that have a catch, in order."""
    return sorted({int(year) for year in _records(catches)["year"]})


def list_years(years: Iterable[int]) -> str:
    """Years for a message, each written out so that a search for one finds it."""
    return ", ".join(str(year) for year in years)


def _records(catches: pd.DataFrame) -> pd.DataFrame:
    table = catches.reindex(columns=["year", "catch_t", "catch_n", "source", "catch_mid_date"])
    return table.dropna(subset=["catch_t", "catch_n"], how="all")


def _refuse_several_sources(records: pd.DataFrame, other_remedy: Message | None) -> None:
    repeated = records[records.duplicated("year", keep=False)]
    if repeated.empty:
        return
    sources = sorted({str(source) for source in repeated["source"].dropna()})
    named = [*sources, N_("one with no name")] if repeated["source"].isna().any() else sources
    example = sources[0].replace("'", "''") if sources else "..."
    refusal = N_(
        "There are several catch records for {years} (sources: {sources}). They may be the same "
        "catch, so they are not added up. Choose one with catch_where, such as "
        "catch_where = \"source = '{example}'\", or import their sum as a source of its own.",
        years=list_years(recorded_years(repeated)),
        sources=joined(named, ", "),
        example=example,
    )
    raise MethodError(joined([refusal, other_remedy]))


def _catch(row: dict) -> AnnualCatch:
    year = int(row["year"])
    tonnes, number = (None if pd.isna(row[c]) else float(row[c]) for c in ("catch_t", "catch_n"))
    if any(amount is not None and not 0 <= amount < float("inf") for amount in (tonnes, number)):
        raise MethodError(
            "The catch of {year} is negative or infinite. Mend that record.", year=year
        )
    when = row["catch_mid_date"]
    return AnnualCatch(year, tonnes, number, None if pd.isna(when) else pd.Timestamp(when).date())
