"""How Leslie and DeLury runs are explained, tabulated and drawn."""

from dataclasses import dataclass
from datetime import date

import pandas as pd
from babel.dates import format_date

from reports.common import theme
from reports.common.blocks import Block, Equation, Figure, Key, Paragraph, Table
from reports.common.language import Language, year_span
from reports.common.presentation import Presentation
from reports.methods.cpue.shared import level_name, term_name
from reports.methods.depletion.charts import MAX_PANELS, Axes, regression_panels, residual_panels
from reports.methods.depletion.seasons import (
    CUT_OFF,
    catchability_cell,
    catchability_note,
    catchability_scale,
    limits_cell,
    panel_titles,
    season_estimates,
)
from warehouse.results.runs import Run
from zapas_core.messages import N_

UNDER_THE_CATCH = "†"
STEPS = {
    "day": N_("Reports are grouped by day."),
    "week": N_("Reports are grouped by week, from Monday."),
    "ten_days": N_("Reports are grouped by ten-day period."),
}
EFFORTS = {
    None: N_("Effort is as reported, or vessel-days in a season that reports none."),
    "reported": N_("Effort is as reported."),
    "vessel_days": N_("Effort is counted in vessel-days."),
}
INTERVALS = {
    "krebs": N_("The {level} limits are symmetric about the estimate (Krebs 1999)."),
    "fieller": N_(
        "The {level} limits follow Fieller (1954); "
        "there is no upper one where the decline is not significant."
    ),
}
ASSUMPTIONS = (
    N_("During the season the stock on the ground changes only through the reported catch."),
    N_("Catchability is constant through the season, and the same for every animal."),
    N_("The catch is large enough to lower the catch rate."),
    N_("Units of effort act independently, and the gear does not saturate."),
)
# Not wording: a paper is cited as it was printed.
BAKANEV = N_(
    "Bakanev S. V. 2015. Stock assessment of the red king crab in the Russian EEZ of the Barents "
    "Sea by using depletion models. Voprosy Rybolovstva 16(4): 465–476. In Russian."
)


@dataclass(frozen=True)
class Regression:
    """The wording that sets the two methods apart."""

    equation: str
    symbols: str
    unrated_catch: str
    x_title: str
    y_title: str
    caption: str
    y_from_zero: bool
    colour: str

    def method(self, run: Run, _: Language) -> list[Block]:
        settings = run.settings
        start = date.fromisoformat(f"2001-{settings['season_start'] or run.season_start}")
        opening = format_date(start, "d MMMM", locale=_.code)
        sentences = [
            _("Each season is fitted on its own, and starts on {date}.", date=opening),
            _(STEPS[settings["step"]]),
            _(EFFORTS[settings["effort"]]),
        ]
        if settings["exclude"]:
            sentences.append(
                _("Reports that meet this condition are excluded: {sql}.", sql=settings["exclude"])
            )
        if factors := [term_name(term, _) for term in settings["standardise"]]:
            sentences.append(
                _(
                    "Effort is first converted to the season's average unit, by a GLM of catch on "
                    "the period and on these factors: {factors}.",
                    factors=_.join(factors),
                )
            )
        sentences.append(_(self.unrated_catch))
        if settings["ricker"]:
            sentences.append(_("After Ricker (1975), a cumulative total takes half of its period."))
        sentences.append(_(INTERVALS[settings["interval"]], level=_.level(run.settings["level"])))
        return [Equation(self.equation), Paragraph(_(self.symbols)), Paragraph(" ".join(sentences))]

    def diagnostics(self, run: Run, _: Language) -> list[Block]:
        seasons = season_estimates(run)
        periods = _drawn_periods(run, seasons, _)
        axes = Axes(_(self.x_title), _(self.y_title), self.y_from_zero, self.colour)
        residuals = periods.dropna(subset="residual")
        return [
            *(self._regressions(page, axes, run, _) for page in season_pages(periods)),
            _season_table(seasons, run, _),
            *season_refusals(seasons, _),
            *_power_tables(run, _),
            *(
                _residuals(page, axes, run, _, dashboard_only=number > 0)
                for number, page in enumerate(season_pages(residuals))
            ),
        ]

    def _regressions(self, periods: pd.DataFrame, axes: Axes, run: Run, _: Language) -> Figure:
        caption = _(
            self.caption, years=year_span(periods["year"]), level=_.level(run.settings["level"])
        )
        if (periods["fitted"].notna() & ~periods["estimated"]).any():
            caption += " " + _("A dashed grey line gives no estimate.")
        return Figure(
            regression_panels(periods, axes, _),
            caption,
            _("A panel for each season, with a point for each period and the fitted line."),
            periods.drop(columns=["panel", "estimated"]),
            runs=[run.id],
            key=Key(
                axes.y, {"cumulative": axes.x, "rated_catch_t": _("Catch with a known effort, t")}
            ),
        )


def _drawn_periods(run: Run, seasons: pd.DataFrame, _: Language) -> pd.DataFrame:
    titles, biomass = panel_titles(seasons, _), seasons.set_index("year")["value"]
    periods = run.table("periods").dropna(subset="observed")
    return periods.assign(
        panel=periods["year"].map(titles), estimated=periods["year"].map(biomass).notna()
    )


def season_pages(periods: pd.DataFrame) -> list[pd.DataFrame]:
    """As many seasons at a time as fit on a page, the latest page first."""
    years = sorted(set(periods["year"]), reverse=True)
    return [
        periods[periods["year"].isin(years[first : first + MAX_PANELS])]
        for first in range(0, len(years), MAX_PANELS)
    ]


def _residuals(
    periods: pd.DataFrame, axes: Axes, run: Run, _: Language, *, dashboard_only: bool
) -> Figure:
    return Figure(
        residual_panels(periods.assign(panel=periods["year"].astype(str)), axes, _),
        _(
            "Residuals, {years}. A long run of one sign points to a change of ground "
            "or of catchability.",
            years=year_span(periods["year"]),
        ),
        _("A panel for each season, with the residual of each period by date."),
        periods[["year", "start", "observed", "fitted", "residual"]],
        runs=[run.id],
        dashboard_only=dashboard_only,
        key=Key(axes.y),
    )


def _season_table(seasons: pd.DataFrame, run: Run, _: Language) -> Table:
    q_scale, q_title = catchability_scale(seasons["catchability"], _)
    header = [
        _("Season"),
        _("Periods"),
        _("Catch, t"),
        _("Initial biomass, t"),
        _("{level} limits, t", level=_.level(run.settings["level"])),
        "CV",
        q_title,
        _("Share caught"),
        "R²",
    ]
    rows = [
        [
            str(season.year),
            str(season.periods_fitted),
            _.tonnes(season.catch_t),
            _.estimate(season.value) + (UNDER_THE_CATCH if season.value < season.catch_t else ""),
            limits_cell(season, _),
            _.percent(season.se / season.value),
            catchability_cell(season, q_scale, _),
            _.percent(season.exploitation_rate),
            _.number(season.r_squared, 2),
        ]
        for season in seasons.itertuples()
    ]
    caption = _("Biomass on the fishing ground at the start of each season")
    return Table(caption, header, rows, note=_table_note(seasons, rows, _), runs=[run.id])


def _power_tables(run: Run, _: Language) -> list[Table]:
    """Factors that may tell the vessel are listed for analysts only."""
    if "powers" not in run.table_names:
        return []
    public = run.table("powers")
    powers = run.table("all_powers") if "all_powers" in run.table_names else public
    return [
        Table(
            _("Fishing power by the factor “{term}”", term=term_name(term, _)),
            [_("Season"), _("Level of the factor"), _("Share of effort"), _("Fishing power")],
            [
                [
                    str(row.year),
                    level_name(term, row.level, _),
                    _.percent(row.effort_share),
                    _.number(row.power, 2),
                ]
                for row in own.itertuples()
            ],
            text_columns=2,
            note=_(
                "Power is relative to the season's average unit of effort. "
                "Levels that cannot be told from another factor are not listed."
            ),
            runs=[run.id],
            dashboard_only=term not in set(public["term"]),
        )
        for term, own in powers.dropna().groupby("term", sort=False)
    ]


def _table_note(seasons: pd.DataFrame, rows: list[list[str]], _: Language) -> str:
    notes = [catchability_note(seasons, _)]
    by_vessel_days = seasons.loc[seasons["effort_kind"] == "vessel_days", "year"]
    if len(by_vessel_days) == len(seasons):
        notes.append(_(EFFORTS["vessel_days"]))
    elif len(by_vessel_days):
        years = _.join([str(year) for year in by_vessel_days])
        notes.append(_("Effort is counted in vessel-days in {years}.", years=years))
    marks = {
        CUT_OFF: _("The computed lower limit is under the catch, and is cut off there."),
        UNDER_THE_CATCH: _("The estimate is under the catch, and must not be used."),
    }
    cells = "".join(cell for row in rows for cell in row)
    return " ".join(notes + [f"{mark} {text}" for mark, text in marks.items() if mark in cells])


def season_refusals(seasons: pd.DataFrame, _: Language) -> list[Paragraph]:
    return [
        Paragraph(
            _(
                "No estimate for {years}. {reason}",
                years=_.join([str(year) for year in refused["year"]]),
                reason=_(str(reason)),
            ),
            tone="warning",
        )
        for reason, refused in seasons.groupby("reason", sort=False)
    ]


_LESLIE = Regression(
    equation=r"\frac{C_t}{f_t} = q B_0 - q K_t",
    symbols=N_(
        "C and f are the catch and effort of period t, K is the catch before it, q is "
        "catchability, and B₀ is the biomass at the start of the season. "
        "The line is fitted by least squares, and reaches zero at K = B₀."
    ),
    unrated_catch=N_(
        "Catch that is excluded or has no effort is left out of the catch rate, but stays in K."
    ),
    x_title=N_("Cumulative catch, t"),
    y_title=N_("Catch per unit of effort, t"),
    caption=N_(
        "Catch rate against cumulative catch, {years}, with Leslie's line and its {level} band. "
        "Each panel is headed by the season's initial biomass."
    ),
    y_from_zero=True,
    colour=theme.ORANGE,
)
_DELURY = Regression(
    equation=r"\ln \frac{C_t}{f_t} = \ln (q B_0) - q E_t",
    symbols=N_(
        "C and f are the catch and effort of period t, E is the effort before it, q is "
        "catchability, and B₀ is the biomass at the start of the season. "
        "The line is fitted by least squares, to the periods that have a catch."
    ),
    unrated_catch=N_(
        "Catch that is excluded or has no effort is left out of the catch rate, "
        "but counts in E as the effort that it would take at that period's rate."
    ),
    x_title=N_("Cumulative effort"),
    y_title=N_("Logarithm of catch per unit of effort"),
    caption=N_(
        "Log catch rate against cumulative effort, {years}, with DeLury's line and its {level} "
        "band. Each panel is headed by the season's initial biomass."
    ),
    y_from_zero=False,
    colour=theme.VERMILION,
)

LESLIE = Presentation(
    title=N_("Leslie depletion"),
    measures=N_(
        "The stock available on the fishing ground at the start of the season, from the fall of "
        "the catch rate as catch accumulates. It is usually less than the stock that a survey sees."
    ),
    assumptions=ASSUMPTIONS,
    references=(BAKANEV,),
    scope="available",
    level=3,
    colour=_LESLIE.colour,
    method=_LESLIE.method,
    diagnostics=_LESLIE.diagnostics,
)
DELURY = Presentation(
    title=N_("DeLury depletion"),
    measures=N_(
        "The stock available on the fishing ground at the start of the season, from the fall of "
        "the catch rate as effort accumulates. It is usually less than the stock that a survey "
        "sees."
    ),
    assumptions=ASSUMPTIONS,
    references=(BAKANEV,),
    scope="available",
    level=3,
    colour=_DELURY.colour,
    method=_DELURY.method,
    diagnostics=_DELURY.diagnostics,
)
