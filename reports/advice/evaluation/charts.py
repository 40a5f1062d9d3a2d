"""An evaluation's two figures: risk against catch, and the stock's paths."""

import altair as alt
import pandas as pd

from reports.advice.evaluation.words import judged_years, rate_text, rule_title, scenario_title
from reports.common import theme
from reports.common.blocks import Figure, Key
from reports.common.language import Language
from reports.stock.bands import bands_explained, named_line, over_bands, room_for
from reports.stock.series import WEIGHT, scale_of
from reports.stock.series_chart import up_to, years_of
from warehouse.results.evaluation import Evaluation

_SCENARIO_COLOURS = (theme.BLUE, theme.ORANGE, theme.GREEN, theme.PURPLE, theme.SKY)
_RULE_COLOURS = {
    "stock_file": theme.BLUE,
    "traditional": theme.VERMILION,
    "no_fishing": theme.GREEN,
}
# Labels nearer than these shares of the axes would run into each other.
_LABEL_WIDTH, _LABEL_HEIGHT = 0.045, 0.06
_STRETCHED_FROM = 4  # times the accepted risk
_STRETCHED_TICKS = (0, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 1)


def risk_figure(evaluation: Evaluation, _: Language) -> Figure:
    verdict, data = evaluation.verdict, _risks_and_catches(evaluation, _)
    main = data["scenario"] == scenario_title(verdict.scenario, _)
    rows = data[(data["kind"] == "stock_file") | main]
    end, top = 1.08 * rows["catch_t"].max() or 1.0, max(rows["risk"].max(), verdict.max_risk, 0.01)
    top = 1.15 * top if top < 0.9 else 1.08
    divisor, unit = scale_of(WEIGHT, end, _)
    rows = rows.assign(x=rows["catch_t"] / divisor, shown=rows["risk"])
    x = alt.X("x:Q", title=_("Yearly catch, {unit}", unit=unit))
    x = x.scale(domain=[0, end / divisor], nice=False).axis(format=",~r", tickCount=7, grid=False)
    y = _risk_axis(top, verdict.max_risk, _)
    tooltip = [
        alt.Tooltip("rule:N", title=_("Rule and rate")),
        alt.Tooltip("scenario:N", title=_("Scenario")),
        alt.Tooltip("catch_t:Q", title=_("Catch, t"), format=",.3~r"),
        alt.Tooltip("risk:Q", title=_("Risk"), format=".1%"),
    ]
    titles = [scenario_title(each, _) for each in evaluation.scenarios]
    colour = _colour("scenario", dict(zip(titles, _SCENARIO_COLOURS, strict=False)))

    def drawn(some: pd.DataFrame) -> alt.Chart:
        return alt.Chart(some).encode(x=x, y=y, tooltip=tooltip)

    ours = rows[rows["kind"] == "stock_file"]
    layers = [
        *named_line(verdict.max_risk, rate_text(verdict.max_risk, _), theme.INK, y),
        drawn(ours)
        .mark_line(point=alt.OverlayMarkDef(size=30))
        .encode(color=colour, order="rate:Q"),
        drawn(ours[ours["own"]]).mark_point(size=170, color=theme.INK, strokeWidth=1, opacity=1),
        *(
            drawn(rows[rows["kind"] == kind]).mark_point(
                shape=shape, size=90, filled=True, color=theme.INK, opacity=1
            )
            for kind, shape in (("traditional", "cross"), ("no_fishing", "square"))
        ),
        drawn(_labelled(ours[ours["scenario"] == titles[0]], end, top, _))
        .mark_text(
            dy=14,
            color=theme.INK,
            fontSize=10,
        )
        .encode(text="label:N"),
    ]
    caption = _("Risk against catch in {years}.", years=judged_years(evaluation))
    lines = _("Each line is the rule at rising target rates, and the rings mark its own.")
    if verdict.rate is None:
        lines = _("The rings mark the rule in each scenario.")
    others = _(
        "The cross is the traditional rate and the square is no fishing, both with {scenario}. The "
        "level line is the accepted risk.",
        scenario=titles[0].lower(),
    )
    columns = {"rule": _("Rule and rate"), "rate": _("Share caught, from 0 to 1")}
    return Figure(
        alt.LayerChart(layer=layers),
        f"{caption} {lines} {others}",
        caption,
        data.drop(columns=["kind", "own"]),
        [evaluation.inputs.run],
        key=Key(columns=columns),
    )


def paths_figure(evaluation: Evaluation, _: Language) -> Figure:
    verdict = evaluation.verdict
    shown = [
        row
        for row in evaluation.results.paths
        if row.scenario == verdict.scenario
        and (row.rule != "stock_file" or row.rate == verdict.rate)
    ]
    titles = {row.rule: rule_title(evaluation, row.rule, row.rate, _) for row in shown}
    data = pd.DataFrame(
        [
            (titles[e.rule], e.year, e.median_t, e.lower_t, e.upper_t, e.catch_t, e.risk)
            for e in shown
        ],
        columns=["rule", "year", "median", "lower", "upper", "catch_t", "risk"],
    )
    own, borders = data["rule"] == titles["stock_file"], (evaluation.limit_t, evaluation.target_t)
    colour = _colour("rule", {title: _RULE_COLOURS[rule] for rule, title in titles.items()})

    def draw(divisor: float, top: float, title: str | None) -> list[alt.Chart]:
        rows = data.assign(x=data["year"], shown=data["median"] / divisor)
        band = rows[own].assign(shown=rows["lower"] / divisor, high=rows["upper"] / divisor)
        place = {"x": years_of(data), "y": up_to(top, title)}
        tooltip = [
            alt.Tooltip("rule:N", title=_("Rule and rate")),
            alt.Tooltip("year:Q", title=_("Year"), format="d"),
            alt.Tooltip("median:Q", title=_("Stock, t"), format=",.3~r"),
        ]
        return [
            alt.Chart(band)
            .mark_area(color=theme.BLUE, opacity=0.18, tooltip=False)
            .encode(**place, y2="high:Q"),
            alt.Chart(rows).mark_line().encode(**place, color=colour, tooltip=tooltip),
        ]

    top = max(1.05 * data.loc[own, "upper"].max(), 1.05 * data["median"].max(), room_for(borders))
    caption = _(
        "The simulated stock under each rule, with {scenario}.",
        scenario=scenario_title(verdict.scenario, _).lower(),
    )
    band = _("Lines are medians, and the band holds 90% of the stocks under the rule as set.")
    return Figure(
        alt.LayerChart(layer=over_bands(draw, borders, WEIGHT, top, _)),
        f"{caption} {band} {bands_explained(borders, _)}",
        caption,
        data,
        [evaluation.inputs.run],
        key=Key(_("Stock, t"), {"rule": _("Rule and rate")}),
    )


def _risks_and_catches(evaluation: Evaluation, _: Language) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "scenario": scenario_title(scenario, _),
            "rule": rule_title(evaluation, rule, rate, _),
            "kind": rule,
            "rate": rate,
            "own": (rule, rate) == ("stock_file", evaluation.verdict.rate),
            "catch_t": evaluation.metric("catch_t", rule, rate, scenario).value,
            "risk": evaluation.metric("risk", rule, rate, scenario).value,
        }
        for scenario in evaluation.scenarios
        for rule, rate in evaluation.rules
    ).astype({"rate": float})


def _risk_axis(top: float, max_risk: float, _: Language) -> alt.Y:
    """Beside a rule that ruins the stock, the risks that matter need a stretched scale.

    Zero stands above the other axis, to leave room for the rates' labels.
    """
    scale = alt.Scale(domain=[0, top], nice=False, range=[alt.expr("height - 22"), 0])
    axis, title = alt.Axis(format="~%", tickCount=8, minExtent=34), _("Risk")
    if top >= _STRETCHED_FROM * max_risk:
        scale.type, axis.values = "sqrt", [each for each in _STRETCHED_TICKS if each <= top]
        title = _("Risk, on a square-root scale")
    return alt.Y("shown:Q", title=title, scale=scale, axis=axis)


def _labelled(rows: pd.DataFrame, end: float, top: float, _: Language) -> pd.DataFrame:
    """The rates that have room for a label. The rule's own always has."""
    rows = rows.dropna(subset="rate").sort_values("own", ascending=False, kind="stable")
    across, up = rows["catch_t"] / end, rows["risk"] / top
    kept: list[int] = []
    for at in rows.index:
        near = ((across[kept] - across[at]).abs() < _LABEL_WIDTH) & (
            (up[kept] - up[at]).abs() < _LABEL_HEIGHT
        )
        kept += [] if near.any() else [at]
    return rows.loc[kept].assign(label=[rate_text(rate, _) for rate in rows.loc[kept, "rate"]])


def _colour(field: str, colours: dict[str, str]) -> alt.Color:
    scale = alt.Scale(domain=list(colours), range=list(colours.values()))
    return alt.Color(
        f"{field}:N", scale=scale, legend=alt.Legend(title=None, columns=3, columnPadding=24)
    )
