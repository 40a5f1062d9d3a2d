"""The fishing ground against the surveyed area, as in Buyanovsky's (2019) table 1."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from reports.common.blocks import Block, Table
from reports.common.language import Language
from reports.stock.series import WEIGHT, Series

_YEARS_SHOWN = 10


@dataclass(frozen=True, eq=False)
class GroundAndSurvey:
    """`years` has, for each year in which both are usable: ground_t, ground_km2, survey_t,
    survey_km2 and share_caught. The ground's area is blank where its method gives none."""

    ground: Series
    survey: Series
    years: pd.DataFrame

    @property
    def runs(self) -> tuple[int, ...]:
        return (*self.ground.runs, *self.survey.runs)


def ground_and_survey(series: Sequence[Series]) -> GroundAndSurvey | None:
    """The first survey and depletion estimate that share a year; one with an area is preferred."""
    weighed = [each for each in series if each.assessed and each.unit == WEIGHT]
    surveys = [
        each for each in weighed if each.assessed and each.assessed.run.method == "swept_area"
    ]
    grounds = [
        each
        for each in weighed
        if each.assessed and each.assessed.presentation.scope == "available"
    ]
    for ground in sorted(grounds, key=lambda each: _by_year(each, "fished_area").empty):
        for survey in surveys:
            years = pd.DataFrame({"ground_t": ground.usable, "survey_t": survey.usable}).dropna()
            if len(years):
                years["ground_km2"] = _by_year(ground, "fished_area")
                years["survey_km2"] = _surveyed(survey)
                years["share_caught"] = _by_year(ground, "exploitation_rate")
                return GroundAndSurvey(ground, survey, years.astype(float))
    return None


def areas_blocks(series: Sequence[Series], _: Language) -> list[Block]:
    """The latest years of one stock; nothing unless it has both kinds of estimate."""
    found = ground_and_survey(series)
    if found is None:
        return []
    rows = {str(year): row for year, row in found.years.tail(_YEARS_SHOWN).iterrows()}
    note = _(
        "The stock on the ground is from “{ground}”, and the surveyed stock from “{survey}”.",
        ground=found.ground.label,
        survey=found.survey.label,
    )
    return [areas_table(_("Year"), rows, note, found.runs, _)]


def areas_table(
    heading: str, named: dict[str, pd.Series], note: str, runs: Sequence[int], _: Language
) -> Table:
    """Rows of `GroundAndSurvey.years`, by name. A column with nothing in it is left out."""
    rows = pd.DataFrame(named).T
    areas = rows[["ground_km2", "survey_km2"]]
    densities = rows[["ground_t", "survey_t"]].to_numpy() / areas.where(areas > 0)
    columns: list[tuple[str, pd.Series, Callable[[float], str]]] = [
        (_("On the ground, t"), rows["ground_t"], _.estimate),
        (_("Ground, km²"), rows["ground_km2"], _.estimate),
        (_("On the ground, t/km²"), densities["ground_km2"], _.number),
        (_("By the survey, t"), rows["survey_t"], _.estimate),
        (_("Surveyed, km²"), rows["survey_km2"], _.estimate),
        (_("By the survey, t/km²"), densities["survey_km2"], _.number),
        (_("Caught, of the stock on the ground"), rows["share_caught"], _.percent),
    ]
    columns = [each for each in columns if each[1].notna().any()]
    return Table(
        _("The stock on the fishing ground against the survey"),
        [heading, *(title for title, _values, _show in columns)],
        [[name, *(show(values[name]) for _title, values, show in columns)] for name in named],
        note=note,
        runs=runs,
    )


def _by_year(series: Series, quantity: str) -> pd.Series:
    assert series.assessed is not None
    rows = series.assessed.run.rows(quantity).dropna(subset=["year", "value"])
    return _on_its_calendar(rows.drop_duplicates("year").set_index("year")["value"], series)


def _surveyed(series: Series) -> pd.Series:
    assert series.assessed is not None
    run = series.assessed.run
    if "totals" not in run.table_names:
        return pd.Series(dtype=float)
    totals = run.table("totals")
    own = totals[totals["main"] & (totals["survey"].fillna("") == (series.survey or ""))]
    return _on_its_calendar(own.set_index("year")["area_km2"], series)


def _on_its_calendar(values: pd.Series, series: Series) -> pd.Series:
    return values.set_axis(values.index.astype(int) + series.lag)
