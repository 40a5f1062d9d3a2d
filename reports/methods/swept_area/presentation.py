"""How the swept-area method describes itself, and its tables."""

from dataclasses import replace

import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Equation, Paragraph, Table, annexed
from reports.common.language import Language, is_blank
from reports.common.presentation import Presentation
from reports.methods.swept_area import animals
from reports.methods.swept_area.charts import (
    INTERVALS,
    SurveyView,
    hauls_figure,
    intervals_figure,
    replicates_figure,
    stages_figure,
    survey_views,
)
from warehouse.results.runs import Run
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_

_YEARS_BOOTSTRAPPED = 10


def _method(run: Run, _: Language) -> list[Block]:
    settings = run.settings
    blocks: list[Block] = [
        *_estimator(run, _),
        *animals.method_blocks(run, _),
        Paragraph(
            _(
                "The estimate and its standard error are the classical ones for a stratified "
                "sample. The bootstrap draws whole hauls within strata, one fewer than were made, "
                "so that small strata keep their variance. Replicates: {replicates}. "
                "Reported {level} interval: {interval}.",
                replicates=_.number(settings["replicates"], 0),
                level=_percent(settings["level"], _),
                interval=_(INTERVALS[settings["interval"]]),
            )
        ),
    ]
    if settings["legal_stages"] not in ([], [LEGAL]):
        stages = _.join([_.label(stage) for stage in settings["legal_stages"]])
        blocks.append(Paragraph(_("Stages of the commercial stock: {stages}.", stages=stages)))
    return blocks + _conversion(run, _)


def _is_by_traps(run: Run) -> bool:
    return set(run.estimates["quantity"]) & {"index", "abundance"} == {"index"}


def _estimator(run: Run, _: Language) -> list[Block]:
    settings = run.settings
    if _is_by_traps(run):
        # Not wording: LaTeX.
        formula = r"I = \sum_{h} \frac{A_h}{A n_h} \sum_{i} \frac{c_{hi}}{e_{hi}}"
        return [
            Equation(formula),
            Paragraph(
                _(
                    "I is the index, A the area of stratum h or of them all, n its number of "
                    "stations, c the catch at station i, and e its effort. Empty traps count. The "
                    "index follows the stock, but does not give its size."
                )
            ),
        ]
    return [
        Equation(r"B = \frac{1}{k} \sum_{h} \frac{A_h}{n_h} \sum_{i} \frac{c_{hi}}{a_{hi}}"),
        Paragraph(
            _(
                "B is the stock, A the area of stratum h, n its number of hauls, c the catch of "
                "haul i, and a the area that it swept. Empty hauls count. The catchability k is "
                "taken as {catchability}.",
                catchability=_.number(settings["catchability"]),
            )
        ),
    ]


def _percent(level: float, _: Language) -> str:
    return _.percent(level, 0 if round(100 * level, 6).is_integer() else 1)


def _conversion(run: Run, _: Language) -> list[Block]:
    converted = run.checks[run.checks["name"] == "converted_biomass"]
    if converted.empty:
        return []
    text = _(
        "The catch was counted but not weighed in {years}. Biomass there is converted from "
        "numbers at {weight} kg each, and its limits leave out the error of that weight.",
        years=_.join([str(year) for year in sorted(set(converted["year"]))]),
        weight=_.number(converted["value"].iloc[0]),
    )
    return [Paragraph(text, "warning")]


def _diagnostics(run: Run, _: Language) -> list[Block]:
    blocks: list[Block | None] = [*_conversion(run, _)]
    for view in survey_views(run):
        blocks += [
            stages_figure(view, _),
            *annexed([hauls_figure(view, _), intervals_figure(view, _)]),
            *annexed([replicates_figure(view, _), _intervals_table(view, _)]),
            *annexed([_bootstrap_table(view, _)]),
            _strata_table(view, _),
            _years_table(view, _),
        ]
    blocks += animals.size_weight_blocks(run, _)
    return [block for block in blocks if block is not None]


def _variation(row: pd.Series, _: Language) -> str:
    return _.percent(row["se"] / row["value"] if row["value"] > 0 else None)


def _intervals_table(view: SurveyView, _: Language) -> Table | None:
    intervals, latest = view.latest_rows("intervals"), view.latest
    if not latest["se"] > 0:
        return None
    note = _(
        "Estimate {value}; mean of the replicates {mean}, median {median}.",
        value=view.amount(latest["value"], _),
        mean=view.amount(latest["replicate_mean"], _),
        median=view.amount(latest["replicate_median"], _),
    )
    if (intervals["lower"] < 0).any():
        note += " " + _("A negative limit is shown as computed; elsewhere it is cut off at zero.")
    return Table(
        caption=view.main_caption(
            _(
                "Limits of the {level} intervals, {year}, {unit}",
                level=_percent(view.run.settings["level"], _),
                year=view.year,
                unit=view.unit(_),
            ),
            _,
        ),
        header=[_("Interval"), _("Lower limit"), _("Upper limit"), _("Width of the interval")],
        rows=[
            [
                _(INTERVALS[row.kind]),
                *(view.amount(each, _) for each in (row.lower, row.upper, row.upper - row.lower)),
            ]
            for row in intervals.itertuples()
        ],
        note=note,
        runs=[view.run.id],
    )


def _bootstrap_table(view: SurveyView, _: Language) -> Table | None:
    """Table 1 of Piatinskii et al. (2024), with the latest years for its rows."""
    years = view.years[view.years["se"] > 0].tail(_YEARS_BOOTSTRAPPED)
    if years.empty:
        return None
    header = [_("Year"), _("Classical estimate"), _("Bootstrap median"), _("Bootstrap mean")]
    rows = [
        [
            str(row.year),
            *(
                view.amount(each, _)
                for each in (row.value, row.replicate_median, row.replicate_mean)
            ),
            *(
                _.percent(each / row.value - 1, 2)
                for each in (row.replicate_median, row.replicate_mean)
            ),
        ]
        for row in years.itertuples()
    ]
    caption = _("The classical estimate against the bootstrap, {unit}", unit=view.unit(_))
    return Table(
        view.main_caption(caption, _),
        [*header, _("Departure of the median"), _("Departure of the mean")],
        rows,
        runs=[view.run.id],
    )


def _strata_table(view: SurveyView, _: Language) -> Table | None:
    strata = view.latest_rows("strata")
    if len(strata) < 2:
        return None
    total = view.latest["value"]
    return Table(
        caption=view.main_caption(_("Stock by stratum, {year}", year=view.year), _),
        header=[_("Stratum"), *_sample_header(view, _), _("Share of the stock")],
        rows=[
            [
                _("Unnamed") if is_blank(row["stratum"]) else row["stratum"],
                *_sample_cells(row, view, _),
                _.percent(row["value"] / total if total else None),
            ]
            for _index, row in strata.iterrows()
        ],
        note=_("A stratum with no hauls is left out of the total.")
        if (strata["hauls"] == 0).any()
        else "",
        runs=[view.run.id],
    )


def _years_table(view: SurveyView, _: Language) -> Table:
    return Table(
        caption=view.main_caption(_("Survey effort and precision by year"), _),
        header=[_("Year"), *_sample_header(view, _)],
        rows=[
            [str(row["year"]), *_sample_cells(row, view, _)]
            for _index, row in view.years.iterrows()
        ],
        note=_("The area is that of the strata with hauls."),
        runs=[view.run.id],
    )


def _sample_header(view: SurveyView, _: Language) -> list[str]:
    return [_("Area, km²"), _("Hauls"), _("Empty hauls"), view.axis_title(_), _("CV")]


def _has_area(run: Run) -> bool:
    """An index needs none, and with neither strata nor an area it stores a stand-in."""
    if not _is_by_traps(run) or run.settings["area_km2"] is not None:
        return True
    return bool(run.table("strata")["stratum"].fillna("").ne("").any())


def _sample_cells(row: pd.Series, view: SurveyView, _: Language) -> list[str]:
    return [
        _.number(row["area_km2"] if _has_area(view.run) else None),
        _.number(row["hauls"], 0),
        _.number(row["empty_hauls"], 0),
        view.amount(row["value"], _),
        _variation(row, _),
    ]


PRESENTATION = Presentation(
    title=N_("Trawl survey (swept area)"),
    measures=N_("The whole stock within the surveyed area, at the time of the survey."),
    assumptions=(
        N_("Hauls are placed at random or on a grid within each stratum, not on aggregations."),
        N_("The gear catches a known, constant share of the animals in its path."),
        N_("The strata cover the stock, and it does not move between them during the survey."),
    ),
    references=(
        N_(
            "Piatinskii M. M., Belousov V. N., Kulba S. N. 2024. Azov Sea fishes stock assessment "
            "by swept area method through bootstrap. Voprosy Rybolovstva 25(1): "
            "143–152. In Russian. doi:10.36038/0234-2774-2024-25-1-143-152"
        ),
    ),
    scope="whole",
    level=3,
    colour=theme.GREEN,
    method=_method,
    diagnostics=_diagnostics,
    variant=lambda run: _TRAPS if _is_by_traps(run) else None,
)
_TRAPS: Presentation = replace(
    PRESENTATION,
    title=N_("Trap survey"),
    measures=N_("The catch for each unit of effort: it follows the stock, but is not its size."),
    assumptions=(
        N_("Stations are placed at random or on a grid within each stratum, not on aggregations."),
        N_("The traps, their bait and their soak time are the same from year to year."),
        N_("The traps do not fill up, so their catch rises in step with the stock."),
    ),
    scope="index",
)
