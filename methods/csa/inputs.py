"""Tables of indices and catches, checked and lined up by model year."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
import pandas as pd

from methods.csa.layout import COLUMNS, CPUE_COLUMN
from methods.csa.settings import CsaSettings
from methods.shared.annual_catches import AnnualCatch, annual_catches, list_years, recorded_years
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.messages import N_, Message, joined
from zapas_core.units import individuals_per_unit, is_rate

DAYS_IN_YEAR = 365.25
FEWEST_YEARS = 3
AHEAD = 2
OLDEST = 2
_BY_YEAR = ("years", "observed", "se_log", "catch_n", "year_length", "after_catch")


@dataclass(frozen=True)
class Series:
    """An input series: its column of the observations, and the unit that it came in."""

    name: str
    column: int
    unit: str | None
    per_unit: float = 1.0  # what the values were multiplied by to make individuals
    zero_years: tuple[int, ...] = ()


@dataclass(frozen=True)
class CsaInputs:
    """A row for every model year, surveyed or not. NaN is missing."""

    years: np.ndarray
    series: tuple[Series, ...]
    observed: Floats
    se_log: Floats  # each observation's own error; 0 where none is given
    absolute: bool
    catch_n: Floats
    year_length: Floats
    after_catch: Floats
    outside: dict[str, list[int]]  # the years of records that lie before or after the model's
    later_catch_n: Floats  # of the `AHEAD` years after the last

    @property
    def oldest(self) -> Series:
        return next(each for each in self.series if each.column == OLDEST)

    def up_to(self, row: int) -> Self:
        """As if the records of later years were missing, but for their catches."""
        kept = {name: getattr(self, name)[: row + 1] for name in _BY_YEAR}
        later = np.concatenate([self.catch_n[row + 1 :], self.later_catch_n])[:AHEAD]
        return replace(self, **kept, later_catch_n=later)

    def catches_from_last_year(self) -> Floats:
        """A catch that is not on record yet is taken to be the same as the one before."""
        known = pd.Series([*self.catch_n, *self.later_catch_n]).ffill().fillna(0.0)
        return known.to_numpy()[-AHEAD - 1 :]

    def timing_from_last_year(self) -> tuple[Floats, Floats]:
        """`year_length` and `after_catch` of the last year, and of the usual years after it."""
        usual = np.median(self.after_catch / self.year_length)
        return np.r_[self.year_length[-1], np.ones(AHEAD)], np.r_[
            self.after_catch[-1], [usual] * AHEAD
        ]


def stage_slots(structure: str) -> list[int]:
    """Which of the three stage slots a structure fills."""
    return [0, 2] if structure == "two_stage" else [0, 1, 2]


def prepare(indices: pd.DataFrame, catches: pd.DataFrame, settings: CsaSettings) -> CsaInputs:
    """Line up `indices` (year, series, value, se_log, unit, survey_mid_date) with the catches."""
    rows = _rows_to_fit(indices, settings)
    positive = rows[rows["value"] > 0]
    first = positive.loc[positive["series"].isin(settings.stages), "model_year"].min()
    years = np.arange(first, positive["model_year"].max() + 1, dtype=np.int64)
    within = rows["model_year"].isin(years)
    zeros, unused, rows = (
        rows[rows["value"] == 0],
        rows[~within & (rows["value"] > 0)],
        rows[within],
    )
    absolute = _is_absolute(rows[rows["series"].isin(settings.stages)], settings)

    columns = dict(zip(settings.stages, stage_slots(settings.structure), strict=True))
    if settings.cpue is not None:
        columns[settings.cpue] = CPUE_COLUMN
    observed, se_log = np.full((years.size, COLUMNS), np.nan), np.zeros((years.size, COLUMNS))
    series = []
    for name, column in columns.items():
        own = rows[rows["series"] == name]
        described, values = _series(name, column, own, absolute and column != CPUE_COLUMN)
        places = own["model_year"].to_numpy(dtype=np.int64) - years[0], column
        observed[places], se_log[places] = values, own["se_log"].astype(float).fillna(0.0)
        zero_years = tuple(zeros.loc[zeros["series"] == name, "year"].tolist())
        series.append(replace(described, zero_years=zero_years))

    taken = _catches(catches, years, settings)
    catch_n = np.full(years.size, np.nan)
    catch_n[: len(taken)] = [catch.individuals(settings.mean_weight_kg) for catch in taken]
    year_length, after_catch = _timing(rows, taken, years, settings)
    outside = {str(name): own["year"].tolist() for name, own in unused.groupby("series")}
    outside["catches"] = [
        year
        for year in recorded_years(catches)
        if year - settings.catch_lag not in years[: len(taken)]
        and (settings.first_year or 0) <= year - settings.catch_lag <= (settings.last_year or 9999)
    ]
    return CsaInputs(
        years,
        tuple(series),
        observed,
        se_log,
        absolute,
        catch_n,
        year_length,
        after_catch,
        outside,
        _later_catches(catches, int(years[-1]), settings),
    )


def _later_catches(catches: pd.DataFrame, last_year: int, settings: CsaSettings) -> Floats:
    """They serve only to predict the next surveys, so one that cannot be read stops no fit."""
    found = np.full(AHEAD, np.nan)
    for ahead in range(AHEAD):
        with suppress(MethodError):
            year = last_year + ahead + 1 + settings.catch_lag
            [catch] = annual_catches(catches, [year], closed_years=settings.closed_years)
            found[ahead] = catch.individuals(settings.mean_weight_kg)
    return found


def _rows_to_fit(indices: pd.DataFrame, settings: CsaSettings) -> pd.DataFrame:
    table = indices.reindex(
        columns=["year", "series", "value", "se_log", "unit", "survey_mid_date"]
    )
    table = table.dropna(subset="value").sort_values(["series", "year"])
    names = [*settings.stages, *([] if settings.cpue is None else [settings.cpue])]
    present = sorted(set(table["series"]))
    if absent := [name for name in names if name not in present]:
        raise MethodError(
            "The indices have no series {absent}; they have {present}. Mend stages or cpue, "
            "widen the subset, or import the series.",
            absent=", ".join(map(repr, absent)),
            present=", ".join(map(repr, present)) or N_("none"),
        )
    rows = table[table["series"].isin(names)].astype({"year": "int64", "value": float})
    lag = np.where(rows["series"].isin(settings.stages), 0, settings.catch_lag)
    rows = rows.assign(model_year=rows["year"] - lag, unit=rows["unit"].astype("str").fillna(""))
    rows = rows[rows["model_year"].between(settings.first_year or 0, settings.last_year or 9999)]
    repeated = N_("Series {name} in {year} has more than one value. Keep one survey.")
    impossible = N_("Series {name} in {year} is negative or infinite. Mend the record.")
    for wrong, refusal in (
        (rows.duplicated(["series", "year"]), repeated),
        (~rows["value"].between(0, np.inf, "left"), impossible),
    ):
        if wrong.any():
            row = rows[wrong].iloc[0]
            raise MethodError(refusal, name=repr(row["series"]), year=row["year"])
    for name in names:
        _require_years(name, rows.loc[rows["series"] == name, "value"])
    return rows


def _require_years(name: str, values: pd.Series) -> None:
    if (count := int((values > 0).sum())) < FEWEST_YEARS:
        raise MethodError(
            "Series {name} is above zero in {count} of the years to fit, and at least "
            "{fewest_years} are needed. Widen first_year, last_year or the subset.",
            name=repr(name),
            count=count,
            fewest_years=FEWEST_YEARS,
        )


def _is_absolute(stages: pd.DataFrame, settings: CsaSettings) -> bool:
    """Whether the stages are counts of animals. If not, they must share one relative unit."""
    units = stages.drop_duplicates("unit")
    unknown = units[[individuals_per_unit(unit) is None for unit in units["unit"]]]
    if unknown.empty:
        return True
    row = unknown.iloc[0]
    given_per_rate = settings.catchability is not None and is_rate(row["unit"])
    if settings.fixed_catchability is not None and not given_per_rate:
        uncounted = (
            N_(
                "Series {name} has the unit {unit} in {year}, which is not understood as a "
                "number of animals."
            )
            if row["unit"]
            else N_(
                "Series {name} has no unit in {year}, which is not understood as a "
                "number of animals."
            )
        )
        values = {"name": repr(row["series"]), "unit": repr(row["unit"]), "year": row["year"]}
        remedy = N_(
            "Import it with a unit such as 'individuals', 'million crab' or 'млн экз.', "
            'or set catchability = "estimate" if it is a relative index.'
        )
        raise MethodError(joined([Message(uncounted, values), remedy]))
    if mixed := _mixed_units(stages["unit"]):
        raise MethodError(
            "The stages come in units that cannot be converted to one another ({units}). "
            "Import them in one unit.",
            units=mixed,
        )
    return False


def _mixed_units(units: pd.Series) -> str | None:
    """The units, for a message, if there are several."""
    named = sorted({unit.strip().lower() for unit in units} - {""})
    return ", ".join(map(repr, named)) if len(named) > 1 else None


def _series(name: str, column: int, rows: pd.DataFrame, absolute: bool) -> tuple[Series, Floats]:
    """A zero has no logarithm, so it counts as missing and is reported."""
    _require_years(name, rows["value"])
    if not absolute and (mixed := _mixed_units(rows["unit"])):
        raise MethodError(
            "The values of {name} come in units that cannot be converted to one another "
            "({units}). Import them in one unit.",
            name=repr(name),
            units=mixed,
        )
    per_unit = [(absolute and individuals_per_unit(unit)) or 1.0 for unit in rows["unit"]]
    values = rows["value"].to_numpy() * per_unit
    described = Series(name, column, rows["unit"].iloc[-1] or None, per_unit[-1])
    return described, np.where(values > 0, values, np.nan)


def _catches(catches: pd.DataFrame, years: np.ndarray, settings: CsaSettings) -> list[AnnualCatch]:
    """The last year's catch is needed only if it was taken before that year's survey."""
    wanted = [int(year) + settings.catch_lag for year in years]
    if settings.fishery_time < settings.survey_time:
        return annual_catches(catches, wanted, closed_years=settings.closed_years)
    taken = annual_catches(catches, wanted[:-1], closed_years=settings.closed_years)
    if wanted[-1] in (*recorded_years(catches), *settings.closed_years):
        (last,) = annual_catches(catches, wanted[-1:], closed_years=settings.closed_years)
        if last.catch_n is not None or settings.mean_weight_kg is not None:
            taken.append(last)
    return taken


def _timing(
    rows: pd.DataFrame, taken: list[AnnualCatch], years: np.ndarray, settings: CsaSettings
) -> tuple[Floats, Floats]:
    """Years from survey to survey, and from each catch to the next survey.

    A survey or catch with no date is put at the usual time of those that have one.
    """
    dated = rows[rows["series"].isin(settings.stages)].dropna(subset="survey_mid_date")
    if settings.structure != "three_stage" or dated.empty:
        return np.ones(years.size), np.full(years.size, 1 - settings.fishery_time)

    days = pd.to_datetime(dated["survey_mid_date"]).map(pd.Timestamp.toordinal)
    new_year = np.array([date(year, 1, 1).toordinal() for year in [*years, years[-1] + 1]])
    surveys = days.groupby(dated["model_year"]).mean().reindex([*years, years[-1] + 1]).to_numpy()
    surveys = _fill_with_usual(surveys, new_year)
    length = np.diff(surveys) / DAYS_IN_YEAR
    if (length <= 0).any():
        raise MethodError(
            "The survey of {years} is not dated before the next one. Mend survey_mid_date.",
            years=list_years(years[length <= 0]),
        )

    fished = np.full(years.size, np.nan)
    for index, catch in enumerate(taken):
        if catch.mid_date is not None and catch.individuals(settings.mean_weight_kg) > 0:
            fished[index] = catch.mid_date.toordinal()
    if np.isnan(fished).all():
        return length, length * (1 - settings.fishery_time)
    after_catch = (surveys[1:] - _fill_with_usual(fished, new_year[:-1])) / DAYS_IN_YEAR
    outside = np.isfinite(fished) & ((after_catch < 0) | (after_catch > length))
    if outside[:-1].any():
        index = int(outside.argmax())
        start, end = (date.fromordinal(round(day)) for day in surveys[index : index + 2])
        raise MethodError(
            "The catch of {year} is dated {mid_date}, which is not between the surveys that "
            "it is paired with ({start} and {end}). Change catch_lag, or mend catch_mid_date.",
            year=taken[index].year,
            mid_date=taken[index].mid_date,
            start=start,
            end=end,
        )
    return length, np.clip(after_catch, 0, length)


def _fill_with_usual(days: Floats, new_year: np.ndarray) -> Floats:
    return np.where(np.isnan(days), new_year + np.nanmedian(days - new_year), days)
