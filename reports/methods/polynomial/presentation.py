"""How polynomial-window Leslie runs are explained, tabulated and drawn."""

from typing import Any

import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Equation, Figure, Key, Paragraph, Table, annexed
from reports.common.language import BLANK, Language, is_blank, year_span
from reports.common.presentation import Presentation
from reports.methods.depletion.presentation import season_pages, season_refusals
from reports.methods.depletion.seasons import (
    biomass_table,
    panel_titles,
    season_estimates,
    season_sentences,
)
from reports.methods.polynomial.charts import fan_panels, fan_rows, length_panels
from reports.methods.polynomial.fleet import dates_figure, outlier_figures, standardising_figures
from warehouse.records.grids import LEAST_VESSELS
from warehouse.results.runs import Run
from zapas_core.messages import N_

CUMULATIVE = {
    "standardised": N_(
        "K adds up the catches as they are fitted, as in the published method. "
        "With standardised catches of a mixed fleet, that overstates the stock."
    ),
    "actual": N_("K adds up the catches as they were reported."),
}


def _method(run: Run, _: Language) -> list[Block]:
    settings = run.settings
    blocks: list[Block] = [
        Equation(r"C_{it} = q B_0 - q K_t"),
        Paragraph(
            _(
                "C is the catch of vessel i on day t, K is the fleet's catch before that day, q is "
                "catchability, and B₀ is the biomass at the start of the season. A cubic of C on K "
                "marks the base window, from its maximum to its minimum. The line is fitted to "
                "that window, and again with each later date added, for as long as it falls. "
                "The estimate is the mean over these windows."
            )
        ),
    ]
    if settings["standardise"]:
        blocks += [
            Equation(r"c_{av} = \frac{\sum_i m_i c_i^2}{\sum_i m_i c_i}"),
            Paragraph(
                _(
                    "A vessel with a mean catch c over m days has its catches multiplied by the "
                    "ratio of this catch, the abstract vessel's, to its own."
                )
            ),
        ]
    sentences = season_sentences(run, _)
    if settings["effort"] == "reported":
        sentences.append(_("Each day's catch is divided by the effort reported with it."))
    sentences.append(_(CUMULATIVE[settings["cumulative"]]))
    if settings["outliers"]:
        sentences.append(
            _(
                "Catches beyond a significant gap in the residuals take their fitted values, and "
                "estimates that Grubbs' test rejects are left out, both at the 5% level."
            )
        )
    sentences.append(
        _(
            "The {level} limits come from a bootstrap of the whole procedure (replicates: {n}).",
            level=_.level(settings["level"]),
            n=_.number(settings["replicates"], 0),
        )
    )
    return [*blocks, Paragraph(" ".join(sentences))]


def _diagnostics(run: Run, _: Language) -> list[Block]:
    seasons = season_estimates(run)
    results: list[Block] = [_biomass_table(run, seasons, _), *season_refusals(seasons, _)]
    if "dates" not in run.table_names:
        return results
    return [
        *_fans(run, seasons, _),
        *results,
        _window_table(run, seasons.dropna(subset="base_start"), _),
        *_changed_table(run, _),
        *_length_figures(run, seasons, _),
        *annexed([dates_figure(run, seasons, _)]),
        *annexed(standardising_figures(run, _catch_title(run, _, abstract=False), _)),
        *outlier_figures(run, _catch_title(run, _), _),
    ]


def _fans(run: Run, seasons: pd.DataFrame, _: Language) -> list[Figure]:
    """Single reports are confidential, so other readers see each date's mean in their place,
    and only of dates with enough vessels to hide each one's catch."""
    dates, left_out = run.table("dates"), ""
    if "reports" in run.table_names:
        point, points = _("Daily report"), run.table("reports").rename(columns={"used": "catch"})
    else:
        point, points = _("Mean of a date"), dates.assign(catch=dates["observed"], changed=False)
        if (few := dates["reports"] < LEAST_VESSELS).any():
            points = points[~few]
            left_out = " " + _(
                "Dates with fewer than {least} vessels have no point.", least=LEAST_VESSELS
            )
    rows = fan_rows(points, dates, run.table("windows"), seasons)
    titles = panel_titles(seasons, _)
    return [
        Figure(
            fan_panels(page.assign(panel=page["year"].map(titles)), point, _catch_title(run, _), _),
            _(
                "Catch against cumulative catch, {years}, with the cubic, its turning points and "
                "the lines of the windows. Each panel is headed by the season's initial biomass.",
                years=year_span(page["year"]),
            )
            + left_out,
            _("A panel for each season, with the catches, a curve and a fan of lines."),
            page,
            runs=[run.id],
            key=_fan_key(run, point, _),
        )
        for page in season_pages(rows)
    ]


def _fan_key(run: Run, point: str, _: Language) -> Key:
    columns = {"part": _("Part of the chart"), "line": _("Number of the line")}
    parts = {
        "point": point,
        "changed": _("Replaced as an outlier"),
        "cubic": _("The cubic"),
        "turning": _("A turning point"),
        "kept": _("A window that was kept"),
        "dropped": _("A window that was dropped"),
    }
    return Key(columns=columns | {"catch": _catch_title(run, _)}, cells=parts)


def _catch_title(run: Run, _: Language, *, abstract: bool = True) -> str:
    if run.settings["effort"] == "reported":
        return _("Catch per unit of effort, t")
    if abstract and run.settings["standardise"]:
        return _("Catch of the abstract vessel, t a day")
    return _("Catch of a vessel, t a day")


def _biomass_table(run: Run, seasons: pd.DataFrame, _: Language) -> Table:
    spread = run.rows("spread_between_windows").set_index("year").reindex(seasons["year"])
    cells = [
        BLANK if is_blank(margin) else f"±{_.estimate(margin)}"
        for margin in spread["upper"] - spread["value"]
    ]
    note = _(
        "The spread between windows is the published method's 90% limit. The windows share most "
        "of their data, so it is not a confidence interval, and is far narrower than the error."
    )
    return biomass_table(run, seasons, {_("Spread between windows, t"): cells}, note, _)


def _window_table(run: Run, seasons: pd.DataFrame, _: Language) -> Table:
    area, density = (
        run.rows(quantity).set_index("year")["value"] for quantity in ("fished_area", "density")
    )
    header = [_("Season"), _("Base window"), _("Vessels"), _("Vessel-days"), _("Values changed")]
    rows = [
        [
            str(row.year),
            f"{_day(row.base_start)}–{_day(row.base_end)}",
            *(_.number(count, 0) for count in (row.vessels, row.reports, row.changed)),
            f"{row.estimates_kept:.0f} / {row.estimates:.0f}",
            *(_.number(by_year.get(row.year)) for by_year in (area, density) if len(area)),
        ]
        for row in seasons.itertuples()
    ]
    header.append(_("Estimates kept"))
    note = ""
    if len(area):
        header += [_("Fished area, km²"), _("Density, t/km²")]
        if run.settings["area_km2"] is None:
            note = _(
                "The area is the convex hull of the reported positions (strays left out: {n}).",
                n=_.number(seasons["stray_positions"].sum(), 0),
            )
    caption = _("The windows and the ground of each season")
    return Table(caption, header, rows, text_columns=2, note=note, runs=[run.id])


def _day(day: Any) -> str:
    return f"{day:%d.%m}"


def _changed_table(run: Run, _: Language) -> list[Table]:
    if "changed" not in run.table_names or (changed := run.table("changed")).empty:
        return []
    rows = [
        [
            _.date(row.date),
            row.vessel,
            _("Cubic")
            if is_blank(row.window_end)
            else _("Window to {date}", date=_.date(row.window_end)),
            *(_.number(value) for value in (row.catch_t, row.standardised, row.used)),
        ]
        for row in changed.itertuples()
    ]
    header = [_("Date"), _("Vessel"), _("Found by"), _("Catch, t"), _("Before"), _("After")]
    note = _("Before and after are in the units of the chart. The records stay as they were.")
    caption = _("Values that the outlier test changed")
    return [Table(caption, header, rows, 3, note, runs=[run.id], dashboard_only=True)]


def _length_figures(run: Run, seasons: pd.DataFrame, _: Language) -> list[Figure]:
    lengths = run.table("lengths").query("lower_quartile > 0")
    lengths = lengths.assign(estimate=lengths["year"].map(seasons.set_index("year")["value"]))
    return [
        Figure(
            length_panels(page.assign(panel=page["year"].astype(str)), _),
            _(
                "Initial biomass against the length of the window, {years}: the median and "
                "quartiles of all windows whose line falls, on a log scale. The dashed line is "
                "the estimate. A steady climb shows the fleet reaching more of the stock.",
                years=year_span(page["year"]),
            ),
            _("A panel for each season, with the biomass that windows of each length give."),
            page,
            runs=[run.id],
            dashboard_only=number > 0,
            key=Key(
                _("Initial biomass, t"),
                {
                    "dates": _("Dates in a window"),
                    "windows": _("Number of windows"),
                    "declining": _("Windows with a decline"),
                    "estimate": _("The season's estimate, t"),
                },
            ),
        )
        for number, page in enumerate(season_pages(lengths))
    ]


# Not wording: a paper is cited as it was printed.
BUYANOVSKY = N_(
    "Buyanovsky A. I. 2019. On application of the depletion models for the commercial crabs "
    "stocks assessment. Voprosy Rybolovstva 20(1): 107–122. In Russian."
)

POLYNOMIAL_LESLIE = Presentation(
    title=N_("Polynomial-window Leslie"),
    measures=N_(
        "The stock available on the fishing ground at the start of the season, from the stretch "
        "in which vessels' daily catches fall. It is usually less than the stock that a survey "
        "sees."
    ),
    assumptions=(
        N_("Up to the end of the windows, the stock changes only through the reported catch."),
        N_("Within the windows, a vessel's day of fishing takes a constant share of the stock."),
        N_("The vessels fish the same part of the season, so that their mean catches compare."),
        N_("The catch is large enough to lower the catch rate."),
    ),
    references=(BUYANOVSKY,),
    scope="available",
    level=3,
    colour=theme.WINE,
    method=_method,
    diagnostics=_diagnostics,
)
