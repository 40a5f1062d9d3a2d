"""Charts of a swept-area run, one survey at a time."""

import math
from dataclasses import dataclass

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Figure, Key
from reports.common.language import Language, is_blank
from warehouse.results.runs import Run
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_

INTERVALS = {
    "classical": N_("classical"),
    "percentile": N_("percentile bootstrap"),
    "normal": N_("normal bootstrap"),
    "basic": N_("basic bootstrap"),
    "bca": N_("BCa bootstrap"),
}
_MAX_PANELS = 12


@dataclass(frozen=True, eq=False)
class SurveyView:
    """One survey's main series. `years` are its rows of the detail table `totals`, in order."""

    run: Run
    survey: str
    years: pd.DataFrame

    @property
    def latest(self) -> pd.Series:
        return self.years.iloc[-1]

    @property
    def year(self) -> int:
        return int(self.latest["year"])

    @property
    def scale(self) -> float:
        """Large numbers of individuals are shown in millions."""
        return 1e6 if self.latest["quantity"] == "abundance" and self.latest["value"] >= 1e6 else 1

    def latest_rows(self, table: str) -> pd.DataFrame:
        """The last year's rows of a detail table."""
        return _like(self.run.table(table), self.latest, ["survey", "year", "quantity", "series"])

    def unit(self, _: Language) -> str:
        if self.latest["quantity"] == "biomass":
            return _.unit("t")
        if self.latest["quantity"] == "index":
            return _.unit(self.run.rows("index")["unit"].iloc[0])
        return _("million individuals") if self.scale > 1 else _.unit("individuals")

    def amount(self, value: float, _: Language) -> str:
        return _.estimate(value) if self.scale == 1 else _.number(value / self.scale)

    def axis_title(self, _: Language) -> str:
        if self.latest["quantity"] == "abundance":
            return _("Abundance, {unit}", unit=self.unit(_))
        if self.latest["quantity"] == "index":
            return _("Index, {unit}", unit=self.unit(_))
        if self.latest["converted"]:
            return _("Biomass from numbers, {unit}", unit=self.unit(_))
        return _("Biomass, {unit}", unit=self.unit(_))

    def main_caption(self, text: str, _: Language) -> str:
        """A caption for the main series alone, which is not the total if stages are legal."""
        if self.latest["series"] == LEGAL:
            text = _("Commercial stock. {caption}", caption=text)
        return self.caption(text, _)

    def caption(self, text: str, _: Language) -> str:
        if not self.survey:
            return text
        return _("{caption} (survey {survey})", caption=text, survey=_.label(self.survey))


def survey_views(run: Run) -> list[SurveyView]:
    """A view of each survey that has an estimate."""
    if "totals" not in run.table_names:
        return []
    totals = run.table("totals")
    main = totals[totals["main"]].sort_values("year")
    return [
        SurveyView(run, str(survey), _like(totals, rows.iloc[-1], ["survey", "quantity", "series"]))
        for survey, rows in main.groupby(main["survey"].fillna(""))
    ]


def _like(table: pd.DataFrame, row: pd.Series, columns: list[str]) -> pd.DataFrame:
    for name in columns:
        table = table[table[name].isna() if is_blank(row[name]) else table[name] == row[name]]
    return table


def stages_figure(view: SurveyView, _: Language) -> Figure | None:
    """A panel for each stage, on its own scale, since juveniles may outnumber adults by far."""
    rows = _like(view.run.estimates, view.latest, ["survey", "quantity"])
    rows = rows[rows["series"].notna() & rows["value"].notna()]
    if view.run.settings["legal_stages"] not in ([], [LEGAL]):
        rows = rows[rows["series"] != LEGAL]
    if rows["series"].nunique() < 2:
        return _abundance_by_stage(view, _)
    largest = rows.groupby("series")["value"].mean().nlargest(_MAX_PANELS).index
    data = rows.loc[rows["series"].isin(largest), ["series", "year", "value", "lower", "upper"]]
    data[["value", "lower", "upper"]] /= view.scale
    order = [_.label(stage) for stage in view.run.settings["stages"] or view.run.settings["groups"]]
    base = alt.Chart(data.assign(series=data["series"].map(_.label))).encode(x=theme.year_axis())
    limits = base.mark_rule(color=theme.GREEN, opacity=0.55, strokeWidth=1.5).encode(
        y=alt.Y("lower:Q", title=None, axis=alt.Axis(tickCount=4)), y2="upper:Q"
    )
    points = base.mark_circle(color=theme.GREEN, opacity=1, size=26).encode(
        y="value:Q", tooltip=[alt.Tooltip("year:Q", title=_("Year")), _tip("value", view, _)]
    )
    height = min(130, theme.MAX_HEIGHT // math.ceil(len(largest) / 2) - 65)
    chart = (
        alt.layer(limits, points)
        .properties(width=theme.WIDTH // 2 - 72, height=height)
        .facet(alt.Facet("series:N", title=None, sort=order or None))
        .resolve_scale(y="independent")
        .properties(columns=2, title=view.axis_title(_))
    )
    caption = _("Survey estimates by stage, with their intervals. Each panel has its own scale")
    if rows["series"].nunique() > len(largest):
        caption += ". " + _("Only the largest stages are shown")
    alt_text = _(
        "Estimates by year for the stages {stages}.", stages=_.join(sorted(map(_.label, largest)))
    )
    return Figure(
        chart, view.caption(caption, _), alt_text, data, [view.run.id], key=Key(view.axis_title(_))
    )


def _abundance_by_stage(view: SurveyView, _: Language) -> Figure | None:
    """Converted biomass has no stages, but the numbers behind it do."""
    if not view.latest["converted"]:
        return None
    counted = _like(view.run.table("totals"), view.latest, ["survey", "series"])
    counted = counted[counted["quantity"] == "abundance"]
    return stages_figure(SurveyView(view.run, view.survey, counted), _)


def _tip(field: str, view: SurveyView, _: Language) -> alt.Tooltip:
    return alt.Tooltip(f"{field}:Q", title=view.axis_title(_), format=",.4~r")


def _stock_axis(view: SurveyView, _: Language) -> alt.X:
    return alt.X(
        "lower:Q",
        title=view.axis_title(_),
        scale=alt.Scale(zero=False, nice=False, padding=20),
        axis=alt.Axis(tickCount=6, labelFlush=False),
    )


def _estimate_rule(view: SurveyView) -> alt.Chart:
    estimate = pd.DataFrame({"value": [view.latest["value"] / view.scale]})
    return alt.Chart(estimate).mark_rule(color=theme.INK, strokeWidth=1.5).encode(x="value:Q")


def intervals_figure(view: SurveyView, _: Language) -> Figure | None:
    """The five intervals of the last year, side by side."""
    if not view.latest["se"] > 0:
        return None
    rows = view.latest_rows("intervals")
    data = pd.DataFrame(
        {
            "interval": [_(INTERVALS[kind]) for kind in rows["kind"]],
            "lower": rows["lower"].clip(lower=0) / view.scale,
            "upper": rows["upper"] / view.scale,
            "reported": rows["kind"] == view.run.settings["interval"],
        }
    )
    bars = (
        alt.Chart(data)
        .mark_bar(size=10, cornerRadius=2)
        .encode(
            x=_stock_axis(view, _),
            x2="upper:Q",
            y=alt.Y("interval:N", title=None, sort=None),
            color=alt.when("datum.reported")
            .then(alt.value(theme.GREEN))
            .otherwise(alt.value(theme.GREY)),
            tooltip=[
                alt.Tooltip("lower:Q", title=_("Lower limit"), format=",.4~r"),
                alt.Tooltip("upper:Q", title=_("Upper limit"), format=",.4~r"),
            ],
        )
    )
    caption = _(
        "The five intervals compared, {year}. The reported one stands out; the line is the "
        "estimate",
        year=view.year,
    )
    alt_text = _(
        "Lower limits run from {least} to {most} {unit}, around an estimate of {value}.",
        least=_.number(data["lower"].min()),
        most=_.number(data["lower"].max()),
        unit=view.unit(_),
        value=view.amount(view.latest["value"], _),
    )
    chart = alt.layer(bars, _estimate_rule(view)).properties(height=130)
    return Figure(
        chart,
        view.main_caption(caption, _),
        alt_text,
        data,
        [view.run.id],
        key=Key(
            view.axis_title(_),
            {"interval": _("Kind of interval"), "reported": _("The reported one")},
        ),
    )


def replicates_figure(view: SurveyView, _: Language) -> Figure | None:
    """The last year's bootstrap distribution, with the estimate and the reported limits."""
    data = view.latest_rows("histogram")[["lower", "upper", "replicates"]]
    if data.empty:
        return None
    data[["lower", "upper"]] /= view.scale
    bars = (
        alt.Chart(data)
        .mark_bar(color=theme.GREEN, opacity=0.7)
        .encode(
            x=_stock_axis(view, _),
            x2="upper:Q",
            y=alt.Y("replicates:Q", title=_("Number of replicates")),
            y2=alt.datum(0),
        )
    )
    intervals = view.latest_rows("intervals").set_index("kind")
    reported = intervals.loc[view.run.settings["interval"], ["lower", "upper"]].astype(float)
    limits = (
        alt.Chart(pd.DataFrame({"limit": reported.clip(lower=0).to_numpy() / view.scale}))
        .mark_rule(color=theme.INK, strokeDash=[5, 4])
        .encode(x="limit:Q")
    )
    caption = _(
        "Bootstrap replicates of the stock, {year}. The solid line is the estimate; "
        "the dashed lines are its limits",
        year=view.year,
    )
    alt_text = _(
        "A histogram with median {median} {unit} and skewness {skewness}.",
        median=view.amount(view.latest["replicate_median"], _),
        unit=view.unit(_),
        skewness=_.number(view.latest["skewness"], 2),
    )
    chart = alt.layer(bars, _estimate_rule(view), limits).properties(height=190)
    return Figure(
        chart,
        view.main_caption(caption, _),
        alt_text,
        data,
        [view.run.id],
        key=Key(view.axis_title(_), {"replicates": _("Number of replicates")}),
    )


def hauls_figure(view: SurveyView, _: Language) -> Figure | None:
    """The last year's hauls by their catch, as in figure 1 of Piatinskii et al. (2024)."""
    if "haul_histogram" not in view.run.table_names:
        return None
    data = view.latest_rows("haul_histogram")[["lower", "upper", "hauls"]]
    if data.empty:
        return None
    title = _("Density, t/km²") if view.latest["quantity"] == "biomass" else _("Number per km²")
    caption = _("Hauls by their catch per km² swept, {year}", year=view.year)
    if view.latest["quantity"] == "index":
        title = view.axis_title(_)
        caption = _("Stations by their catch per unit of effort, {year}", year=view.year)
    bars = (
        alt.Chart(data, height=160)
        .mark_bar(color=theme.GREEN, opacity=0.7, stroke="white")
        .encode(
            x=alt.X("lower:Q", title=title, axis=alt.Axis(tickCount=6, grid=False)),
            x2="upper:Q",
            y=alt.Y("hauls:Q", title=_("Number of hauls"), axis=alt.Axis(tickMinStep=1)),
            y2=alt.datum(0),
        )
    )
    caption = view.main_caption(caption, _)
    return Figure(
        bars, caption, _("A histogram of the hauls."), data, [view.run.id], key=Key(title)
    )
