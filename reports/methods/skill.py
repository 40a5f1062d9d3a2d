"""A model's forecast skill: its past forecasts against what was then observed, and the next two."""

from collections.abc import Iterator

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Figure, Key, Paragraph
from reports.common.language import Language
from reports.methods.csa.charts import count_unit
from warehouse.results.runs import Run
from zapas_core.estimates import HORIZONS, PREDICTED, mase_figure
from zapas_core.messages import N_, joined

_SERIES_IN_A_FIGURE = 3
_PANEL_WIDTH = theme.WIDTH // 2 - 60
_FIGURES = ["observed", "last_observed", "predicted", "lower", "upper"]
_BETTER = N_(
    "It did better {horizon}: MASE is {mase}, and {inside} of {count} observations fell within the "
    "{level} limits."
)
_NO_BETTER = N_(
    "It did no better {horizon}: MASE is {mase}, and {inside} of {count} observations fell within "
    "the {level} limits."
)


def skill_blocks(run: Run, _: Language) -> list[Block]:
    """Nothing for a run that predicts no index."""
    ahead = run.estimates[run.estimates["quantity"] == PREDICTED].dropna(subset="value")
    if ahead.empty or "hindcasts" not in run.table_names:
        return []
    past = run.table("hindcasts")
    said = list(_verdicts(run, past, _))
    if not said:
        untried = _("The model's forecasts have not been tried on enough past years to be judged.")
        return [Paragraph(untried, "note")]
    how = _(
        "The model was refitted to the data of earlier years, and its forecasts with the catches "
        "really taken were set against repeating the last observation. MASE is the ratio of their "
        "errors."
    )
    names = list(past["series"].unique())
    batches = [
        names[at : at + _SERIES_IN_A_FIGURE] for at in range(0, len(names), _SERIES_IN_A_FIGURE)
    ]
    figures = [
        _figure(run, pd.concat(_rows(run, past, name) for name in each), _) for each in batches
    ]
    return [Paragraph(" ".join([how, *said])), *figures]


def _verdicts(run: Run, past: pd.DataFrame, _: Language) -> Iterator[str]:
    skill = run.checks[run.checks["name"] == "forecast_mase"].set_index("subject")["value"]
    for years, horizon in HORIZONS.items():
        if horizon in skill.index:
            own = past[past["year"] - past["last_year"] == years]
            yield _(
                _BETTER if skill[horizon] < 1 else _NO_BETTER,
                horizon=_(horizon),
                mase=_(joined([mase_figure(skill[horizon])])),
                inside=int(own["observed"].between(own["lower"], own["upper"]).sum()),
                count=len(own),
                level=_.percent(run.settings["level"]),
            )


def _rows(run: Run, past: pd.DataFrame, series: str) -> pd.DataFrame:
    """The past forecasts of one series, and then those that no observation has met yet."""
    ahead = run.rows(PREDICTED, series).rename(columns={"value": "predicted"})
    ahead = ahead[["series", "year", "predicted", "lower", "upper", "unit"]].astype({"year": int})
    ahead["last_year"] = ahead["year"].min() - 1
    rows = pd.concat([past[past["series"] == series], ahead], ignore_index=True)
    return rows.assign(unit=ahead["unit"].iloc[0])


def _figure(run: Run, rows: pd.DataFrame, _: Language) -> Figure:
    chart = alt.VConcatChart(
        vconcat=[_panels(own, _) for _series, own in rows.groupby("series", sort=False)], spacing=14
    )
    caption = _(
        "Forecasts of the index with their {level} limits, which include its error of "
        "observation. The last in each panel is still to be tested, and takes a catch that the "
        "model has not been given to be the same as the one before.",
        level=_.percent(run.settings["level"]),
    )
    if run.lag:
        caption += " " + _("Years are those of the survey.")
    columns = {
        "predicted": _("Forecast"),
        "last_observed": _("Same as the last one"),
        "lower": f"{_('Forecast')}: {_('lower limit')}",
        "upper": f"{_('Forecast')}: {_('upper limit')}",
    }
    alt_text = _("For each series, past forecasts one and two years ahead beside the observations.")
    return Figure(chart, caption, alt_text, rows, runs=[run.id], key=Key(_("Index"), columns))


def _panels(rows: pd.DataFrame, _: Language) -> alt.HConcatChart:
    """One series, with a panel for each horizon."""
    size, unit = 1.0, _.unit(rows["unit"].iloc[0])
    if rows["unit"].iloc[0] == "individuals":
        size, unit = count_unit(rows["observed"], _)
    name = _.label(rows["series"].iloc[0])
    drawn = (rows[_FIGURES] / size).assign(year=rows["year"])
    panels = [
        _panel(own, _(horizon), _)
        for years, horizon in HORIZONS.items()
        if len(own := drawn[rows["year"] - rows["last_year"] == years])
    ]
    title = alt.Title(
        name[:1].upper() + name[1:] + (f", {unit}" if unit else ""), limit=theme.WIDTH - 90
    )
    return alt.HConcatChart(hconcat=panels, title=title, spacing=14).resolve_scale(y="shared")


def _panel(rows: pd.DataFrame, horizon: str, _: Language) -> alt.LayerChart:
    kinds = {
        "predicted": (_("Forecast"), theme.BLUE, "circle"),
        "observed": (_("Observation"), theme.INK, "diamond"),
        "last_observed": (_("Same as the last one"), theme.GREY, "cross"),
    }
    names, colours, shapes = map(list, zip(*kinds.values(), strict=True))
    points = rows.melt("year", list(kinds), var_name="kind").dropna()
    points["kind"] = points["kind"].map(dict(zip(kinds, names, strict=True)))
    x = theme.year_axis(title=horizon)
    limits = alt.Chart(rows).mark_rule(color=theme.BLUE, strokeWidth=7, opacity=0.25)
    marks = alt.Chart(points).mark_point(filled=True, size=45, opacity=1)
    layers = [
        limits.encode(x=x, y=alt.Y("lower:Q", title=None), y2="upper:Q"),
        marks.encode(
            x=x,
            y=alt.Y("value:Q", title=None),
            color=alt.Color("kind:N", title=None).scale(domain=names, range=colours),
            shape=alt.Shape("kind:N", title=None).scale(domain=names, range=shapes),
            tooltip=[
                alt.Tooltip("year:Q", title=_("Year"), format="d"),
                alt.Tooltip("value:Q", title=_("Value"), format=",.4~r"),
            ],
        ),
    ]
    return alt.LayerChart(layer=layers, width=_PANEL_WIDTH, height=130)
